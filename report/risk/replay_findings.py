"""How much of each option's saving survives an operation that does not know the future."""

from collections.abc import Callable, Iterator

from ...design.replays.stored_replays import BASELINE, CampaignReplays, Saving, StoredReplay
from ...dispatch.replay.replayed_operation import Control
from ..content.choices import Choices, Option
from ..content.summary import kpi_title
from ..content_model import Block, Cell, Chart, Notice, Row, Text, number
from ..drawing.formatting import fixed, megawatt_hours, one_decimal, shown
from ..drawing.language import tr
from .replay_chart import control_title, replayed_front_figure


def replay_warnings(choices: Choices) -> Iterator[Block]:
    """For the summary, since they may change the decision."""
    replays = _replays_of(choices)
    if replays is None:
        return
    if changes := [text for control in replays.controls for text in _ranking_changes(choices, replays, control)]:
        yield Notice(tr("In real operation, the ranking of the options changes."), changes)
    if failures := [text for control in replays.controls for text in _failures(choices, replays, control)]:
        text = tr("In real operation, not every design keeps every rule. What it misses is in none of its figures.")
        yield Notice(text, failures)


def real_operation(choices: Choices) -> Iterator[Block]:
    replays = _replays_of(choices)
    if replays is None:
        return
    yield Text(
        tr(
            "All other figures assume an operator who knows the whole year in advance. Here each design is operated "
            "step by step, without that knowledge. The baseline is operated in the same way."
        )
    )
    for control in replays.controls:
        yield Text(_control_in_words(replays, control), "item", lead=f"{control_title(control)}:")
    rows = [Row(tr("Knowing the whole year"), "", [])]
    unit = f"{choices.currency}/a"
    rows.append(choices.row(tr("Yearly cost"), unit, lambda option: number(option.kpi("cost"))))
    if choices.baseline:
        rows.append(choices.row(tr("Saving against the baseline"), unit, lambda option: number(choices.saving(option))))
    for control in replays.controls:
        rows += _rows_of(choices, replays, control)
    has_no_saving = any(choices.saving(option) <= 0 for option in choices.options)
    note = tr("A design that saves nothing even with full knowledge has no share that survives.")
    yield choices.table("replay", tr("What survives real operation"), rows, note if has_no_saving else "")
    if any(_id_of(choices, option) not in each for each in replays.replays.values() for option in choices.options):
        yield Notice(tr("Some of these designs have not been replayed. Run exerfront replay on the campaign again."))
    if not any(_ranking_changes(choices, replays, control) for control in replays.controls) and len(choices.all) > 1:
        yield Text(tr("The ranking of the replayed options stays the same in every aim."))
    yield Chart("replayed_front", replayed_front_figure(choices, replays))


def _replays_of(choices: Choices) -> CampaignReplays | None:
    campaign = choices.contents.campaign
    if campaign is None or not choices.options:
        return None
    replays = CampaignReplays(campaign)
    return replays if replays.controls else None


def _id_of(choices: Choices, option: Option) -> int:
    return BASELINE if option is choices.baseline else int(option.design.id or -1)


def _control_in_words(replays: CampaignReplays, control: Control) -> str:
    if control == "rules":
        return tr(
            "The cheapest plant runs first. A store takes any surplus and serves the next deficit. Under a peak price "
            "it keeps a reserve."
        )
    settings = next(iter(replays.replays[control].values())).settings
    time = replays.campaign.study.spec.time
    window, replan = replays.campaign.study.spec.replay.model_validate(settings).steps(time)
    text = tr(
        "Every {replan} hours, the next {window} hours are planned.",
        replan=shown(replan * time.step_hours),
        window=shown(window * time.step_hours),
    )
    if forecasts := settings.get("forecasts"):
        written = replays.campaign.study.spec.annotations.get("series", {})
        names = [name for name in forecasts if name in written] or forecasts
        return f"{text} {tr('The plan relies on forecasts of: {series}.', series=', '.join(names))}"
    return f"{text} {tr('Demand, weather and prices are known exactly for that time, which is still optimistic.')}"


