"""What scenarios cost: ten against one in `evaluate` and in a campaign, and `optimise` beside PyPSA's.

    python benchmarks/uncertainty.py evaluate|campaign|pypsa [STUDY] [--evaluations N] [--minimise cost_cvar]

Times are processor seconds, of all threads and workers. The study, by default `five-winters`, has `uncertainty`. Its
scenarios are repeated with `--vary` 10 % higher each time until there are ten. `pypsa` takes them as they are, and
gives both tools the study without minimum loads and with each investment at its average for half the largest size, as
PyPSA's stochastic optimisation is linear. PyPSA is no dependency: install it beside Exerfront to run this.
"""

import argparse
import importlib.util
import logging
import os
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from itertools import count, islice
from typing import Any

import pandas as pd

from exerfront.design import evaluate, optimise, run
from exerfront.dispatch.model.ledger import plant_entries
from exerfront.dispatch.model.parameters import Design
from exerfront.study import Study
from exerfront.study.core.components import Converter, Demand, Export, Import, Renewable, Storage
from exerfront.study.load import StudyFile
from exerfront.study.uncertainty.members import reduced

_SCENARIOS = 10
_ROUNDS = 5
_PYPSA_SERIES = {
    "Load": ("p_set",),
    "Generator": ("marginal_cost", "p_max_pu"),
    "Link": ("efficiency", "efficiency2", "marginal_cost"),
}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    before = sum(os.times()[:4])
    return work(), sum(os.times()[:4]) - before


def ten_scenarios(file: StudyFile, key: str) -> Study:
    studies = ((step, file.load(overrides={key: f"+{10 * step}%"})) for step in count())
    each = ((f"{name} +{10 * step}%", member) for step, study in studies for name, member in study.scenarios.items())
    members = dict(islice(each, _SCENARIOS))
    return reduced(replace(file.load(), scenarios=members), dict.fromkeys(members, 1.0))


def measure_evaluate(study: Study) -> dict[str, Any]:
    """The medians of several rounds, as each takes only seconds."""
    sizes = {name: 0.6 * size.max for name, size in study.design_variables.items()}
    gap, rounds = evaluate(study, sizes).gap, []  # the imports count for neither
    for _ in range(_ROUNDS):
        started = time.perf_counter()
        _, alone = timed(lambda: [evaluate(member, sizes) for member in study.scenarios.values()])
        between = time.perf_counter()
        _, seconds = timed(lambda: evaluate(study, sizes))
        wall = _SCENARIOS * (time.perf_counter() - between) / (between - started)
        one = alone / _SCENARIOS
        rounds.append({"one, the mean of the ten": one, "ten": seconds, "ratio": seconds / one, "in wall time": wall})
    return pd.DataFrame(rounds).median().to_dict() | {"gap": gap}


def measure_campaign(study: Study, evaluations: int | None) -> dict[str, Any]:
    """Neither proves bounds on its front, which only a campaign of one scenario could."""
    found: dict[str, Any] = {}
    for label, subject in {"one": next(iter(study.scenarios.values())), "ten": study}.items():
        with tempfile.TemporaryDirectory() as folder:
            campaign, seconds = timed(
                lambda s=subject, out=folder: run(s, out, workers=2, evaluations=evaluations, bounds=0)
            )
            errors = campaign.screening_error.reindex(campaign.objectives)["max"]
            found[label] = {
                "seconds": round(seconds, 1),
                "worker seconds": {kind: round(spent, 1) for kind, spent in campaign.info["worker_seconds"].items()},
                "verified": campaign.info["verified"],
                "front": len(campaign.front),
                "worker MB": round(campaign.history["megabytes"].iloc[-1]),
                "largest screening error": errors.round(4).to_dict(),
            }
    return found | {"ratio": found["ten"]["seconds"] / found["one"]["seconds"]}


def linear(study: Study) -> Study:
    design, components = Design.of(study, {}), dict(study.spec.components)
    for name, size in study.design_variables.items():
        changes: dict[str, Any] = {"investment": float(design.value(study.plants[name].investment, name, size.max / 2))}
        if isinstance(components[name], Converter):
            changes |= dict.fromkeys(("min_load", "min_up_time", "min_down_time", "start_cost"), 0.0)
        components[name] = components[name].model_copy(update=changes)
    members = {name: linear(member) for name, member in study.scenarios.items()}
    return replace(study, spec=study.spec.model_copy(update={"components": components}), scenarios=members)


