"""The linear cost, CO2 and CExC coefficients. The dispatch objective and the KPIs both come from here."""

from collections.abc import Iterator

from ...study.core.components import Converter, Export, Import, Renewable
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


def gross_investment(design: Design, name: str, size: float) -> float:
    """The price of `size` of a plant at the start."""
    return size * float(design.value(design.study.plants[name].investment, name, size)) if size > 0 else 0.0


def net_investment(design: Design, name: str, size: float) -> float:
    """That price less its grant."""
    share = float(design.value(design.study.plants[name].grant, name, size)) if size > 0 else 0.0
    return gross_investment(design, name, size) * (1 - share)


def plant_entries(design: Design, name: str, size: float) -> list[Entry]:
    """What it costs to own `size` of a plant, whether it runs or not."""
    plant, economics = design.study.plants[name], design.study.spec.economics
    capital = maintenance = embodied = 0.0
    if size > 0:
        investment = gross_investment(design, name, size)
        granted = investment - net_investment(design, name, size)
        maintenance = investment * float(design.value(plant.maintenance, name, size))
        embodied = size * float(design.value(plant.embodied_cexc, name, size))
        capital = investment * economics.capital_factor(plant.lifetime) - granted * economics.annuity_factor
    if standing := plant.existing:
        worth = standing * float(design.value(plant.investment, name, standing))
        maintenance += worth * float(design.value(plant.maintenance, name, standing))
    return [
        Entry("cost", name, "capital", None, capital),
        Entry("cost", name, "operation", None, maintenance * economics.levelising_factor("operation")),
        Entry("cexc", name, "infrastructure", None, embodied),
    ]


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
