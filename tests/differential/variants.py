"""Changes to a trial whose effect on its optimum is known.

Each takes a copy of the trial and a random generator, and changes the copy. It returns by what factor the minimised KPI
changes, or None where it does not apply.
"""

import json
import math

from .ownership import is_free
from .reading import curves_in
from .risk import SHARES, plain_kpi

MONEY = ("cost", "investment", "npv")
PRICES = (
    *("price", "peak_price", "investment", "variable_cost", "start_cost", "cost", "proceeds"),
    *("feed_in_tariff", "feed_in_bonus", "own_use_bonus"),
)
AMOUNTS = ("existing", "annual", "max_power", "min_energy", "max_energy", "start_cost")


def _times(value, factor, sizes=1.0):
    """A value times `factor`, whose curves are read at sizes that are `sizes` times as large."""
    if isinstance(value, bool) or value is None:
        return value
    if isinstance(value, int | float):
        return value * factor
    if isinstance(value, list):
        return [_times(each, factor, sizes) for each in value]
    if factor != 1 and (isinstance(value, str) or "product" in value):
        return {"product": [factor, _times(value, 1, sizes)]}
    if isinstance(value, str):
        return value
    ((kind, parts),) = value.items()
    if kind == "power_law":
        return {kind: {"a": parts["a"] * factor / sizes ** parts["b"], "b": parts["b"]}}
    if kind == "logarithmic":
        return {kind: {"a": factor * (parts["a"] - parts["b"] * math.log(sizes)), "b": factor * parts["b"]}}
    if kind in ("table", "steps", "bands", "pieces"):
        return {kind: [[at * sizes, _times(part, factor, sizes)] for at, part in parts]}
    return {kind: _times(parts, factor, sizes)}


def _entries(study):
    """Every mapping whose keys hold values."""
    yield from study["components"].values()
    yield from study.get("variables", {}).values()
    yield from study.get("regulation", {}).get("schemes", {}).values()


def _changes(study):
    """What the scenarios set, each as its mapping, its path and its last key."""
    for changes in study.get("scenarios", {}).values():
        yield from ((changes, path, path.rpartition(".")[2]) for path in list(changes))


def _scale_limits(trial, factor_of):
    trial.limits.update({kpi: limit * factor_of(kpi) for kpi, limit in trial.limits.items()})
    for kpi, sides in trial.study.get("limits", {}).items():
        sides.update({side: limit * factor_of(kpi) for side, limit in sides.items()})
    return factor_of(trial.minimise)


def scaled_money(trial, random):
    factor = random.choice([1e-3, 0.125, 7.0, 1e3])
    for entry in _entries(trial.study):
        entry.update({key: _times(entry[key], factor) for key in PRICES if key in entry})
    for changes, path, key in _changes(trial.study):
        changes[path] = _times(changes[path], factor if key in PRICES else 1)
    return _scale_limits(trial, lambda kpi: factor if plain_kpi(kpi) in MONEY else 1)


def scaled_power(trial, random):
    """By a power of two, which leaves every size on its side of a step. Or the same system, in the other unit."""
    study, is_in_megawatts = trial.study, "units" in trial.study
    factor, tonnes = random.choice([2.0**-10, 0.25, 8.0, 2.0**10]), 1.0
    if random.random() < 0.3:
        factor, tonnes = (2.0**10, 1e-3) if is_in_megawatts else (2.0**-10, 1e3)
        study["units"] = {"power": "kW" if is_in_megawatts else "MW"}
    for entry in _entries(study):
        amounts = (*AMOUNTS, "min", "max", *(["profile"] if entry.get("type") == "demand" else []))
        for key, value in entry.items():
            if key in ("inputs", "outputs"):
                entry[key] = {bus: _times(ratio, 1, factor) for bus, ratio in value.items()}
            elif key == "shift":
                value["max_power"] = _times(value["max_power"], factor)
            elif key == "size":
                is_range = isinstance(value, dict)
                if not (is_range and "of" in value):
                    entry[key] = {end: _times(at, factor) for end, at in value.items()} if is_range else value * factor
            else:
                entry[key] = _times(value, factor if key in amounts else 1, factor)
    for changes, path, _ in _changes(study):
        changes[path] = _times(changes[path], 1, factor)
    for rule in study.get("constraints", {}).values():
        rule.update({side: _times(rule[side], factor) for side in ("min", "max") if side in rule})
        for term in rule["terms"]:
            term["factor"] = _times(term.get("factor", 1), factor if {"starts", "running"} & {*term} else 1, factor)
    for sizes in (trial.sizes, *(design["sizes"] for design in study.get("designs", {}).values())):
        sizes.update({name: size * factor for name, size in sizes.items()})
    return _scale_limits(trial, lambda kpi: 1 if kpi in SHARES else factor * (tonnes if plain_kpi(kpi) == "co2" else 1))


