"""The options in words: what each builds, costs and saves, and which suits which aim."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ...dispatch.model.ledger import gross_investment
from ..content_model import Text
from ..drawing.formatting import about, fixed, kpi_unit, megawatt_hours, one_decimal, shown
from ..drawing.language import tr
from .choices import Choices, Option
from .subject import spared_kpi

_MOST_PLANTS = 3
_NOTABLE = 0.1  # of the heat
_SAME = 1e-6
_PLAIN_DIVISION = 0.05  # by which a payback may differ from investment / saving before a reader asks why


def money_in_words(choices: Choices, option: Option) -> str:
    """Names the two sums whose ratio is the payback, so that a reader who divides them finds it."""
    baseline = choices.baseline
    if baseline is None or option.finance is None or option.finance.baseline is None or option is baseline:
        return ""
    if not choices.is_compared(option):
        return tr("It costs the same as the baseline.")
    extra = option.investment - baseline.investment
    cash = choices.cash_saving(option)
    sums = {"investment": choices.money(abs(extra)), "cash": choices.money(abs(cash))}
    if extra >= 0 and cash >= 0:
        first = tr("It costs {investment} more to build than the baseline, and {cash} a year less to run.", **sums)
    elif extra >= 0:
        first = tr("It costs {investment} more to build than the baseline, and {cash} a year more to run.", **sums)
    elif cash >= 0:
        first = tr("It costs {investment} less to build than the baseline, and {cash} a year less to run.", **sums)
    else:
        first = tr("It costs {investment} less to build than the baseline, and {cash} a year more to run.", **sums)
    return f"{first} {_payback_in_words(choices, option, extra, cash)}".strip()


def _payback_in_words(choices: Choices, option: Option, extra: float, cash: float) -> str:
    assert option.finance
    payback = option.finance.payback
    if payback is None:
        years = shown(option.study.spec.economics.years)
        return tr("That does not pay back within {years} years.", years=years) if extra > 0 and cash > 0 else ""
    if payback == 0:
        return ""
    years = one_decimal(payback)
    if cash > 0 and abs(extra / cash - payback) <= _PLAIN_DIVISION * payback:
        text = tr("That pays back in {years} years.", years=years)
    else:
        text = tr("With each payment counted in its own year, it pays back in {years} years.", years=years)
    if choices.saving(option) < 0:
        text += " " + tr("It does not earn its interest.")
    return text


def plant_in_words(choices: Choices, option: Option) -> str:
    sentences = []
    if plants := _main_plants(option):
        sentences.append(tr("Main investments: {plants}.", plants="; ".join(plants)))
    else:
        sentences.append(tr("Nothing is invested."))
    if sources := _heat_sources(option):
        sentences.append(tr("Heat: {sources}.", sources=", ".join(sources)))
    return " ".join([*sentences, _emissions_in_words(choices, option)]).strip()


def _emissions_in_words(choices: Choices, option: Option) -> str:
    if choices.baseline is None or option.finance is None or option is choices.baseline:
        return ""
    avoided = choices.baseline.kpi("co2") - option.kpi("co2")
    price = option.finance.co2_avoidance_cost
    if price is not None and price > 0:
        text = tr(
            "It avoids {tonnes} t of CO\N{SUBSCRIPT TWO} a year, at {price} a tonne.",
            tonnes=about(avoided),
            price=choices.money(price),
        )
        return text
    if price is not None:
        return tr("It avoids {tonnes} t of CO\N{SUBSCRIPT TWO} a year, at no extra cost.", tonnes=about(avoided))
    if -avoided > _SAME * abs(option.kpi("co2")):
        return tr("It emits {tonnes} t of CO\N{SUBSCRIPT TWO} a year more.", tonnes=about(-avoided))
    return ""


def _heat_sources(option: Option) -> list[str]:
    supply = option.supply("heat")
    shares = sorted(((energy / sum(supply.values()), key) for key, energy in supply.items()), reverse=True)
    return [
        f"{option.grouping.label(key)} {share * 100:.0f}\N{NO-BREAK SPACE}%"
        for share, key in shares
        if share >= _NOTABLE
    ]


def _main_plants(option: Option) -> list[str]:
    """Those that cost most to build, first."""
    sizes = option.design.sizes
    prices: dict[str, float] = defaultdict(float)
    for _, result in option.cases:
        design = result.operation.design
        for name, size in design.sizes.items():
            prices[name] += gross_investment(design, name, size)
    bought = []
    for (key, unit), names in option.grouping.sizes.items():
        if price := sum(prices[name] for name in names):
            size = about(sum(sizes[name] for name in names))
            bought.append((price, f"{option.grouping.label(key)} ({size}\N{NO-BREAK SPACE}{unit})"))
    return [text for _, text in sorted(bought, reverse=True)[:_MOST_PLANTS]]


def guidance(choices: Choices) -> Iterator[Text]:
    """The baseline takes part, as doing nothing is a choice too."""
    everyone = [option for option in choices.all if option.finance]

    def best(aim: str, among: list[Option], value: Callable[[Option], float], text: Callable[[float], str]) -> Text:
        least = min(map(value, among))
        names = ", ".join(option.name for option in among if value(option) <= least + _SAME * abs(least))
        return Text(f"{names} ({text(least)}).", "item", aim)

    def yearly_money(amount: float) -> str:
        return tr("{amount} a year", amount=choices.money(amount))

    def tonnes(amount: float) -> str:
        return tr("{amount} a year", amount=f"{about(amount)} t CO\N{SUBSCRIPT TWO}")

    def exergy(amount: float) -> str:
        return tr("{amount} a year", amount=f"{about(amount * kpi_unit(choices.study, 'cexc')[1])} MWh")

    if not everyone:
        return
    yield best(tr("For the lowest cost:"), everyone, lambda option: option.kpi("cost"), yearly_money)
    yield best(tr("For the smallest budget:"), everyone, lambda option: option.investment, choices.money)
    yield best(tr("For the climate:"), everyone, lambda option: option.kpi("co2"), tonnes)
    yield best(tr("For sparing resources:"), everyone, lambda option: option.kpi("cexc"), exergy)
    if (option := choices.aiming_at("knee")) and (text := good_value_in_words(choices, option)):
        yield Text(f"{option.name}. {text}", "item", tr("For good value:"))
    paying = [option for option in choices.options if choices.saving(option) > 0]
    if len(paying) > 1:
        aim = tr("For the climate, at no more than the baseline's cost:")
        yield best(aim, paying, lambda option: option.kpi("co2"), tonnes)


def good_value_in_words(choices: Choices, option: Option) -> str:
    spared = spared_kpi(choices.study) or "cexc"
    cheapest = choices.least("cost")
    leanest = choices.least(spared)
    if not cheapest.kpi("cost") < option.kpi("cost") < leanest.kpi("cost"):
        return ""

    def share_of_the_way(kpi: str) -> str:
        return fixed(100 * (option.kpi(kpi) - cheapest.kpi(kpi)) / (leanest.kpi(kpi) - cheapest.kpi(kpi)), 0)

    return tr(
        "It saves {saving} % of the {what} that {leanest} saves over {cheapest}, for {money} % of the extra cost.",
        saving=share_of_the_way(spared),
        what=tr("exergy") if spared == "cexc" else "CO\N{SUBSCRIPT TWO}",
        money=share_of_the_way("cost"),
        leanest=leanest.name,
        cheapest=cheapest.name,
    )


def price_of_exergy(choices: Choices) -> str:
    """Sets the design with the least CExC against the cheapest."""
    among = choices.options if choices.contents.campaign else choices.all
    cheapest = min(among, key=lambda option: option.kpi("cost"))
    leanest = min(among, key=lambda option: (option.kpi("cexc"), option.kpi("cost")))
    extra = leanest.kpi("cost") - cheapest.kpi("cost")
    saved = (cheapest.kpi("cexc") - leanest.kpi("cexc")) * megawatt_hours(choices.study)
    if saved <= _SAME * abs(cheapest.kpi("cexc") * megawatt_hours(choices.study)):
        return tr("The cheapest of these designs also consumes the least exergy.")
    return tr(
        "{lean} uses {saved} MWh less exergy a year than {cheap}, and costs {extra} a year more: {price} for each MWh.",
        lean=leanest.name,
        cheap=cheapest.name,
        saved=about(saved),
        extra=choices.money(extra),
        price=choices.money(extra / saved),
    )


def risk_in_words(choices: Choices) -> str:
    """Says that figures are means, explains the CVaR, and names the safest design."""
    uncertainty = choices.study.spec.uncertainty
    if uncertainty is None or not choices.options:
        return ""
    tail = shown(100 * uncertainty.tail)
    text = tr(
        "All figures are means over {count} scenarios, weighted by probability. "
        "The CVaR is the mean of the worst {tail} % of cases.",
        count=len(choices.study.scenarios),
        tail=tail,
    )
    among = [option for option in choices.options if "cost_cvar" in option.design.kpis]
    if len(among) < 2:
        return text
    safest = choices.aiming_at("cost_cvar") or min(among, key=lambda option: option.kpi("cost_cvar"))
    cheapest = min(among, key=lambda option: option.kpi("cost"))
    if safest is cheapest:
        verdict = tr("{option} costs least on average, and is also the safest.", option=safest.name)
    else:
        verdict = tr(
            "{safest} is the safest. It costs {extra} a year more than {cheapest} on average, "
            "and {saved} less in the worst {tail} % of cases.",
            safest=safest.name,
            cheapest=cheapest.name,
            extra=choices.money(safest.kpi("cost") - cheapest.kpi("cost")),
            saved=choices.money(cheapest.kpi("cost_cvar") - safest.kpi("cost_cvar")),
            tail=tail,
        )
    return f"{text} {verdict}"
