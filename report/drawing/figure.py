"""A figure, and the ways to get it out."""

import io
from pathlib import Path
from typing import Any

from ...study import InputError
from ...study.saving import write_file
from .marks import Sheet
from .plotly_backend import plotly_description

_FORMATS = ("svg", "png", "pdf")


class Figure(Sheet):
    """One picture of a report. A notebook shows it as it is."""

    def save(self, file: str | Path) -> Path:
        """Writes SVG, PNG or PDF, by the file's suffix.

        Args:
            file: Ends in .svg, .png or .pdf.
        """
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
        from .matplotlib_backend import draw

        return draw(self)

    def _image(self, suffix: str) -> bytes:
        from .matplotlib_backend import save

        image = io.BytesIO()
        save(self, image, suffix)
        return image.getvalue()

    def __repr__(self) -> str:
        return f"<Figure {self.title!r}>"

    def _repr_svg_(self) -> str:
        return self._image("svg").decode()