def pypsa_parts(study: Study) -> dict[tuple[str, str], dict[str, Any]]:
    """One scenario's components, as PyPSA's users would write them."""
    design, parts = Design.of(study, {}), {}
    for name, part in study.spec.components.items():
        yearly, most, paid, sized = 0.0, 0.0, 0.0, {}
        if not isinstance(part, Demand | Import | Export):
            if name not in study.design_variables:
                raise SystemExit(f"{name}: only plants with a free size are translated to PyPSA. Give it one.")
            yearly = sum(entry.rate for entry in plant_entries(design, name, 1.0) if entry.kpi == "cost")
            most, paid = study.design_variables[name].max, design.value(study.plants[name].variable_cost)
            sized = {"p_nom_extendable": True, "p_nom_max": most, "capital_cost": yearly, "marginal_cost": paid}
        match part:
            case Demand():
                parts["Load", name] = {"bus": part.bus, "p_set": design.demand(part)}
            case Import() | Export():
                sign, power = (1 if isinstance(part, Import) else -1), part.max_power or 1e6
                price = sign * design.value(part.price)
                parts["Generator", name] = {"bus": part.bus, "sign": sign, "p_nom": power, "marginal_cost": price}
            case Renewable():
                parts["Generator", name] = {"bus": part.bus, "p_max_pu": design.value(part.profile), **sized}
            case Converter():
                # Sized by an output whose ratio may vary, so that output is port 0 and the link runs backwards.
                others = [bus for bus in (*part.inputs, *part.outputs) if bus != part.sized_bus]
                link = {"bus0": part.sized_bus, "p_min_pu": -1, "p_max_pu": 0, **sized, "marginal_cost": -paid}
                for port, bus in enumerate(others, 1):
                    ratio = design.ratio(name, bus) * (1 if bus in part.inputs else -1)
                    link |= {f"bus{port}": bus, f"efficiency{port if port > 1 else ''}": ratio}
                parts["Link", name] = link
            case Storage():
                rate = float(design.storage_rate(name, True))
                parts["StorageUnit", name] = sized | {
                    "bus": part.bus,
                    "p_nom_max": most * rate,
                    "capital_cost": yearly / rate,
                    "max_hours": 1 / rate,
                    "standing_loss": part.loss_per_hour,
                    "efficiency_store": part.charge_efficiency,
                    "efficiency_dispatch": part.discharge_efficiency,
                    "cyclic_state_of_charge": True,
                }
    return parts


def pypsa_optimum(study: Study, minimise: str, method: str) -> float:
    assert study.spec.uncertainty is not None
    network, horizon = importlib.import_module("pypsa").Network(), study.spec.time
    network.set_snapshots(pd.RangeIndex(horizon.steps))
    network.snapshot_weightings.loc[:, :] = horizon.step_hours
    network.snapshot_weightings["objective"] = study.yearly_hours
    network.add("Bus", list(study.spec.buses))
    scenarios = {name: pypsa_parts(member) for name, member in study.scenarios.items()}
    for (kind, name), figures in next(iter(scenarios.values())).items():
        varying = {
            key: pd.Series(figures[key], network.snapshots) for key in _PYPSA_SERIES.get(kind, ()) if key in figures
        }
        network.add(kind, name, **figures | varying)
    network.set_scenarios(study.weights)
    for scenario, parts in scenarios.items():
        for (kind, name), figures in parts.items():
            for key in figures.keys() & _PYPSA_SERIES.get(kind, ()):
                network.components[kind].dynamic[key][scenario, name] = figures[key]
    if minimise == "cost_cvar":
        network.set_risk_preference(alpha=1 - study.spec.uncertainty.tail, omega=1.0)
    options = {"solver": method, "run_crossover": "off", "output_flag": False}
    network.optimize(solver_name="highs", io_api="direct", solver_options=options)
    return float(network.objective)


def measure_pypsa(study: Study, minimise: str, method: str, gap: float) -> dict[str, Any]:
    for module in ("pypsa", "exerfront.dispatch.size_search.share_limits", "tsam"):
        importlib.import_module(module)  # the imports count for neither
    logging.disable(logging.WARNING)
    result, ours = timed(lambda: optimise(study, minimise, gap=gap))
    found = {"Exerfront": result.kpis[minimise], "its gap": result.gap, "its seconds": ours}
    print(found, flush=True)
    with warnings.catch_warnings(action="ignore"):
        value, theirs = timed(lambda: pypsa_optimum(study, minimise, method))
    return found | {"PyPSA": value, "PyPSA's seconds": theirs, "times faster": theirs / ours}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("evaluate", "campaign", "pypsa"))
    parser.add_argument("study", nargs="?", default="five-winters")
    parser.add_argument("--vary", default="components.gas_grid.price")
    parser.add_argument("--evaluations", type=int)
    parser.add_argument("--minimise", choices=("cost", "cost_cvar"), default="cost")
    parser.add_argument("--method", choices=("simplex", "ipm"), default="simplex", help="HiGHS's, for PyPSA.")
    parser.add_argument("--gap", type=float, default=0.005)
    options = parser.parse_args()
    if options.what == "pypsa" and importlib.util.find_spec("pypsa") is None:
        parser.error("PyPSA is not installed. Install it beside Exerfront.")
    file = StudyFile(options.study)
    if not file.load().scenarios:
        parser.error(f"{options.study} has no uncertainty. Give a study with one, such as five-winters.")
    if options.what == "pypsa":
        found = measure_pypsa(linear(file.load()), options.minimise, options.method, options.gap)
    elif options.what == "evaluate":
        found = measure_evaluate(ten_scenarios(file, options.vary))
    else:
        found = measure_campaign(ten_scenarios(file, options.vary), options.evaluations)
    for name, value in found.items():
        print(f"{name}: {value:.6g}" if isinstance(value, float) else f"{name}: {value}")


if __name__ == "__main__":
    main()