def renamed(trial, random):
    """The new names sort in another order."""
    study = trial.study
    sections = ("components", "buses", "series", "variables", "constraints", "either_or")
    old = list(dict.fromkeys(name for section in sections for name in study.get(section, {})))
    names = {name: f"{random.choice('abcxyzÄ')}{number} x" for number, name in enumerate(old)}

    def changed(entry, key=None):
        if key in ("carrier", "type", "units", "time"):
            return entry
        if isinstance(entry, dict):
            return {changed(own): changed(value, own) for own, value in entry.items()}
        if isinstance(entry, list):
            return [changed(each) for each in entry]
        return ".".join(names.get(word, word) for word in entry.split(".")) if isinstance(entry, str) else entry

    study.update(changed(study))
    sizes = changed(trial.sizes)
    trial.sizes.clear()
    trial.sizes.update(sizes)
    return 1.0


def reordered(trial, random):
    """Every mapping is shuffled. A cycle with no calendar and no fixed level also begins a step later."""
    study, text = trial.study, json.dumps(trial.study)

    def shuffled(entry):
        if not isinstance(entry, dict):
            return entry
        return {key: shuffled(entry[key]) for key in random.sample(list(entry), len(entry))}

    for part in study["components"].values():
        if "outputs" in part:
            part.setdefault("sized_by", next(iter(part["outputs"])))
    study.update({section: shuffled(entry) for section, entry in study.items()})
    if _hours(study) < 2000 and not any(key in text for key in ("peak_period", "initial_level", "cyclic", "scenarios")):
        study["series"] = {name: values[1:] + values[:1] for name, values in study["series"].items()}
    return 1.0


def useless_plant(trial, random):
    """A dearer twin of each plain import, a buyer who takes nothing, and a store with nothing to serve.

    Now and then the store could sell a reserve, for half of what it costs.
    """
    study, size = trial.study, _peak(trial.study)
    parts = study["components"]
    ruled = json.dumps([study.get(key) for key in ("constraints", "either_or", "scenarios")])
    for name, part in list(parts.items()):
        is_plain = part["type"] == "import" and not {"max_power", "max_energy", "min_energy"} & {*part}
        if is_plain and name not in ruled and "backup" not in study["buses"][part["bus"]]:
            parts[f"{name}_twin"] = part | {"price": {"sum": [part.get("price", 0), 1e3]}}
    study["buses"]["spare"] = {"carrier": "hydrogen"}
    parts["buyer"] = {"type": "export", "bus": "spare", "price": 1e6, "max_power": 0}
    parts["spare_supply"] = {"type": "import", "bus": "spare", "price": 1e6, "co2": 100, "cexc": 1000}
    parts["spare_store"] = {"type": "storage", "bus": "spare", "size": {"max": size}, "investment": 1e6}
    if random.random() < 0.15:
        reserve = {"size_of": "spare_store", "max": {"table": [[0, 0], [size, size]]}, "proceeds": 1}
        study.setdefault("variables", {})["spare_reserve"] = reserve
    return 1.0


def twin_scenarios(trial, random):
    if "uncertainty" in trial.study:
        return None
    name, part = next(iter(trial.study["components"].items()))
    trial.study["scenarios"] = {"twin": {f"components.{name}.type": part["type"]}}
    trial.study["uncertainty"] = {"scenarios": {"base": random.choice([1, 3]), "twin": 1}}
    if trial.minimise in ("cost", "cexc", "co2"):
        trial.minimise += random.choice(["", "_worst", "_cvar"])
    return 1.0


