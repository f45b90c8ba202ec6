"""What comes out of a replay. It imports no solver, so that results can be read without one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from ..model.operation import Operation

Control = Literal["forecast", "rules"]
CONTROLS: tuple[Control, ...] = get_args(Control)


@dataclass(frozen=True)
class Failures:
    """What a control did not manage. None of it is priced in any KPI."""

    unserved: Mapping[str, float] = field(default_factory=dict)
    """For each bus with a demand, the yearly energy that it missed."""
    left_over: Mapping[str, float] = field(default_factory=dict)
    """By bus, the yearly energy that had to be produced and that nothing could take."""
    broken: Mapping[str, float] = field(default_factory=dict)
    """By import or constraint, how far its yearly limit was passed."""
    breached: Mapping[str, float] = field(default_factory=dict)
    """By rule of single steps, such as a least level, the yearly hours in which it did not hold."""

    def __bool__(self) -> bool:
        return any(self.unserved.values()) or bool(self.left_over or self.broken or self.breached)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplayedOperation(Operation):
    failures: Failures
    starts: Mapping[str, float]
    """The content of each storage before the first step."""
    lacks: Mapping[str, float]
    """On a cyclic horizon, by how much a storage ended below that."""
