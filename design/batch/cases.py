"""Designs to operate and optima to find, several at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ...dispatch.model.operation import Steering
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.core.errors import Problem, unknown
from ...study.core.kpi_table import measure_of
from ...study.core.spec import NamedDesign
from ...study.load import StudyFile
from ..evaluation import KpiFunctions, check_effort, evaluate
from ..optimum import optimise

T = TypeVar("T")
_LIGHT_STEPS, _LIGHT_TASKS = 2000, 20  # starting a worker takes longer than a few short horizons do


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


def named_design(study: Study, name: str) -> NamedDesign:
    if name not in study.spec.designs:
        raise InputError(f"design: {unknown('design', name, study.spec.designs)}")
    return study.spec.designs[name]


def in_parallel(
    task: Callable[[Any], T], cases: Sequence[Any], workers: int | None, work: int | None = None
) -> Iterator[T]:
    """The task's answer for each case, in order. By default each core takes one case at a time.

    `work` is the steps that each solves, for what is no Case.
    """
    from joblib import Parallel, cpu_count, delayed, parallel_config

    if workers is not None and workers < 1:
        raise InputError(f"workers: {workers} is too few. Give 1 or more.")
    light = sum(work or case.work for case in cases) < _LIGHT_STEPS and len(cases) < _LIGHT_TASKS
    jobs = min(workers or (1 if light else cpu_count()), len(cases))
    if jobs <= 1:
        return map(task, cases)
    with parallel_config("loky", inner_max_num_threads=1):
        return iter(Parallel(jobs, return_as="generator")(delayed(task)(case) for case in cases))  # pyright: ignore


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
