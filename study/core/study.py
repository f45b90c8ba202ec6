"""A study, read and checked: the core description with its series."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .components import Sized, Storage
from .errors import InputError, Problem, unknown
from .kpi_table import Measure, kpis_of, measure_of
from .sizes import PooledSize, SizeRange, TiedSize
from .spec import KpiDefinition, Limit, Spec
from .values import Array


@dataclass(frozen=True, eq=False)
class Case:
    """One scenario in one period: a plain study that is operated by itself.

    Its plants are among those of the whole study, under the same names and with the same ranges of size. Its cost is
    that of one of its years, with the annuities of the plants that stand in it.
    """

    scenario: str
    """Empty without `uncertainty`."""
    period: int | None
    """Its first year. None without a pathway."""
    study: "Study"
    weights: Mapping[str, float] = field(default_factory=dict)
    """By KPI, what it counts for among the periods of its scenario. A KPI that is not named goes by the years."""
    share_of_years: float = 1.0

    def weight(self, kpi: str) -> float:
        return self.weights.get(kpi, self.share_of_years)

    def own_sizes(self, sizes: Mapping[str, float]) -> dict[str, float]:
        """Those of the whole study's sizes whose plants it has."""
        plants = self.study.plants
        own = {name: size for name, size in sizes.items() if name in plants}
        if self.period is None:
            return own
        # A plant that is not yet built keeps its name in a period, but has no vintage there.
        return {name: size for name, size in own.items() if plants[name].vintage is not None}

    @property
    def label(self) -> str:
        """How a message names it, as in "In the scenario 'cold'". Empty for a plain study."""
        parts = []
        if self.scenario:
            parts.append(f"the scenario '{self.scenario}'")
        if self.period is not None:
            parts.append(f"the period from {self.period}")
        return "In " + ", in ".join(parts) if parts else ""


@dataclass(frozen=True)
class Baseline:
    """What was found by operating a study's `baseline` in one case. The net present value is counted against it."""

    cost: float


