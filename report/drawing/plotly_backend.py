"""A figure as the plain data that plotly.js draws."""

import html
import math
from typing import Any

import numpy as np
import pandas as pd

from .formatting import rounded
from .language import separators
from .marks import Axis, Label, Mark, Panel, Scale, Sheet
from .palette import GRID, INK, SHADES

Json = dict[str, Any]

LAYOUT: Json = {
    "font": {"family": "system-ui, 'Segoe UI', 'Helvetica Neue', Arial, sans-serif", "size": 12, "color": INK},
    "paper_bgcolor": "white",
    "plot_bgcolor": "white",
    "margin": {"l": 16, "r": 16, "t": 28, "b": 16},
    "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "namelength": -1, "align": "left"},
    "legend": {"itemsizing": "constant", "traceorder": "normal"},
}
AXIS: Json = {
    "gridcolor": GRID,
    "zerolinecolor": "#b8c0c8",
    "automargin": True,
    "ticklabelstandoff": 4,
    "exponentformat": "none",
    "separatethousands": True,
}
COLOUR_SCALE = [[position / (len(SHADES) - 1), colour] for position, colour in enumerate(SHADES)]
_ANCHORS = {
    "left": {"xanchor": "right", "xshift": -4, "align": "right"},
    "right": {"xanchor": "left", "xshift": 4, "align": "left"},
    "above": {"yanchor": "bottom", "yshift": 1, "bgcolor": "rgba(255,255,255,0.75)"},
    "below": {"yanchor": "top", "yshift": -4},
    "centre": {},
    "over": {"bgcolor": "rgba(255,255,255,0.9)", "borderpad": 0},
}


