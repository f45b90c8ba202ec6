"""The built-in KPIs of an operation."""

from ..dispatch.model.backup import least_backup_margin
from ..dispatch.model.ledger import Entry, electricity_flows, ledger, net_investment, yearly_rate
from ..dispatch.model.operation import Operation
from ..dispatch.model.parameters import Design
from ..study.core.kpi_table import LINEAR_KPIS, optional_kpis


def amount(entry: Entry, operation: Operation) -> float:
    """What an entry of the ledger adds to its KPI in a year."""
    rate, quantity = yearly_rate(entry, operation.design), entry.quantity
    if quantity is None:
        return float(rate)
    if quantity.kind == "peak":
        return float(rate * operation.values[quantity].max())
    return float((rate * operation.values[quantity]).sum())


def score(operation: Operation) -> dict[str, float]:
    kpis: dict[str, float] = dict.fromkeys(LINEAR_KPIS, 0.0)
    for entry in ledger(operation.design):
        kpis[entry.kpi] += amount(entry, operation)
    generated, exported, imported = electricity_totals(operation)
    own = max(generated - exported, 0.0)
    kpis["own_consumption"] = own / generated if generated > 0 else 1.0
    kpis["self_sufficiency"] = own / (own + imported) if own + imported > 0 else 1.0
    design, spec = operation.design, operation.design.study.spec
    asked = optional_kpis(spec)
    if "investment" in asked:
        kpis["investment"] = total_investment(design)
    if "npv" in asked and design.study.baseline is not None:
        kpis["npv"] = (design.study.baseline.cost - kpis["cost"]) * spec.economics.present_value_factor
    if "plants" in asked:
        kpis["plants"] = float(len(design.study.built_plants(design.sizes)))
    if "backup_margin" in asked:
        kpis["backup_margin"] = least_backup_margin(design)
    return kpis


def total_investment(design: Design) -> float:
    """What is paid at the start, less grants."""
    return sum((net_investment(design, name, size) for name, size in design.sizes.items()), 0.0)


def electricity_totals(operation: Operation) -> list[float]:
    """The electricity generated, exported and imported in a year."""
    design = operation.design
    generated, exported, imported = (
        sum(design.yearly(operation.values[flow]) for flow in flows) for flows in electricity_flows(design.study.spec)
    )
    for settled in design.settlement.values():
        generated += settled["generated"]
        imported += settled["imported"]
    return [generated, exported, imported]
