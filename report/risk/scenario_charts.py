"""Designs in several scenarios: the range of each, and the mean against the risk."""

from collections.abc import Mapping

import numpy as np

from ...design.risk.stress_results import StressTest
from ...study.core.values import Array
from ..content.labels import named
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_label, kpi_unit, shortened, shown, titled
from ..drawing.language import tr
from ..drawing.marks import Axis, Label, Mark, Panel, rows_as_ticks
from ..drawing.palette import ACCENT, FITTED, GREY, INK, SYMBOLS, UNCLASSED

_COLOURS = ("#332288", "#88ccee", "#117733", "#ddcc77", "#882255", "#ee8866")  # Paul Tol's, which no option has
_MOST_TICKS = 6
_MOST_NAMED = 12  # scenarios that a legend can tell apart


def sparse_axis(title: str, values: Array) -> Axis:
    """Around the values, with few ticks: long numbers lie beside long names here."""
    if np.isnan(values).all():
        return Axis(title)
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = 0.05 * (high - low) or 0.05 * abs(high) or 1.0
    low, high = low - margin, high + margin
    least = (high - low) / _MOST_TICKS
    step = next(step for step in np.array([1, 2, 5, 10]) * 10.0 ** np.floor(np.log10(least)) if step >= least)
    ticks = step * np.arange(np.ceil(low / step), high / step)
    return Axis(title, (low, high), [(tick, shown(tick, 6)) for tick in ticks.tolist()])


def range_figure(test: StressTest, rows: Mapping[str, str]) -> Figure:
    """`rows` are the designs to show, with their labels."""
    unit, factor = kpi_unit(test.study, test.kpi)
    values, places = factor * test.table.loc[list(rows)].to_numpy(), np.arange(len(rows))
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    marks = [Mark("line", [*ends], [at, at], colour=GREY, size=3) for at, *ends in zip(places, low, high, strict=True)]
    for at, name in enumerate(test.study.scenarios):
        if len(test.study.scenarios) <= _MOST_NAMED:
            symbol = ("circle", "square")[at // len(_COLOURS)]
            label = shortened(named(test.study, name))
            marks.append(Mark("points", values[:, at], places, label, _COLOURS[at % len(_COLOURS)], 0.9, 8, symbol))
        else:
            marks.append(Mark("points", values[:, at], places, tr("A scenario"), UNCLASSED, 0.7, 6))
    means = factor * test.summary.loc[list(rows), "mean"].to_numpy(float)
    marks.append(Mark("points", means, places, tr("Mean"), INK, size=10, symbol=SYMBOLS[2]))
    failures = np.isnan(values).sum(axis=1)
    names = [
        shortened(label, 40) + (" " + tr("(fails in {count})", count=count)) * bool(count)
        for label, count in zip(rows.values(), failures.tolist(), strict=True)
    ]
    panel = Panel(sparse_axis(titled(kpi_label(test.study, test.kpi), unit), values), rows_as_ticks(names), marks)
    caption = tr("Each point is one scenario. The shorter a line, the less that design depends on how things turn out.")
    return Figure(tr("Range over the scenarios"), caption, [panel], height=max(110 + 24 * len(rows), 260))


def trade_off_figure(test: StressTest, highlights: Mapping[str, str]) -> Figure | None:
    """`highlights` are the designs to name, with their labels."""
    assert test.study.spec.uncertainty is not None
    summary = test.summary.dropna(subset="mean")
    if len(summary) < 2:
        return None
    unit, factor = kpi_unit(test.study, test.kpi)
    means, risks = (factor * summary[measure].to_numpy(float) for measure in ("mean", "cvar"))
    is_named, order = summary.index.isin(list(highlights)), np.lexsort((risks, means))
    efficient = order[risks[order] < np.minimum.accumulate(np.append(np.inf, risks[order][:-1]))]
    marks = [
        Mark(
            "line", means[efficient], risks[efficient], tr("Least risk for the mean"), UNCLASSED, size=1.5, dashed=True
        ),
        Mark("points", means[~is_named], risks[~is_named], colour=ACCENT, opacity=0.7, size=8),
        Mark("points", means[is_named], risks[is_named], colour=FITTED, size=11, symbol=SYMBOLS[2]),
    ]
    spans, labels = (float(np.ptp(means)) or 1.0, float(np.ptp(risks)) or 1.0), []
    for at in np.flatnonzero(is_named):
        x, y, text = float(means[at]), float(risks[at]), shortened(highlights[str(summary.index[at])], 40)
        if not any(abs(x - each.x) < 0.25 * spans[0] and abs(y - each.y) < 0.05 * spans[1] for each in labels):
            labels.append(Label(x, y, f" {text} ", "left" if x > means.min() + 0.6 * spans[0] else "right"))
    kpi = kpi_label(test.study, test.kpi)
    axes = Axis(titled(tr("{kpi}, mean", kpi=kpi), unit)), Axis(titled(tr("{kpi}, CVaR", kpi=kpi), unit))
    caption = tr(
        "The CVaR is the mean of the worst {tail} % of the scenarios, by probability. Lower left is better.",
        tail=shown(100 * test.study.spec.uncertainty.tail),
    )
    panel = Panel(*axes, [mark for mark in marks if len(mark.x) > (mark.kind == "line")], labels)
    return Figure(tr("{kpi} against risk", kpi=kpi), caption, [panel], height=400)
