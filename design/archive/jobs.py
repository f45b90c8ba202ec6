"""What the coordinator asks of a worker. An answer depends on nothing but the job and the study.

The archive stores a job as its `kind` and its fields, so their names are part of its format.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, ClassVar

from .records import Evaluation, JobResult

_STORED_AS = {"utilisation": "used", "marginal_value": "pull", "cases": "scenarios"}  # fields of an Evaluation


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
    kind: ClassVar[str]
    due: int
    """The generation that waits for the answer. Until then it is ignored, however early it comes."""


@dataclass(frozen=True)
class DesignJob(Job):
    """Evaluates given designs."""

    ids: list[int]
    points: list[list[float]]
    extra_days: list[int] = field(default_factory=list)
    bases: list[str] = field(default_factory=list)
    """For each design, the basis to start screening from. Without one, it starts from the design before."""
    margins: list[float] = field(default_factory=list)
    """By how much screening must keep each of a pathway's limits."""


@dataclass(frozen=True)
class ScreenJob(DesignJob):
    kind = "screen"
    again: bool = False
    """Whether the designs have passed screening before, on fewer days."""


@dataclass(frozen=True)
class SolveJob(DesignJob):
    """Operates designs at full resolution, where a campaign has no typical days."""

    kind = "solve"


@dataclass(frozen=True)
class VerifyJob(DesignJob):
    """Screens a design on the days added since, and operates it at full resolution unless they refute it."""

    kind = "verify"


@dataclass(frozen=True, kw_only=True)
class OptimumJob(Job):
    """Finds a design for the search to start from."""

    kind = "optimum"
    prices: list[float]
    """The CO2 price and the exergy price that the design is to be operated with."""
    weights: dict[str, float] = field(default_factory=dict)
    """Of the objectives. Format 1 has none, and weighs by the prices."""
    limits: dict[str, float] = field(default_factory=dict)
    end: str | None = None
    """The KPI, where one alone is minimised."""
    extra_days: list[int] = field(default_factory=list)
    margins: list[float] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class PolishJob(Job):
    """Polishes one design, and verifies what comes of it."""

    kind = "polish"
    ids: list[int]
    points: list[list[float]]
    goal: Goal
    extra_days: list[int] = field(default_factory=list)
    bases: list[str] = field(default_factory=list)
    margins: list[float] = field(default_factory=list)
    end: str | None = None
    """The objective at whose end of the front the design lies."""
    weights: dict[str, float] = field(default_factory=dict)
    """If there are any, the design is first sized afresh for them at full resolution."""
    prices: list[float] = field(default_factory=list)
    """That the design is then operated with."""


@dataclass(frozen=True, kw_only=True)
class BoundJob(Job):
    """Proves a bound on a weighted sum of objectives, and polishes the optimum that comes with it."""

    kind = "polish"
    weights: dict[str, float]
    prices: list[float]
    goal: Goal
    gap: float


def stored_job(job: Job) -> dict[str, Any]:
    return {"kind": job.kind, **asdict(job)}


def job_from_stored(stored: Mapping[str, Any]) -> Job:
    """Formats 1 and 2 hold the fields of all kinds in every job."""
    types: dict[str, type[Job]] = {each.kind: each for each in (ScreenJob, SolveJob, VerifyJob, OptimumJob)}
    types["polish"] = PolishJob if stored.get("ids") else BoundJob
    job_type = types[stored["kind"]]
    values = {known.name: stored[known.name] for known in fields(job_type) if known.name in stored}
    if "goal" in values:
        values["goal"] = Goal(**values["goal"])
    return job_type(**values)


def stored_answer(answer: JobResult) -> dict[str, Any]:
    """Without its operations, which have a table of their own."""
    return _stored_fields(answer) | {"outcomes": [_stored_fields(outcome) for outcome in answer.outcomes]}


def answer_from_stored(stored: Mapping[str, Any]) -> JobResult:
    names = {key: name for name, key in _STORED_AS.items()}
    outcomes = []
    for row in stored["outcomes"]:
        values: dict[str, Any] = {names.get(key, str(key)): value for key, value in row.items()}
        outcomes.append(Evaluation(**values))
    return JobResult(**{**stored, "outcomes": outcomes})


def _stored_fields(record: JobResult | Evaluation) -> dict[str, Any]:
    return {_STORED_AS.get(name, name): value for name, value in vars(record).items() if name != "operations"}
