"""What the coordinator asks of a worker, and what it gets back. Both are plain numbers and text."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ...dispatch.typical_days.clustering import TypicalDays
from ...study import Study
from ...study.core.search_settings import SearchSettings
from ...study.core.values import Array
from ..evaluation import KpiFunctions

Fidelity = Literal["screened", "full"]
Status = Literal["feasible", "infeasible", "failed"]


@dataclass(frozen=True)
class Goal:
    """What a design is polished for. Each list has a number for each objective."""

    weights: list[float]
    tolerances: list[float]
    screening_errors: list[float]
    """By how much a screened difference may be off."""
    steps: int
    """How many trials local steps may take."""
    is_end: bool


@dataclass(frozen=True)
class Job:
    """Its answer depends on nothing but the job and the study."""

    kind: Literal["screen", "solve", "verify", "optimum", "polish"]
    due: int
    """The generation that waits for the answer. Until then it is ignored, however early it comes."""
    ids: list[int] = field(default_factory=list)
    points: list[list[float]] = field(default_factory=list)
    extra_days: list[int] = field(default_factory=list)
    bases: list[str] = field(default_factory=list)
    """For each design, the basis to start screening from. Without one, it starts from the design before."""
    again: bool = False
    """Whether the designs have passed screening before, on fewer days."""
    prices: list[float] = field(default_factory=list)
    """Of an optimum: the CO2 price and the exergy price that weigh the KPIs."""
    limits: dict[str, float] = field(default_factory=dict)
    end: str | None = None
    """Of an optimum for one KPI alone, or of an end of the front that is polished: that KPI."""
    weights: dict[str, float] = field(default_factory=dict)
    """Of an optimum: the weight of each objective. Under uncertainty, the prices do not tell a mean from a CVaR."""
    scenario: int | None = None
    """The one scenario to operate in, where a pool has split the job."""
    goal: Goal | None = None
    """Of polishing. It begins with the one design of the job or, without one, with the optimum for `weights`.
    With both, the design is sized afresh for the weights at full resolution."""
    gap: float | None = None
    """To prove for that optimum, or for the designs of a job that solves them."""


@dataclass(frozen=True)
class Evaluation:
    """One design at one fidelity."""

    id: int
    fidelity: Fidelity
    status: Status
    failure: str | None = None
    violation: float = 0.0
    """How far from feasible: the share of the demand that is missed, or of a limit that is passed."""
    kpis: list[float] = field(default_factory=list)
    """In the order of `Study.kpis`. Empty where there is no operation."""
    gap: float | None = None
    supply: list[float] = field(default_factory=list)
    utilisation: list[float] = field(default_factory=list)
    """The share of each size that the operation needs."""
    marginal_value: list[float] = field(default_factory=list)
    """What more of each size saves less what it costs, by the duals, over the sum of the two: from -1 to 1."""
    short_days: list[int] = field(default_factory=list)
    basis: str = ""
    bad_input: bool = False
    """Whether the cause of a failure is in the study or in an own KPI's function, and not in the solver."""
    scenarios: list[list[Any]] = field(default_factory=list)
    """Under uncertainty, at full resolution: the failure, the gap and the KPIs in each scenario."""


@dataclass(frozen=True)
class JobResult:
    outcomes: list[Evaluation] = field(default_factory=list)
    optimum: list[float] | None = None
    seconds: float = 0.0
    """The worker's CPU time."""
    megabytes: float = 0.0
    """The most memory that the worker has held so far."""
    points: list[list[float]] = field(default_factory=list)
    """The designs that polishing has made. Until they are archived, outcomes name them as -1, -2 and so on."""
    gap: float | None = None
    """That its designs were verified to, where it is not the campaign's."""
    bound: float | None = None
    """Of polishing that began with an optimum: no design's weighted sum is below this."""


@dataclass(frozen=True)
class Trial:
    """A design as the search sees it: as screened, unless verification has refuted that."""

    point: Array
    outcome: Evaluation
    raw: list[float]
    """The KPIs before the search corrects those of `outcome`."""


def failed_answer(job: Job, reason: str) -> JobResult:
    if job.kind == "polish":  # which says nothing of the design that it began with
        return JobResult()
    fidelity = "screened" if job.kind == "screen" else "full"
    return JobResult([Evaluation(design, fidelity, "failed", reason, 1.0) for design in job.ids])


@dataclass(frozen=True)
class Assignment:
    """All that a worker has to be told, once."""

    study: Study
    settings: SearchSettings
    days: TypicalDays | None
    functions: KpiFunctions
