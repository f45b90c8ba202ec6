"""Runs a trial through each of Exerfront's paths, and holds what comes back against the second solver."""

import json
import logging
import traceback
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache
from math import inf
from unittest.mock import patch

from exerfront.design import evaluate, optimise
from exerfront.dispatch import InfeasibleError, SolverError
from exerfront.dispatch.compiler import formulation
from exerfront.dispatch.settings import DEFAULT_SETTINGS, SolverSettings
from exerfront.dispatch.sizing_settings import SizingSettings
from exerfront.study import InputError, load
from exerfront.study.reading.draft import Draft

from .checker import SLACK, Claim, faults_of
from .matrices import UndecidedError
from .ownership import is_free, stretches
from .risk import SHARES, plain_kpi
from .second_solver import optimum

HURRIED = {
    "most_iterations": 12,
    "most_rounds": 2,
    "sliver_trials": 1,
    "iterations_per_trial": 2,
    "most_curve_nodes": 8,
    "typical_day_rounds": 1,
    "start_iterations": 4,
    "start_rounds": 1,
}


def _evaluate(study, trial, gap, **path):
    prices = {"co2_price": trial.co2_price, "exergy_price": trial.exergy_price}
    return evaluate(study, trial.sizes, minimise=trial.minimise, **prices, gap=gap, time_limit=trial.time_limit, **path)


def _optimise(study, trial, gap, **path):
    return optimise(study, trial.minimise, limits=trial.limits, gap=gap, **path)


def _as_on_a_long_horizon(trial, is_hurried):
    """Blocks, windows and Benders on a few steps, and no branch and bound on sizes and switching together."""
    sizing = SizingSettings(benders_from_rows=0, benders_from_days=0, most_indicators=0)
    if is_hurried:  # a bound must hold wherever the method stops
        sizing = replace(sizing, **HURRIED)
    lengths = {"block_steps": trial.block_steps, "window_steps": trial.block_steps}
    return SolverSettings(decompose_from_rows=0, fewest_blocks=1, **lengths, sizing=sizing)


@dataclass(frozen=True)
class Route:
    command: object
    is_long: bool = False
    least_gap: float = 0.0
    """With a gap of 0, the long paths hand over to the short ones."""
    arguments: dict = field(default_factory=dict)

    def gap(self, trial):
        return max(trial.gap, self.least_gap)

    def run(self, study, trial, is_hurried=True):
        # The public functions take no settings, so the defaults are changed while they run.
        settings = vars(_as_on_a_long_horizon(trial, is_hurried)) if self.is_long else {}
        try:
            with (
                patch.dict(vars(DEFAULT_SETTINGS), settings),
                patch.dict(SolverSettings.__init__.__kwdefaults__, settings),
            ):
                return self.command(study, trial, self.gap(trial), **self.arguments)
        except SolverError:
            if not (self.is_long and is_hurried):
                raise
        return self.run(study, trial, is_hurried=False)


PATHS = {
    "fast": Route(_evaluate),
    "reference": Route(_evaluate, arguments={"reference": True}),
    "blocks": Route(_evaluate, is_long=True, least_gap=1e-6),
    "optimise": Route(_optimise),
    "benders": Route(_optimise, is_long=True, least_gap=5e-3),
}


@dataclass(frozen=True)
class Finding:
    path: str
    kind: str
    detail: str

    def __str__(self):
        return f"{self.path}: {self.kind}: {self.detail}"


def loaded(trial):
    """As from a file, but for the YAML parser, which would take a twentieth of a run's time."""

    def read_document(file, _):
        return Draft(json.loads(json.dumps(trial.study)), file), ""

    with patch.object(load, "read_document", read_document):
        return load.load_study(__file__)


def claim_of(result):
    if result.study.scenarios:
        scenarios = {name: claim_of(member) for name, member in result.scenarios.items()}
        return Claim(result.sizes.to_dict(), {}, {}, result.kpis.to_dict(), scenarios)
    flows, contents = ({key: table[key].to_numpy() for key in table} for table in (result.flows, result.contents))
    return Claim(result.sizes.to_dict(), flows, contents, result.kpis.to_dict())


