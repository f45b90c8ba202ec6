"""Drawn studies with peak windows, ratchets, prices by gross value, and backup on limited sources."""

import random
from copy import deepcopy
from dataclasses import replace

import pytest

from differential.comparison import findings_of
from differential.drawing import Draw


def with_tariffs_and_backup(seed):
    trial, draw = Draw(seed).trial(), random.Random(seed)
    study = deepcopy(trial.study)
    grid, fuel = study["components"]["grid"], study["components"]["fuel"]
    peak = max(study["series"][study["components"]["houses"]["profile"]])
    study["series"]["window"] = [draw.choice([0, 1]) for _ in range(study["time"]["steps"])]
    grid.setdefault("peak_price", 200_000 if study.get("units") else 200)
    grid |= draw.choice(
        [{"peak_window": "window"}, {"peak_period": "month"}, {"peak_window": "window", "peak_period": "month"}]
    )
    grid["peak_ratchet"] = draw.choice([0, 0.4, 0.9])
    fuel["price_basis"] = 1.1
    if "street" not in study["buses"]:
        study["buses"]["heat"] |= {"backup": True, "design_load": peak * draw.choice([0.5, 1.1])}
        fuel["max_power"] = peak * draw.uniform(1, 3)
    return replace(trial, study=study)


@pytest.mark.parametrize("seed", [0, 3, 4, 8, 9, 13, 14])
def test_every_path_agrees_with_the_second_solver(seed):
    trial = with_tariffs_and_backup(seed)
    assert findings_of(trial) == [], trial.text()
