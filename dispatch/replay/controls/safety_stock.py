"""What a storage must hold in case the next days are harder than the mean days: the guide curve of a reservoir.

Mean days have no cold spell, so they empty a seasonal storage just in time, and the first true spell after that goes
unserved. Where the plants of a bus could not carry a spell by themselves, its storages keep what they would lack.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # which imports its ndimage on first use, and so not at the start of every command

from ....study.core.values import Array
from ...model.flow_bounds import flow_limits
from ...model.parameters import Design
from ...model.variables import Quantity
from ..outlook import built_storages
from ..site_model import loads_by_bus

_SPELL_HOURS = 240.0
# By how much a spell raises the load, and what a unit of stock against it is worth, in ordinary prices. The milder one
# comes in most winters, so it is worth a higher peak. The harder one is worth the dearest fuel.
_SPELLS = ((0.15, 10.0), (0.3, 1.0))


@dataclass(frozen=True)
class SafetyStock:
    content: Array
    """At the end of each step."""
    worth: float
    """In ordinary prices."""


def safety_stocks(mean_days: Design) -> dict[str, list[SafetyStock]]:
    """By storage. The storages of a bus share its stock by their sizes."""
    time = mean_days.study.spec.time
    if time.hours <= 24:  # the mean day is the true one
        return {}
    storages = built_storages(mean_days)
    highest = flow_limits(mean_days).highest
    stocks: dict[str, list[SafetyStock]] = {}
    for bus, loads in loads_by_bus(mean_days.study.spec).items():
        sizes = {name: mean_days.capacity(name) for name, storage in storages.items() if storage.bus == bus}
        sources = [flow for flow in highest if flow == Quantity("out", flow.name, bus) and flow.name not in sizes]
        supply = sum((highest[flow] for flow in sources), np.zeros(time.steps))
        load = sum(mean_days.demand(mean_days.study.spec.components[each.name]) for each in loads)  # pyright: ignore
        room = sum(sizes.values())
        for rise, worth in _SPELLS if sizes else ():
            usual = np.maximum(time.step_hours * (load - supply), -room)
            in_spell = np.maximum(time.step_hours * ((1 + rise) * load - supply), -room)
            needed = np.minimum(_needed(usual, in_spell, time.steps_in(_SPELL_HOURS)), room)
            for name, size in sizes.items() if needed.any() else ():
                stocks.setdefault(name, []).append(SafetyStock(needed * size / room, worth))
    return stocks


def _needed(usual: Array, in_spell: Array, length: int) -> Array:
    """The content after each step that carries a spell of up to `length` steps, and the usual deficits after it.

    A run of deficits needs the highest value of their running sum: the mass curve method (Rippl, 1883).
    """
    total = np.cumsum(usual)
    after_spell = np.maximum.accumulate(total[::-1])[::-1] - total
    spell_total = np.cumsum(in_spell)
    width = length + 1
    worst = scipy.ndimage.maximum_filter1d(spell_total + after_spell, width, mode="nearest", origin=-(width // 2))
    return np.maximum(worst - spell_total, 0.0)