def plotly_description(figure: Sheet) -> Json:
    layout = {**LAYOUT, "height": figure.height, "barmode": "overlay", "annotations": []}
    layout["separators"] = separators(figure.language)
    if figure.footnote:
        layout["title"] = {"text": _text(figure.footnote), "font": {"size": 11}, "x": 0}
    traces: list[Json] = []
    named: set[str] = set()
    for place, panel in enumerate(figure.panels):
        if panel is None:
            continue
        number = str(place + 1) if place else ""
        _add_panel(layout, panel, number, *_domains(figure, place))
        for mark in panel.marks:
            legend = {"name": _text(mark.name), "legendgroup": mark.name}
            legend["showlegend"] = bool(mark.name) and mark.name not in named  # type: ignore[assignment]
            where = {"type": "scatter3d"} if panel.z else {"xaxis": f"x{number}", "yaxis": f"y{number}"}
            traces.append(_trace(mark, panel) | legend | where)
            named.add(mark.name)
    layout["showlegend"] = bool(named - {""})
    if any(trace.get("orientation") == "h" for trace in traces):  # bars need the width
        layout["legend"] = layout["legend"] | {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"}
    if figure.scale:
        layout["coloraxis"] = _colour_axis(figure.scale)
    if any(panel and panel.x.dates for panel in figure.panels):
        layout["hovermode"] = "x unified"
    layout["meta"] = {"diagram": figure.is_diagram, "columns": figure.columns}
    return {"data": traces, "layout": layout}


def _text(text: str) -> str:
    """plotly reads tags in any text."""
    return html.escape(text, quote=False).replace("\n", "<br>")


def _domains(figure: Sheet, place: int) -> tuple[list[float], list[float]]:
    rows, (row, column) = math.ceil(len(figure.panels) / figure.columns), divmod(place, figure.columns)
    across, down = 0.095, min(95 / figure.height, 0.5 / rows)
    width, height = (1 + across) / figure.columns, (1 + down) / rows
    x = [column * width, (column + 1) * width - across]
    y = [1 - (row + 1) * height + down, 1 - row * height]
    return np.clip(x, 0, 1).tolist(), np.clip(y, 0, 1).tolist()


def _add_panel(layout: Json, panel: Panel, number: str, across: list[float], down: list[float]) -> None:
    if panel.z:
        axes = {"xaxis": panel.x, "yaxis": panel.y, "zaxis": panel.z}
        layout["scene"] = {key: {"title": {"text": _text(axis.title)}} for key, axis in axes.items()}
        return
    x, y = f"x{number}", f"y{number}"
    layout[f"xaxis{number}"] = _axis(panel.x) | {"domain": across, "anchor": y}
    layout[f"yaxis{number}"] = _axis(panel.y) | {"domain": down, "anchor": x}
    if panel.square:
        layout[f"yaxis{number}"]["scaleanchor"] = x
    if any(mark.kind == "bars" for mark in panel.marks) and panel.y.ticks:
        layout[f"yaxis{number}"] |= {"showgrid": False, "zeroline": False}
    layout["annotations"] += [_annotation(label) | {"xref": x, "yref": y} for label in panel.labels]
    if panel.title:
        corner = {"xref": f"{x} domain", "yref": f"{y} domain", "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append(_annotation(Label(0, 1, panel.title, "centre", bold=True)) | corner)


def _axis(axis: Axis) -> Json:
    described = AXIS | {"title": {"text": _text(axis.title), "standoff": 8}, "visible": not axis.hidden}
    described["type"] = "log" if axis.log else "date" if axis.dates else "linear"
    if axis.limits:
        described["range"] = [math.log10(end) if axis.log else float(end) for end in axis.limits]
    if axis.ticks is not None:
        described |= {"tickvals": [at for at, _ in axis.ticks], "ticktext": [_text(text) for _, text in axis.ticks]}
    if axis.dates:
        stops = [(None, 86_399_999, "%H:%M<br>%-d %b"), (86_400_000, "M1", "%-d %b"), ("M1", None, "%b")]
        described["tickformatstops"] = [{"dtickrange": [low, high], "value": form} for low, high, form in stops]
        described |= {"hoverformat": "%a %-d %b, %H:%M", "tickangle": 0}
    else:
        described["hoverformat"] = ",.4~r"
    return described


def _annotation(label: Label) -> Json:
    text = f"<b>{_text(label.text)}</b>" if label.bold else _text(label.text)
    frame = {"bordercolor": label.box, "borderwidth": 2, "borderpad": 3, "bgcolor": "white"} if label.box else {}
    return {"x": float(label.x), "y": float(label.y), "text": text, "showarrow": False} | _ANCHORS[label.side] | frame


def _stamps(moments: Any) -> list[str]:
    return np.datetime_as_string(pd.DatetimeIndex(moments).to_numpy(), unit="m").tolist()


def _trace(mark: Mark, panel: Panel) -> Json:
    x = _stamps(mark.x) if panel.x.dates else rounded(mark.x)
    trace: Json = {"type": "scatter", "x": x, "y": rounded(mark.y), "opacity": mark.opacity}
    if mark.tip:
        tips = _text(mark.tip) if isinstance(mark.tip, str) else [_text(tip) for tip in mark.tip]
        trace |= {"text": tips, "hoverinfo": "text"}
    elif panel.x.hidden:
        trace["hoverinfo"] = "skip"
    if mark.links:
        trace["customdata"] = list(mark.links)
    line = {"color": mark.colour, "width": mark.size or 1.8, "dash": "dash" if mark.dashed else "solid"}
    match mark.kind:
        case "points":
            marker = {"color": mark.colour, "size": mark.size or 7, "symbol": mark.symbol}
            if "open" in mark.symbol:
                marker["line"] = {"width": 2 if mark.size > 12 else 1.2}
            if mark.shades is not None:
                marker |= {"color": rounded(mark.shades), "coloraxis": "coloraxis"}
            if panel.z:
                trace["z"] = rounded(mark.z)
                marker |= {"size": marker["size"] / 2, "symbol": "circle-open" if "open" in mark.symbol else "circle"}
            return trace | {"mode": "markers", "marker": marker}
        case "line" | "steps":
            return trace | {"mode": "lines", "line": line | {"shape": "hv" if mark.kind == "steps" else "linear"}}
        case "area":
            stack = {"stackgroup": "down" if np.min(mark.y) < 0 else "up", "fillcolor": mark.colour}
            return trace | stack | {"mode": "lines", "line": line | {"width": 0, "shape": "hv"}}
        case "bars" | "columns":
            lying = mark.kind == "bars"
            bars = {"orientation": "h" if lying else "v", "hoverinfo": "x+name" if lying else "y+name"}
            bars |= {"width": 0.68, "textposition": "none"}
            bars |= {"marker": {"color": mark.colour}} | ({} if mark.base is None else {"base": rounded(mark.base)})
            return bars | trace | {"type": "bar"}
    fill = {"fill": "toself", "fillcolor": mark.colour, "hoveron": "fills"} | (
        {} if mark.tip else {"hoverinfo": "skip"}
    )
    return trace | fill | {"mode": "lines", "line": {"width": 0}}


def _colour_axis(scale: Scale) -> Json:
    bar = {
        "title": {"text": _text(scale.title), "side": "right"},
        "thickness": 12,
        "outlinewidth": 0,
        "len": 0.6,
        "y": 0.3,
    }
    return {"colorscale": COLOUR_SCALE, "cmin": scale.low, "cmax": scale.high, "colorbar": bar}
