"""Warns of rules of operation that will not act as their author may expect."""

import math
from collections.abc import Iterator

from ..core.components import Converter, Demand, Export, Import, Link, Sized, Storage
from ..core.errors import KeyPath
from ..core.inspection import (
    MOST_SCHEDULED_UNITS,
    is_scheduled,
    most_units,
    plants_in_one_building,
    unit_size,
    yearly_rules,
)
from ..core.sizes import SizeRange
from ..core.spec import Spec
from ..reading.draft import Draft
from .entries import stated

_OUT_OF_SCALE = 1e12  # beside a flow of 1, this leaves a solver four of a float's sixteen digits

_Warnings = Iterator[tuple[KeyPath, str]]


def check_operating_rules(draft: Draft, spec: Spec) -> None:
    for check in (_shut_out_exports, _units, _idle_keys, _broken_years, _sizes):
        for path, message in check(spec):
            draft.warn(path, message)


def _shut_out_exports(spec: Spec) -> _Warnings:
    feeding: dict[str, list[str]] = {bus: [] for bus in spec.buses}
    for name, part in spec.components.items():
        for bus in (bus for direction, bus in part.ports if direction == "out"):
            feeding[bus].append(name)
    for name, part in spec.components.items():
        if isinstance(part, Export) and not part.simultaneous and feeding[part.bus]:
            supplies = [spec.components[other] for other in feeding[part.bus]]
            if all(isinstance(supply, Import) and not supply.simultaneous for supply in supplies):
                yield (
                    ("components", name),
                    f"can never flow: only the import '{feeding[part.bus][0]}' feeds '{part.bus}', and a bus does not "
                    "import and export in one step. To allow that, add simultaneous: true.",
                )


def _units(spec: Spec) -> _Warnings:
    for name, part in spec.components.items():
        if not isinstance(part, Converter) or part.min_load == 0:
            continue
        count, units = plants_in_one_building(spec, name, part), most_units(spec, name, part)
        if not unit_size(part) and not math.isclose(count, units):
            yield ("components", name, "count"), f"{count:g} is no whole number, so the plants are switched as one."
        elif units > MOST_SCHEDULED_UNITS and is_scheduled(spec, name, part):
            yield (
                ("components", name),
                f"its up to {units:,} units are switched as one, since starts, up and down times and ramps are "
                f"followed for {MOST_SCHEDULED_UNITS} at most. Use larger units, or split it into several components.",
            )


def _idle_keys(spec: Spec) -> _Warnings:
    time = spec.time
    for name, part in spec.components.items():
        path = ("components", name)
        if isinstance(part, Converter) and part.initially_on and time.cyclic:
            yield (*path, "initially_on"), "has no effect, as the first step follows the last. Set time.cyclic: false."
        if isinstance(part, Import) and not part.peak_price:
            for key in ("peak_period", "peak_window", "peak_ratchet"):
                if stated(part, key):
                    yield (*path, key), "has no effect without a peak_price. Add one."
        elif isinstance(part, Import) and part.peak_ratchet and (part.peak_period, part.peak_window) == ("year", 1):
            yield (*path, "peak_ratchet"), "has no effect on the peak of a whole year. Add peak_period or peak_window."
        if isinstance(part, Storage | Link) and part.renewable_share is not None:
            yield (*path, "renewable_share"), "has no effect, as it makes nothing. State it on a plant or an import."
        if isinstance(part, Demand) and part.shift and part.shift.within < time.step_hours - 1e-9:
            yield (*path, "shift", "within"), f"is less than a step of {time.step}, so no load moves. Use finer steps."
    demanded = {part.bus for part in spec.components.values() if isinstance(part, Demand)}
    levels = spec.topology.heat_levels
    generated = {level for bus, family in levels.items() for level in family if level != bus}
    for name, bus in spec.buses.items():
        if bus.design_load and not bus.backup and name not in generated:
            yield ("buses", name, "design_load"), "changes only the margin that is shown. Add backup: true to keep it."
        if (
            bus.backup
            and name not in generated
            and bus.place is None
            and demanded.isdisjoint([name, *levels.get(name, ())])
        ):
            yield (
                ("buses", name, "backup"),
                "has no effect, as no demand takes from this bus. Move it to one with a demand.",
            )


def _broken_years(spec: Spec) -> _Warnings:
    if spec.time.hours < 8760 or spec.time.whole_years:
        return
    if yearly := yearly_rules(spec):
        yield (
            ("time", "steps"),
            f"{spec.time.hours:,g} hours are no whole number of years, so the yearly cap or peak of '{yearly[0]}' "
            "holds once for all of them, and not in each year. Give whole years.",
        )


def _sizes(spec: Spec) -> _Warnings:
    for name, part in spec.components.items():
        size = part.size if isinstance(part, Sized) else None
        if isinstance(largest := size.max if isinstance(size, SizeRange) else size, float) and largest >= _OUT_OF_SCALE:
            yield (
                ("components", name, "size"),
                f"{largest:.3g} is out of scale, and may defeat the solver. Give a size that could be built.",
            )
