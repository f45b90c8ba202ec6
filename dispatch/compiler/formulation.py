"""From the compiled model and a design to the program that the solvers see."""

import threading
from collections import defaultdict
from collections.abc import Mapping

from ...study import Study
from ...study.core.values import Numbers
from ..model.ledger import electricity_flows, ledger, yearly_rate
from ..model.objective import Objective
from ..model.operation import LINEAR_KPIS
from ..model.parameters import Design
from .indicators import extract_indicator_bounds
from .min_load_cuts import add_minimum_load_cuts
from .presolve import presolve
from .program import Layout
from .scaling import rescale
from .slack import add_slack, bus_slack
from .stencil import Lagged, Row, Stencil
from .symbolic import CompiledModel

_COMPILING = threading.Lock()  # pyomo has global state


class Formulation:
    def __init__(self, study: Study) -> None:
        with _COMPILING:
            self.model = CompiledModel(study)
        self._slack = bus_slack(study.spec)

    def layout(
        self,
        design: Design,
        objective: Objective,
        cycle: int | None = None,
        limits: Mapping[str, float] | None = None,
        diagnose: bool = False,
        unit: float = 1.0,
    ) -> Layout:
        """`unit` is the power that the solver counts as 1."""
        stencil = self.model.stencil(design)
        for kpi, limit in (limits or {}).items():
            stencil.rows[f"limits.{kpi}"] = limit_row(design, kpi, limit)
        self.price(stencil, design, objective, diagnose)
        scaling = rescale(stencil, unit)
        presolve(stencil)
        indicator_bounds = extract_indicator_bounds(stencil)
        add_minimum_load_cuts(stencil, indicator_bounds, design)
        return Layout(stencil, indicator_bounds, cycle, scaling)

    def price(self, stencil: Stencil, design: Design, objective: Objective, diagnose: bool = False) -> None:
        stencil.constant += objective.constant
        for quantity, rate in objective.rates.items():
            stencil.columns[quantity].cost = rate
        add_slack(stencil, design, objective, self._slack, diagnose)


def limit_row(design: Design, kpi: str, limit: float) -> Row:
    """Cost, CExC or CO2 at most, or one of the two shares at least. With its limit known, a share is linear too.

    `generated` and `imported` stand for that electricity, at most.
    """
    terms: dict[Lagged, Numbers] = defaultdict(float)
    if kpi in LINEAR_KPIS:
        for entry in ledger(design):
            if entry.kpi == kpi and entry.quantity is None:
                limit -= float(entry.rate)
            elif entry.kpi == kpi and entry.quantity is not None:
                terms[Lagged(entry.quantity)] += yearly_rate(entry, design)
        return Row(dict(terms), upper=limit, yearly=True)
    generated, _, imported = electricity_flows(design.study.spec)
    if (flows := {"generated": generated, "imported": imported}.get(kpi)) is not None:
        return Row({Lagged(flow): design.yearly_hours for flow in flows}, upper=limit, yearly=True)
    factors = (1 - limit, -1.0, 0.0) if kpi == "own_consumption" else (1 - limit, limit - 1, -limit)
    for flows, factor in zip(electricity_flows(design.study.spec), factors, strict=True):
        terms.update((Lagged(flow), factor * design.yearly_hours) for flow in flows)
    return Row(dict(terms), lower=0.0, yearly=True)
