"""The optimum of a pathway, from present values that are summed year by year.

Exerfront charges each period with annuities. Here every payment is discounted to the start from its own date, so the
two agree only if each vintage is paid exactly once. Curves may price a size, but not steer the operation.
"""

from dataclasses import replace
from math import inf

import numpy as np

from .matrices import Matrices, Sum, total
from .operation import Operation
from .ownership import Plant, _chosen, _fixed, is_free, stretches
from .reading import Reading
from .risk import scenarios_of, weightings
from .second_solver import REACH, add_either_or, overlap


def in_year(data, year):
    if isinstance(data, dict) and "by_year" in data:
        return float(np.interp(year, *zip(*sorted(data["by_year"].items()), strict=True)))
    if isinstance(data, dict):
        return {key: in_year(value, year) for key, value in data.items()}
    return [in_year(value, year) for value in data] if isinstance(data, list) else data


class Years(Reading):
    """The study with the numbers of one year. Its factors are the parts of the whole annuity that some years bear."""

    def __init__(self, study, year, first, end, grant=0.0):
        super().__init__(in_year(study, year))
        economics, start = study["economics"], study["pathway"]["periods"][0]
        self.economics, self.grant = economics, grant
        self.first, self.end = first - start, end - start
        self.share = (end - first) / economics["years"]
        self.q = 1 + economics.get("interest", 0)
        self.annuity = 1 / self._worth_of_one_a_year(economics["years"])

    def _worth_of_one_a_year(self, years):
        return sum(self.q**-year for year in range(1, years + 1))

    def _growth(self, group):
        return 1 + self.economics.get("price_change", {}).get(group, 0)

    def levelised(self, group):
        years = range(self.first + 1, self.end + 1)
        return self.annuity * sum(self._growth(group) ** (year - 1) / self.q**year for year in years)

    def capital_factor(self, lifetime):
        lifetime, r = lifetime or self.economics["years"], self._growth("capital")
        bought = list(range(self.first, self.end, lifetime))
        left = bought[-1] + lifetime - self.end
        share_left = left / lifetime
        if self.economics.get("residual") == "annuity":
            share_left = self._worth_of_one_a_year(left) / self._worth_of_one_a_year(lifetime)
        paid = sum((r / self.q) ** year for year in bought) - self.grant * (r / self.q) ** self.first
        return self.annuity * (paid - r ** bought[-1] * share_left / self.q**self.end)


