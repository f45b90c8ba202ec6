"""The `exerfront` command: finds the subcommands, and turns failures into exit codes."""

import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from . import commands, start_up

_INTERRUPTED = 130
_SOLVING_AT_ONCE = ("evaluate", "optimise")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"exerfront {version('exerfront')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Designs district and municipal energy systems. Start with: exerfront run district"""


def build_app(asked: str | None = None) -> typer.Typer:
    """With the name of a command, only that one is imported, which keeps start-up short."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, callback=_options)
    names = [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]
    for name in [asked] if asked in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name.replace('-', '_')}")
        app.command(name)(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:  # the process is ours
        atexit.register(gc.freeze)
        if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding != "utf-8":
            sys.stdout.reconfigure(errors="backslashreplace")  # Windows redirects in a code page, which lacks letters
    try:
        if arguments is None:
            arguments = sys.argv[1:]
            _import_for(arguments)
        _run(arguments)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def _import_for(arguments: list[str]) -> None:
    asked = next(iter(arguments), None)
    with start_up.importing():
        if asked in _SOLVING_AT_ONCE and "--help" not in arguments:
            start_up.import_model_builder()
        build_app(asked)


def _run(arguments: list[str]) -> None:
    # Imported here, so that Ctrl-C is quiet during these imports too.
    from ..dispatch import InfeasibleError, SolverError
    from ..study import InputError

    try:
        build_app(next(iter(arguments), None))(arguments, prog_name="exerfront")
    except InputError as error:
        _fail(error, 2)
    except InfeasibleError as error:
        _fail(error, 3)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # so that the last flush is silent too
    except (SolverError, OSError) as error:
        _fail(error, 1)


def _fail(error: Exception, code: int) -> None:
    print(error, *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
    sys.exit(code)
