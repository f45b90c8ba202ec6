"""The five KPIs of an operation."""

from ..dispatch.ledger import Entry, ledger, yearly_rate
from ..dispatch.operation import LINEAR_KPIS, Operation
from ..dispatch.quantities import Quantity
from ..study.components import Converter, Export, Import, Renewable


def amount(entry: Entry, operation: Operation) -> float:
    """What an entry of the ledger adds to its KPI in a year."""
    rate, quantity = yearly_rate(entry, operation.design), entry.quantity
    if quantity is None:
        return float(rate)
    if quantity.kind == "peak":
        return float(rate * operation.values[quantity._replace(kind="out")].max())
    return float((rate * operation.values[quantity]).sum())


def score(operation: Operation) -> dict[str, float]:
    kpis = dict.fromkeys(LINEAR_KPIS, 0.0)
    for entry in ledger(operation.design):
        kpis[entry.kpi] += amount(entry, operation)
    generated, exported, imported = electricity_totals(operation)
    own = max(generated - exported, 0.0)
    kpis["own_consumption"] = own / generated if generated > 0 else 1.0
    kpis["self_sufficiency"] = own / (own + imported) if own + imported > 0 else 1.0
    return kpis


def electricity_totals(operation: Operation) -> tuple[float, float, float]:
    """The electricity generated, exported and imported in a year."""
    design = operation.design
    spec = design.study.spec
    electric = {name for name, bus in spec.buses.items() if bus.carrier == "electricity"}

    def energy(quantity: Quantity) -> float:
        return design.yearly(operation.values[quantity]) if quantity.bus in electric else 0.0

    generated = exported = imported = 0.0
    for name, part in spec.components.items():
        match part:
            case Renewable():
                generated += energy(Quantity("out", name, part.bus))
            case Converter() if electric.isdisjoint(part.inputs):
                generated += sum(energy(Quantity("out", name, bus)) for bus in part.outputs)
            case Export():
                exported += energy(Quantity("in", name, part.bus))
            case Import():
                imported += energy(Quantity("out", name, part.bus))
    return generated, exported, imported
