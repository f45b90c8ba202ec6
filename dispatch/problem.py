"""From the compiled model and a design to the program that the solvers see."""

from ..study import Study
from .compiler import CompiledModel
from .design import Design
from .objective import Objective
from .program import Layout
from .reduction import reduce_stencil
from .slack import add_slack, bus_slack
from .stencil import Stencil
from .switches import extract_gates


class Formulation:
    def __init__(self, study: Study) -> None:
        self.model = CompiledModel(study)
        self._slack = bus_slack(study.spec)

    def layout(self, design: Design, objective: Objective, cycle: int | None = None, diagnose: bool = False) -> Layout:
        stencil = self.model.stencil(design)
        self.price(stencil, design, objective, diagnose)
        reduce_stencil(stencil)
        return Layout(stencil, extract_gates(stencil), cycle)

    def price(self, stencil: Stencil, design: Design, objective: Objective, diagnose: bool = False) -> None:
        stencil.constant = objective.constant
        for quantity, rate in objective.rates.items():
            stencil.columns[quantity].cost = rate
        add_slack(stencil, design, objective, self._slack, diagnose)
