"""The options of a report: each design once, with the letter and the colour that it has in every form."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ...kpis.case_means import mean_of
from ...kpis.finance import Finance
from ...kpis.performance import monthly_balances
from ...kpis.result import Result
from ...study import Study
from ...study.core.study import Case
from ..content_model import Cell, Column, Row, Table
from ..drawing.formatting import about, megawatt_hours
from ..drawing.language import tr
from ..drawing.palette import DISTINCT, INK
from .grouping import Grouping
from .labels import design_label
from .subject import Contents, Shown

_COLOURS = (*DISTINCT[:4], DISTINCT[5], DISTINCT[4], "#785ef0", "#8c6d31")  # black is the baseline's
_RUNNING = ["operation", "purchases", "proceeds"]


@dataclass(frozen=True, eq=False)
class Option:
    """The one place from which a report takes the numbers of a design."""

    key: str
    """Names it in the page's address: its id where it has one."""
    letter: str
    """Empty for the baseline, and for a design that is not set beside others."""
    name: str
    colour: str
    designs: Sequence[Shown]
    """The same design, under each aim that it is best in."""
    contents: Contents

    @property
    def design(self) -> Shown:
        return self.designs[0]

    @property
    def study(self) -> Study:
        return self.design.study

    @property
    def aims(self) -> list[str]:
        return [design.aim for design in self.designs]

    @property
    def label(self) -> str:
        """What it is beside its name, such as "Lowest cost"."""
        labels = [design_label(self.study.spec, design.label) for design in self.designs if design.label != self.name]
        return " \N{MIDDLE DOT} ".join(labels) or self.design.note

    @property
    def title(self) -> str:
        return f"{self.name}: {self.label}" if self.label else self.name

    @property
    def column(self) -> Column:
        return Column(self.name, self.label, colour=self.colour, design=self.key)

    @cached_property
    def grouping(self) -> Grouping:
        return Grouping(self.study)

    def kpi(self, name: str) -> float:
        """As the archive holds it. NaN for a KPI that the design lacks."""
        return float(self.design.kpis.get(name, math.nan))

    @cached_property
    def finance(self) -> Finance | None:
        """None for a design that cannot be operated."""
        return self.contents.finance(self.design)

    @property
    def result(self) -> Result | None:
        return self.finance.result if self.finance else None

    @property
    def cases(self) -> list[tuple[Case, Result]]:
        return list(zip(self.study.cases, self.result.cases, strict=True)) if self.result else []

    @property
    def investment(self) -> float:
        return self.finance.investment if self.finance else math.nan

    @cached_property
    def running_cost(self) -> float:
        """Upkeep and purchases less proceeds, in the first year. On a pathway, in the mean of all years."""
        if self.finance is None:
            return math.nan
        if self.study.spec.pathway:
            return -float(self.finance.cash_flow[_RUNNING].to_numpy().sum()) / self.study.spec.economics.years
        first_year = min(1.0, self.study.spec.economics.years)
        return -float(self.finance.cash_flow.loc[first_year, _RUNNING].sum()) / first_year

    def supply(self, carrier: str, period: int | None = None) -> dict[str, float]:
        """The MWh that each plant makes or buys of a carrier in a mean year, or in a year of one period."""
        if self.result is None:
            return {}
        supply: dict[str, float] = defaultdict(float)
        factor = self.study.spec.time.yearly_scale * megawatt_hours(self.study)
        for (own, name), energy in mean_of(self.result, self._balances.__getitem__, period=period).items():
            if own == carrier and energy > 0:
                supply[self.grouping.plant(name)] += energy * factor
        return dict(supply)

    @cached_property
    def _balances(self) -> dict[Result, pd.Series]:
        return {result: pd.Series(monthly_balances(result).sum()) for _, result in self.cases}


