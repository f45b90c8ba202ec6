"""What each option is worth if one price turns out otherwise. Nothing is solved: the operation stays as it is."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from ...kpis.cash_flow import present_value
from ...study.core.components import Import
from ..content.choices import Choices, Option
from ..content.grouping import Grouping
from ..content_model import Block, Text, number
from ..drawing.formatting import shown
from ..drawing.language import N_, tr

_CHANGE = 0.2
_INTEREST_POINTS = 0.02
_PRICES = (
    (N_("Energy bought {change} % dearer"), "demand", _CHANGE),
    (N_("Energy bought {change} % cheaper"), "demand", -_CHANGE),
    (N_("Proceeds {change} % lower"), "proceeds", -_CHANGE),
    (N_("Plant {change} % dearer to build"), "capital", _CHANGE),
)
_MOST_PURCHASES = 2

CostParts = dict[tuple[str, str], float]
"""A design's yearly cost by component and group."""


class Change(NamedTuple):
    label: str
    group: str = ""
    share: float = 0.0
    component: str = ""
    """Empty where the whole group changes."""

    def amount(self, parts: CostParts) -> float:
        """The part of the cost that it changes."""
        return sum(
            cost for (name, group), cost in parts.items() if group == self.group and self.component in ("", name)
        )


def other_prices(choices: Choices) -> Iterator[Block]:
    """Each group of the cost is scaled, in the baseline too."""
    if not choices.all or not all(option.result for option in choices.all):
        return
    parts = {option: _cost_parts(option) for option in choices.all}
    changes = [Change(tr("As assumed"))]
    changes += [change for change in _changes(choices, parts) if any(map(change.amount, parts.values()))]
    note = tr(
        "One thing changes at a time, and the plant runs as before. An operator who adapts would do a little better."
    )

    def cost(option: Option, change: Change) -> float:
        return option.kpi("cost") + change.share * change.amount(parts[option])

    def npv(option: Option, change: Change) -> float | None:
        if choices.baseline is None or option.finance is None or not choices.is_compared(option):
            return None
        saved = change.share * (change.amount(parts[choices.baseline]) - change.amount(parts[option]))
        return (option.finance.npv or 0.0) + saved / option.study.spec.economics.annuity_factor

    is_compared = any(map(choices.is_compared, choices.options))
    figure = npv if is_compared else cost
    rows = [choices.row(each.label, "", lambda option, each=each: number(figure(option, each))) for each in changes]
    if not is_compared:
        title = tr("The yearly cost in {currency}, if prices differ", currency=choices.currency)
        yield choices.table("other_prices", title, rows, note)
        return
    label = tr("Interest {points} points higher", points=shown(100 * _INTEREST_POINTS))
    rows.append(choices.row(label, "", lambda option: number(_at_higher_interest(choices, option))))
    title = tr("The net present value in {currency}, if prices differ", currency=choices.currency)
    yield choices.table("other_prices", title, rows, note)
    verdicts = []
    for column, option in enumerate(choices.all):
        if choices.is_compared(option):
            paying = sum((row.cells[column].value or 0) > 0 for row in rows)
            verdicts.append(tr("{option} in {count}", option=option.name, count=paying))
    yield Text(tr("Of these {total} cases, an option pays: {counts}.", total=len(rows), counts=", ".join(verdicts)))


def _cost_parts(option: Option) -> CostParts:
    assert option.result
    entries = option.result.breakdown.to_dict("records")
    return {(entry["component"], entry["group"]): entry["value"] for entry in entries if entry["kpi"] == "cost"}


def _changes(choices: Choices, parts: dict[Option, CostParts]) -> Iterator[Change]:
    percent = shown(100 * _CHANGE)
    for text, group, share in _PRICES:
        yield Change(tr(text, change=percent), group, share)
    # A CHP unit or a heat pump lives on the gap between two prices, which a change of all prices hides.
    imports = [name for name, part in choices.study.spec.components.items() if isinstance(part, Import)]
    paid = {name: sum(own.get((name, "demand"), 0.0) for own in parts.values()) for name in imports}
    bought = sorted((name for name in imports if paid[name] > 0), key=lambda name: -paid[name])
    if len(bought) < 2:
        return
    for name in bought[:_MOST_PURCHASES]:
        label = Grouping(choices.study).plant_label(name)
        yield Change(tr("{name} alone {change} % dearer", name=label, change=percent), "demand", _CHANGE, name)
        yield Change(tr("{name} alone {change} % cheaper", name=label, change=percent), "demand", -_CHANGE, name)


def _at_higher_interest(choices: Choices, option: Option) -> float | None:
    if option.finance is None or not choices.is_compared(option):
        return None
    rate = option.study.spec.economics.interest + _INTEREST_POINTS
    return present_value(pd.Series(option.finance.cash_flow["against_baseline"]), rate)
