"""How a design is paid for, and what its heat must cost."""

from collections.abc import Callable, Iterator

import numpy as np

from ...kpis.financing.yearly_accounts import Financing
from ..content.choices import Choices, Option
from ..content.labels import named
from ..content_model import Block, Cell, Chart, Data, Notice, Row, Table, Text, listing, number
from ..drawing.figure import Figure
from ..drawing.formatting import fixed, one_decimal, shown, titled
from ..drawing.language import N_, tr
from ..drawing.marks import Axis, Mark, Panel, stacked
from ..drawing.palette import INK

_PRICE_PARTS = {
    "running_cost": (N_("Running cost"), "#c9a25a"),
    "interest": (N_("Interest"), "#8fb3cf"),
    "repayment": (N_("Repayment"), "#33506b"),
    "equity_service": (N_("Equity and its return"), "#5aa469"),
    "covering_tax": (N_("Income tax"), "#b9c0c7"),
}


def _financing_of(option: Option | None) -> Financing | None:
    return option.finance.financing if option and option.finance else None


def baseline_exemption(choices: Choices) -> Iterator[Block]:
    scenario = choices.study.spec.baseline_scenario
    contents = choices.contents
    if scenario and choices.baseline and choices.baseline.design is contents.stated_baseline:
        text = tr(
            "The baseline runs under a scenario of its own, \u201c{name}\u201d. So it need not keep the rules that "
            "hold for the other designs, and a comparison includes what those rules cost.",
            name=named(choices.study, scenario),
        )
        yield Text(text, "quiet")


def financing(choices: Choices) -> Iterator[Block]:
    """All options in a few figures, and the featured one year by year."""
    if not any(map(_financing_of, choices.options)):
        return

    def row(
        label: str, unit: str, figure: Callable[[Financing], float | None], write: Callable[[float], str] = shown
    ) -> Row:
        def cell(option: Option) -> Cell:
            own = _financing_of(option)
            return number(figure(own) if own else None, write)

        return choices.row(label, unit, cell)

    price = f"{choices.currency}/MWh"
    rows = [
        row(tr("Heat price that covers it all, levelised"), price, lambda it: it.levelised_heat_price, one_decimal),
        row(tr("Equity paid in"), choices.currency, lambda it: it.equity),
        row(tr("Return on equity, after tax"), "%", lambda it: it.equity_irr and 100 * it.equity_irr, one_decimal),
        row(tr("Least debt cover"), "", lambda it: it.least_debt_cover, _two_decimals),
        row(tr("Debt at the end"), choices.currency, lambda it: it.debt_at_end),
    ]
    note = tr(
        "Debt cover is a year's revenue, less running cost and tax, over its interest and repayment. "
        "Below 1, the owners must pay in."
    )
    rows = [each for each in rows if any(cell.value is not None for cell in each.cells)]
    yield choices.table("financing", tr("Loans, equity and the heat price"), rows, note)
    if choices.featured:
        if not choices.is_alone:
            yield Text(f"{choices.featured.title}.", "quiet")
        yield from financing_by_year(choices, choices.featured)


def financing_by_year(choices: Choices, option: Option) -> Iterator[Block]:
    own = _financing_of(option)
    if own is None:
        return
    if own.lacks_baseline:
        yield Notice(tr("Without the baseline, customers are taken to pay the price that covers it all."))
    if own.levelised_heat_price is not None:
        yield Chart("heat_price", _price_figure(own, choices.currency))
    yield _accounts(own, choices.currency)


def financing_data(choices: Choices) -> Iterator[Block]:
    if own := _financing_of(choices.featured):
        yield Data("financing", own.years.reset_index())


def _two_decimals(value: float) -> str:
    return fixed(value, 2)


def _is_price_stated(own: Financing) -> bool:
    return not np.allclose(own.years["revenue"], own.years["covering_revenue"])


def _price_figure(own: Financing, currency: str) -> Figure:
    table = own.years.assign(running_cost=own.years["running_cost"] - own.years["other_sales"])
    years, heat = table.index.to_numpy(), table["heat"].where(table["heat"] > 0).to_numpy()
    parts = [
        (tr(label), colour, np.nan_to_num(table[key].to_numpy() / heat))
        for key, (label, colour) in _PRICE_PARTS.items()
        if table[key].to_numpy().any()
    ]
    marks = stacked("columns", years, parts)
    if _is_price_stated(own):
        marks.append(Mark("line", years, table["price"].to_numpy(), tr("Price charged"), INK, size=2.0))
    ticks = [(year, str(year)) for year in years.tolist()[:: max(len(years) // 8, 1)]]
    caption = tr("What each MWh that is sold must bring in, in the money of its year and without VAT.")
    panel = Panel(Axis(ticks=ticks), Axis(f"{currency}/MWh"), marks)
    return Figure(tr("The heat price that covers it all"), caption, [panel], height=320)


def _accounts(own: Financing, currency: str) -> Table:
    table = own.years.assign(debt_service=own.years["interest"] + own.years["repayment"])
    columns: list[tuple[str, str, float, Callable[[float], str]]] = [
        ("covering_price", titled(tr("Covering price"), f"{currency}/MWh"), 1, one_decimal),
        *(
            (key, label, 1000, lambda amount: fixed(amount, 0))
            for key, label in (
                ("revenue", tr("Revenue")),
                ("running_cost", tr("Running cost")),
                ("debt_service", tr("Interest and repayment")),
                ("tax", tr("Tax")),
                ("to_owners", tr("To owners")),
            )
        ),
        ("debt_cover", tr("Debt cover"), 1, _two_decimals),
    ]
    columns = [column for column in columns if table[column[0]].fillna(0.0).to_numpy().any()]
    rows = [
        (year, *(number(figures[key] / scale, write) for key, _, scale, write in columns))
        for year, figures in table.to_dict("index").items()
    ]
    title = tr("The accounts by year, in thousands of {currency}", currency=currency)
    note = tr("Revenue is that at the covering price.")
    if _is_price_stated(own):
        note = tr("Revenue is that at the price which the study states.")
    return listing(title, note, (tr("Year"), *(column[1] for column in columns)), rows)._replace(key="accounts")
