"""Takes the logo of reports into the study, so that an archive needs no file beside it."""

import base64
import io
from pathlib import Path

from ..core.errors import InputError
from .draft import Draft
from .text import refuse_outside

_PATH = ("report", "logo")
_MOST_BYTES = 1_000_000
_MOST_PIXELS = 25_000_000


def read_logo(draft: Draft) -> None:
    """Replaces the file's name by a data URL."""
    texts = draft.data.get("report")
    name = texts.get("logo") if isinstance(texts, dict) else None
    if not (isinstance(texts, dict) and isinstance(name, str) and name):
        return
    file = draft.file.parent / name
    try:
        refuse_outside(file)
    except InputError as outside:
        draft.report(_PATH, str(outside))
        return
    if not file.is_file():
        draft.report(_PATH, f"there is no file {name}. Give its path from the study's folder.")
    elif file.stat().st_size > _MOST_BYTES:
        draft.report(_PATH, f"{name} is larger than 1 MB. Save it in a smaller size.")
    elif kind := _picture_format(file):
        texts["logo"] = f"data:image/{kind};base64,{base64.b64encode(file.read_bytes()).decode()}"
    else:
        draft.report(_PATH, f"{name} cannot be read as a PNG or JPEG picture of up to 25 megapixels. Save it as one.")


def _picture_format(file: Path) -> str | None:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(file.read_bytes()), formats=("PNG", "JPEG")) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                return None
            picture.load()
            return "png" if picture.format == "PNG" else "jpeg"
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return None
