"""What a worker is told, and what it answers. Answers are plain numbers and text."""

import hashlib
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ...dispatch.model.operation import Operation
from ...study import Study
from ...study.core.search_settings import LONG, SearchSettings
from ...study.core.values import Array
from ..evaluation import KpiFunctions
from .case_days import CaseDays

Fidelity = Literal["screened", "full"]
Status = Literal["feasible", "infeasible", "failed"]
_DESIGNS_IN_TIME = 16  # at least, for each worker, in a run that has a time limit
_SHORTEST_SOLVE = 0.5  # seconds


def design_key(point: Array | Sequence[float]) -> int:
    """A hash that finds repeats."""
    data = (np.asarray(point, "<f8") + 0.0).tobytes()
    return int.from_bytes(hashlib.blake2b(data, digest_size=8).digest(), "little", signed=True)


class PackedOperations(NamedTuple):
    """A design's operation in every case, as the archive holds it."""

    key: int
    asked_gap: float
    layout: str
    numbers: bytes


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
    period_excess: list[float] = field(default_factory=list)
    """By how much each of a pathway's limits is passed. Negative where it is kept."""
    operations: tuple[Operation, ...] = ()
    """At full resolution, by case. They leave the worker only as `JobResult.operations`."""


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
    operations: list[PackedOperations] = field(default_factory=list)
    """Of the designs that may be published."""


@dataclass(frozen=True)
class Trial:
    """A design as the search sees it: as screened, unless verification has refuted that."""

    point: Array
    outcome: Evaluation
    raw: list[float]
    """The KPIs before the search corrects those of `outcome`."""


class OutOfTime(Exception):
    """The run's time is up. The job stays open for the next run."""


def seconds_for_a_solve(study: Study, settings: SearchSettings) -> float:
    """Under `minutes`, a few hard designs must not take all the time that there is."""
    if not settings.minutes or study.spec.time.steps >= LONG:
        return settings.time_limit
    share = 60 * settings.minutes / _DESIGNS_IN_TIME / len(study.cases)
    return min(settings.time_limit, max(share, _SHORTEST_SOLVE))


@dataclass(frozen=True)
class Assignment:
    """All that a worker has to be told, once."""

    study: Study
    settings: SearchSettings
    days: CaseDays | None
    functions: KpiFunctions
    deadline: float | None = None
    """The time, in seconds since the epoch, at which the run ends whatever is under way."""

    def seconds_left(self) -> float | None:
        """Raises OutOfTime where none are left."""
        if self.deadline is None:
            return None
        if (left := self.deadline - time.time()) <= 0:
            raise OutOfTime
        return left

    def time_limit(self) -> float:
        """For a solve that begins now."""
        limit = seconds_for_a_solve(self.study, self.settings)
        return min(limit, self.seconds_left() or limit)
