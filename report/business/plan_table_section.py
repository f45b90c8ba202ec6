"""The tables for a heat network's plan, each with the part of annex 3 of the Wärmeplanungsgesetz that it serves."""

from collections.abc import Callable, Iterator

import pandas as pd

from ...kpis.schemes.network_plan import STATUTORY_YEARS, plan_tables
from ..content.choices import Choices, Option
from ..content.grouping import Grouping
from ..content.labels import carrier_word
from ..content.period_results import span_text
from ..content_model import Block, Cell, Column, Data, Notice, Row, Table, Text, listing, number
from ..drawing.formatting import one_decimal, shown, size_unit, titled
from ..drawing.language import N_, tr

_DETAILED_YEARS = 4  # annex 3, V no. 1
_TABLES = {
    "demand": (N_("Demand for heat (III no. 1, IV no. 2)"), N_("As the study assumes it.")),
    "portfolio": (N_("Plants and their heat (III no. 2)"), N_("A CHP unit's size is usually its electric power.")),
    "shares": (
        N_("Renewable heat and greenhouse gases (III no. 3)"),
        N_("Shares are of the net generation. Emissions are those of the whole system, by the study's factors."),
    ),
    "fossil_chp": (N_("The exit from fossil CHP (III no. 4)"), N_("CHP units whose fuel is not all renewable.")),
    "temperatures": (N_("Temperatures (I no. 3 b, III no. 6)"), N_("As the study assumes them. Means are over time.")),
    "savings": (N_("Energy and emissions saved (I no. 4, V no. 3)"), ""),
    "heat_cost": (
        N_("The cost of heat (V no. 4)"),
        N_("The cost is levelised over each period by VDI 2067, net of proceeds, for each MWh of demand."),
    ),
}
_FIGURES = {
    "demand": N_("Demand"),
    "size": N_("Size"),
    "heat": N_("Heat generated"),
    "electricity": N_("Electricity generated"),
    "full_load_hours": N_("Full-load hours"),
    "net_generation": N_("Net generation of heat"),
    "renewable_share": N_("Renewable heat and unavoidable waste heat"),
    "least_renewable_share": N_("Required, at least"),
    "biomass_share": N_("Biomass"),
    "largest_biomass_share": N_("Allowed, at most"),
    "co2": N_("Greenhouse gases"),
    "co2_intensity": N_("Greenhouse gases per MWh generated"),
    "highest_supply": N_("Highest supply temperature"),
    "mean_supply": N_("Mean supply temperature"),
    "lowest_supply": N_("Lowest supply temperature"),
    "mean_return": N_("Mean return temperature"),
    "bought": N_("Energy bought"),
    "energy_saved": N_("Energy saved"),
    "co2_saved": N_("Greenhouse gases saved"),
    "cost_of_heat": N_("Cost of generating heat"),
    "baseline_cost_of_heat": N_("The same for the baseline"),
    "covering_price": N_("Covering price for each MWh sold"),
}
_STILL_NEEDED = (
    N_("The network's bounds and length, its hydraulics, and three measured years of sales, energy and emissions (I)."),
    N_("Maps of the potentials for renewable heat, waste heat, waste treatment, CHP and storage (II)."),
    N_("Links to other networks, metering, measures at the customers, and reasons for any CHP that stays (III)."),
    N_("Routes and milestones of the expansion, and what is agreed with the municipality (IV)."),
    N_("A technical description of each measure, savings of auxiliary energy, and the customers' tariffs (V)."),
)


def _tables_of(choices: Choices) -> dict[str, pd.DataFrame]:
    option = choices.featured
    if option is None or option.finance is None or not option.study.spec.report.plan_tables:
        return {}
    return plan_tables(option.finance)


