"""What a worker is told, and what it answers. Answers are plain numbers and text."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ...study import Study
from ...study.core.search_settings import SearchSettings
from ...study.core.values import Array
from ..evaluation import KpiFunctions
from .case_days import CaseDays

Fidelity = Literal["screened", "full"]
Status = Literal["feasible", "infeasible", "failed"]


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
    cases: list[list[Any]] = field(default_factory=list)
    """At full resolution: the failure, the gap and the KPIs in each case."""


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


@dataclass(frozen=True)
class Assignment:
    """All that a worker has to be told, once."""

    study: Study
    settings: SearchSettings
    days: CaseDays | None
    functions: KpiFunctions
