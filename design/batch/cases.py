"""Designs to operate and optima to find, several at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...dispatch.model.operation import InfeasibleError, SolverError, Steering
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.core.errors import Problem, unknown
from ...study.core.kpi_table import measure_of
from ...study.core.spec import NamedDesign
from ...study.load import StudyFile
from ..evaluation import KpiFunctions, check_effort, evaluate
from ..optimum import optimise


@dataclass(frozen=True, eq=False)
class Case:
    """The optimum of a study for one KPI or, with a design, that design's operation."""

    study: Study
    minimise: str
    design: NamedDesign | None
    gap: float
    limits: Mapping[str, float] = field(default_factory=dict)
    time_limit: float | None = None
    kpis: KpiFunctions | None = None

    def __post_init__(self) -> None:
        check_effort(self.gap, self.time_limit)
        Steering.pure(measure_of(self.minimise).kpi)

    @property
    def work(self) -> int:
        """The steps to be solved, in all scenarios and periods."""
        return self.study.spec.time.steps * len(self.study.cases)

    def solve(self) -> Result:
        effort: dict[str, Any] = {"gap": self.gap, "time_limit": self.time_limit, "kpis": self.kpis}
        if self.design is None:
            return optimise(self.study, self.minimise, limits=self.limits, **effort)
        if measure_of(self.minimise).kpi == "cost":
            effort |= {"co2_price": self.design.co2_price, "exergy_price": self.design.exergy_price}
        return evaluate(self.study, self.design.sizes, minimise=self.minimise, **effort)


def failure_status(failure: InfeasibleError | SolverError) -> str:
    return "infeasible" if isinstance(failure, InfeasibleError) else "failed"


def named_design(study: Study, name: str) -> NamedDesign:
    if name not in study.spec.designs:
        raise InputError(f"design: {unknown('design', name, study.spec.designs)}")
    return study.spec.designs[name]


def study_for(study: Study, design: str | None) -> Study:
    """That in which a named design is operated: the baseline keeps its own scenario."""
    return study.for_baseline if design is not None and design == study.spec.baseline else study


def usual_scenarios(study: Study) -> list[str]:
    """Those that a command takes unless it is told which. The baseline's own is no future of the other designs."""
    return [name for name in study.spec.annotations.get("scenarios", ()) if name != study.spec.baseline_scenario]


def load_variant(
    file: StudyFile, scenario: str | None, overrides: Mapping[str, Any], shown: Mapping[str, Any] | None = None
) -> Study:
    """The study with these changes. An error begins with `shown`, or else with the overrides."""
    try:
        return file.load(scenario, overrides)
    except InputError as error:
        point = ", ".join(f"{key}={value}" for key, value in (shown or overrides).items())
        raise InputError([Problem(f"with {point}:")] * bool(point) + list(error.problems)) from None


def scenarios_to_load(file: StudyFile, names: Sequence[str]) -> dict[str, str | None]:
    """For scenarios that stand side by side, what each is loaded with.

    One of `uncertainty`'s own scenarios is loaded alone, and any other keeps the uncertainty. Beside such another,
    `base` keeps it too, so that like is compared with like.
    """
    members = file.load().scenarios if "base" in names and "uncertainty" in file.data else {}
    beside_uncertain = members and any(name not in members for name in names)
    return {name: None if name == "base" and beside_uncertain else name for name in names}
