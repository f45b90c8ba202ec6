"""Warns where a peak is priced, but reading a demand's file has lowered it."""

import numpy as np
from numpy.typing import NDArray

from ..core.components import Demand, Import
from ..core.inspection import mentions
from ..core.spec import Spec
from ..core.values import Array
from ..reading.draft import Draft, HiddenPeaks

_NOTICEABLE = 0.01
"""The share of a peak that may be lost without a warning."""


def check_lost_peaks(draft: Draft, spec: Spec) -> None:
    if not draft.hidden_peaks:
        return
    for name, part in spec.components.items():
        if not (isinstance(part, Import) and part.peak_price):
            continue
        periods = _periods(spec, part)
        for series in _demand_series(draft, spec, part.bus):
            for hidden in draft.hidden_peaks[series]:
                if loss := _loss(spec, draft.arrays[series], hidden, periods):
                    effect = f"The peak_price of '{name}' is charged on too low a peak."
                    draft.warn(("series", series), f"{hidden.cause}, {loss}. {effect} {hidden.remedy}")


def _periods(spec: Spec, part: Import) -> NDArray[np.int64]:
    """For each step, the number of the year or month whose peak it counts for."""
    index = spec.time.index().tz_localize(None).to_numpy()
    if part.peak_period == "month":
        return index.astype("datetime64[M]").astype(np.int64)
    return np.arange(spec.time.steps, dtype=np.int64) * max(spec.time.whole_years, 1) // spec.time.steps


def _demand_series(draft: Draft, spec: Spec, bus: str) -> list[str]:
    """The series from files behind the demands that this bus feeds, directly or through other components."""
    fed, before = {bus}, set()
    while fed != before:
        before = set(fed)
        for part in spec.components.values():
            if any(side == "in" and other in fed for side, other in part.ports):
                fed.update(other for side, other in part.ports if side == "out")
    demands = [part for part in spec.components.values() if isinstance(part, Demand) and part.bus in fed]
    names = [name for part in demands for name in mentions(part.profile) if isinstance(name, str)]
    for name in names:  # which grows by the series that each is made of
        names += [other for other in draft.operands.get(name, ()) if other not in names]
    return [name for name in dict.fromkeys(names) if name in draft.hidden_peaks]


def _loss(spec: Spec, means: Array, hidden: HiddenPeaks, periods: NDArray[np.int64]) -> str | None:
    """In words, for the period that loses most."""
    losses = []
    for period in np.unique(periods):
        steps = np.flatnonzero(periods == period)
        step = int(steps[hidden.highest[steps].argmax()])
        peak, kept = float(hidden.highest[step]), float(means[steps].max())
        if peak > 0 and peak - kept > _NOTICEABLE * peak:
            losses.append((peak - kept, peak, kept, step))
    if not losses:
        return None
    lost, peak, kept, step = max(losses)
    month = f"{spec.time.index()[step]:%Y-%m}"
    return f"so its peak of {peak:.6g} in {month} becomes {kept:.6g}, which is {100 * lost / peak:.0f} % less"
