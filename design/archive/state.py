"""All that a campaign remembers between generations. Its size does not grow with the archive.

The archive stores the fields of all parts side by side in one JSON object, so their names are part of its format.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass
class Island:
    members: list[int] = field(default_factory=list)
    """The id of the design that holds each subproblem."""
    seed: int = 0
    """That the offspring were bred with."""
    offspring: list[int] = field(default_factory=list)
    """In pygmo's order. 0 stands for one that the budget left out."""
    others: list[int] = field(default_factory=list)
    """The designs of the same generation that came from elsewhere."""


@dataclass
class SearchState:
    islands: list[Island]
    evaluations: int = 0
    """Designs proposed. Their ids count from 1, and pass over those of polished designs."""
    evaluated: int = 0
    feasible: int = 0
    elite: list[int] = field(default_factory=list)
    """The search's front, thinned."""
    waiting: list[tuple[str, list[float]]] = field(default_factory=list)
    """The origin and point of designs for the next generation."""
    optima_asked: int = 0
    """1 once the ends are asked for, 2 once the optima between them are."""
    ends_known: int = 0
    """The generation from which the optima at the ends have been evaluated."""
    frame: list[list[float]] = field(default_factory=list)
    """The best value and range of each objective that the hypervolume is measured in."""
    hypervolumes: list[float] = field(default_factory=list)
    """Of the latest generations."""
    barren: int = 0
    """Generations in a row that found no new design."""
    guided: bool = False
    """Whether a surrogate chooses among the proposals. Formats 1 and 2 screened them all, and go on so."""
    kernels: dict[str, list[float]] = field(default_factory=dict)
    """What the surrogate keeps from one generation to the next."""


@dataclass
class VerificationState:
    extra_days: list[int] = field(default_factory=list)
    """Days on which a verified design failed, and which are now typical days of their own."""
    margins: list[float] = field(default_factory=list)
    """By how much screening must keep each of a pathway's limits."""
    days_changed: bool = False
    """Or the margins."""
    outdated: bool = False
    """Whether the added days have just refuted many designs that had passed screening before."""
    next_check: int = 0
    """The number of evaluations at which designs are next verified."""
    verified: int = 0
    refuted: int = 0
    waves: int = 0
    """Of the closing verification."""
    closing: list[int] = field(default_factory=list)
    """The designs that those waves have verified, and that no failure has struck off."""
    struck_off: bool = False
    """Whether the last wave had a failure."""


@dataclass
class PolishingState:
    added: int = 0
    """Designs that polishing has made. They have ids, but do not count as evaluations."""
    sources: list[int] = field(default_factory=list)
    """The designs that have been given to be polished since the search ended, less the `failed` ones."""
    failed: list[int] = field(default_factory=list)
    ends: list[str] = field(default_factory=list)
    """The objectives whose end is among the sources."""
    ends_with_reserve: dict[str, int] = field(default_factory=dict)
    """Those whose lean form failed, with the number of added days then. One more day earns them another try."""
    rivals: list[int] = field(default_factory=list)
    """The sources that were taken because they beat a polished end."""
    polished: list[int] = field(default_factory=list)
    """The results that hold at full resolution."""
    own_gaps: list[list[float]] = field(default_factory=list)
    """The id and the gap of each design that was verified to a tighter one than the campaign's."""
    published: list[int] | None = None
    """The front, once polishing has ended for the first time."""
    bounds_asked: int = 0
    bounds_answered: int = 0
    bounds: list[list[float]] = field(default_factory=list)
    """In each, the weights of the linear objectives, and last the proven bound on their weighted sum."""
    # For each objective, on the front that the search has left:
    tolerances: list[float] = field(default_factory=list)
    screening_errors: list[float] = field(default_factory=list)
    ranges: list[float] = field(default_factory=list)
    magnitudes: list[float] = field(default_factory=list)

    def begin_anew(self) -> None:
        self.sources, self.failed, self.ends, self.rivals, self.tolerances = [], [], [], [], []


@dataclass
class State:
    search: SearchState
    verification: VerificationState = field(default_factory=VerificationState)
    polishing: PolishingState = field(default_factory=PolishingState)
    generation: int = 0
    ended: str | None = None
    """Why the search has ended."""
    finished: bool = False
    early: int | None = None
    """Where the last run's time was up with jobs still open: the new designs among the answers that had come."""
    seconds: float = 0.0
    worker_seconds: dict[str, float] = field(default_factory=dict)
    """CPU time by kind of job."""
    megabytes: float = 0.0

    def stored(self) -> dict[str, Any]:
        own = dict(vars(self))
        return vars(own.pop("search")) | vars(own.pop("verification")) | vars(own.pop("polishing")) | own

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "State":
        def part_of(kind: type) -> dict[str, Any]:
            return {known.name: stored[known.name] for known in fields(kind) if known.name in stored}

        search = SearchState(**part_of(SearchState))
        search.islands = [Island(**island) for island in stored["islands"]]
        verification = VerificationState(**part_of(VerificationState))
        return cls(search, verification, PolishingState(**part_of(PolishingState)), **part_of(cls))
