"""One result in the terminal: as tables or as JSON, with its warnings."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from ..design.batch.counterfactuals import WhyNot
from ..kpis import Result, autarky, exergy_accounts, line_statistics, place_totals, plant_statistics, technology_totals
from ..kpis.comparison import own_sizes
from ..kpis.exergy import plain
from ..kpis.finance import Finance
from ..kpis.performance import performance
from ..kpis.places import has_places
from ..kpis.schemes.network_plan import plan_records
from ..kpis.schemes.scheme_payments import payment_records, scheme_warnings
from ..study.pathway.adaptation import adaptive_vintages
from ..study.places import SYSTEM
from ..study.technologies.prices import price_warnings
from .comparison_tables import print_accounts
from .finance_tables import (
    COST_GROUPS,
    finance_of,
    kpi_cell,
    print_finance,
    print_financing,
    print_performance,
    print_scaling,
)
from .options import Files
from .pathway_tables import print_money_by_year, print_pathway
from .plan_printing import print_plan_tables, print_reasons
from .risk_tables import print_scenarios
from .rule_tables import print_outages, print_payments
from .terminal import print_table, warn

_ROUNDING = 1e-6


def show_result(
    result: Result,
    *,
    gap: float,
    time_limit: float | None,
    as_json: bool,
    details: bool,
    files: Files,
    why: WhyNot | None = None,
    gap_advice: str = "",
) -> None:
    """`gap` and `time_limit` are those that were asked for. `why` holds the reasons for the result's plants.

    `gap_advice` follows the warning of a missed gap, where the command knows a remedy.
    """
    for warning in _warnings(result, gap, gap_advice):
        warn(warning)
    finance = finance_of(result, gap, time_limit)
    for warning in scheme_warnings(result, finance.npv):
        warn(warning)
    if finance.financing and finance.financing.lacks_baseline:
        warn("financing.heat_price: without the baseline, customers are taken to pay the price that covers it all.")
    if as_json:
        found = _as_dict(result) | {"finance": finance.to_dict(), "payments": payment_records(result)}
        if result.study.spec.report.plan_tables:
            found["plan_tables"] = plan_records(finance)
        if why:
            found["why_not"] = why.to_dict()
        print(json.dumps(found))
    else:
        print_scaling([result.study])
        _print_tables(result, details, finance)
        if why:
            print_reasons(why)
    files.write(replace(why, appraisal=finance) if why else finance)


def _warnings(result: Result, gap: float, gap_advice: str) -> list[str]:
    warnings = list(dict.fromkeys(text for each in result.cases for text in exergy_accounts(each).warnings))
    designs = result.scenarios.values() if adaptive_vintages(result.study) else [result]
    warnings += dict.fromkeys(text for each in designs for text in price_warnings(result.study, each.sizes.to_dict()))
    if result.gap is not None and result.gap > gap + _ROUNDING:
        warnings.append(
            f"the proven gap is {_percent(result.gap)}, not the {_percent(gap)} asked for. The operation keeps every "
            f"rule, but a better one may exist. {gap_advice}".rstrip()
        )
    if missing := [name for name in result.study.kpis if name not in result.kpis]:
        warnings.append(f"left out: {', '.join(missing)}. Each needs a function of its name in the file of --kpis.")
    return warnings


def _as_dict(result: Result) -> dict[str, Any]:
    if result.scenarios:
        weights = result.study.weights
        scenarios = {name: {"weight": weights[name], **_as_dict(each)} for name, each in result.scenarios.items()}
        return result.to_dict() | {"scenarios": scenarios}
    if result.periods:
        found = result.to_dict()
        for year, period in result.periods.items():
            found["periods"][str(year)] |= _accounts(period)
        return found
    return result.to_dict() | _accounts(result)


def _accounts(result: Result) -> dict[str, Any]:
    return {
        "exergy": exergy_accounts(result).to_dict(),
        "statistics": plain(plant_statistics(result).T),
        "autarky": plain(autarky(result)),
        "performance": performance(result),
    }


def _print_tables(result: Result, details: bool, finance: Finance | None = None) -> None:
    units = {name: kpi.unit for name, kpi in result.study.kpis.items()}
    kpis, sizes = result.kpis.to_dict(), result.sizes.to_dict()
    print_table(
        "KPIs", ["", "", "unit"], ([name, kpi_cell(result.study, kpis, name, sizes), units.get(name)] for name in kpis)
    )
    if result.study.spec.pathway is None:
        _print_sizes(result)
    else:
        print_pathway(result)
    if finance:
        spec = result.study.spec
        exemption = f" in its scenario {spec.baseline_scenario}" if spec.baseline_scenario else ""
        print_finance({"": finance}, f"the baseline {spec.baseline}{exemption}")
        print_payments(finance)
        print_outages(result, details)
    if finance and result.study.spec.pathway is not None:
        print_money_by_year(finance, details)
    if finance:
        print_financing(finance)
    if finance and result.study.spec.report.plan_tables:
        print_plan_tables(finance)
    if result.scenarios or result.periods:
        _print_cases(result, details)
        return
    if has_places(result.study):
        _print_places(result, units)
    _print_cost(result, units["cost"])
    print_performance(result, details)
    if details:
        print_accounts(result)
        _print_frame(f"Lines, {result.study.spec.units.power} and {units['cexc']}", line_statistics(result))
    print(_gap_line(result.gap))


def _print_cases(result: Result, details: bool) -> None:
    parts = {f"In the scenario {name}": each for name, each in result.scenarios.items()}
    parts |= {f"In the period from {year}": each for year, each in result.periods.items()}
    for title, part in parts.items() if details else ():
        print(f"{title}:\n")
        _print_tables(part, details)
    unit = result.study.kpis["cost"].unit
    if result.scenarios:
        print_scenarios(result)
    _print_cost(result, f"{unit}, the scenarios' mean" if result.scenarios else f"{unit}, levelised over all periods")
    print(_gap_line(result.gap))


def _print_sizes(result: Result) -> None:
    study, sizes = result.study, own_sizes(result).to_dict()
    if study.spec.period is not None:  # each plant with all its vintages
        sizes = {name: result.sizes[name] for name in study.named_plants}
    rows = [[name, size, study.size_unit(name), study.plants[name].existing or None] for name, size in sizes.items()]
    built = [row for row in rows if row[1] or row[3]]
    header = ["", "", "unit", "existing"][: 4 if any(row[3] for row in built) else 3]
    if built:
        print_table("Sizes", header, (row[: len(header)] for row in built))
    if unbuilt := [name for name, size, _, existing in rows if not (size or existing)]:
        print(f"Not built: {', '.join(unbuilt)}\n")


def _print_places(result: Result, units: Mapping[str, str]) -> None:
    yearly = f"cost in {units['cost']}, energy in {units['cexc']}"
    _print_frame(f"Places: {yearly}", place_totals(result))
    _print_frame(f"Technologies, over all places: {yearly}", technology_totals(result).drop(columns="input_cost"))


def _print_cost(result: Result, unit: str) -> None:
    """By component, or by place where there are places, whose components are too many."""
    cost: Any = result.breakdown.query("kpi == 'cost'")
    if cost.empty:
        return
    owners, spec = cost["component"], result.study.spec
    if has_places(result.study):
        parts = {**spec.variables, **spec.components}
        places = {part.part_of or name: part.place for name, part in parts.items()}
        owners = owners.map(lambda name: places.get(name) or SYSTEM)
    table = cost.groupby([owners, "group"], sort=False)["value"].sum().unstack().reindex(owners.unique())
    table = (
        table[[group for group in COST_GROUPS if group in table]]
        .rename(columns=COST_GROUPS)
        .assign(total=table.sum(axis=1))
    )
    _print_frame(f"Cost, {unit}", pd.concat([table, table.sum().to_frame("total").T]))


def _print_frame(title: str, table: pd.DataFrame) -> None:
    if not table.empty:
        rows = ([None if pd.isna(cell) else cell for cell in row] for row in table.itertuples())
        print_table(title, ["", *map(str, table.columns)], rows)


def _gap_line(gap: float | None) -> str:
    if gap is None:
        return (
            "No gap is proven: a curve of a free size steers the operation, or the search ended before it had a bound."
        )
    return f"Proven gap: {_percent(gap)}"


def _percent(share: float) -> str:
    return f"{round(100 * share, 4):.3g} %" if math.isfinite(share) else "unbounded"
