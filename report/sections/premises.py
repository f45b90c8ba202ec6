"""The inputs that decide, as one case of a study has them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeGuard

import numpy as np

from ...dispatch.model.ledger import gross_investment
from ...dispatch.model.parameters import Design
from ...study import Study
from ...study.core.components import Converter, Demand, Export, Import, Storage
from ...study.core.study import Case
from ...study.core.values import Numbers
from ..content.choices import Choices
from ..content.grouping import Grouping
from ..content.labels import named
from ..drawing.formatting import kpi_label, kpi_unit, megawatt_hours, titled
from ..drawing.language import N_, tr

_DEGREES = "\N{DEGREE SIGN}C"
_THERMAL = ("heat", "cold", "steam", "ambient_heat", "waste_heat")
_MOST_RULES = 8
_QUOTAS = {
    "renewable_heat": (N_("Renewable share of heat"), N_("At least")),
    "biomass_heat": (N_("Share of heat from biomass"), N_("At most")),
}


class Premise(NamedTuple):
    subject: str
    quantity: str
    """With its unit, where all subjects have the same."""


class Span(NamedTuple):
    low: float
    high: float
    unit: str = ""


Premises = dict[Premise, Span]


def _note(premises: Premises, subject: str, quantity: str, values: Numbers, unit: str = "") -> None:
    """Widens what is noted already: several plants or designs may go by one label."""
    premise = Premise(subject, quantity)
    known = premises.get(premise, Span(np.inf, -np.inf))
    premises[premise] = Span(min(known.low, float(np.min(values))), max(known.high, float(np.max(values))), unit)


def of_site(study: Study, case: Case) -> Premises:
    spec = case.study.spec
    design = Design.of(case.study, {})
    grouping = Grouping(study)
    loads: dict[str, Numbers] = defaultdict(float)
    served = []
    for part in spec.components.values():
        if isinstance(part, Demand) and part.part_of is None:
            loads[grouping.bus(part.bus)] += design.demand(part)
            served.append(part.bus)
    premises: Premises = {}
    for bus, load in loads.items():
        label = _capitalised(grouping.bus_label(bus))
        _note(premises, label, tr("Demand (MWh/a)"), design.yearly(load) * megawatt_hours(study))
        _note(premises, label, titled(tr("Peak"), spec.units.power), np.max(load))
    for name in served:
        bus = spec.buses[name]
        label = _capitalised(grouping.bus_label(grouping.bus(name)))
        for quantity, value in ((tr("Flow"), bus.temperature), (tr("Return"), bus.return_temperature)):
            if value is not None:
                _note(premises, label, titled(quantity, _DEGREES), design.value(value))
    if spec.ambient_temperature is not None:
        mean = np.mean(design.value(spec.ambient_temperature))
        _note(premises, tr("Outdoor air"), titled(tr("Mean"), _DEGREES), float(mean))
    return premises


def _capitalised(label: str) -> str:
    return label[:1].upper() + label[1:]


def of_trade(study: Study, case: Case) -> Premises:
    units = study.spec.units
    design = Design.of(case.study, {})
    grouping = Grouping(study)
    premises: Premises = {}
    for name, part in case.study.spec.components.items():
        if not isinstance(part, Import | Export):
            continue
        price = float(np.mean(design.value(part.price)))
        co2 = float(np.mean(design.value(part.co2)))
        if not (price or co2 or (isinstance(part, Import) and part.peak_price)):
            continue
        label = grouping.label(grouping.plant(name))
        quantity = tr("Price paid") if isinstance(part, Import) else tr("Price received")
        _note(premises, label, titled(quantity, f"{units.currency}/MWh"), price / megawatt_hours(study))
        _note(premises, label, "CO\N{SUBSCRIPT TWO} (kg/MWh)", 1000 * co2)
        if isinstance(part, Import):
            if (billed := part.billed_energy(case.study.spec.buses[part.bus].carrier)) != 1:
                _note(premises, label, tr("MWh billed per MWh"), billed)
            _note(premises, label, tr("CExC per MWh"), float(np.mean(design.exergy(part.bus, part.cexc))))
        if isinstance(part, Import) and part.peak_price:
            period = tr("a month") if part.peak_period == "month" else tr("a year")
            _note(premises, label, tr("Peak price"), part.peak_price, f"{units.currency}/{units.power} {period}")
            if (window := np.mean(design.value(part.peak_window) > 0)) < 1:
                _note(premises, label, tr("Time that counts for the peak (%)"), 100 * float(window))
            if part.peak_ratchet:
                _note(premises, label, tr("Least billed, of the year's peak (%)"), 100 * part.peak_ratchet)
        if part.max_power is not None:
            _note(premises, label, titled(tr("At most"), units.power), design.value(part.max_power))
    return premises


def of_plant(choices: Choices, position: int) -> Premises:
    """Of what the designs here build or have, in the case at this position."""
    premises: Premises = {}
    for option in choices.all:
        if len(option.cases) != len(choices.study.cases):
            continue
        design = option.cases[position][1].operation.design
        _note_prices(premises, design, option.grouping)
        _note_efficiencies(premises, design, option.grouping)
    return premises


def _note_prices(premises: Premises, design: Design, grouping: Grouping) -> None:
    study = design.study
    for (key, unit), names in grouping.sizes.items():
        label = grouping.label(key)
        for name in names:
            size = design.sizes.get(name, 0.0)
            if size > 0 and (price := gross_investment(design, name, size)):
                plant = study.plants[name]
                _note(premises, label, tr("Price"), price / size, f"{study.spec.units.currency}/{unit}")
                _note(premises, label, tr("Lifetime (years)"), plant.lifetime or grouping.study.spec.economics.years)
                _note(premises, label, tr("Upkeep (% a year)"), 100 * design.value(plant.maintenance, name, size))
                _note(premises, label, tr("Grant (%)"), 100 * design.value(plant.grant, name, size))


def _note_efficiencies(premises: Premises, design: Design, grouping: Grouping) -> None:
    study = design.study
    for name, part in study.spec.components.items():
        owner = part.part_of or name
        if owner not in study.plants or design.capacity(name if name in study.plants else owner) <= 0:
            continue
        label = grouping.label(grouping.plant(owner))
        if isinstance(part, Converter):
            for quantity, values in _conversions(design, name, part):
                _note(premises, label, quantity, values)
        elif isinstance(part, Storage) and name == owner:
            both_ways = design.value(part.charge_efficiency, name) * design.value(part.discharge_efficiency, name)
            if np.min(both_ways) < 1:
                _note(premises, label, tr("Efficiency (%)"), 100 * both_ways)


def _conversions(design: Design, name: str, converter: Converter) -> Iterator[tuple[str, Numbers]]:
    """What a converter gives for the fuel or the electricity that drives it."""
    buses = design.study.spec.buses
    given: dict[str, Numbers] = defaultdict(float)
    for bus, ratio in converter.outputs.items():
        given[buses[bus].carrier] += design.value(ratio, name)
    drive: Numbers = 0.0
    for bus, ratio in converter.inputs.items():
        carrier = buses[bus].carrier
        if carrier in given:  # heat that is only lifted to a higher level is not new
            given[carrier] = given[carrier] - design.value(ratio, name)
        elif carrier not in _THERMAL:
            drive = drive + design.value(ratio, name)
    if np.min(drive) <= 0:
        return
    total = sum(given.values()) / drive
    is_electric = any(buses[bus].carrier == "electricity" for bus in converter.inputs)
    if is_electric and np.max(total) > 1:
        running = np.atleast_1d(total)
        yield "COP", running[running > 0]
        return
    yield tr("Efficiency (%)"), 100 * total
    if "electricity" in given and len(given) > 1:
        yield tr("Electrical efficiency (%)"), 100 * given["electricity"] / drive


def of_rules(study: Study, case: Case) -> Premises:
    """The quota of renewable heat, shared resources, yearly caps and the need for backup."""
    spec = case.study.spec
    grouping = Grouping(study)
    premises: Premises = {}
    for name, rule in spec.constraints.items():
        if name in _QUOTAS:
            label, quantity = map(tr, _QUOTAS[name])
            if share := spec.annotations.get("quotas", {}).get(name):
                _note(premises, label, quantity, 100 * share, "%")
            # Where each kind of plant has a share of its own, its heat counts with one over that share.
            elif shares := [100 / term.factor for term in rule.terms if _is_positive(term.factor)]:
                _note(premises, label, quantity, np.array(shares), "%")
        elif rule.per != "step" and "." not in name and len(premises) < _MOST_RULES:
            for quantity, bound in ((tr("At least"), rule.min), (tr("At most"), rule.max)):
                if isinstance(bound, float) and bound:
                    _note(premises, _capitalised(named(study, name).replace("_", " ")), quantity, bound)
    for name, part in spec.components.items():
        if isinstance(part, Import):
            for quantity, energy in ((tr("At least"), part.min_energy), (tr("At most"), part.max_energy)):
                if energy is not None:
                    label = grouping.label(grouping.plant(name))
                    _note(premises, label, quantity, energy * megawatt_hours(study), "MWh/a")
    limits = study.spec.pathway.limits_in(case.period) if study.spec.pathway and case.period else {}
    for kpi, limit in limits.items():
        unit, factor = kpi_unit(study, kpi)
        for quantity, bound in ((tr("At least"), limit.min), (tr("At most"), limit.max)):
            if bound is not None:
                _note(premises, kpi_label(study, kpi), quantity, bound * factor, unit)
    for name, bus in spec.buses.items():
        if bus.backup:
            label = tr("Margin of {bus} if any one unit fails", bus=grouping.single_bus_label(name))
            _note(premises, label, tr("At least"), 0.0, spec.units.power)
    return premises


def _is_positive(value: object) -> TypeGuard[float]:
    return isinstance(value, float) and value > 0
