"""Takes away from a failing trial whatever its failure does not need."""

import copy
import json
from dataclasses import asdict

from .comparison import findings_of
from .trial import Trial

NEEDED = {"format", "time", "buses", "type", "bus", "inputs", "outputs", "from", "to", "per", "either", "or"}
NEEDED |= {"seed", "objectives"}


def shrunk(trial, finding, check=findings_of):
    def fails(data):
        try:
            found = check(Trial(**data), [finding.path])
        except (KeyError, StopIteration, TypeError, ValueError):  # no longer a study that the second solver can read
            return False
        return any((other.path, other.kind) == (finding.path, finding.kind) for other in found)

    data, before = asdict(trial), None
    while data != before:
        before = data
        for depth in (1, 2, 3, 4):
            for path in list(_paths(data, depth)):
                data = next((simpler for simpler in _simpler(data, path) if fails(simpler)), data)
        for keep in (slice(0, 4), slice(0, -2), slice(2, None), slice(0, -1), slice(1, None)):
            while (shorter := _with_steps(data, keep)) and fails(shorter):
                data = shorter
        data = asdict(Trial(**data))
    return Trial(**data)


def _paths(data, depth):
    for key, value in data.items():
        if depth == 1:
            yield (key,)
        elif isinstance(value, dict) and key not in ("series", "buses", "time"):
            yield from ((key, *path) for path in _paths(value, depth - 1))


def _simpler(data, path):
    """Without the key, or with its series or its range as a number."""
    data = parent = copy.deepcopy(data)
    for key in path[:-1]:
        parent = parent.get(key, {})
    if path[-1] not in parent or path[-1] in NEEDED | {"study", "series", "components"} or path[0] == "sizes":
        return
    value = parent.pop(path[-1])
    yield _tidied(data)
    if isinstance(value, str) and value in data["study"]["series"]:
        parent[path[-1]] = max(data["study"]["series"][value])
        yield _tidied(data)
    elif path[-1] == "size" and path[-2] in data["sizes"]:
        parent["size"] = data["sizes"][path[-2]]
        yield _tidied(data)


def _tidied(data):
    data = copy.deepcopy(data)
    study, parts = data["study"], data["study"]["components"]
    data["sizes"] = {k: v for k, v in data.get("sizes", {}).items() if isinstance(parts.get(k, {}).get("size"), dict)}
    for section in ("series", "buses"):
        used = json.dumps({key: value for key, value in study.items() if key not in ("series", "buses")})
        study[section] = {name: entry for name, entry in study[section].items() if f'"{name}"' in used}
    return data


def _with_steps(data, keep):
    data = copy.deepcopy(data)
    time, series = data["study"]["time"], data["study"]["series"]
    if not 2 <= (steps := len(range(time["steps"])[keep])) < time["steps"]:
        return None
    time["steps"], data["study"]["series"] = steps, {name: values[keep] for name, values in series.items()}
    return data