@dataclass(frozen=True, eq=False)
class Study:
    """Needs no file any more: `spec` and `arrays` are all that an archive or a worker has to hold."""

    spec: Spec
    arrays: Mapping[str, Array]
    """Each series on the study's steps, in the study's units."""
    text: str = ""
    """The study file as its author wrote it."""
    warnings: tuple[str, ...] = ()
    scenarios: Mapping[str, "Study"] = field(default_factory=dict)
    """Those of `uncertainty`, each as a plain study. Then it is they that are operated, and never this one."""
    periods: Mapping[int, "Study"] = field(default_factory=dict)
    """Those of `pathway` by their first year, each as a plain study. Then this one holds every vintage, and is never
    operated either."""
    baseline: Baseline | None = None
    """Of a plain study whose net present value is asked for, once its baseline has been operated."""
    baseline_study: "Study | None" = None
    """The same study under its `baseline_scenario`, with the same cases."""

    def __repr__(self) -> str:
        counts = f"{len(self.spec.components):,} components, {self.spec.time.steps:,} steps"
        return f"<Study {self.name!r}: {counts}, {len(self.design_variables):,} design variables>"

    @property
    def name(self) -> str:
        return self.spec.name

    @cached_property
    def weights(self) -> dict[str, float]:
        """The probability of each scenario of `uncertainty`."""
        given = self.spec.uncertainty.scenarios if self.spec.uncertainty else {}
        return {name: weight / sum(given.values()) for name, weight in given.items()}

    @cached_property
    def probabilities(self) -> dict[str, float]:
        """As `weights`, but never empty: a study without `uncertainty` has one scenario, whose name is empty."""
        return self.weights or {"": 1.0}

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        """What is operated, by scenario and then by period. A plain study is its own only case."""
        if self.scenarios:
            return tuple(replace(case, scenario=name) for name, each in self.scenarios.items() for case in each.cases)
        if self.periods:
            return tuple(self._case_of_period(year) for year in self.periods)
        return (Case("", None, self),)

    def _case_of_period(self, year: int) -> Case:
        period = self.periods[year]
        own, whole = period.spec.economics, self.spec.economics
        weights = {"cost": own.present_value_factor / whole.present_value_factor, "investment": 1.0, "npv": 1.0}
        built_in = {kpi: weight for kpi, weight in weights.items() if kpi not in self.spec.kpis}
        return Case("", year, period, built_in, own.years / whole.years)

    def with_cases(self, studies: Sequence["Study"]) -> "Study":
        """With these plain studies in place of those of its cases, in the same order."""
        if self.scenarios:
            each = len(studies) // len(self.scenarios)
            scenarios = {
                name: scenario.with_cases(studies[number * each : (number + 1) * each])
                for number, (name, scenario) in enumerate(self.scenarios.items())
            }
            return replace(self, scenarios=scenarios)
        if self.spec.pathway is not None:
            return replace(self, periods=dict(zip(self.spec.pathway.periods, studies, strict=True)))
        (plain,) = studies
        return plain

    @property
    def baseline_costs(self) -> list[float] | None:
        """The baseline's cost in each case. None until it has been operated."""
        costs = [case.study.baseline.cost for case in self.cases if case.study.baseline is not None]
        return costs or None

    def with_baseline_costs(self, costs: Sequence[float]) -> "Study":
        cases = zip(self.cases, costs, strict=True)
        return self.with_cases([replace(case.study, baseline=Baseline(cost)) for case, cost in cases])

    def with_baseline_study(self, own: "Study | None") -> "Study":
        """Each of its scenarios gets its part too, so that it can be appraised alone."""
        scenarios = {
            name: each.with_baseline_study(own and own.scenarios[name]) for name, each in self.scenarios.items()
        }
        return replace(self, scenarios=scenarios, baseline_study=own)

    @property
    def for_baseline(self) -> "Study":
        """The study in which the baseline is operated."""
        if self.baseline_study is None:
            return self
        costs = self.baseline_costs
        return self.baseline_study if costs is None else self.baseline_study.with_baseline_costs(costs)

    def changed(self, change: Callable[[Spec], Spec]) -> "Study":
        """With this change to its own description, and to that of every case."""
        scenarios = {name: each.changed(change) for name, each in self.scenarios.items()}
        periods = {year: each.changed(change) for year, each in self.periods.items()}
        return replace(self, spec=change(self.spec), scenarios=scenarios, periods=periods)

    @cached_property
    def period_limits(self) -> dict[Measure, Limit]:
        """The limits of `pathway`, for each period in which they hold."""
        pathway = self.spec.pathway
        if pathway is None:
            return {}
        return {
            measure_of(name)._replace(period=year): limit
            for year in pathway.periods
            for name, limit in pathway.limits_in(year).items()
        }

    @cached_property
    def vintages(self) -> dict[str, Sized]:
        """On a pathway, what is bought in some year: each vintage of a free size, and each fixed size."""
        return {name: plant for name, plant in self.plants.items() if plant.vintage and not plant.size_follows}

    @cached_property
    def named_plants(self) -> list[str]:
        """The plants as the study file names them: without vintages, and without the parts of a technology."""
        return [
            name
            for name, plant in self.plants.items()
            if (plant.vintage is None or plant.vintage.plant == name) and not name.startswith(f"{plant.part_of}.")
        ]

    @cached_property
    def index(self) -> pd.DatetimeIndex:
        return self.spec.time.index()

    @property
    def series(self) -> pd.DataFrame:
        return pd.DataFrame(dict(self.arrays), index=self.index)

    @cached_property
    def yearly_hours(self) -> Array:
        """The hours of a year that each step stands for."""
        time = self.spec.time
        return np.full(time.steps, time.step_hours * time.yearly_scale)

    @cached_property
    def plants(self) -> dict[str, Sized]:
        """The components that have a size."""
        return {name: c for name, c in self.spec.components.items() if isinstance(c, Sized) and c.has_size}

    @cached_property
    def design_variables(self) -> dict[str, SizeRange]:
        return {name: plant.size for name, plant in self.plants.items() if isinstance(plant.size, SizeRange)}

    @cached_property
    def kpis(self) -> dict[str, KpiDefinition]:
        """The standard KPIs, the users' own, then the other built-in ones that the study asks for."""
        return kpis_of(self.spec)

    def size_unit(self, name: str) -> str:
        plant, units = self.plants[name], self.spec.units
        return plant.size_unit or (units.energy if isinstance(plant, Storage) else units.power)

    def size_root(self, name: str) -> str:
        """The plant whose size this one's follows, which is itself unless its size is tied."""
        size = self.plants[name].size
        return self.size_root(size.of) if isinstance(size, TiedSize) else name

    def all_sizes(self, chosen: Mapping[str, float]) -> dict[str, float]:
        """The size to be bought of every plant. A design variable that is not chosen takes its least value."""
        problems = []
        for name, size in chosen.items():
            if name not in self.plants or self.plants[name].size_follows:
                problems.append(Problem(self.why_no_size(name), ("size",)))
            elif not (math.isfinite(size) and size >= 0):
                problems.append(Problem(f"{size} is no size. Give a number of 0 or more.", ("size", name)))
        if problems:
            raise InputError(problems)
        return {name: self._size(name, chosen) for name in self.plants}

    def why_no_size(self, name: str) -> str:
        """The message for a name under which no size can be chosen."""
        family = name.partition("@")[0]
        vintages = [own for own, plant in self.vintages.items() if plant.vintage and plant.vintage.plant == family]
        if vintages:
            return f"there is no vintage '{name}'. Each is built at the start of a period: {', '.join(vintages)}."
        free = [own for own, plant in self.plants.items() if not plant.size_follows]
        return unknown("component with a size of its own named", name, free)

    def built_plants(self, chosen: Mapping[str, float]) -> list[str]:
        """Those that a design buys. A part counts to its plant, and what exists already does not count."""
        sizes = self.all_sizes({name: size for name, size in chosen.items() if not self.plants[name].size_follows})
        bought = [name for name, plant in self.plants.items() if sizes[name] > 0]
        # A part's size follows all that stands of its plant, so it says nothing of what is bought.
        own = [name for name in bought if not (self.plants[name].part_of and self.plants[name].size_follows)]
        return list(dict.fromkeys(self.plants[name].part_of or name for name in own))

    def _size(self, name: str, chosen: Mapping[str, float]) -> float:
        size = self.plants[name].size
        if name in chosen:
            return float(chosen[name])
        if isinstance(size, TiedSize):
            return size.factor * (self._size(size.of, chosen) + self.plants[size.of].existing)
        if isinstance(size, PooledSize):
            return sum((self._size(vintage, chosen) for vintage in size.vintages), 0.0)
        if isinstance(size, SizeRange):
            return 0.0 if size.min == 0 else (size.choices or [size.least_built])[0]
        return size or 0.0
