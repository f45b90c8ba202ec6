"""Metamorphic tests: what must hold between the answers to related questions. They need no second solver."""

import copy
import json
import logging
import random
import traceback
from collections import Counter
from dataclasses import asdict
from math import inf
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

from exerfront.design import evaluate
from exerfront.dispatch import InfeasibleError, SolverError
from exerfront.study import InputError

from . import variants
from .checker import SLACK
from .comparison import PATHS, Finding, compiling_once, is_unbounded, loaded
from .ownership import is_free, stretches
from .reading import curves_in
from .risk import plain_kpi

# Changes that keep the optimum are made all at once, in one solve. Only where that fails is each tried by itself.
KEEPING = "halved_step_without_switching+useless_plant+scaled_money+scaled_power+reordered+renamed"
KEEPING_THE_GAP = "twin_scenarios+one_period"
RELAXING = ("optional_plant+wider_ranges", "relaxed_limit", "halved_step")
RELATIONS = ("evaluated", "decomposed", KEEPING, KEEPING_THE_GAP, *RELAXING)
DECOMPOSED_SHARE = 0.15  # of the studies. The second solver sees the rest of that path
MOST_YEARS = 40  # what an annuity of 1 is worth at most, in the drawn studies


class Answer(NamedTuple):
    """Where a result says that the least lies. An NPV counts as its negative."""

    ending: str
    bound: float = -inf
    value: float = inf
    slack: float = 0.0
    result: object = None

    def is_above(self, other):
        """Whether it is proven that its least is above a value that the other has reached."""
        return self.bound - self.slack > other.value + other.slack

    def __str__(self):
        return f"{self.ending} [{self.bound:.9g}, {self.value:.9g}]"


def broken_relations(trial, relations=RELATIONS, tally=None):
    """All that is wrong. `tally` counts which relations applied, to show that the test is not an empty one."""
    tally = Counter() if tally is None else tally
    try:
        study = loaded(trial)
    except InputError as error:
        return [Finding("load", "refused", str(error))]
    findings = []
    with patch.object(logging.getLogger("exerfront.design.optimum"), "warning"), compiling_once():
        try:
            plain = _optimum(study, trial)
        except Exception as error:
            return [_crash("evaluated", error)]
        tally["optimise", plain.ending] += 1
        for relation in relations:
            findings += _findings(relation, study, trial, plain, tally)
    return findings


def _findings(relation, study, trial, plain, tally):
    check = {"evaluated": _against_designs, "decomposed": _by_decomposition}.get(relation, _against_variant)
    try:
        found = [Finding(relation, *fault) for fault in check(relation, study, trial, plain, tally)]
    except Exception as error:
        found = [_crash(relation, error)]
    if not found or "+" not in relation:
        return found
    return [each for name in relation.split("+") for each in _findings(name, study, trial, plain, Counter())] or found


def _crash(relation, error):
    place = traceback.extract_tb(error.__traceback__)[-1]
    return Finding(relation, f"{type(error).__name__} in {place.name}", str(error))


def _answer(solve, kpi, gap, unit=1.0):
    try:
        result = solve()
    except InfeasibleError:
        return Answer("infeasible", inf, inf)
    except SolverError as error:
        if "it is not proven that there is none" not in str(error):
            raise
        return Answer("no design")
    except InputError as error:
        if not is_unbounded(error):
            raise
        return Answer("unbounded")
    value = float(result.kpis[kpi]) * (-1 if kpi == "npv" else 1) / unit
    slack = SLACK * _gross(result, kpi) / unit
    if result.gap is None or result.gap == inf or (result.gap > gap and abs(value) <= slack):
        return Answer("no bound", -inf, value, slack, result)
    is_proven = result.gap * abs(value) <= gap * abs(value) + slack
    return Answer("proven" if is_proven else "wider gap", value - result.gap * abs(value), value, slack, result)


def _gross(result, kpi):
    """The KPI's parts without their signs: the measure of rounding errors."""
    if kpi == "investment":
        return abs(float(result.kpis[kpi]))
    parts = result.breakdown
    gross = float(parts["value"][parts["kpi"] == ("cost" if kpi == "npv" else plain_kpi(kpi))].abs().sum())
    return gross * MOST_YEARS if kpi == "npv" else max(gross, abs(float(result.kpis[kpi])))


def _optimum(study, trial, unit=1.0, path="optimise"):
    return _answer(lambda: PATHS[path].run(study, trial), trial.minimise, PATHS[path].gap(trial), unit)


