"""Replays in the terminal."""

from typing import Any

from ..design.replays.replay_result import ReplayResult
from ..design.replays.stored_replays import BASELINE, CampaignReplays
from ..dispatch.replay.replayed_operation import Control
from .finance_tables import print_scaling
from .terminal import number, print_table


def print_replay(result: ReplayResult) -> None:
    study = result.study
    print_scaling([study])
    ideal = result.ideal.kpis.to_dict()
    rows = [
        [name, value, ideal[name], _percent((value - ideal[name]) / abs(ideal[name]), "+") if ideal[name] else None]
        for name, value in result.kpis.to_dict().items()
    ]
    header = ["", result.control, "ideal", "change", "unit"]
    print_table("KPIs", header, ([*row, study.kpis[row[0]].unit] for row in rows))
    unit = study.kpis["cost"].unit
    if not result.losses.empty:
        print_table(f"Cost above the ideal, {unit}", ["plant", ""], result.losses.items())
    settlement = result.settlement
    if settlement["lacks"]:
        lacks = [f"{name} {number(lack)} {study.spec.units.energy}" for name, lack in settlement["lacks"].items()]
        print(f"Lacking at the end: {', '.join(lacks)}. The cost holds {number(settlement['cost'])} {unit} for that.")


def print_campaign_replays(replays: CampaignReplays) -> None:
    campaign = replays.campaign
    for control, stored in replays.replays.items():
        rows = []
        for design, name in _options(replays).items():
            if design not in stored:
                continue
            each = stored[design]
            saving = None if design == BASELINE else replays.saving(design, control)
            share = saving and saving.share
            costs = [each.ideal["cost"], each.kpis["cost"]]
            savings = [saving.ideal, saving.replayed] if saving else [None, None]
            rows.append([name, *costs, *savings, None if share is None else _percent(share), each.losing_plant])
        header = ["", "ideal", "replayed", "ideal saving", "replayed saving", "survives", "most is lost by"]
        print_table(f"Cost under {control}, {campaign.study.kpis['cost'].unit}", header, rows)
    if campaign.study.spec.baseline is None:
        print(
            "The study names no baseline, so there is no saving. Add a design under designs, and name it as baseline."
        )


def campaign_warnings(replays: CampaignReplays) -> list[str]:
    options = _options(replays)
    warnings = []
    for control, stored in replays.replays.items():
        failing = [options.get(design, f"design {design}") for design in stored if not stored[design].keeps_the_rules]
        if failing:
            more = f" and {len(failing) - 5} more" if len(failing) > 5 else ""
            warnings.append(
                f"under {control}, demand goes unserved or a rule is broken in {'; '.join(failing[:5])}{more}. "
                "No KPI pays for that. The report has the figures."
            )
        warnings += [
            f"under {control}, the ranking changes: {options[each.behind]} beats {options[each.ahead]} in {each.kpi}."
            for each in replays.overtakings(list(options), control)
        ]
    return warnings


def campaign_figures(replays: CampaignReplays) -> dict[str, Any]:
    """What `--json` prints: by control, each design's figures, and the changes in the ranking of the choices."""
    return {control: _figures(replays, control) for control in replays.controls}


def _figures(replays: CampaignReplays, control: Control) -> dict[str, Any]:
    designs = {}
    for design, each in replays.replays[control].items():
        saving = replays.saving(design, control)
        figures = {**vars(each), "saving": saving and {**vars(saving), "share": saving.share}}
        designs["baseline" if design == BASELINE else str(design)] = figures
    overtakings = replays.overtakings(list(_options(replays)), control)
    return {"designs": designs, "ranking_changes": [vars(each) for each in overtakings]}


def _options(replays: CampaignReplays) -> dict[int, str]:
    """The baseline and the campaign's choices, by id."""
    roles: dict[int, list[str]] = {}
    for role, design in replays.campaign.choices["id"].to_dict().items():
        roles.setdefault(int(design), []).append(str(role))
    return {BASELINE: "the baseline"} | {
        design: f"design {design} ({', '.join(each)})" for design, each in roles.items()
    }


def _percent(share: float, sign: str = "") -> str:
    return f"{round(100 * share, 1) + 0.0:{sign}.1f} %"
