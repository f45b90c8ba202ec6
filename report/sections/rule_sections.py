"""What a design is paid and charged by law, and whether it keeps its backup."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby

from ...kpis import payments_by_year
from ...kpis.schemes.scheme_payments import scheme_warnings
from ..content.choices import Choices, Option
from ..content.labels import carrier_word, named
from ..content.period_results import span_text
from ..content_model import Block, Cell, Column, Notice, Row, Table, Text, listing, number
from ..drawing.formatting import megawatt_hours, shown, titled
from ..drawing.language import N_, dated, tr

_KINDS = {"support": N_("support"), "refund": N_("refund"), "levy": N_("levy"), "grant": N_("grant")}
_SCHEMES = {
    "kwkg": N_("KWKG"),
    "bew": N_("BEW"),
    "eeg_pv": N_("EEG, PV"),
    "eeg_wind": N_("EEG, wind"),
    "chp_taxes": N_("CHP taxes"),
    "gas_tax": N_("Gas tax"),
    "gas_tax_refund": N_("Gas tax"),
    "electricity_tax": N_("Electricity tax"),
    "eeg": N_("EEG"),
    "kwkg_levy": N_("KWKG"),
    "stromnev": N_("StromNEV"),
    "offshore": N_("Offshore grid"),
    "interruptible_loads": N_("Interruptible loads"),
    "carbon_price": N_("Carbon price"),
}
_MOST_OUTAGES = 12  # the worst


def _of_featured(choices: Choices, blocks: list[Block]) -> Iterator[Block]:
    if blocks and choices.featured and not choices.is_alone:
        yield Text(f"{choices.featured.title}.", "quiet")
    yield from blocks


def featured_payments(choices: Choices) -> Iterator[Block]:
    if choices.featured:
        yield from _of_featured(choices, list(_payment_table(choices, choices.featured)))
    yield from _conditions(choices.options)


def payments(choices: Choices, option: Option) -> Iterator[Block]:
    yield from _payment_table(choices, option)
    yield from _conditions([option])


def _payment_table(choices: Choices, option: Option) -> Iterator[Table]:
    """Years with the same payments share a row."""
    if option.result is None or (table := payments_by_year(option.result)).empty:
        return
    columns = [Column(_scheme_title(option, scheme), tr(_KINDS[kind])) for scheme, kind in table.columns]
    by_year = {year: [number(amount or None) for amount in amounts] for year, *amounts in table.itertuples()}
    rows = []
    # Years that follow each other have the same distance from their place in the list.
    runs = groupby(enumerate(by_year), key=lambda at: (at[1] - at[0], [cell.text for cell in by_year[at[1]]]))
    for _, run in runs:
        years = [year for _, year in run]
        rows.append(Row(span_text(years[0], years[-1] + 1), "", by_year[years[0]]))
    rows.append(Row(tr("In all"), "", [number(total) for total in table.sum()]))
    title = tr("Payments by scheme, in {currency} a year", currency=choices.currency)
    note = tr(
        "What comes in is positive, and levies are negative. They are not discounted, and the cost holds them all."
    )
    yield Table(title, columns, rows, note, corner=tr("Years"), key="payments")


def _scheme_title(option: Option, scheme: str) -> str:
    own = named(option.study, scheme)
    if own != scheme:
        return own
    title = tr(_SCHEMES[scheme]) if scheme in _SCHEMES else carrier_word(scheme)
    return title[:1].upper() + title[1:]


def _conditions(options: list[Option]) -> Iterator[Notice]:
    details = []
    for option in options:
        if option.finance:
            details += [f"{option.name}: {text}" for text in scheme_warnings(option.finance.result, option.finance.npv)]
    if details:
        yield Notice(tr("The conditions of a scheme may not be met."), details)


def featured_outages(choices: Choices) -> Iterator[Block]:
    if choices.featured:
        yield from _of_featured(choices, list(outages(choices, choices.featured)))


def outages(choices: Choices, option: Option) -> Iterator[Block]:
    """Only of the buses for which the study asks for backup."""
    study = option.study
    backed = [name for name, bus in study.spec.buses.items() if bus.backup]
    if option.result is None or not backed:
        return
    table = option.result.outages
    worst = table.loc[table["bus"].isin(backed)].sort_values("margin", kind="stable").iloc[:_MOST_OUTAGES]
    rows = []
    for outage in worst.to_dict("records"):
        label = option.grouping.plant_label(outage["plant"])
        if outage["is_existing"] and not outage["plant"].endswith("@existing"):
            label += f", {tr('existing')}"
        if len(backed) > 1:
            label = f"{option.grouping.single_bus_label(outage['bus'])}: {label}"
        margin = number(outage["margin"], lambda margin: shown(margin, signed=True))
        powers = [outage[key] for key in ("lost", "left", "load")]
        short = [outage["hours_short"], outage["energy_short"] * megawatt_hours(study)]
        rows.append((label, *powers, margin, *short, Cell(_when(option, outage["time"], outage["case"]))))
    heads = [titled(head, study.spec.units.power) for head in (tr("Lost"), tr("Left"), tr("Load"), tr("Margin"))]
    header = (tr("Unit that fails"), *heads, tr("Short (h/a)"), tr("Short (MWh/a)"), tr("Worst time"))
    note = tr("One unit is out, at the time when that leaves the least margin. Below zero, the load cannot be met.")
    if rows:
        yield listing(tr("If one unit fails"), note, header, rows)._replace(key="outages")


def _when(option: Option, time: str, case_label: str) -> str:
    case = next(case for case in option.study.cases if case.label == case_label)
    moment = datetime.fromisoformat(time)
    parts = [f"{dated(moment, tr('d MMM'))} {moment:%H:%M}"]
    if case.scenario:
        parts.append(named(option.study, case.scenario))
    if case.period is not None:
        parts.append(str(case.period))
    return ", ".join(parts)
