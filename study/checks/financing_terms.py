"""Whether a study has what its `financing` and its tables for the plan need."""

from ..core.components import Demand
from ..core.spec import Spec
from ..reading.draft import Draft

_DEAREST_HEAT = 2.0  # per kWh. In EUR, USD, GBP or CHF a price above it was meant per MWh
_CHEAPEST_HEAT = 0.002
_LIKE_EURO = ("EUR", "USD", "GBP", "CHF")


def check_financing(draft: Draft, spec: Spec) -> None:
    buses = [spec.buses.get(part.bus) for part in spec.components.values() if isinstance(part, Demand)]
    sells_heat = any(bus is not None and bus.carrier == "heat" for bus in buses)
    if spec.report.plan_tables and not sells_heat:
        draft.report(("report", "plan_tables"), "these are about a heat network, but no demand takes heat. Remove it.")
    terms = spec.financing
    if terms is None:
        return
    if not float(spec.economics.years).is_integer():
        draft.report(("financing",), f"counts whole years, but economics.years is {spec.economics.years:g}. Round it.")
    path = ("financing", "heat_price")
    if terms.heat_price == "baseline":
        if spec.baseline is None:
            draft.report(path, "there is no baseline. Add a design under designs, and name it as baseline.")
    elif terms.heat_price is not None and not sells_heat:
        draft.report(path, "no demand takes heat. Remove it, or write baseline to count what the design saves.")
    elif terms.heat_price and spec.units.currency in _LIKE_EURO:
        per_kwh = terms.heat_price / spec.units.kilowatts
        if not _CHEAPEST_HEAT <= per_kwh <= _DEAREST_HEAT:
            unit = f"{spec.units.currency}/{spec.units.energy}"
            draft.warn(path, f"{terms.heat_price:g} {unit} is an unlikely price. Check its unit.")
