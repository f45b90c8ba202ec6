"""A figure, and the ways to get it out."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..study import InputError
from .files import write_file
from .marks import Panel, Scale
from .with_plotly import plotly_description

_FORMATS = ("svg", "png", "pdf")


@dataclass(frozen=True, eq=False)
class Figure:
    """One picture of a report. A notebook shows it as it is."""

    title: str
    caption: str
    """How to read it."""
    panels: Sequence[Panel | None] = field(repr=False)
    """Row by row. None leaves a place empty."""
    columns: int = field(default=1, repr=False)
    height: float = field(default=360, repr=False)
    scale: Scale | None = field(default=None, repr=False)

    def save(self, file: str | Path) -> Path:
        """Writes SVG, PNG or PDF, by the file's suffix."""
        suffix = Path(file).suffix.lower().lstrip(".")
        if suffix not in _FORMATS:
            raise InputError(f"{file}: a figure is saved as .svg, .png or .pdf. End the name in one of these.")
        return write_file(Path(file), self._image(suffix))

    def to_plotly(self) -> Any:
        """A `plotly.graph_objects.Figure`."""
        from plotly import graph_objects

        return graph_objects.Figure(plotly_description(self))

    def to_matplotlib(self) -> Any:
        """A `matplotlib.figure.Figure`, to be changed before it is saved."""
        from .with_matplotlib import draw

        return draw(self)

    def _image(self, suffix: str) -> bytes:
        from .with_matplotlib import save

        image = io.BytesIO()
        save(self, image, suffix)
        return image.getvalue()

    def _repr_svg_(self) -> str:
        return self._image("svg").decode()
