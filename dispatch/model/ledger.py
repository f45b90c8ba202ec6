"""The linear cost, CO2 and CExC coefficients. The dispatch objective and the KPIs both come from here."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...study.core.components import Converter, Export, Import, Renewable, Sized
from ...study.core.economics import Economics
from ...study.core.sizes import PooledSize
from ...study.core.spec import Spec
from ...study.core.values import Numbers
from .components.component_model import Entry
from .components.registry import component_models
from .parameters import Design
from .variables import Quantity, flows_of


def ledger(design: Design) -> tuple[Entry, ...]:
    return design.derived(_entries)


def _entries(design: Design) -> tuple[Entry, ...]:
    entries = [*operating_entries(design)]
    for name, size in design.sizes.items():
        entries += plant_entries(design, name, size)
    return tuple(entries)


class Payment(NamedTuple):
    """Money that owning a plant costs at one time. What comes in is negative."""

    year: float
    """Since the start of the study."""
    kind: Literal["investment", "grants", "replacements", "residual_value"]
    amount: float


def ownership(design: Design, name: str, size: float) -> list[Payment]:
    """The capital payments for `size` of a plant by VDI 2067, over all the years that it serves."""
    price = _list_price(design, name, size)
    if not price:
        return []
    terms = _terms_of(design, name)
    price *= terms.price_level("capital")
    replacements, residual = terms.renewals(design.study.plants[name].lifetime)
    return [
        Payment(terms.elapsed, "investment", price),
        Payment(terms.elapsed, "grants", -price * _grant(design, name, size)),
        *(Payment(terms.elapsed + year, "replacements", price * factor) for year, factor in replacements),
        Payment(terms.elapsed + terms.years, "residual_value", -price * residual),
    ]


def is_bought_now(design: Design, name: str) -> bool:
    """Whether a plant is first bought in this study, and not in an earlier period of its pathway."""
    return _terms_of(design, name).elapsed == design.study.spec.economics.elapsed


def gross_investment(design: Design, name: str, size: float) -> float:
    """The price of `size` of a plant at the start. Nothing for a vintage of an earlier period."""
    if not is_bought_now(design, name):
        return 0.0
    return _list_price(design, name, size) * design.study.spec.economics.price_level("capital")


def net_investment(design: Design, name: str, size: float) -> float:
    """That price less its grant."""
    return gross_investment(design, name, size) * (1 - _grant(design, name, size))


def plant_entries(design: Design, name: str, size: float) -> list[Entry]:
    """What it costs to own `size` of a plant, whether it runs or not.

    The capital is the annuity of its payments over the years that it serves. On a pathway, each period in which it
    stands is charged that annuity, so that together they pay for it exactly once.
    """
    plant, terms = design.study.plants[name], _terms_of(design, name)
    capital = maintenance = embodied = 0.0
    if _is_paid_for(plant, size):
        payments = ownership(design, name, size)
        worth = sum(payment.amount * (1 + terms.interest) ** (terms.elapsed - payment.year) for payment in payments)
        capital = worth * terms.annuity_factor
        maintenance = _list_price(design, name, size) * float(design.value(plant.maintenance, name, size))
        embodied = size * float(design.value(plant.embodied_cexc, name, size))
    if standing := plant.existing:
        worth = standing * float(design.value(plant.investment, name, standing))
        maintenance += worth * float(design.value(plant.maintenance, name, standing))
    return [
        Entry("cost", name, "capital", None, capital),
        Entry("cost", name, "operation", None, maintenance * design.levelised("operation")),
        Entry("cexc", name, "infrastructure", None, embodied),
    ]


def _terms_of(design: Design, name: str) -> Economics:
    """The study's, over the years that the plant serves."""
    economics, vintage = design.study.spec.economics, design.study.plants[name].vintage
    return economics if vintage is None else economics.span(vintage.offset, vintage.serves)


def _is_paid_for(plant: Sized, size: float) -> bool:
    return size > 0 and not isinstance(plant.size, PooledSize)


def _list_price(design: Design, name: str, size: float) -> float:
    """At the prices of the study's first year."""
    plant = design.study.plants[name]
    return size * float(design.value(plant.investment, name, size)) if _is_paid_for(plant, size) else 0.0


def _grant(design: Design, name: str, size: float) -> float:
    return float(design.value(design.study.plants[name].grant, name, size)) if size > 0 else 0.0


def operating_entries(design: Design) -> Iterator[Entry]:
    spec = design.study.spec
    demand, proceeds, value = design.levelised("demand"), design.levelised("proceeds"), design.value
    for component in component_models(spec):
        yield from component.entries(design)
    for name, variable in spec.variables.items():
        quantity = Quantity("variable", name)
        if variable.cost != 0:
            yield Entry("cost", name, "demand", quantity, demand * value(variable.cost, variable.size_of))
        if variable.proceeds != 0:
            yield Entry("cost", name, "proceeds", quantity, -proceeds * value(variable.proceeds, variable.size_of))


def electricity_flows(spec: Spec) -> tuple[list[Quantity], list[Quantity], list[Quantity]]:
    """The flows of electricity that count as generated, as exported, and as imported."""
    electric = {name for name, bus in spec.buses.items() if bus.carrier == "electricity"}
    generated, exported, imported = [], [], []
    for name, part in spec.components.items():
        flows = [flow for flow in flows_of(name, part) if flow.bus in electric]
        if isinstance(part, Renewable) or (isinstance(part, Converter) and electric.isdisjoint(part.inputs)):
            generated += flows
        elif isinstance(part, Export):
            exported += flows
        elif isinstance(part, Import):
            imported += flows
    return generated, exported, imported


def yearly_rate(entry: Entry, design: Design) -> Numbers:
    """The KPI's yearly change for one more unit of the entry's quantity in a step."""
    if entry.quantity is None or entry.quantity.kind == "peak":
        return entry.rate
    per_start = design.study.spec.time.step_hours if entry.quantity.kind == "start" else 1.0
    return entry.rate * design.yearly_hours / per_start
