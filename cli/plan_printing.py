"""The tables for the plan, and the reasons for each plant, in the terminal."""

from collections.abc import Sequence

from ..design.batch.counterfactuals import WhyNot
from ..design.batch.plant_trials import PlantAnswer
from ..kpis.finance import Finance
from ..kpis.schemes.network_plan import plan_tables
from .terminal import number, print_table


def print_plan_tables(finance: Finance) -> None:
    for key, table in plan_tables(finance).items():
        if not table.empty:
            shown = table.assign(**{it: table[it].map("{:g}".format) for it in ("year", "until") if it in table})
            rows = shown.itertuples(index=False)
            print_table(f"For the plan: {key.replace('_', ' ')}", [str(name) for name in table.columns], rows)


def print_reasons(why: WhyNot) -> None:
    currency = why.study.spec.units.currency
    answers = list(why.answers.values())
    built = [_row(answer) for answer in answers if answer.built]
    header = ["", "size", "verdict", "extra cost", "proven", "extra CO2, t/a"]
    print()
    if built:
        print_table(f"What each plant adds: the best design without it, {currency}/a", header, built)
    others = [[*_row(answer), *_prices(answer, currency)] for answer in answers if not answer.built]
    if others:
        header += ["price", "built below", "proven"]
        print_table(f"Why not: the best design with at least this size, {currency}/a", header, others)
    for answer in answers:
        if answer.reason:
            print(f"{answer.plant}: {answer.reason}")
        elif answer.changes:
            changes = [_change(why, plant, size) for plant, size in answer.changes.items()]
            print(f"{'Without' if answer.built else 'With'} {answer.plant}: {', '.join(changes)}")
    if any(answer.verdict == "within the gap" for answer in answers):
        print("Within the gap, the two designs cannot be told apart. A narrower gap may decide.")


def _change(why: WhyNot, plant: str, size: float) -> str:
    return f"{plant} {'+' if size > 0 else ''}{number(size)} {why.study.size_unit(plant)}"


def _row(answer: PlantAnswer) -> list[object]:
    proven = None if answer.extra_cost is None else _span(answer.least_extra_cost, answer.most_extra_cost)
    size = f"{number(answer.size)} {answer.unit}"
    return [answer.plant, size, answer.verdict, answer.extra_cost, proven, answer.extra_co2]


def _prices(answer: PlantAnswer, currency: str) -> Sequence[object]:
    if answer.price is None:
        return [None, None, None]
    price = f"{number(answer.price)} {currency}/{answer.unit}"
    found = "not even free" if answer.break_even_price is None else answer.break_even_price
    if answer.most_break_even_price == 0:
        return [price, found, "at no price"]
    return [price, found, _span(answer.least_break_even_price, answer.most_break_even_price)]


def _span(least: float | None, most: float | None) -> str:
    if least is None:
        return "nothing" if most is None else f"at most {number(most)}"
    return f"at least {number(least)}" if most is None else f"{number(least)} to {number(most)}"
