"""A figure drawn by matplotlib, which needs neither a browser nor a screen."""

import math
from collections.abc import Callable
from typing import Any, BinaryIO

import matplotlib
import numpy as np
from matplotlib import cm, colors, dates, ticker
from matplotlib.figure import Figure as Canvas

from .formatting import shown
from .language import dated, speaking, spoken, tr
from .marks import Axis, Label, Mark, Panel, Sheet
from .palette import GRID, INK, SHADES

_WIDTH, _PIXELS = 11.0, 100  # inches, and the page's pixels in one
_POINTS = 72 / _PIXELS
_STYLE: Any = {
    "text.parse_math": False,  # a name with two dollar signs is no formula
    "font.size": 8.5,
    "text.color": INK,
    "axes.edgecolor": "#b8c0c8",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "svg.hashsalt": "exerfront",
}
_SYMBOLS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "cross": "P",
    "x": "X",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
}
_SIDES = {
    "left": ((-4, 0), "right", "center"),
    "right": ((4, 0), "left", "center"),
    "above": ((0, 2), "center", "bottom"),
    "below": ((0, -4), "center", "top"),
    "centre": ((0, 0), "center", "center"),
    "over": ((0, 0), "center", "center"),
}


def save(figure: Sheet, image: BinaryIO, form: str, inches: float = _WIDTH) -> None:
    with matplotlib.rc_context(_STYLE):
        draw(figure, inches).savefig(image, format=form, dpi=200, metadata={"Title": figure.title})


def draw(figure: Sheet, inches: float = _WIDTH) -> Canvas:
    with matplotlib.rc_context(_STYLE), speaking(figure.language):
        canvas = Canvas(figsize=(inches, figure.height / _PIXELS), layout="constrained")
        if figure.footnote:
            canvas.supxlabel(figure.footnote, x=0.005, ha="left", fontsize=7.5)
        limits = (figure.scale.low, figure.scale.high) if figure.scale else (0, 1)
        shading = cm.ScalarMappable(colors.Normalize(*limits), colors.LinearSegmentedColormap.from_list("", SHADES))
        rows, legend = math.ceil(len(figure.panels) / figure.columns), {}
        for place, panel in enumerate(figure.panels):
            if panel is not None:
                axes = canvas.add_subplot(rows, figure.columns, place + 1, projection="3d" if panel.z else None)
                legend = _panel(axes, panel, shading, figure.columns) | legend
        if figure.scale:
            ticks = ticker.MaxNLocator(6, integer=True)
            canvas.colorbar(
                shading,
                ax=canvas.axes,
                label=figure.scale.title,
                shrink=0.7,
                aspect=30,
                ticks=ticks,
                format=_ticks(_number),
            )
        if legend:
            names = [mark.name for panel in figure.panels if panel for mark in panel.marks if mark.name]
            names = list(dict.fromkeys(names))
            columns = math.ceil(len(names) * 19 / figure.height)
            canvas.legend(
                [legend[name] for name in names], names, loc="outside right upper", frameon=False, ncols=columns
            )
        return canvas


