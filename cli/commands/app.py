"""`exerfront app`: studies and campaigns in the browser."""

import os
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The app reads and writes only in here.", show_default="this one")
    ] = Path(),
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 8642, or else a free one.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Make, run and explore the studies of a folder in the browser."""
    from ...app.web.server import Server
    from ...app.workspace import SAFE_IMPORTS

    os.environ.update(SAFE_IMPORTS)
    server = Server(folder, port)
    print(server.address, flush=True)
    print(f"Serving {folder.resolve()} to this computer only. Ctrl-C ends the app; runs go on.", file=sys.stderr)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    server.run()
