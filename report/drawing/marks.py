"""What a figure is made of. It is described once, and drawn by plotly or by matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from .language import spoken
from .palette import INK

Values = Sequence[Any] | Any
"""A list or an array."""


@dataclass(frozen=True)
class Mark:
    """Points, a line, a stacked area of steps, horizontal bars, upright columns, or a filled shape."""

    kind: Literal["points", "line", "steps", "area", "bars", "columns", "shape"]
    x: Values
    y: Values
    name: str = ""
    """Shown in the legend. Marks of one name share an entry."""
    colour: str = INK
    opacity: float = 1.0
    size: float = 0.0
    """The diameter of points or the width of a line, in pixels. Zero takes the usual one."""
    symbol: str = "circle"
    dashed: bool = False
    z: Values = None
    shades: Values = None
    """Numbers that colour the points, on the figure's scale."""
    base: Values = None
    """Where bars and columns start."""
    tip: str | Sequence[str] = ""
    """Shown under the pointer: one text, or one for each point."""
    links: Sequence[str] = ()
    """For each point, the key of the design that a click opens."""


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    side: Literal["left", "right", "above", "below", "centre", "over"] = "right"
    """`over` is centred on a pale ground, so that it can be read on any colour."""
    box: str | None = None
    """The colour of a frame around the text."""
    bold: bool = False


@dataclass(frozen=True)
class Axis:
    title: str = ""
    limits: tuple[float, float] | None = None
    ticks: Sequence[tuple[float, str]] | None = None
    log: bool = False
    dates: bool = False
    hidden: bool = False


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    labels: Sequence[Label] = ()
    title: str = ""
    z: Axis | None = None
    square: bool = False
    """Both axes have the same scale."""


@dataclass(frozen=True)
class Scale:
    """What the shades of points mean."""

    title: str
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Sheet:
    """All that a back end needs to draw a figure."""

    title: str
    caption: str
    """How to read it."""
    panels: Sequence[Panel | None] = field(repr=False)
    """Row by row. None leaves a place empty."""
    columns: int = field(default=1, repr=False)
    height: float = field(default=360, repr=False)
    scale: Scale | None = field(default=None, repr=False)
    footnote: str = field(default="", repr=False)
    """Drawn into the picture, so that it stays with it."""
    language: str = field(default_factory=spoken, repr=False)
    """That of its texts, which the numbers and dates on its axes follow."""

    @property
    def is_diagram(self) -> bool:
        """Whether its texts stand at fixed places, so that a narrow screen has to scale it as a whole."""
        return any(panel and panel.x.hidden for panel in self.panels)


def rows_as_ticks(names: Sequence[str]) -> Axis:
    """The axis of horizontal bars, with the first name on top."""
    return Axis(ticks=list(enumerate(names)), limits=(len(names) - 0.4, -0.6))


def stacked(
    kind: Literal["bars", "columns"], places: Values, parts: Sequence[tuple[str, str, np.ndarray]]
) -> list[Mark]:
    """Parts, each a name, a colour and values, piled up from zero: the positive one way and the negative the other."""
    above, below, marks = np.zeros(len(places)), np.zeros(len(places)), []
    for name, colour, values in parts:
        x, y = (values, places) if kind == "bars" else (places, values)
        marks.append(Mark(kind, x, y, name, colour, base=np.where(values >= 0, above, below)))
        above, below = above + values.clip(min=0), below + values.clip(max=0)
    return marks