def _panel(axes: Any, panel: Panel, shading: Any, columns: int) -> dict[str, Any]:
    stacks: dict[bool, Any] = {True: 0.0, False: 0.0}
    artists = [(mark.name, _mark(axes, mark, stacks, shading)) for mark in panel.marks]
    for label in panel.labels:
        _label(axes, label)
    for letter, axis in zip("xyz", (panel.x, panel.y, panel.z), strict=True):
        if axis is not None:
            _axis(axes, letter, axis, 4 if panel.z else max(8 // columns, 3) if letter == "x" else 5)
    axes.set_title(panel.title, loc="left", fontweight="bold", fontsize=9)
    if panel.z:
        axes.set_box_aspect(None, zoom=0.92)
        axes.computed_zorder = False  # the front stays before the grey designs
        axes.xaxis.labelpad = axes.yaxis.labelpad = axes.zaxis.labelpad = 12
    else:
        axes.grid(color=GRID, axis="x" if any(mark.kind == "bars" for mark in panel.marks) else "both")
    if panel.square:
        axes.set_aspect("equal")
    if panel.x.hidden:
        axes.set_axis_off()
    return {name: artist for name, artist in reversed(artists) if name}


def _mark(axes: Any, mark: Mark, stacks: dict[bool, Any], shading: Any) -> Any:
    style = {"color": mark.colour, "alpha": mark.opacity}
    match mark.kind:
        case "points":
            return _points(axes, mark, shading)
        case "line" | "steps":
            style |= {"linewidth": (mark.size or 1.8) * _POINTS, "linestyle": "--" if mark.dashed else "-"}
            return axes.plot(mark.x, mark.y, drawstyle="steps-post" if mark.kind == "steps" else "default", **style)[0]
        case "area":
            down = bool(np.min(mark.y) < 0)
            base, stacks[down] = stacks[down], stacks[down] + np.asarray(mark.y)
            return axes.fill_between(mark.x, base, stacks[down], step="post", linewidth=0, **style)
        case "columns":
            return axes.bar(mark.x, mark.y, width=0.68, bottom=mark.base, **style)
        case "bars":
            return axes.barh(mark.y, mark.x, height=0.68, left=mark.base, **style)
    return axes.fill(mark.x, mark.y, linewidth=0, **style)[0]


def _points(axes: Any, mark: Mark, shading: Any) -> Any:
    colour = mark.colour if mark.shades is None else shading.to_rgba(np.asarray(mark.shades))
    hollow = mark.symbol.endswith("-open")
    return axes.scatter(
        *(values for values in (mark.x, mark.y, mark.z) if values is not None),
        s=((mark.size or 7) * _POINTS) ** 2,
        marker=_SYMBOLS[mark.symbol.removesuffix("-open")],
        facecolors="none" if hollow else colour,
        edgecolors=colour,
        linewidths=1.0 if hollow else 0.0,
        alpha=mark.opacity,
        rasterized=len(mark.x) > 5000,  # keeps an SVG of a large campaign small
        zorder=3,
    )


def _label(axes: Any, label: Label) -> None:
    offset, across, down = _SIDES[label.side]
    frame = None
    if label.box:
        frame = {"facecolor": "white", "edgecolor": label.box, "linewidth": 1.4, "pad": 3}
    elif label.side in ("above", "over"):
        frame = {"facecolor": "white", "linewidth": 0, "alpha": 0.75, "pad": 0.5}
    style = {"ha": across, "va": down, "bbox": frame, "fontweight": "bold" if label.bold else "normal"}
    axes.annotate(label.text, (label.x, label.y), offset, textcoords="offset points", zorder=4, **style)


def _ticks(text: Callable[[float], str]) -> ticker.FuncFormatter:
    """matplotlib asks for the ticks' texts only when it renders, so they keep the language of now."""
    language = spoken()

    def tick(value: float, _: int) -> str:
        with speaking(language):
            return text(value)

    return ticker.FuncFormatter(tick)


def _number(value: float) -> str:
    return shown(value, digits=6)


def _moment(value: float) -> str:
    moment = dates.num2date(value)
    return f"{moment:%H:%M}" if moment.hour or moment.minute else dated(moment, tr("d MMM"))


def _axis(axes: Any, letter: str, axis: Axis, intervals: int) -> None:
    axes.set(**{f"{letter}label": axis.title} | ({f"{letter}scale": "log"} if axis.log else {}))
    ticks = getattr(axes, f"{letter}axis")
    if axis.dates:
        ticks.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=intervals + 1))
        ticks.set_major_formatter(_ticks(_moment))
    elif axis.ticks is not None:
        ticks.set_ticks([at for at, _ in axis.ticks], [text for _, text in axis.ticks])
        ticks.set_minor_locator(ticker.NullLocator())
    else:
        ticks.set_major_locator(ticker.MaxNLocator(nbins=intervals + 1, steps=[1, 2, 2.5, 5, 10]))
        ticks.set_major_formatter(_ticks(_number))
    if axis.limits:
        axes.set(**{f"{letter}lim": axis.limits})
