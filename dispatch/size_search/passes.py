"""Tells the user how a long sizing proceeds, after each pass over the horizon."""

import logging
import math

from ..model.solution import relative_gap

_log = logging.getLogger(__name__)


class PassLog:
    def __init__(self, is_maximised: bool) -> None:
        self.is_silent = False
        self._sign = -1.0 if is_maximised else 1.0
        self._passes = 0
        self._gap = math.inf

    def __call__(self, value: float, bound: float) -> None:
        """Takes the relaxation's best value and its bound. Both are infinite in a pass that proves nothing."""
        self._passes += 1
        if math.isfinite(value - bound):
            self._gap = min(self._gap, relative_gap(value, bound))
        parts = [f"best so far about {self._sign * value:,.6g}" if math.isfinite(value) else "trying other sizes"]
        if self._gap < 1:
            parts.append(f"gap {100 * self._gap:.2f} %")
        if not self.is_silent:
            _log.info("pass %d: %s", self._passes, ", ".join(parts))