def _evaluated(study, trial, sizes, unit=1.0):
    """To a gap of 0, so that the bound holds for the NPV and the investment too."""
    steered = "cost" if trial.minimise in ("npv", "investment") else trial.minimise
    return _answer(lambda: evaluate(study, sizes, minimise=steered, gap=0), trial.minimise, 0, unit)


def _against_designs(_, study, trial, plain, tally):
    """The optimum's sizes give its value again, and no design that keeps the limits lies below its bound."""
    designs = [trial.sizes]
    if plain.result is not None:
        best = {name: float(plain.result.sizes[name]) for name in trial.sizes}
        again = _evaluated(study, trial, best)
        tally["evaluated", "optimum"] += 1
        if again.is_above(plain):
            yield "the optimum's sizes are worse", f"{plain}, but {best} give {again}"
        designs = [best, *designs, *_neighbours(trial, best)]
    for sizes in designs:
        found = again if plain.result is not None and sizes is best else _evaluated(study, trial, sizes)
        if found.result is None or not _keeps_limits(found.result, trial):
            continue
        tally["evaluated", "designs"] += 1
        if plain.is_above(found):
            yield "a design lies below the bound", f"{plain}, but {sizes} give {found}"
        if plain.ending == "no design":
            yield "no design", f"but {sizes} give {found}"


def _neighbours(trial, best):
    """The optimum with one size moved: a little, to anywhere in its range, and to zero or its least."""
    generator = random.Random(trial.seed)
    parts = trial.study["components"]
    curved = [name for name in best if curves_in(parts[name])]
    for kind in ("near", "anywhere", "least") if best else ():
        name = generator.choice(curved if curved and kind != "least" else list(best))
        allowed = stretches(parts[name]["size"], 3 * max(best[name], trial.sizes[name]) or inf)
        built = [stretch for stretch in allowed if stretch[1] > 0] or allowed
        low, high = allowed[0] if kind == "least" else generator.choice(built)
        wanted = {
            "near": best[name] * generator.uniform(0.9, 1.1),
            "anywhere": generator.uniform(low, high),
            "least": 0,
        }
        if (size := min(max(wanted[kind], low), high)) != best[name]:
            yield best | {name: size}


def _keeps_limits(result, trial):
    kpis = result.kpis
    return all(kpis[kpi] <= limit if side == "max" else kpis[kpi] >= limit for kpi, side, limit in trial.all_limits)


def _by_decomposition(_, study, trial, plain, tally):
    if random.Random(trial.seed).random() < DECOMPOSED_SHARE and any(map(is_free, trial.study["components"].values())):
        other = _optimum(study, trial, path="benders")
        tally["decomposed", other.ending] += 1
        if other.is_above(plain) or plain.is_above(other):
            yield "another optimum", f"{plain} became {other}"


def _against_variant(relation, study, trial, plain, tally):
    changed, unit, applied = variant_of(trial, relation)
    if not applied or plain.ending == "unbounded":
        return
    tally.update(("applied", name) for name in applied)
    other_study = study if changed.study == trial.study and "reordered" not in applied else loaded(changed)
    other = _optimum(other_study, changed, unit)
    figures = f"{plain} became {other}"
    if other.is_above(plain) or (other.ending == "no design" and plain.result is not None):
        yield "worse", figures
    if any(name in relaxing.split("+") for name in applied for relaxing in RELAXING):
        return
    if plain.is_above(other) or (other.ending == "unbounded" and plain.bound > -inf and trial.minimise in _MEANS):
        yield "better", figures
    if relation in (KEEPING_THE_GAP, *KEEPING_THE_GAP.split("+")) and plain.result is not None:
        if plain.bound > -inf and other.bound == -inf:
            yield "gap lost", figures
        if plain.ending == "proven" and other.value - trial.gap * abs(other.value) > plain.value + 2 * plain.slack:
            yield "dearer design", figures
    before, after = _evaluated(study, trial, trial.sizes), _evaluated(other_study, changed, changed.sizes, unit)
    if before.is_above(after) or after.is_above(before):
        yield "another operation", f"{before} became {after}"


_MEANS = ("cost", "cexc", "co2", "npv", "investment")


def variant_of(trial, relation):
    """The changed trial, the factor on its KPI, and the names of the changes that apply."""
    changed = SimpleNamespace(**json.loads(json.dumps(asdict(trial))))  # a copy that shares nothing, not even within
    unit, applied = 1.0, []
    for name in relation.split("+"):
        attempt = copy.deepcopy(changed)
        if (factor := getattr(variants, name)(attempt, random.Random(f"{name} {trial.seed}"))) is not None:
            changed, unit = attempt, unit * factor
            applied.append(name)
    return type(trial)(**vars(changed)), unit, applied
