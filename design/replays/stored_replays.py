"""The replays of a campaign's designs, as its archive keeps them, and what they mean for the decision."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import pandas as pd

from ...dispatch.replay.replayed_operation import CONTROLS, Control
from ..campaigns.results import Campaign
from .replay_result import ReplayResult

BASELINE = 0
"""The id under which the baseline's replay is kept. Designs count from 1."""
_FORMAT = 1
_NOISE = 1e-9


@dataclass(frozen=True)
class StoredReplay:
    """One design under one control. A later release may add keys to what is stored, and never changes these."""

    kpis: Mapping[str, float]
    ideal: Mapping[str, float]
    ideal_gap: float | None = None
    losses: Mapping[str, float] = field(default_factory=dict)
    """The cost above the ideal, by plant."""
    unserved: Mapping[str, float] = field(default_factory=dict)
    left_over: Mapping[str, float] = field(default_factory=dict)
    broken: Mapping[str, float] = field(default_factory=dict)
    breached: Mapping[str, float] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The study's `replay` section that it was made with."""

    @classmethod
    def of(cls, result: ReplayResult) -> "StoredReplay":
        settings = result.study.spec.replay.model_dump(mode="json") if result.control == "forecast" else {}
        return cls.read(result.to_dict() | {"settings": settings})

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> "StoredReplay":
        return cls(**{key: stored[key] for key in cls.__dataclass_fields__ if key in stored})

    @property
    def loss(self) -> float:
        return self.kpis["cost"] - self.ideal["cost"]

    @property
    def keeps_the_rules(self) -> bool:
        """If not, its KPIs flatter it, since nothing is paid for what it missed."""
        return not (any(self.unserved.values()) or self.left_over or self.broken or self.breached)

    @property
    def losing_plant(self) -> str | None:
        """The plant that loses the most. None where the design loses no more than the ideal's gap leaves open."""
        if not self.losses or self.loss <= max(self.ideal_gap or 0.0, _NOISE) * abs(self.ideal["cost"]):
            return None
        return max(self.losses, key=self.losses.__getitem__)


@dataclass(frozen=True)
class Saving:
    """In one KPI, against the baseline. Under a control, the baseline is operated by that control too."""

    ideal: float
    replayed: float

    @property
    def share(self) -> float | None:
        """How much of it survives. None where even the ideal saves nothing."""
        return self.replayed / self.ideal if self.ideal > 0 else None


@dataclass(frozen=True)
class Overtaking:
    """With foresight, the design `ahead` beats the design `behind` in a KPI. Under the control, it is the reverse."""

    kpi: str
    ahead: int
    behind: int


class CampaignReplays:
    """The replays that a campaign's folder holds. Reading them solves nothing.

    Args:
        campaign: As `open_campaign` gives it.
    """

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.replays: dict[Control, dict[int, StoredReplay]] = {}
        """By control, and then by the design's id. The baseline has the id 0."""
        wanted = {BASELINE, *campaign.front.index}
        for control in CONTROLS:
            stored = {number: each for number, each in campaign.attached(_name(control)).items() if number in wanted}
            # An interrupted replay with new settings leaves some with the old ones, which cannot be compared.
            latest = max(stored.values(), key=lambda each: each["round"], default={})
            current = {number: each for number, each in stored.items() if each["settings"] == latest["settings"]}
            if current.keys() - {BASELINE}:
                self.replays[control] = {number: StoredReplay.read(each) for number, each in current.items()}

    @property
    def controls(self) -> list[Control]:
        """Those that have been replayed."""
        return list(self.replays)

    def front(self, control: Control) -> pd.DataFrame:
        """The replayed KPIs of the front's designs, by id, in the order of the front."""
        replays = self.replays.get(control, {})
        rows = {number: replays[number].kpis for number in self.campaign.front.index if number in replays}
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("id")

    def saving(self, id: int, control: Control, kpi: str = "cost") -> Saving | None:
        """None where the study has no baseline, or one of the two has not been replayed."""
        replays = self.replays.get(control, {})
        design = replays.get(id)
        baseline = replays.get(BASELINE)
        if design is None or baseline is None or kpi not in design.kpis or kpi not in baseline.kpis:
            return None
        sign = self._sign(kpi)
        return Saving(sign * (baseline.ideal[kpi] - design.ideal[kpi]), sign * (baseline.kpis[kpi] - design.kpis[kpi]))

    def overtakings(self, ids: Sequence[int], control: Control) -> list[Overtaking]:
        """How the ranking of these designs changes in each objective. What their gaps leave open is a tie."""
        replays = self.replays.get(control, {})
        known = [number for number in dict.fromkeys(ids) if number in replays]
        found = []
        for kpi in self.campaign.objectives:
            sign = self._sign(kpi)
            scored = [number for number in known if kpi in replays[number].kpis and kpi in replays[number].ideal]
            ranked = sorted(scored, key=lambda number: sign * replays[number].ideal[kpi])
            for ahead, behind in combinations(ranked, 2):
                first = replays[ahead]
                second = replays[behind]
                tie = max(first.ideal_gap or 0.0, second.ideal_gap or 0.0, _NOISE) * abs(first.ideal[kpi])
                was_ahead = sign * (second.ideal[kpi] - first.ideal[kpi]) > tie
                if was_ahead and sign * (first.kpis[kpi] - second.kpis[kpi]) > _NOISE * abs(first.kpis[kpi]):
                    found.append(Overtaking(kpi, ahead, behind))
        return found

    def _sign(self, kpi: str) -> float:
        return 1.0 if self.campaign.study.kpis[kpi].direction == "min" else -1.0


def store_replay(campaign: Campaign, id: int, control: Control, replayed: StoredReplay, round: int) -> None:
    """In one transaction. `round` counts the calls that have replayed the campaign."""
    campaign.attach(_name(control), id, {"format": _FORMAT, "round": round, **vars(replayed)})


def last_round(campaign: Campaign) -> int:
    rounds = [each["round"] for control in CONTROLS for each in campaign.attached(_name(control)).values()]
    return max(rounds, default=0)


def _name(control: Control) -> str:
    return f"replay.{control}"
