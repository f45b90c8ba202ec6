"""One case's program, in which its free sizes are columns beside its operation."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...study.core.kpi_table import LINEAR_KPIS
from ...study.core.study import Case
from ...study.core.values import Array, Numbers
from ...study.enclosures.intervals import NoEnclosureError
from ..case_operations import in_case
from ..compiler.formulation import Formulation, limit_row
from ..compiler.indicators import extract_indicator_bounds
from ..compiler.presolve import presolve
from ..compiler.program import Layout, Program
from ..compiler.scaling import rescale
from ..compiler.stencil import Lagged, Row, Stencil
from ..model.backup import BackupRow, backup_rows
from ..model.enclosed_design import FavourableDesign
from ..model.infeasibility import shortfalls_in
from ..model.objective import Objective
from ..model.operation import Shortfall, Steering
from ..model.parameters import Design
from ..model.variables import Quantity
from ..typical_days.clustering import TypicalDays, typical_series
from ..typical_days.storage_linking import InterDayStorage
from .goal import STEERED, investment_of, sizing_objective
from .investment_cost import INVESTMENT_KPIS, PiecewiseInvestment
from .size_ranges import free_sizes, largest_size, size_factors, usual_size
from .size_variables import Affine, add_size_columns
from .steering_curves import Box, enclosed_design, relaxed_stencil, tie_variables_to_sizes

_USUAL_FULL_LOAD_HOURS = 8760 / 4  # of the peak demand: this gives the scale of a year's energy


def without_design_rules(program: Program, sizes: Iterable[int]) -> Program:
    """Without the rows on these columns alone, so that a guess at the sizes can be operated although it breaks them."""
    free = np.diff(program.matrix.indptr) == np.diff(program.matrix[:, list(sizes)].indptr)
    lower, upper = np.where(free, -np.inf, program.row_lower), np.where(free, np.inf, program.row_upper)
    return replace(program, row_lower=lower, row_upper=upper)


class CaseModel:
    """A case compiled once with its free sizes as columns: at full resolution, or on typical days."""

    def __init__(self, case: Case, days: TypicalDays | None, unit: float) -> None:
        """`unit` is the power that its programs count as 1."""
        study = case.study
        self.case, self.study, self._days, self._unit = case, study, days, unit
        self._formulation = Formulation(study)
        series = typical_series(study, days) if days else (study.arrays, study.yearly_hours)
        self._free = {name: study.design_variables[name] for name in free_sizes(study)}
        unbuilt = study.all_sizes(dict.fromkeys(self._free, 0.0))
        self._unbuilt = Design(study, unbuilt, *series, day_order=days.order if days else None)
        self._largest = study.all_sizes({name: largest_size(size) for name, size in self._free.items()})
        self._size_factors = size_factors(study)
        self._usual_energy = usual_size(study) * _USUAL_FULL_LOAD_HOURS
        self.investments = {name: PiecewiseInvestment(self._unbuilt, name) for name in self._free}

    def at(
        self, point: Mapping[str, float], steering: Steering, limits: Mapping[str, float], tie_breaks: bool = False
    ) -> "CaseProgram":
        """With the curves that steer the operation read at `point`. With `tie_breaks`, its bound is no KPI's."""
        design = self._read_at(point)
        objective = sizing_objective(design, steering)
        objective = objective.with_tie_breaks() if tie_breaks else objective
        backup = list(backup_rows(design))
        return self._laid_out(self._stencil(design, objective, limits, backup), objective, limits, backup)

    def over(self, box: Box, steering: Steering, limits: Mapping[str, float]) -> "CaseProgram | None":
        """A relaxation that holds wherever in the box the curves are read. None where there is none."""
        largest = self._read_at({name: box.get(name, (0.0, size.max))[1] for name, size in self._free.items()})
        objective, design = sizing_objective(largest, steering), enclosed_design(largest, box)
        try:
            backup = list(backup_rows(FavourableDesign.around(design, design.capacity_ranges, design.may_be_unbuilt)))
        except NoEnclosureError:
            backup = []  # without a rule, it is a relaxation still
        try:
            stencil = relaxed_stencil(self._stencil(design, design.priced_like(objective), limits, backup))
        except NoEnclosureError:
            return None
        return self._laid_out(stencil, objective, limits, backup)

    def _read_at(self, point: Mapping[str, float]) -> Design:
        return replace(self._unbuilt, curves_at=self.study.all_sizes(point))

    def _stencil(
        self, unbuilt: Design, objective: Objective, limits: Mapping[str, float], backup: Sequence[BackupRow]
    ) -> Stencil:
        capacities = {name: Affine(unbuilt.capacity(name), dict(each)) for name, each in self._size_factors.items()}
        stencil = self._formulation.model.stencil(replace(unbuilt, sizes=self._largest), capacities)
        tie_variables_to_sizes(stencil, unbuilt, capacities)
        add_size_columns(stencil, {name: (size.min, size.max) for name, size in self._free.items()})
        for kpi, limit in limits.items():
            on_sizes = Row({}, upper=limit - investment_of(unbuilt), yearly=True) if kpi == "investment" else None
            stencil.rows[f"limits.{kpi}"] = on_sizes or limit_row(unbuilt, kpi, limit)
        self._formulation.price(stencil, unbuilt, objective)
        stencil.rows |= _design_rows(unbuilt, capacities, backup)
        return stencil

    def _laid_out(
        self, stencil: Stencil, objective: Objective, limits: Mapping[str, float], backup: Sequence[BackupRow]
    ) -> "CaseProgram":
        study = self.study
        scaling, scale = rescale(stencil, self._unit), objective.scale / self._unit
        presolve(stencil)
        cycle = study.spec.time.steps // len(self._days.order) if self._days else None
        layout = Layout(stencil, extract_indicator_bounds(stencil), cycle, scaling)
        program = layout.program()
        if self._days:
            program, _ = InterDayStorage(study, self._days).link(
                layout, program, replace(self._unbuilt, sizes=self._largest)
            )
        weights = {kpi: weight / objective.scale for kpi, weight in objective.weights.items()}
        return CaseProgram(
            case=self.case,
            layout=layout,
            program=program,
            ownership_weights=np.array([weights.get(kpi, 0.0) for kpi in INVESTMENT_KPIS]),
            scale=scale,
            unit=self._unit,
            step_cost=objective.per_hour * float(self._unbuilt.yearly_hours.mean()),
            usual_energy=self._usual_energy,
            kpi_limits={kpi: limit for kpi, limit in limits.items() if kpi in (*LINEAR_KPIS, "investment")},
            size_columns={q.name: int(layout.columns_of(q)[0]) for q in layout.yearly if q.kind == "size"},
            rows={key: int(layout.rows_of(key)[0]) for key in layout.yearly_rows},
            if_built={
                f"backup.{number}": row.if_built
                for number, row in enumerate(backup)
                if row.if_built and row.if_built[0] in self._size_factors
            },
        )