class Choices:
    """What every section is made from."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.study = contents.study
        self.currency = contents.study.spec.units.currency

    @cached_property
    def baseline(self) -> Option | None:
        contents = self.contents
        design = contents.reference or contents.stated_baseline
        return Option("baseline", "", tr("Baseline"), INK, [design], contents) if design else None

    @cached_property
    def options(self) -> list[Option]:
        """A campaign's from the cheapest on, and any others in the order in which they were given."""
        contents = self.contents
        groups: dict[object, list[Shown]] = {}
        for design in contents.designs:
            if design is not contents.reference:
                groups.setdefault(design.operate, []).append(design)
        ordered = list(groups.values())
        if contents.campaign:
            ordered.sort(key=lambda same: same[0].kpis["cost"])
        if self.is_alone:
            return [Option("design", "", ordered[0][0].label, _COLOURS[0], ordered[0], contents)]
        options = []
        for position, same in enumerate(ordered):
            letter = _letter(position)
            key = str(same[0].id) if contents.campaign else letter
            colour = _COLOURS[position % len(_COLOURS)]
            options.append(Option(key, letter, tr("Option {letter}", letter=letter), colour, same, contents))
        return options

    @property
    def is_alone(self) -> bool:
        """Whether the report is about one design."""
        return self.contents.campaign is None and len(self.contents.designs) == 1

    @property
    def all(self) -> list[Option]:
        """The baseline and the options. Nothing, where there is no option."""
        return [self.baseline, *self.options] if self.baseline and self.options else self.options

    def others(self) -> Iterator[Option]:
        """The published designs that are no option. They come one by one, as each holds its operation."""
        taken = {option.design.id for option in self.options}
        for design in self.contents.published():
            if design.id not in taken:
                yield Option(str(design.id), "", design.label, _COLOURS[0], [design], self.contents)

    def aiming_at(self, aim: str) -> Option | None:
        return next((option for option in self.options if aim in option.aims), None)

    def least(self, kpi: str) -> Option:
        return self.aiming_at(kpi) or min(self.options, key=lambda option: option.kpi(kpi))

    @cached_property
    def recommended(self) -> Option | None:
        """The author's choice. None too where the study names one that is not here."""
        wanted = self.study.spec.report.recommended
        if wanted is None or not self.options:
            return None
        if wanted == "baseline":
            return self.baseline
        for option in self.all:
            if any(wanted in (design.id, design.aim, design.label) for design in option.designs):
                return option
        return None

    @cached_property
    def featured(self) -> Option | None:
        """The one whose operation the paper shows."""
        candidates = [self.recommended, self.aiming_at("knee"), self.aiming_at("compromise"), *self.options]
        return next((option for option in candidates if option and option.result), None)

    def saving(self, option: Option) -> float:
        """In yearly cost, against the baseline. NaN where the two cannot be compared."""
        if not self.is_compared(option):
            return math.nan
        assert self.baseline
        return self.baseline.kpi("cost") - option.kpi("cost")

    def cash_saving(self, option: Option) -> float:
        """In running cost. It is this that pays an investment back."""
        if not self.is_compared(option):
            return math.nan
        assert self.baseline
        return self.baseline.running_cost - option.running_cost

    def is_compared(self, option: Option) -> bool:
        """Whether there is a baseline on the same terms, and the design's payments are not just those."""
        finance = option.finance
        if self.baseline is None or finance is None or finance.baseline is None:
            return False
        return bool(finance.cash_flow["against_baseline"].to_numpy().any())

    def money(self, amount: float) -> str:
        """For a sentence."""
        return f"{about(amount)}\N{NO-BREAK SPACE}{self.currency}"

    def row(self, label: str, unit: str, cell: Callable[[Option], Cell]) -> Row:
        return Row(label, unit, [cell(option) for option in self.all])

    def table(self, key: str, title: str, rows: Sequence[Row], note: str = "") -> Table:
        """With a column for each of `all`."""
        return Table(title, [option.column for option in self.all], rows, note, key=key)


def _letter(position: int) -> str:
    return chr(ord("A") + position % 26) + str(position // 26 or "")