def one_period(trial, random):
    """A pathway reads the curves of what exists and of what is bought apart, and a plain study at their sum."""
    study = trial.study
    standing = [name for name, part in study["components"].items() if "existing" in part and "size" in part]
    operating = [
        {key: value for key, value in study["components"][name].items() if key != "grant"} for name in standing
    ]
    read = json.dumps([study.get("variables"), study.get("regulation")])
    if any(curves_in(part) or "ramp" in part for part in operating) or any(f'"{name}"' in read for name in standing):
        return None
    study["pathway"] = {"periods": [2021]}
    for sizes in (trial.sizes, *(design["sizes"] for design in study.get("designs", {}).values())):
        vintages = {f"{name}@2021": size for name, size in sizes.items()}
        sizes.clear()
        sizes.update(vintages)
    return 1.0


def halved_step(trial, random):
    """A baseline could gain from it too, which would lower the NPV."""
    return None if "baseline" in trial.study else _halved(trial)


def _halved(trial):
    """Each step becomes two, which may do alike. Not so under rules that a step's middle would feel."""
    study, text = trial.study, json.dumps(trial.study)
    felt = ("ramp", "shift", "loss_per_hour", "min_level", "max_level", "content", "peak_period")
    if any(f'"{key}"' in text for key in felt) or _hours(study) < 1:
        return None
    study["time"] |= {"steps": 2 * study["time"]["steps"], "step": f"{round(30 * _hours(study))}min"}
    study["series"] = {name: _twice(values) for name, values in study["series"].items()}
    for changes, path, _ in _changes(study):
        changes[path] = _twice(changes[path]) if path.startswith("series.") else changes[path]
    return 1.0


def halved_step_without_switching(trial, random):
    """Where nothing is either on or off, the mean of two half steps is a whole one, so nothing is gained."""
    study = trial.study
    parts = study["components"].values()
    imported = {part["bus"] for part in parts if part["type"] == "import"}
    exported = {part["bus"] for part in parts if part["type"] == "export" and "simultaneous" not in part}
    switches = any(part["type"] == "storage" or {"min_load", "two_way"} & {*part} for part in parts)
    return None if imported & exported or switches or "either_or" in study else _halved(trial)


def optional_plant(trial, random):
    study = trial.study
    bus = random.choice(list(study["buses"]))
    rate = random.choice([10, 3000, 1e5])
    price = {"sum": [rate, {"power_law": {"a": 0.1 * rate * _peak(study), "b": -1}}]}
    kind = random.choice([{"type": "storage", "charge_efficiency": 0.9}, {"type": "renewable", "profile": 0.3}])
    study["components"]["optional"] = kind | {"bus": bus, "size": {"max": _peak(study)}, "investment": price}
    return 1.0


def wider_ranges(trial, random):
    for part in filter(is_free, trial.study["components"].values()):
        size = part["size"]
        if "catalogue" in size:
            size["catalogue"].append(2 * size["catalogue"][-1])
        else:
            part["size"] = {"max": 1.5 * size["max"], **({"unit": size["unit"]} if "unit" in size else {})}
    return 1.0


def relaxed_limit(trial, random):
    if not trial.limits:
        return None
    kpi, limit = random.choice(list(trial.limits.items()))
    room = random.choice([1e-3, 0.1, math.inf])
    if room == math.inf:
        del trial.limits[kpi]
    else:
        trial.limits[kpi] += (-room if kpi in (*SHARES, "npv") else room) * abs(limit)
    return 1.0


def _twice(values):
    return [value for value in values for _ in range(2)]


def _hours(study):
    step = study["time"].get("step", "1h")
    return float(step[:-3]) / 60 if step.endswith("min") else float(step[:-1])


def _peak(study):
    demand = next(part for part in study["components"].values() if part["type"] == "demand")
    return max(study["series"].get(demand["profile"], [demand["profile"]]))
