"""A study compiled once with its free sizes as columns, in all its cases."""

from collections.abc import Mapping, Sequence

from ...study import Study
from ...study.core.components import Converter
from ...study.core.spec import Spec
from ..compiler.scaling import power_unit
from ..model.parameters import Design
from ..typical_days.clustering import TypicalDays
from .extensive_form import ExtensiveForm
from .first_stage import SharedInvestment
from .goal import CaseGoals
from .problem import CaseModel
from .size_ranges import free_sizes
from .steering_curves import Box, steering_breakpoints, steering_curves

DaysByCase = Sequence[TypicalDays | None]
"""For each case its typical days, or None for its whole horizon."""


class SizingModel:
    def __init__(self, study: Study, days: DaysByCase | None = None, rescaled: bool = False) -> None:
        """If `rescaled`, a system far from the solver's scale is counted in another unit of power."""
        self.study, self.names = study, free_sizes(study)
        self.is_on_typical_days = days is not None
        first = study.cases[0].study
        unit = power_unit(Design.of(first, dict.fromkeys(free_sizes(first), 0.0))) if rescaled else 1.0
        days = days or [None] * len(study.cases)
        self._cases = [CaseModel(case, own_days, unit) for case, own_days in zip(study.cases, days, strict=True)]
        self.investments = [
            SharedInvestment(study.cases, [model.investments.get(name) for model in self._cases]) for name in self.names
        ]

    def at(self, point: Mapping[str, float], goals: CaseGoals, tie_breaks: bool = False) -> ExtensiveForm:
        """With the curves that steer the operation read at `point`. With `tie_breaks`, its bound is no KPI's."""
        programs = [
            model.at(model.case.own_sizes(point), goals.model_steering(number), goals.row_limits(number), tie_breaks)
            for number, model in enumerate(self._cases)
        ]
        return ExtensiveForm(goals, programs, self.names)

    def over(self, box: Box, goals: CaseGoals) -> ExtensiveForm | None:
        """A relaxation that holds wherever in the box the curves are read. None where there is none."""
        programs = []
        for number, model in enumerate(self._cases):
            steering, limits = goals.model_steering(number), goals.row_limits(number)
            own_box = {name: ends for name, ends in box.items() if name in model.investments}
            program = model.over(own_box, steering, limits) if own_box else model.at({}, steering, limits)
            if program is None:
                return None
            programs.append(program)
        return ExtensiveForm(goals, programs, self.names)

    def steering_curves(self, cost_matters: bool) -> dict[str, list[str]]:
        """For each free size that steers the operation of any case, the places in the study of the curves that do."""
        found: dict[str, list[str]] = {}
        for case in self.study.cases:
            for name, places in steering_curves(case.study, self.names, cost_matters).items():
                found[name] = list(dict.fromkeys([*found.get(name, ()), *places]))
        return found

    def steering_breakpoints(self, name: str) -> list[float]:
        """The sizes at which such a curve bends or jumps, in any case."""
        studies = [model.study for model in self._cases if name in model.investments]
        return sorted({size for study in studies for size in steering_breakpoints(study, name)})


def without_minimum_loads(study: Study) -> Study:
    """While a size is free, a minimum load alone adds rows to the LP and nothing to its bound."""
    return study.changed(_without_minimum_loads)


def _without_minimum_loads(spec: Spec) -> Spec:
    terms = [term for rule in spec.constraints.values() for term in rule.terms]
    counted = {term.name for term in terms if term.starts or term.running}
    components = dict(spec.components)
    for name, part in spec.components.items():
        if not isinstance(part, Converter) or name in counted:
            continue
        if part.part_load_efficiency == 1 and not part.ramp and part.start_cost == 0:
            components[name] = part.model_copy(update={"min_load": 0.0, "min_up_time": 0.0, "min_down_time": 0.0})
    return spec.model_copy(update={"components": components})