def _rows_of(choices: Choices, replays: CampaignReplays, control: Control) -> list[Row]:
    def row(label: str, unit: str, cell: Callable[[Option, StoredReplay], Cell]) -> Row:
        def cell_or_dash(option: Option) -> Cell:
            replayed = replays.replays[control].get(_id_of(choices, option))
            return number(None) if replayed is None else cell(option, replayed)

        return choices.row(label, unit, cell_or_dash)

    def saving(option: Option, kpi: str = "cost") -> Saving | None:
        return None if option is choices.baseline else replays.saving(_id_of(choices, option), control, kpi)

    def saved(option: Option, _: StoredReplay) -> Cell:
        found = saving(option)
        return number(found.replayed if found else None)

    def surviving(option: Option, kpi: str) -> Cell:
        found = saving(option, kpi)
        share = found.share if found else None
        return number(None if share is None else 100 * share, lambda percent: fixed(percent, 0))

    def dearer(_: Option, replayed: StoredReplay) -> Cell:
        ideal = abs(replayed.ideal["cost"])
        return number(100 * replayed.loss / ideal if ideal else None, one_decimal)

    def loser(option: Option, replayed: StoredReplay) -> Cell:
        return Cell(option.grouping.plant_label(replayed.losing_plant)) if replayed.losing_plant else number(None)

    unit = f"{choices.currency}/a"
    rows = [
        Row(control_title(control), "", []),
        row(tr("Yearly cost"), unit, lambda _, replayed: number(replayed.kpis["cost"])),
        row(tr("Dearer by"), "%", dearer),
    ]
    if choices.baseline:
        rows.append(row(tr("Saving against the baseline"), unit, saved))
        rows.append(row(tr("Share of the saving that survives"), "%", lambda option, _: surviving(option, "cost")))
        for kpi in (kpi for kpi in ("cexc", "co2") if kpi in choices.study.spec.objectives):
            label = tr("The same for {kpi}", kpi=kpi_title(choices.study, kpi))
            rows.append(row(label, "%", lambda option, _, kpi=kpi: surviving(option, kpi)))
    rows.append(row(tr("Most is lost by"), "", loser))
    return rows


def _ranking_changes(choices: Choices, replays: CampaignReplays, control: Control) -> list[str]:
    """A sentence for each aim."""
    names = {_id_of(choices, option): option.name for option in choices.all}
    pairs: dict[str, list[str]] = {}
    for each in replays.overtakings(list(names), control):
        text = tr("{behind} overtakes {ahead}", behind=names[each.behind], ahead=names[each.ahead])
        pairs.setdefault(each.kpi, []).append(text)
    return [
        f"{control_title(control)}, {kpi_title(choices.study, kpi)}: {'; '.join(texts)}."
        for kpi, texts in pairs.items()
    ]


def _failures(choices: Choices, replays: CampaignReplays, control: Control) -> list[str]:
    sentences = []
    for option in choices.all:
        replayed = replays.replays[control].get(_id_of(choices, option))
        if replayed is None or replayed.keeps_the_rules:
            continue
        grouping = option.grouping
        energy = megawatt_hours(choices.study)
        parts = [
            tr("{energy} MWh/a of {bus} go unserved", energy=shown(missed * energy), bus=grouping.single_bus_label(bus))
            for bus, missed in replayed.unserved.items()
            if missed
        ]
        parts += [
            tr("{energy} MWh/a of {bus} have no taker", energy=shown(left * energy), bus=grouping.single_bus_label(bus))
            for bus, left in replayed.left_over.items()
        ]
        for name in replayed.broken:
            label = grouping.plant_label(name) if name in choices.study.spec.components else name
            parts.append(tr("the yearly limit of {name} is passed", name=label))
        for rule in replayed.breached:
            owner = rule.partition(".")[2].rpartition(".")[0]
            label = grouping.plant_label(owner) if owner in choices.study.spec.components else rule.partition(".")[2]
            parts.append(tr("a rule of {name} is not always kept", name=label))
        sentences.append(f"{control_title(control)}, {option.name}: {'; '.join(parts)}.")
    return sentences
