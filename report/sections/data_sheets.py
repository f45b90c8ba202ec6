"""The tables for programs, in the study's names and units."""

from collections.abc import Iterator

import pandas as pd

from ...kpis.exergy import exergy_accounts
from ...kpis.finance import FIGURES, Finance
from ...kpis.lines import line_statistics
from ...kpis.performance import grid_peaks, monthly_balances, seasonal_cops
from ...kpis.places import has_places, plants_by_place
from ...kpis.schemes.scheme_payments import payment_records
from ...kpis.statistics import plant_statistics
from ..content.choices import Choices, Option
from ..content.grouping import Grouping
from ..content.notices import scaling_notes
from ..content.subject import Contents
from ..content_model import Block, Data
from ..options.option_section import OptionSection
from ..risk.risk_section import RiskSection


def data_sheets(choices: Choices) -> Iterator[Block]:
    for key, frame in _tables(choices).items():
        yield Data(key, frame)


def given_options(choices: Choices) -> list[Option]:
    """The designs that the subject itself is about. A campaign is about its front."""
    contents = choices.contents
    if contents.campaign or contents.campaigns:
        return []
    return [option for option in choices.all if option.design in contents.designs]


def _tables(choices: Choices) -> dict[str, pd.DataFrame]:
    contents = choices.contents
    summary = [
        {"design": d.label, "note": d.note, **d.kpis, **{f"size.{name}": size for name, size in d.sizes.items()}}
        | {"yearly_scale": d.study.spec.time.yearly_scale}
        for d in contents.designs
    ]
    units = [(kpi, definition.unit) for kpi, definition in contents.study.kpis.items()]
    units += [(f"size.{name}", contents.study.size_unit(name)) for name in contents.study.plants]
    units += [("energy", contents.study.spec.units.energy), ("power", contents.study.spec.units.power)]
    tables = {"summary": pd.DataFrame(summary), "units": pd.DataFrame(units, columns=pd.Index(["quantity", "unit"]))}
    if notes := scaling_notes(contents):
        tables["notes"] = pd.DataFrame({"note": notes})
    tables |= {"finance": _finance_table(choices), "labels": _label_table(contents)} | RiskSection(choices).tables
    if campaign := contents.campaign:
        # Not named front: a folder of tables must not replace the campaign's own front.csv.
        own = {"front_designs": campaign.front, "all_designs": campaign.designs, "history": campaign.history}
        tables |= {name: table.reset_index() for name, table in own.items()} | OptionSection(contents).tables
    elif contents.campaigns:
        tables["campaigns"] = contents.campaigns.summary.rename_axis("quantity").reset_index()
        tables["fronts"] = pd.concat(contents.campaigns.fronts, names=["campaign"]).reset_index()
    if options := given_options(choices):
        each = [_design_tables(option.finance) if option.finance else {} for option in options]
        labels = [option.design.label for option in options]
        for name in dict.fromkeys(name for own in each for name in own):
            stacked = pd.concat(
                {label: own[name] for label, own in zip(labels, each, strict=True) if name in own}, names=["design"]
            )
            tables[name] = stacked.reset_index("design", drop=len(labels) == 1)
    return tables


def _finance_table(choices: Choices) -> pd.DataFrame:
    finances = {design: option.finance for option in choices.all for design in option.designs}
    rows = []
    for design in choices.contents.designs:
        if finance := finances.get(design):
            costs = {f"cost_per_mwh.{key}": cost for key, cost in finance.energy_costs["cost_per_mwh"].items()}
            figures = {name: getattr(finance, name) for name in FIGURES}
            rows.append({"design": design.label, **figures, **costs})
    return pd.DataFrame(rows)


def _label_table(contents: Contents) -> pd.DataFrame:
    """The other tables keep the study's names, which programs can rely on."""
    rows = []
    for grouping in map(Grouping, dict.fromkeys([contents.study, *(design.study for design in contents.designs)])):
        rows += [("component", name, grouping.plant_label(name)) for name in grouping.mains]
        rows += [("bus", name, grouping.single_bus_label(name)) for name in grouping.study.spec.buses]
    return pd.DataFrame(list(dict.fromkeys(rows)), columns=pd.Index(["kind", "name", "label"]))


def _design_tables(finance: Finance) -> dict[str, pd.DataFrame]:
    whole = finance.result
    if parts := whole.scenarios or whole.periods:
        level = "scenario" if whole.scenarios else "period"
        each = {key: _design_tables(Finance(result)) for key, result in parts.items()}
        tables = {}
        for name in dict.fromkeys(name for own in each.values() for name in own):
            stacked = pd.concat({key: own[name] for key, own in each.items() if name in own}, names=[level])
            tables[name] = stacked.reset_index(level)
        return tables | _tables_of_the_whole(finance)
    result, monthly = finance.result, monthly_balances(finance.result)
    monthly.columns = [f"{carrier}: {plant}" for carrier, plant in monthly.columns]
    flows = {
        f"{bus} > {component}" if direction == "in" else f"{component} > {bus}": power
        for (component, bus, direction), power in result.flows.items()  # pyright: ignore[reportGeneralTypeIssues]
    }
    contents = {f"content of {name}": content for name, content in result.contents.items()}
    steps = pd.DataFrame({"time": [stamp.isoformat() for stamp in result.study.index], **flows, **contents})
    tables = {
        "breakdown": result.breakdown,
        "plants": plant_statistics(result).join(seasonal_cops(result)).reset_index(),
        "exergy": exergy_accounts(result).plants.reset_index(),
        "lines": line_statistics(result).reset_index(),
        "places": plants_by_place(result).reset_index() if has_places(result.study) else pd.DataFrame(),
        "dispatch": steps,
        **_tables_of_the_whole(finance),
        "imports": grid_peaks(result).reset_index(),
        "backup": result.backup.reset_index(),
        "monthly": monthly.reset_index(),
    }
    return {name: table for name, table in tables.items() if len(table)}


def _tables_of_the_whole(finance: Finance) -> dict[str, pd.DataFrame]:
    """Those that span all scenarios and periods."""
    result = finance.result
    tables = {
        "cash_flow": finance.cash_flow.reset_index(),
        "payments": pd.DataFrame(payment_records(result)),
        "outages": result.outages,
        "investments": finance.investments,
        "periods": result.period_kpis.reset_index(),
        "capacity": result.capacity.reset_index(),
    }
    return {name: table for name, table in tables.items() if len(table)}
