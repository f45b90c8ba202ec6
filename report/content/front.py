"""A campaign's feasible designs, with the front first, and what the views show of them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...design.front.preferences import preferred
from ...design.search.pareto import ends, frame_of
from ...dispatch.model.ledger import net_investment
from ...dispatch.model.parameters import Design
from ...study import Study
from ...study.core.sizes import PooledSize
from ...study.core.values import Array
from ..drawing.formatting import kpi_label, kpi_unit, shortened, titled
from ..drawing.language import N_, spoken, tr
from ..drawing.palette import GREY, SYMBOLS
from .grouping import Grouping
from .labels import carrier_word

COMPROMISE = N_("Best compromise")
# Whole phrases, as the adjective follows the noun's gender in other languages.
_BEST = {
    "cost": N_("Lowest cost"),
    "cexc": N_("Lowest CExC"),
    "co2": N_("Lowest CO\N{SUBSCRIPT TWO}"),
    "own_consumption": N_("Highest self-consumption"),
    "self_sufficiency": N_("Highest self-sufficiency"),
    "investment": N_("Lowest investment"),
    "npv": N_("Highest net present value"),
    "cost_cvar": N_("Safest"),
}
_KNOTS = 300  # sizes of a plant at which its price is read, beside those of the front
_CONTRIBUTING = 0.05  # of a technology's largest size


class Measure(NamedTuple):
    """A number that every design has, in the study's units. `factor` turns it into `unit`."""

    key: str
    kind: Literal["kpi", "size", "part", "count"]
    """A `part` is stored and exported, but not shown."""
    label: str
    unit: str
    values: Array
    factor: float = 1.0
    maximised: bool = False
    largest: float | None = None

    @property
    def shown(self) -> Array:
        return self.values * self.factor

    @property
    def title(self) -> str:
        return titled(self.label, self.unit)


class Class(NamedTuple):
    name: str
    colour: str
    symbol: str