class Future:
    """One scenario, with its vintages and its periods. `shared` holds the vintages of the scenarios before it."""

    def __init__(self, matrices, study, sizes, shared):
        self.matrices, self.study, self.sizes, self.shared = matrices, study, sizes, shared
        starts = study["pathway"]["periods"]
        self.ends = dict(zip(starts, [*starts[1:], starts[0] + study["economics"]["years"]], strict=True))
        self.totals = {kpi: Sum() for kpi in ("cost", "cexc", "co2", "investment")}
        self.by_period = {year: {"investment": Sum()} for year in starts}
        self.standing = {year: {} for year in starts}
        self.operations = []
        for name, part in study["components"].items():
            if {"size", "existing"} & {*part}:
                self._own(name, part)
        for year, end in self.ends.items():
            self._operate(year, end)

    def _own(self, name, part):
        vintages = {year: [] for year in self.ends}
        window = part.get("build", {})
        allowed = [year for year in self.ends if window.get("from", year) <= year <= window.get("until", year)]
        for year in allowed if is_free(part) else allowed[:1] if "size" in part else ():
            life = in_year(part.get("lifetime", inf), year) if is_free(part) else inf
            served = [period for period in self.ends if year <= period < year + life]
            plant = self._buy(name, year, self.ends[served[-1]])
            for period in served:
                vintages[period].append(plant)
        for year, end in self.ends.items():
            exists = end <= part.get("retires", inf)
            old = self._existing(name, year, end) if exists else Plant(Sum(), 0, 0, [], Sum(), Sum())
            new = total(plant.new for plant in vintages[year])
            units = [*old.units, *(unit for plant in vintages[year] for unit in plant.units)]
            self.standing[year][name] = replace(old, new=new, units=units)
            if is_free(part) and allowed and year >= allowed[0]:
                size = in_year(part["size"], year)
                self.matrices.keep(f"{name}: stands", new, size.get("min", 0), size["max"])

    def _existing(self, name, year, end):
        reading = Years(self.study, min(self.ends), year, end)
        old = _fixed(reading, name, 0)
        self.totals["cost"] += old.cost
        return old

    def _buy(self, name, year, end):
        part = in_year(self.study["components"][name], year)
        part = {key: value for key, value in part.items() if key != "existing"}
        if "lifetime" in part:
            part["lifetime"] = round(part["lifetime"])
        reading = Years(self.study | {"components": {name: part}}, year, year, end, part.get("grant", 0))
        reading.power = Reading(in_year(self.study, year)).power
        vintage = f"{name}@{year}"
        if not is_free(part):
            plant = _fixed(reading, name, part["size"])
        elif self.sizes is not None:
            plant = _fixed(reading, name, self.sizes.get(vintage, 0))
        elif vintage in self.shared and year < self.study["pathway"].get("adapts_from", inf):
            plant = self.shared[vintage]
        else:
            allowed = stretches(part["size"] | {"min": 0}, inf)
            plant = self.shared[vintage] = _chosen(self.matrices, reading, name, allowed)
            assert plant.is_exact
        self.totals["cost"] += plant.cost
        self.totals["cexc"] += plant.cexc * reading.share
        if not isinstance(price := part.get("investment", 0), dict):
            paid = plant.new * (price * (1 - reading.grant) * reading._growth("capital") ** reading.first)
            self.totals["investment"] += paid
            self.by_period[year]["investment"] += paid
        return plant

    def _operate(self, year, end):
        reading = Years(self.study, year, year, end)
        operation = Operation(self.matrices, reading, self.standing[year], {})
        self.operations.append(operation)
        self.totals["cost"] += operation.yearly["cost"]
        for kpi in ("cexc", "co2"):
            self.totals[kpi] += operation.yearly[kpi] * reading.share
        self.by_period[year]["co2"] = operation.yearly["co2"]


def pathway_optimum(study, kpi, sizes=None):
    """The least mean of a KPI, or infinity. With `sizes`, the limits are not held, as in `evaluate`.

    Limits may be on CO2 and, where no price is a curve, on the investment. Scenarios may not change what a size costs.
    """
    matrices, shared = Matrices(), {}
    futures = [Future(matrices, member, sizes, shared) for member in scenarios_of(study).values()]
    (weights,) = weightings(study, kpi)

    def mean(sums):
        return total(terms * weight for terms, weight in zip(sums, weights, strict=True))

    if sizes is None:
        for name, limit in study.get("limits", {}).items():
            matrices.keep("limit", mean(future.totals[name] for future in futures), high=limit["max"])
        held = {}
        stated = sorted(study["pathway"].get("limits", {}).items())
        for year in study["pathway"]["periods"]:
            held |= {name: limit for since, limits in stated if since <= year for name, limit in limits.items()}
            for name, limit in held.items():
                matrices.keep("limit", mean(future.by_period[year][name] for future in futures), high=limit["max"])
    objective = mean(future.totals[kpi] for future in futures)
    waiting = [rule for future in futures for operation in future.operations for rule in operation.exclusive]
    while (x := matrices.minimise(objective)) is not None:
        broken = [rule for rule in waiting if overlap(rule, x).any()]
        if not broken:
            return objective.at(x)
        for rule in broken:
            add_either_or(matrices, rule, REACH * matrices.unit[min(rule[1][0][0])])
        waiting = [rule for rule in waiting if all(rule is not other for other in broken)]
    return inf
