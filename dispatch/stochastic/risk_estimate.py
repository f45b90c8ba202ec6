"""Good sizes for several scenarios in seconds, with no proof: slope scaling on the extensive form of typical days."""

from collections.abc import Mapping

from ...study import Study
from ...study.core.kpi_table import measure_of
from ..model.infeasibility import unexplained
from ..model.operation import InfeasibleError, Steering
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..sizing.problem import SizingModel, without_minimum_loads
from ..sizing.size_ranges import BuildableSizes
from ..solver.highs import Solver
from ..typical_days.clustering import TypicalDays
from .extensive_form import ExtensiveForm, Goal
from .first_stage import FirstStage
from .scenario_program import as_rows, scenario_program

_TIE_BREAK = 1e-4  # of the objective, for the mean cost: it keeps sizes small that the objective does not price


class RiskEstimate:
    """Compiles each scenario once, for any number of estimates."""

    def __init__(
        self, study: Study, days: Mapping[str, TypicalDays | None], settings: SolverSettings = DEFAULT_SETTINGS
    ) -> None:
        self._study, self._settings = study, settings.sizing
        self._models = [SizingModel(without_minimum_loads(each), days[name]) for name, each in study.scenarios.items()]
        self._first_stage = FirstStage(study, [model.investments for model in self._models])

    def estimate(
        self, minimise: Mapping[str, float], limits: Mapping[str, float], shares: Mapping[str, float]
    ) -> dict[str, float]:
        """Limits that are out of reach are dropped.

        Args:
            minimise: The weight of each KPI.
            limits: Upper limits on the KPIs of cost, CExC and CO2.
            shares: Lower limits on the two shares, in each scenario.
        """
        settings, ranges, free = self._settings, self._study.design_variables, self._first_stage.names
        names = ["cost", *minimise, *limits]
        kpis = list(dict.fromkeys(measure_of(name).kpi for name in names))
        point = {name: max(ranges[name].max / 2, ranges[name].least_built) for name in free}
        solver, sizes, shape, buildable = Solver(), {}, None, BuildableSizes(self._study, settings)
        for _ in range(settings.slope_scaling_rounds):
            sizings = [model.at(point, Steering(), as_rows(kpis) | dict(shares)) for model in self._models]
            scenarios = [scenario_program(sizing, kpis, free) for sizing in sizings]
            form = ExtensiveForm(self._study, scenarios, self._first_stage, names, averages_at=point)
            program, _ = form.program(Goal(form.with_tie_break(minimise, _TIE_BREAK), limits))
            solver.load(program, solver.basis if shape == program.matrix.shape else None)
            if not solver.solve():
                if limits or shares:
                    return self.estimate(minimise, limits if shares else {}, {})
                raise InfeasibleError([unexplained()])
            shape, sizes = program.matrix.shape, dict(zip(free, solver.solution[form.sizes].tolist(), strict=True))
            built = {name: size for name, size in sizes.items() if size and buildable.at_least(name, size)}
            if all(abs(size - point[name]) <= settings.slope_scaling_tolerance * size for name, size in built.items()):
                break
            point |= built
        return buildable.of({name: sizes.get(name, size.max) for name, size in ranges.items()})