class Classes(NamedTuple):
    """A way to sort the designs into kinds."""

    key: str
    label: str
    short: str
    classes: list[Class]
    codes: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Front:
    study: Study
    designs: pd.DataFrame
    """By id: the columns of front.csv, `verified`, and where they are known `heat_source` and `electricity_source`."""
    count: int
    """So many of the first rows are the front."""

    @cached_property
    def grouping(self) -> Grouping:
        return Grouping(self.study)

    @cached_property
    def verified(self) -> NDArray[np.bool_]:
        return self.designs["verified"].to_numpy(bool)

    def _column(self, key: str) -> Array:
        return self.designs[key].to_numpy(float)

    @cached_property
    def kpis(self) -> dict[str, Measure]:
        """The objectives first."""
        measures = {}
        for key in dict.fromkeys([*self.study.spec.objectives, *self.study.kpis]):
            if key in self.designs:
                unit, factor = kpi_unit(self.study, key)
                label, maximised = shortened(kpi_label(self.study, key)), self.study.kpis[key].direction == "max"
                measures[key] = Measure(key, "kpi", label, unit, self._column(key), factor, maximised)
        return measures

    @cached_property
    def investment(self) -> Measure | None:
        """To filter by a budget, where it is no KPI of the study. Off the front, curves are read by interpolation."""
        study, total = self.study, np.zeros(len(self.designs))
        if "investment" in study.kpis or not study.design_variables:
            return None
        at_zero, at_one = (study.all_sizes(dict.fromkeys(study.design_variables, end)) for end in (0.0, 1.0))
        for case in study.cases:
            design = Design.of(case.study, {})
            for name, plant in case.study.plants.items():
                if plant.investment == 0 or isinstance(plant.size, PooledSize) or name not in study.plants:
                    continue
                root = study.size_root(name)
                free = self._column(f"size.{root}") if root in study.design_variables else np.zeros(len(total))
                sizes = at_zero[name] + free * (at_one[name] - at_zero[name])
                total += study.probabilities[case.scenario] * self._prices(design, name, sizes)
        return Measure("investment", "kpi", tr("Investment"), study.spec.units.currency, total) if total.any() else None

    def _prices(self, design: Design, name: str, sizes: Array) -> Array:
        distinct = np.unique(sizes)
        knots = np.union1d(
            sizes[: self.count], [*distinct[:: len(distinct) // _KNOTS + 1], *distinct[:2], distinct[-1]]
        )
        return np.interp(sizes, knots, [net_investment(design, name, size) for size in knots.tolist()])

    @property
    def objectives(self) -> list[Measure]:
        return [self.kpis[key] for key in self.study.spec.objectives]

    @cached_property
    def sizes(self) -> list[Measure]:
        """The design variables, summed by technology where they are many."""
        free, measures = self.study.design_variables, []
        for (label, unit), names in self.grouping.sizes.items():
            if names := [name for name in names if name in free]:
                key = f"size.{names[0]}" if len(names) == 1 else f"sizes.{label}.{unit}"
                values = np.sum([self._column(f"size.{name}") for name in names], axis=0)
                largest = self.grouping.largest(names)
                measures.append(
                    Measure(key, "size", shortened(self.grouping.label(label)), unit, values, largest=largest)
                )
        return measures

    @cached_property
    def parts(self) -> list[Measure]:
        """The rest of front.csv."""
        keys = [*(f"size.{name}" for name in self.study.design_variables), "co2_price", "exergy_price"]
        shown = {measure.key for measure in self.sizes}
        return [Measure(key, "part", key, "", self._column(key)) for key in keys if key not in shown]

    @cached_property
    def technologies(self) -> Measure:
        large = [size.values > _CONTRIBUTING * (size.largest or 0.0) for size in self.sizes]
        counts = np.sum([np.zeros(len(self.designs)), *large], axis=0)
        return Measure("technologies", "count", tr("Technologies above 5 % of their largest size"), "", counts)

    @cached_property
    def sources(self) -> list[Classes]:
        found = [self._source(carrier) for carrier in ("heat", "electricity")]
        return [classes for classes in found if classes]

    def _source(self, carrier: str) -> Classes | None:
        key = f"{carrier}_source"
        if key not in self.designs or self.designs[key].isna().to_numpy().all():
            return None
        names = self.designs[key].fillna("none")
        codes, distinct = pd.factorize(names)
        classes = [
            Class(tr("none"), GREY, symbol)
            if name == "none"
            else Class(shortened(self.grouping.label(name)), self.grouping.colour(name), symbol)
            for name, symbol in zip(distinct, cycle(SYMBOLS))
        ]
        word = carrier_word(carrier)
        short = tr("{carrier} from", carrier=word.capitalize())
        return Classes(key, tr("Main source of {carrier}", carrier=word), short, classes, codes)

    @cached_property
    def _minimised(self) -> Array:
        return np.column_stack([-m.values if m.maximised else m.values for m in self.objectives])

    @cached_property
    def radviz(self) -> Array:
        """An objective's achievement runs from 0 at the front's worst value to 1 at its best."""
        best, span = frame_of(self._minimised[: self.count])
        return radviz(np.clip(1 - (self._minimised - best) / span, 0, 1))

    @cached_property
    def highlights(self) -> dict[str, int]:
        """The rows of the best design for each objective, and of the best compromise."""
        values, labels = self._minimised[: self.count], [best_of(self.study, m.key) for m in self.objectives]
        compromise = preferred(self.study, self.designs.iloc[: self.count]).position
        return dict(zip(labels, ends(values), strict=True)) | {tr(COMPROMISE): compromise}


def best_of(study: Study, kpi: str) -> str:
    """Such as "Lowest cost" or "Lowest CExC". A KPI whose label an earlier one has is told apart by its name."""
    label = kpi_label(study, kpi)
    first = next(name for name in study.kpis if kpi_label(study, name).lower() == label.lower())
    if first == kpi and kpi in _BEST and kpi not in study.spec.kpis:
        return tr(_BEST[kpi])
    word = label.partition(",")[0]
    label = word.lower() + label[len(word) :] if word[1:].islower() and spoken() == "en" else label
    label += "" if first == kpi else f" ({kpi})"
    highest = study.kpis[kpi].direction == "max"
    return tr("Highest {kpi}", kpi=label) if highest else tr("Lowest {kpi}", kpi=label)


def anchors(count: int) -> Array:
    """Evenly around the unit circle, clockwise from the top."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.sin(angles), np.cos(angles)])


def radviz(achieved: Array) -> Array:
    """Where springs to the anchors, as stiff as the achievements, hold each design. With no pull it is the centre."""
    pull = achieved.sum(axis=1, keepdims=True)
    return achieved @ anchors(achieved.shape[1]) / np.where(pull > 0, pull, 1.0)


def regression(x: Array, y: Array) -> tuple[float, float, float] | None:
    """The slope and intercept by least squares, and Pearson's r. None where x or y does not vary."""
    if len(x) < 3 or not (np.ptp(x) > 0 and np.ptp(y) > 0):
        return None
    (xx, xy), (_, yy) = np.cov(x, y)
    return float(xy / xx), float(y.mean() - xy / xx * x.mean()), float(xy / np.sqrt(xx * yy))
