import numpy as np
import pytest

from exerfront.design.evaluation import evaluate
from exerfront.kpis.statistics import autarky, plant_statistics, spectrum
from exerfront.study import InputError
from support import study_of

POWER = {"power": {"carrier": "electricity"}}


@pytest.fixture(scope="module")
def sunny_morning():
    """Of 20 kW of sun, 4 are used, 3 stored, 5 sold and 8 curtailed. The evening buys 1."""
    components = {
        "load": {"type": "demand", "bus": "power", "profile": 4},
        "grid": {"type": "import", "bus": "power", "price": 0.3},
        "sale": {"type": "export", "bus": "power", "price": 0.1, "max_power": "selling"},
        "pv": {"type": "renewable", "bus": "power", "profile": "sun", "size": 15, "existing": 5},
        "battery": {"type": "storage", "bus": "power", "size": 6},
        "unbuilt": {"type": "storage", "bus": "power", "size": {"max": 6}},
    }
    series = {"sun": [1, 0], "selling": [5, 0]}
    return evaluate(study_of(step="2h", buses=POWER, components=components, series=series), gap=0)


def test_hours_cycles_and_curtailment(sunny_morning):
    rows = {name: row.dropna().to_dict() for name, row in plant_statistics(sunny_morning).iterrows()}
    pv = {"size": 20, "unit": "kW", "energy": 12 * 4380, "peak": 12, "full_load_hours": 2628, "capacity_factor": 0.3}
    assert rows == {
        "pv": pytest.approx({**pv, "curtailed": 8 * 4380}),
        "battery": pytest.approx({"size": 6, "unit": "kWh", "energy": 3 * 4380, "peak": 3, "cycles": 2190}),
    }


def test_both_autarkies(sunny_morning):
    assert autarky(sunny_morning).to_dict() == pytest.approx({"energy_autarky": 12 / 8, "power_autarky": 7 / 8})


def test_the_fastest_wave_is_not_counted_twice(sunny_morning):
    assert spectrum(sunny_morning, "battery").to_dict() == pytest.approx({2190: 3})


def test_the_spectrum_finds_a_daily_and_a_weekly_wave():
    hours = np.arange(169)
    content = 3 * np.sin(2 * np.pi * hours / 24) + 10 * np.cos(2 * np.pi * hours / 168)
    components = {
        "load": {"type": "demand", "bus": "power", "profile": 5},
        "river": {"type": "renewable", "bus": "power", "profile": "flow", "size": 1, "curtailable": False},
        "battery": {"type": "storage", "bus": "power", "size": 40},
    }
    result = evaluate(
        study_of(168, buses=POWER, components=components, series={"flow": (5 + np.diff(content)).tolist()})
    )
    waves = spectrum(result, "battery").loc[lambda amplitudes: amplitudes > 1e-6]
    assert (waves.index.to_list(), waves.to_list()) == (pytest.approx([365 / 7, 365]), pytest.approx([10, 3]))
    with pytest.raises(InputError, match="Did you mean 'battery'"):
        spectrum(result, "batery")


def test_a_tank_is_reported_as_one_plant_in_its_own_unit():
    # A cubic metre holds 4.18 * 36 / 3.6 = 41.8 kWh between 36 and 72 C, and gives half of that every other hour.
    components = {
        "load": {"type": "demand", "bus": "heat", "profile": "need"},
        "supply": {"type": "import", "bus": "heat", "max_power": "offer"},
        "tank": {"type": "tank", "size": 1, "loss_per_hour": 0},
    }
    buses = {"heat": {"carrier": "heat", "temperature": 72, "return_temperature": 36}}
    result = evaluate(study_of(buses=buses, components=components, series={"need": [0, 20.9], "offer": [99, 0]}))
    (name, row), *others = plant_statistics(result).iterrows()
    assert (name, row["unit"], row["cycles"], others) == ("tank", "m3", pytest.approx(2190), [])
    assert autarky(result).isna().all()
