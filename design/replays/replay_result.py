"""What happened in a replay, beside what full foresight would have done."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from ...dispatch.replay.replayed_operation import Control, Failures, ReplayedOperation
from ...kpis.result import Result
from ...study.core.kpi_table import LINEAR_KPIS
from ...study.core.study import Study
from ...study.notebook import display_html, study_notes, with_units
from ...study.uncertainty.measures import mean_weights
from .loss_by_plant import loss_by_plant

Figures = Callable[[ReplayedOperation], Mapping[str, float]]


class ReplayResult(Result):
    """The `Result` of a replay. Its KPIs and flows are those of what happened, and it has no gap.

    Args:
        happened: The replayed operation of each case.
        ideal: The same design with full foresight.
        control: `forecast` or `rules`.
    """

    def __init__(self, happened: Result, ideal: Result, control: Control) -> None:
        if happened.cases == (happened,):
            super().__init__(happened.operation, happened.own_kpis)
        else:
            self._hold(happened.study, happened.cases, None)
        self.ideal = ideal
        """What `evaluate` gives."""
        self.control: Control = control

    @property
    def unserved(self) -> dict[str, float]:
        """For each bus with a demand, the yearly energy that it missed. Of several cases, their mean."""
        return self._mean(lambda operation: operation.failures.unserved)

    @property
    def left_over(self) -> dict[str, float]:
        """By bus, the yearly energy that had to be produced, and that nothing could take."""
        return self._mean(lambda operation: operation.failures.left_over)

    @property
    def broken(self) -> dict[str, float]:
        """By import or constraint, how far its yearly limit was passed. Of several cases, the most."""
        return self._most(lambda operation: operation.failures.broken)

    @property
    def breached(self) -> dict[str, float]:
        """By rule of single steps, such as a least level, the yearly hours in which it could not be kept."""
        return self._most(lambda operation: operation.failures.breached)

    @property
    def settlement(self) -> dict[str, Any]:
        """The `cost`, `cexc` and `co2` that the KPIs hold for the content that each storage `lacks` at the end."""
        settlement: dict[str, Any] = {}
        for kpi in LINEAR_KPIS:
            parts = self._mean(lambda operation, kpi=kpi: _settled(operation, kpi), kpi)
            settlement[kpi] = sum(parts.values(), 0.0)
        settlement["lacks"] = self._mean(lambda operation: operation.lacks)
        return settlement

    @cached_property
    def losses(self) -> pd.Series:
        """The cost above the ideal, by the plant that loses it, from the largest loss down."""
        losses: dict[str, float] = defaultdict(float)
        for weight, case, ideal in zip(mean_weights(self.study, "cost"), self.cases, self.ideal.cases, strict=True):
            for plant, loss in loss_by_plant(case.operation, ideal.operation).items():
                losses[plant] += float(weight) * loss
        return pd.Series(losses, name="losses", dtype=float).sort_values(ascending=False)

    @property
    def warnings(self) -> list[str]:
        """A sentence for all that the control did not manage."""
        warnings = []
        for case, operation in zip(self.study.cases, self._operations, strict=True):
            place = f"{case.label}: " if case.label else ""
            warnings += [place + sentence for sentence in _sentences(case.study, operation.failures)]
        return warnings + self.broken_limits

    @property
    def _operations(self) -> list[ReplayedOperation]:
        return [case.operation for case in self.cases if isinstance(case.operation, ReplayedOperation)]

    def _mean(self, figures: Figures, like: str = "co2") -> dict[str, float]:
        means: dict[str, float] = defaultdict(float)
        for weight, operation in zip(mean_weights(self.study, like), self._operations, strict=True):
            for name, figure in figures(operation).items():
                means[name] += float(weight) * figure
        return dict(means)

    def _most(self, figures: Figures) -> dict[str, float]:
        most: dict[str, float] = {}
        for operation in self._operations:
            for name, figure in figures(operation).items():
                most[name] = max(most.get(name, 0.0), figure)
        return most

    def _repr_html_(self) -> str:
        kpis = pd.DataFrame({self.control: self.kpis, "ideal": self.ideal.kpis})
        tables = self._shown() | {"KPIs": with_units(kpis, self.study)}
        return display_html(f"A replay of {self.study.name}", tables, [*self.warnings, *study_notes(self.study)])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return super().to_dict() | {
            "control": self.control,
            "ideal": self.ideal.kpis.to_dict(),
            "ideal_gap": self.ideal.gap,
            "losses": self.losses.to_dict(),
            "settlement": self.settlement,
            "unserved": self.unserved,
            "left_over": self.left_over,
            "broken": self.broken,
            "breached": self.breached,
        }


def _settled(operation: ReplayedOperation, kpi: str) -> dict[str, float]:
    return {storage: amounts[kpi] for storage, amounts in operation.design.settlement.items()}


def _sentences(study: Study, failures: Failures) -> list[str]:
    energy = study.spec.units.energy
    sentences = [
        f"unserved: the bus '{bus}' missed {_shown(amount)} {energy} a year, which no KPI pays for. "
        "Add capacity, or an import at the price of a shortage."
        for bus, amount in failures.unserved.items()
        if amount
    ]
    sentences += [
        f"left_over: nothing could take {_shown(amount)} {energy} a year on the bus '{bus}'. Add an export as a dump."
        for bus, amount in failures.left_over.items()
    ]
    sentences += [
        f"broken: the yearly limit of '{name}' was passed by {_shown(amount)}. Only more foresight keeps it."
        for name, amount in failures.broken.items()
    ]
    sentences += [
        f"breached: {rule} could not be kept in {_shown(hours)} hours a year. The control saw the need too late."
        for rule, hours in failures.breached.items()
    ]
    return sentences


def _shown(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"