def findings_of(trial, paths=PATHS, tally=None):
    """All that is wrong. `tally` counts how the runs ended, to show that the test is not an empty one."""
    tally = Counter() if tally is None else tally
    try:
        study = loaded(trial)
    except InputError as error:
        return [Finding("load", "refused", str(error))]

    @cache
    def truth(command, minimise, presolve):
        if command is _evaluate:
            parts = trial.study["components"].items()
            least = {name: stretches(part["size"], inf)[0][0] for name, part in parts if is_free(part)}
            return optimum(
                trial.study, replace(trial, minimise=minimise).weights, least | trial.sizes, presolve=presolve
            )
        return optimum(trial.study, {minimise: 1}, limits=trial.all_limits, presolve=presolve)

    findings, compile_once = [], compiling_once()
    for path in paths:
        route = PATHS[path]
        with patch.object(logging.getLogger("exerfront.design.optimum"), "warning") as warn, compile_once:
            try:
                answer = route.run(study, trial)
            except Exception as error:
                answer = error
        warnings = str(warn.call_args_list)
        # One scenario without a bound is reason to refuse, though the worst case may have one. The mean shows it.
        minimise = plain_kpi(trial.minimise) if is_unbounded(answer) else trial.minimise
        # The second solver uses HiGHS too. Where it is the one in doubt, it tries again without presolve.
        for presolve in (True, False):
            try:
                ending, faults = _judged(trial, route, answer, warnings, truth(route.command, minimise, presolve))
            except UndecidedError as error:
                ending, faults = "undecided", [("second solver undecided", str(error))]
            if not any(kind.startswith("second solver") for kind, _ in faults):
                break
        tally[path, ending] += 1
        findings += [Finding(path, *fault) for fault in faults]
    return findings


def compiling_once():
    """The paths would compile the same study again and again, which is a fifth of a run's time."""
    models, compile_model = {}, formulation.CompiledModel

    def compiled(study):
        key = (study.spec.model_dump_json(), *((name, each.tobytes()) for name, each in study.arrays.items()))
        if key not in models:
            models[key] = compile_model(study)
        return models[key]

    return patch.object(formulation, "CompiledModel", compiled)


def is_unbounded(answer):
    return isinstance(answer, InputError) and "no bound" in str(answer)


def study_is_out_of_scale(trial, answer):
    return "uncertainty" in trial.study and "is out of scale, so sizes above" in str(answer)


def _judged(trial, route, answer, warnings, best):
    if isinstance(answer, InfeasibleError):
        return "infeasible", [("false infeasible", f"{best.value:.9g} can be reached. {answer}")] * (best.value < inf)
    if is_unbounded(answer):
        return "unbounded", [("false unbounded", f"the optimum is {best.value:.9g}. {answer}")] * (
            not best.is_unbounded
        )
    is_open = best.value == inf and not best.is_exact
    if isinstance(answer, SolverError) and is_open and "no bound holds for all sizes" in str(answer):
        return "no claim", []  # where a curve steers the operation, neither solver can prove that there is no design
    if isinstance(answer, SolverError) and best.value == inf and study_is_out_of_scale(trial, answer):
        return "no claim", []  # the manual's exception: with scenarios, sizes out of scale are not searched
    if isinstance(answer, Exception):
        place = traceback.extract_tb(answer.__traceback__)[-1]
        return "error", [(f"{type(answer).__name__} in {place.name}", f"the optimum is {best.value:.9g}. {answer}")]
    claim = claim_of(answer)
    broken, gross = faults_of(trial.study, claim)
    if broken:
        return "wrong", [("broken rule", "; ".join(broken[:3]))]
    is_design = route.command is _evaluate
    weights = trial.weights if is_design else {trial.minimise: 1}
    value = sum(claim.kpis[kpi] * weight for kpi, weight in weights.items())
    slack = SLACK * max(best.gross, sum(gross[kpi] * weight for kpi, weight in weights.items()))
    figures, faults = f"value {value:.9g}, gap {answer.gap}, optimum {best.value:.9g}", []
    for kpi, side, limit in () if is_design else trial.all_limits:
        if (claim.kpis[kpi] - limit) * (1 if side == "max" else -1) > SLACK * gross.get(kpi, 1):
            if kpi in SHARES and side == "max" and f"limits.{kpi}.max" in warnings:  # the manual's exception
                return "warned of a limit", faults
            faults.append(("broken limit", f"{kpi} is {claim.kpis[kpi]:.9g}, and its {side} {limit}"))
    if is_design and any(claim.sizes[name] != size for name, size in trial.sizes.items()):
        faults.append(("other sizes", f"{claim.sizes}"))
    if answer.gap is not None and value - answer.gap * abs(value) > best.value + slack:
        faults.append(("false bound", figures))
    if best.is_exact and value < best.value - slack and not faults:
        faults.append(("second solver beaten", figures))
    is_proven = answer.gap is not None and answer.gap * abs(value) <= route.gap(trial) * abs(value) + slack
    has_sizes = any(map(is_free, trial.study["components"].values()))
    # The manual lets the others end with a wider gap.
    must_prove = (not route.is_long or trial.time_limit) if is_design else not (route.is_long or has_sizes)
    if must_prove and not is_proven:
        faults.append(("gap not reached", figures))
    return "proven" if is_proven else "wider gap", faults
