"""Whether an operation keeps every rule of its study, and has the KPIs that are claimed for it."""

from dataclasses import dataclass
from math import inf

import numpy as np

from .matrices import Matrices, Row, Sum
from .ownership import is_free, stretches
from .reading import Reading
from .risk import SUMS, combined, scenarios_of
from .second_solver import Model, add_either_or, overlap

SLACK = 1e-6  # by which a rule may be missed, as a share of its terms or of the usual flow


@dataclass(frozen=True)
class Claim:
    sizes: dict
    flows: dict
    """By (component, bus, direction), a power for each step."""
    contents: dict
    kpis: dict
    scenarios: dict | None = None
    """Under uncertainty, these hold the flows."""


def faults_of(study, claim):
    """What is wrong with the claim, in words, and the gross value of each KPI's terms."""
    if "uncertainty" not in study:
        return _faults_of_one(study, claim)
    faults, grosses = [], []
    for name, member in scenarios_of(study).items():
        own, gross = _faults_of_one(member, claim.scenarios[name])
        own += ["its sizes are not the design's"] * (claim.scenarios[name].sizes != claim.sizes)
        faults += [f"in {name}: {fault}" for fault in own]
        grosses.append(gross)
    gross = combined(study, grosses)
    for kpi, value in combined(study, [claim.scenarios[name].kpis for name in scenarios_of(study)]).items():
        if abs(claim.kpis[kpi] - value) > 1e-9 * gross.get(kpi, 1):
            faults.append(f"{kpi}: is {claim.kpis[kpi]:.9g}, but the scenarios give {value:.9g}")
    return faults, gross


def _faults_of_one(study, claim):
    reading = Reading(study)
    free = {name: claim.sizes[name] for name, part in reading.components.items() if is_free(part)}
    model = Model(study, free)
    faults = [f"{name}: size {size} is not allowed" for name, size in free.items() if not _may_be(reading, name, size)]
    for name, size in model.known.items():
        if not np.isclose(claim.sizes.get(name, 0), size, rtol=1e-9, atol=0):
            faults.append(f"{name}: size {claim.sizes.get(name)} is not {size}")
    x = _columns_of(model, claim)
    hidden, known = np.isnan(x), np.nan_to_num(x)
    gross = {kpi: model.gross(kpi, known) for kpi in SUMS}
    if (known < -SLACK * np.array(model.matrices.unit)).any():
        faults.append("a flow or a content is negative")
    rest = Matrices(*(list(getattr(model.matrices, key)) for key in ("low", "high", "unit", "whole")))
    rest.keep("one", Sum({0: 1}), 1, 1)
    for row in model.matrices.rows:
        usual = max((abs(factor) * rest.unit[column] for column, factor in row.terms.items() if column), default=0)
        slack = SLACK * max(row.terms.gross(known), usual)
        left = _with_known(row.terms, x)
        if len(left) > 1:
            is_whole = row.name.endswith(("starts", "_time"))
            rest.rows.append(Row(row.name, left, row.low - slack * (not is_whole), row.high + slack * (not is_whole)))
        elif not row.low - slack <= left[0] <= row.high + slack:
            faults.append(f"{row.name}: missed by {max(row.low - left[0], left[0] - row.high):.3g}")
    for rule in model.operations[0].exclusive:
        if np.isnan(both := overlap(rule, x)).any():
            _add_hidden_either_or(rest, rule, x, reading.power)
        elif both.max() > SLACK * reading.power:
            faults.append(f"{rule[0]}: both at once, by {both.max():.3g}")
    if faults:
        return faults, gross
    costs = _range_of_cost(model, rest, x) if hidden.any() else (model.sums("cost")[0].at(x),) * 2
    if costs is None:
        return [f"no switching gives these flows: {', '.join(_culprits(rest))}"], gross
    gross["cost"] += abs(costs[0] - model.sums("cost")[0].at(known))
    ranges = {kpi: (value, value) for kpi, value in model.kpis(known).items()} | {"cost": costs}
    for kpi, (least, most) in ranges.items():
        slack = SLACK * gross.get(kpi, 1)
        if not least - slack <= claim.kpis[kpi] <= most + slack:
            faults.append(f"{kpi}: is {claim.kpis[kpi]:.9g}, but the flows give {least:.9g} to {most:.9g}")
    return faults, gross


def _may_be(reading, name, size):
    allowed = stretches(reading.components[name]["size"], inf)
    return any(low * (1 - 1e-9) <= size <= high * (1 + 1e-9) for low, high in allowed)


def _columns_of(model, claim):
    """NaN stands for what a result does not show: which units run, and a study's own variables."""
    x, operation = np.full(len(model.matrices.unit), np.nan), model.operations[0]
    x[0] = 1
    for ours, theirs in ((operation.flows, claim.flows), (operation.contents, claim.contents)):
        for key, columns in ours.items():
            x[[min(column) for column in columns]] = theirs.get(key, 0)
    for peak, flows in operation.peaks:
        x[min(peak)] = max((flow.at(x) for flow in flows), default=0)
    return x


def _with_known(terms, x):
    left = Sum({column: factor for column, factor in terms.items() if np.isnan(x[column])})
    return left + sum(factor * x[column] for column, factor in terms.items() if column not in left)


def _add_hidden_either_or(rest, rule, x, power):
    for quantity in (*rule[1], *rule[2]):
        for column in map(min, quantity):
            if not np.isnan(x[column]):
                rest.low[column] = rest.high[column] = x[column] if x[column] > SLACK * power else 0
    add_either_or(rest, rule, 1e3 * max(power, np.nanmax(x[1:])))


def _range_of_cost(model, rest, x):
    """Several switchings may give the same flows. The claimed cost must lie between the cheapest and the dearest."""
    cost = _with_known(model.sums("cost")[0], x)
    for presolve in (False, True):  # HiGHS errs either way at times, and what it finds is checked against the rows
        if (cheapest := rest.minimise(cost, presolve)) is not None:
            dearest = rest.minimise(cost * -1, presolve) if len(cost) > 1 else cheapest
            return cost.at(cheapest), cost.at(dearest)
    return None


def _culprits(rest):
    """The rules without any one of which the flows would be possible."""
    for name in dict.fromkeys(row.name for row in rest.rows):
        without = rest.copy()
        without.rows = [row for row in rest.rows if row.name != name]
        if without.rows and without.minimise(Sum(), presolve=False) is not None:
            yield name