def _design_rows(design: Design, capacities: Mapping[str, Affine], backup: Sequence[BackupRow]) -> dict[str, Row]:
    """The study's rules on sizes alone."""

    def row(factors: Sequence[tuple[str, Numbers]], low: float, high: float) -> Row:
        total = Affine(0.0, {})
        for name, factor in factors:
            total += capacities.get(name, Affine(design.capacity(name), {})) * factor
        terms = {Lagged(Quantity("size", name)): slope for name, slope in total.slopes.items()}
        return Row(terms, low - total.constant, high - total.constant, yearly=True)

    rows = {}
    for name, rule in design.study.spec.constraints.items():
        if rule.per == "design":
            low = -math.inf if rule.min is None else float(design.value(rule.min))
            high = math.inf if rule.max is None else float(design.value(rule.max))
            rows[f"constraints.{name}"] = row([(t.name, design.factor(t)) for t in rule.terms], low, high)
    for number, (factors, least, if_built) in enumerate(backup):
        if if_built and if_built[0] not in capacities and design.sizes[if_built[0]]:
            least += if_built[1]
        rows[f"backup.{number}"] = row(list(factors.items()), least, math.inf)
    return rows


@dataclass(frozen=True, eq=False, kw_only=True)
class CaseProgram:
    case: Case
    layout: Layout
    """Of the program as it was compiled."""
    program: Program
    """It minimises the case's steered sum, and does not yet charge for the free sizes."""
    ownership_weights: Array
    """Of INVESTMENT_KPIS, in the steered sum."""
    scale: float
    """The solver's units for one of the steered sum."""
    step_cost: float
    """What one step of the dearest ordinary flow costs."""
    usual_energy: float
    unit: float
    """What the program counts as 1, of sizes, flows and the sides of its rows."""
    size_columns: Mapping[str, int]
    rows: Mapping[str, int]
    """Those of the whole horizon, by key."""
    kpi_limits: Mapping[str, float]
    """The linear KPIs that stand in rows, each with the limit that its row was given."""
    if_built: Mapping[str, tuple[str, float]]
    """The rows that need more once a plant is built: the plant, and how much."""
    block_count: int = 0
    """In a Benders master: how many of its last columns are the values of blocks."""
    value_unit: float = 1.0
    """What those columns count as 1."""

    def expression(self, kpi: str) -> tuple[Array, float]:
        """A factor for each column and a constant, in the KPI's unit. A KPI that stands in no row counts nothing."""
        program = self.program
        if kpi == STEERED:
            return program.cost * ~program.slack / self.scale, program.constant / self.scale
        if kpi not in self.kpi_limits:
            return np.zeros(len(program.cost)), 0.0
        row = self.rows[f"limits.{kpi}"]
        factors = program.matrix[[row]].toarray()[0] * ~program.slack
        return self.unit * factors, self.kpi_limits[kpi] - self.unit * float(program.row_upper[row])

    @property
    def limit_penalty(self) -> float:
        """What passing a limit on a linear KPI costs."""
        columns = self.program.matrix[self._kpi_rows].indices
        return float((self.program.cost * self.program.slack)[columns].max(initial=0.0))

    def without_kpi_rows(self) -> "CaseProgram":
        """They stay in their places, but are empty."""
        if not self.kpi_limits:
            return self
        matrix, row_upper = self.program.matrix.copy(), self.program.row_upper.copy()
        for row in self._kpi_rows:
            matrix.data[matrix.indptr[row] : matrix.indptr[row + 1]] = 0.0
            row_upper[row] = math.inf
        matrix.eliminate_zeros()
        return replace(self, program=replace(self.program, matrix=matrix, row_upper=row_upper))

    def shortfalls(self, solution: Array) -> list[Shortfall]:
        """One for each slack that a solution of the compiled program uses."""
        found = shortfalls_in(Design.of(self.case.study, {}), self.layout.values(self.program, solution))
        return [in_case(self.case, shortfall) for shortfall in found]

    @property
    def _kpi_rows(self) -> list[int]:
        return [self.rows[f"limits.{kpi}"] for kpi in self.kpi_limits]
