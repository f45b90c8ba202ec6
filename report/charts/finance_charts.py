"""Money over the years: one design's cash flow, and how far each design is ahead of the baseline."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...kpis.cash_flow import by_year
from ...kpis.finance import Finance
from ..content.choices import Option
from ..content.diagnostics import COST_GROUPS
from ..drawing.figure import Figure
from ..drawing.formatting import shortened
from ..drawing.language import N_, tr
from ..drawing.marks import Axis, Mark, Panel, stacked
from ..drawing.palette import INK

PAYMENTS = {
    "investment": (N_("investment (CAPEX)"), "#33506b"),
    "grants": (N_("grants"), "#5aa469"),
    "replacements": (N_("replacements"), "#5f7f9c"),
    "operation": (COST_GROUPS["operation"], "#8fb3cf"),
    "purchases": (COST_GROUPS["demand"], "#c9a25a"),
    "proceeds": (COST_GROUPS["proceeds"], "#b9c0c7"),
    "residual_value": (N_("residual value"), "#96caa2"),
}


def cash_flow_figure(finance: Finance) -> Figure | None:
    yearly = {key: by_year(pd.Series(finance.cash_flow[key])) for key in PAYMENTS}
    parts = [
        (tr(name), colour, yearly[key].to_numpy()) for key, (name, colour) in PAYMENTS.items() if yearly[key].any()
    ]
    if not parts:
        return None
    years = np.ceil(yearly["investment"].index.to_numpy(float))
    axes = _years_axis(years[-1], 0.6), Axis(finance.result.study.spec.units.currency)
    caption = tr("What is paid (below the axis) and what comes in (above) in each year, not discounted.")
    return Figure(tr("Cash flow"), caption, [Panel(*axes, stacked("columns", years, parts))], height=340)


def _years_axis(years: float, margin: float) -> Axis:
    step = next((step for step in (1, 2, 5, 10, 20) if years <= 10 * step), 50)
    ticks = [(year, str(year)) for year in range(0, int(years) + 1, step)]
    return Axis(tr("Years from the start"), (-margin, years + margin), ticks)


def payback_figure(options: Sequence[Option]) -> Figure | None:
    """Those that do not differ from their baseline are left out."""
    marks = []
    for option in options:
        finance = option.finance
        if finance and finance.baseline is not None and finance.cash_flow["against_baseline"].to_numpy().any():
            ahead = by_year(pd.Series(finance.cash_flow["against_baseline"])).cumsum()
            name = shortened(option.name, 40)
            marks.append(Mark("line", ahead.index.to_numpy(float), ahead.to_numpy(), name, option.colour, size=2.4))
    if not marks:
        return None
    spec = options[0].study.spec
    marks.insert(0, Mark("line", [0, spec.economics.years], [0, 0], tr("Baseline"), INK, size=1.2, dashed=True))
    axes = _years_axis(spec.economics.years, 0), Axis(spec.units.currency)
    caption = tr(
        "The money saved or spent so far, against the baseline and without interest. A design has paid back once its "
        "line stays above zero. A dip is a replacement, and the last year includes what the plant is still worth."
    )
    return Figure(tr("When it pays back"), caption, [Panel(*axes, marks)], height=340)