def tables_for_the_plan(choices: Choices) -> Iterator[Block]:
    tables, option = _tables_of(choices), choices.featured
    if not tables or option is None or option.finance is None:
        return
    yield Text(
        tr(
            "Section 32 of the German Wärmeplanungsgesetz (WPG) asks a heat network's operator for a plan. These "
            "tables serve the parts of its annex 3 that their titles name. They are calculated, and are not the "
            "whole plan."
        )
    )
    if not choices.is_alone:
        yield Text(f"{option.title}.", "quiet")
    if option.study.scenarios:
        yield Text(tr("All figures are the means of the scenarios."), "quiet")
    if missing := [str(year) for year in STATUTORY_YEARS if year not in tables["shares"].columns]:
        yield Notice(
            tr("The plan must also show {years}, which no period of the study holds.", years=", ".join(missing))
        )
    baseline = option.finance.baseline
    yield _today(tables["today"], Grouping(baseline.study) if baseline else option.grouping, baseline is not None)
    against = tr("Against the first year. A negative saving is an increase.")
    if baseline is not None:
        against = tr("Against the baseline in the same year. A negative saving is an increase.")
    for key, (title, note) in _TABLES.items():
        if not tables[key].empty:
            columns = [Column(str(year)) for year in tables[key].columns[3:]]
            rows = list(_rows(tables[key], _labeller(key, option)))
            yield Table(tr(title), columns, rows, tr(note) if note else against, key=f"plan_{key}")
    if not tables["measures"].empty:
        yield _measures(tables["measures"], option, int(tables["shares"].columns[3]), choices.currency)  # pyright: ignore
    yield Text(tr("What else the plan needs"), "subheading")
    for text in _STILL_NEEDED:
        yield Text(tr(text), "item")


def plan_data(choices: Choices) -> Iterator[Block]:
    for key, table in _tables_of(choices).items():
        yield Data(f"plan_{key}", table)


def _labeller(key: str, option: Option) -> Callable[[str], str]:
    if key == "savings":
        return lambda carrier: carrier_word(carrier)[:1].upper() + carrier_word(carrier)[1:]
    return option.grouping.single_bus_label if key == "temperatures" else option.grouping.plant_label


def _rows(table: pd.DataFrame, label_of: Callable[[str], str]) -> Iterator[Row]:
    """A figure of several things is a heading, with a row for each."""
    names = set(table["of"]) - {""}
    for figure, lines in table.groupby("figure", sort=False):
        title = tr(_FIGURES[str(figure)])
        has_heading = len(names) > 1 or len(lines) > 1
        if has_heading:
            yield Row(title, "", [])
        for _, name, unit, *values in lines.itertuples(index=False):
            write = one_decimal if unit in ("%", "°C") or unit.endswith("/MWh") else shown
            label = f"{label_of(name)}: {title}" if name else title
            if has_heading:
                label = label_of(name) if name else tr("In all")
            unit = unit.replace("m2", "m²").replace("m3", "m³")
            yield Row(label, unit, [number(value, write) for value in values])


def _today(table: pd.DataFrame, grouping: Grouping, is_baseline: bool) -> Table:
    rows = []
    for plant, carriers, size, unit, heat, share, hours in table.itertuples(index=False):
        words = ", ".join(carrier_word(carrier) for carrier in carriers.split(", "))
        sized = Cell(f"{shown(size)} {size_unit(grouping.study, plant)}") if unit else number(None)
        rows.append((grouping.plant_label(plant), words, sized, heat, number(share, one_decimal), hours))
    header = (tr("Plant"), tr("Carrier"), tr("Size"), tr("Heat (MWh/a)"), tr("Share (%)"), tr("Full-load hours (h/a)"))
    note = tr("The first year of the baseline, as calculated.")
    if not is_baseline:
        note = tr("The first year as calculated, with what is built at its start.")
    return listing(tr("Today's plants and their use (I no. 3 a and d)"), note, header, rows)._replace(key="plan_today")


def _measures(table: pd.DataFrame, option: Option, first_year: int, currency: str) -> Table:
    rows: list[tuple[object, ...]] = []
    for plant, year, until, size, _, investment, grants in table.itertuples(index=False):
        label = option.grouping.plant_label(plant) + (" *" if year < first_year + _DETAILED_YEARS else "")
        sized = Cell(f"{shown(size)} {size_unit(option.study, plant)}")
        rows.append((label, Cell(span_text(year, until)), sized, investment + grants, grants or None))
    grants = float(table["grants"].to_numpy().sum())
    rows.append((tr("In all"), "", "", float(table["investment"].to_numpy().sum()) + grants, grants or None))
    money = titled(tr("Investment before grants"), currency), titled(tr("Grants"), currency)
    note = tr("A star marks the measures of the first four years, which the plan must describe in detail.")
    header = (tr("Plant"), tr("In service"), tr("Size"), *money)
    return listing(tr("Measures and investments (V nos. 1 and 2)"), note, header, rows)._replace(key="plan_measures")
