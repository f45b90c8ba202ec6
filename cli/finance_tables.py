"""Money and the planners' figures in the terminal."""

import math
import sys
from collections.abc import Iterable, Mapping

from ..design.evaluation import appraise, baseline_remedy
from ..dispatch.model.operation import InfeasibleError, SolverError
from ..kpis.energy_costs import has_joint_products
from ..kpis.finance import Finance
from ..kpis.performance import grid_peaks, monthly_balances, nothing_generated, renewable_heat_share, seasonal_cops
from ..kpis.result import Result
from ..study import Study
from ..study.core.components import Demand
from .terminal import number, print_table, warn

# VDI 2067's "demand" would read as a demand charge.
COST_GROUPS = {"capital": "capital", "operation": "operation", "demand": "purchases", "proceeds": "proceeds"}


def finance_of(result: Result, gap: float, time_limit: float | None) -> Finance:
    """A baseline that fails costs the comparison, and not the result."""
    try:
        finance = appraise(result, gap=gap, time_limit=time_limit)
    except (InfeasibleError, SolverError) as error:
        name, reason = result.study.spec.baseline, str(error).partition("\n")[0]
        warn(f"the baseline '{name}' cannot be operated, so there is no NPV, IRR or payback. {reason}")
        if isinstance(error, InfeasibleError):
            print(baseline_remedy(result.study), file=sys.stderr)
        return Finance(result)
    if len(rates := finance.internal_rates) > 1:
        listed = ", ".join(f"{100 * rate:.3g} %" for rate in rates)
        warn(f"the cash flow has several internal rates of return ({listed}). Go by the net present value.")
    return finance


def print_finance(cases: Mapping[str, Finance], against: str | None) -> None:
    """A column for each label. `against` names what they are compared with."""
    columns = [_figures(case) for case in cases.values()]
    keys = dict.fromkeys(key for column in sorted(columns, key=len, reverse=True) for key in column)
    rows = [[label, *(column.get((label, unit)) for column in columns), unit] for label, unit in keys]
    compared = any(case.baseline is not None for case in cases.values())
    print_table(f"Finance, against {against}" if compared else "Finance", ["", *cases, "unit"], rows)


def _figures(case: Finance) -> dict[tuple[str, str], float | str]:
    spec = case.result.study.spec
    currency = spec.units.currency
    figures: dict[tuple[str, str], float | str] = {("investment (CAPEX)", currency): case.investment}
    if case.grants:
        figures["grants, already deducted", currency] = case.grants
    if case.npv is not None:
        figures["net present value", currency] = case.npv
        figures["internal rate of return", "%"] = "none" if case.irr is None else 100 * case.irr
        figures["payback", "years"] = "not reached" if case.payback is None else case.payback
    if case.co2_avoidance_cost is not None:
        figures["cost of CO2 avoided", f"{currency}/t"] = case.co2_avoidance_cost
    for scheme, gap in case.funding_gaps.items():
        figures[f"funding gap without {scheme}", currency] = gap
    demanded = {spec.buses[part.bus].carrier for part in spec.components.values() if isinstance(part, Demand)}
    for carrier, cost in case.energy_costs["cost_per_mwh"].to_dict().items():
        rule = f", split by {spec.economics.allocation}" if has_joint_products(spec) else ""
        if demanded == {carrier}:
            rule = ", net of all proceeds"
        elif carrier not in demanded:
            rule += ", before its proceeds"
        figures[f"cost of {carrier}{rule}", f"{currency}/MWh"] = cost
    return figures


def print_performance(result: Result, details: bool) -> None:
    units, rows = result.study.spec.units, []
    for name, grid in grid_peaks(result).to_dict("index").items():
        if grid["carrier"] == "electricity" or grid["peak_charge"]:
            rows.append([f"peak of {name}", grid["peak"], units.power])
        if grid["peak_charge"]:
            rows.append([f"peak charge of {name}", grid["peak_charge"], f"{units.currency}/a"])
    rows += [[f"seasonal COP of {name}", cop, ""] for name, cop in seasonal_cops(result).items()]
    if math.isfinite(share := renewable_heat_share(result)):
        rows.append(["renewable share of heat", 100 * share, "%"])
    for bus, margin in result.backup["margin"].to_dict().items():
        # For electricity the largest unit is the grid, and few plan to do without it.
        own = result.study.spec.buses[bus]
        if math.isfinite(margin) and (own.backup or own.carrier != "electricity"):
            rows.append([f"backup margin of {bus}, without its largest unit", margin, units.power])
    if rows:
        print_table("Operation", ["", "", "unit"], rows)
    if details:
        months = monthly_balances(result).T
        cells = ([" ".join(key), *energies] for key, *energies in months.itertuples())
        print_table(f"Given to each carrier by month, {units.energy}", ["", *months.columns], cells)


def kpi_cell(
    study: Study, kpis: Mapping[str, float], name: str, sizes: Mapping[str, float] | None = None
) -> float | str:
    return "nothing generated" if name == "own_consumption" and nothing_generated(study, kpis, sizes) else kpis[name]


def print_scaling(studies: Iterable[Study]) -> None:
    for time in dict.fromkeys(study.spec.time for study in studies if study.spec.time.is_short):
        print(
            f"Yearly figures are scaled up from {number(time.steps * time.step_hours)} h, starting "
            f"{time.first:%Y-%m-%d}, by a factor of {number(time.yearly_scale)}.\n"
        )


def print_financing(finance: Finance) -> None:
    financing = finance.financing
    if financing is None:
        return
    study = finance.result.study
    currency = study.spec.units.currency
    irr = financing.equity_irr
    figures = [
        ["heat price that covers it all, levelised", financing.levelised_heat_price, f"{currency}/MWh"],
        ["equity paid in", financing.equity, currency],
        ["return on equity, after tax", "none" if irr is None else 100 * irr, "%"],
        ["least debt cover", financing.least_debt_cover, ""],
        ["debt at the end", financing.debt_at_end or None, currency],
    ]
    print_table("Financing", ["", "", "unit"], [row for row in figures if row[1] is not None])
    table = financing.years
    columns = ["covering_price", "price", "revenue", "running_cost", "interest", "repayment", "tax", "to_owners"]
    columns += ["equity", "debt", "debt_cover"]
    if all(case.study.spec.financing is None or case.study.spec.financing.heat_price is None for case in study.cases):
        columns.remove("price")
    columns = [column for column in columns if table[column].fillna(0.0).to_numpy().any()]
    mean = ", the scenarios' mean" if study.scenarios else ""
    print_table(
        f"Financing by year, in {currency} and {currency}/MWh{mean}",
        ["", *(column.replace("_", " ") for column in columns)],
        ([str(year), *values] for year, *values in table.loc[:, columns].itertuples()),
    )
