"""Good sizes quickly, with no proof: LPs in which each size costs what it last cost on average.

This is dynamic slope scaling (Kim and Pardalos, Networks, 2000). Economies of scale make the true problem non-convex,
so it finds a local optimum.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...study import Study
from ..model.infeasibility import unexplained
from ..model.operation import InfeasibleError, Steering
from ..settings import DEFAULT_SETTINGS, SolverSettings
from ..solver.highs import Solver
from ..typical_days.clustering import TypicalDays
from .problem import SizingModel, without_minimum_loads
from .size_ranges import BuildableSizes, narrowed_maxima, with_maxima


class SlopeScaling:
    """Compiles a study once, for any number of estimates."""

    def __init__(self, study: Study, days: TypicalDays | None, settings: SolverSettings = DEFAULT_SETTINGS) -> None:
        study = with_maxima(study, narrowed_maxima(study, settings.sizing))
        self._buildable = BuildableSizes(study, settings.sizing)
        self._model, self._settings = SizingModel(without_minimum_loads(study), days), settings.sizing

    def estimate(self, steering: Steering, limits: Mapping[str, float]) -> dict[str, float]:
        model, settings, ranges = self._model, self._settings, self._model.study.design_variables
        point = {each.name: max(each.range.max / 2, each.range.least_built) for each in model.investments}
        solver, sizes, shape = Solver(), {}, None
        for _ in range(settings.slope_scaling_rounds):
            sizing = model.at(point, steering, limits, tie_breaks=True)
            averages = [(each, each.at(point[each.name]) / point[each.name]) for each in model.investments]
            program, _ = sizing.charged(averages)
            # Limits may be out of reach on typical days, which should not leave the search without a start.
            strict = replace(program, upper=np.where(program.slack & (program.column_step >= 0), 0.0, program.upper))
            solver.load(strict, solver.basis if shape == program.matrix.shape else None)
            if limits and shape is None and len(program.row_lower) > settings.interior_point_rows:
                solver.start_from_interior_point()
            if not solver.solve():
                raise InfeasibleError([unexplained()])
            shape, sizes = program.matrix.shape, sizing.sizes(solver.solution)
            built = {name: size for name, size in sizes.items() if size and self._buildable.at_least(name, size)}
            if all(abs(size - point[name]) <= settings.slope_scaling_tolerance * size for name, size in built.items()):
                break
            point |= built
        return self._buildable.of({name: sizes.get(name, size.max) for name, size in ranges.items()})
