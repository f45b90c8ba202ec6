"""The bundled studies at coarse steps. benchmarks/validation.py runs them at the papers' own."""

import pytest

from exerfront.design.evaluation import evaluate
from exerfront.design.optimum import optimise
from exerfront.kpis.exergy import exergy_accounts
from exerfront.kpis.statistics import plant_statistics
from exerfront.study import load_study


def coarse(name, scenario, hours):
    return load_study(name, scenario=scenario, overrides={"time.step": f"{hours}h", "time.steps": 8760 // hours})


def test_the_city_on_a_clean_grid_builds_all_its_wind_and_neither_pv_nor_battery():
    result = optimise(coarse("city-two-cells", "grid-1.25", 6), "cexc")
    accounts = exergy_accounts(result)
    assert result.sizes[["wind", "pv", "battery"]].to_list() == pytest.approx([33, 0, 0], abs=1e-6)
    assert accounts.totals["infrastructure"] / accounts.totals["expenditures"] == pytest.approx(0.021, abs=0.005)
    assert accounts.totals["load"] == pytest.approx(55000 + 0.2 * 90000 + 0.5 * 9000)
    assert accounts.plants.loc["local_biomass", "exergy_out"] == pytest.approx(22500)
    assert accounts.warnings == ()


def test_a_slow_battery_brings_the_towns_power_to_gas_into_use():
    fast, slow = (evaluate(coarse("town-dispatch", name, 4), minimise="cexc") for name in ("full-pv", "slow-battery"))
    assert "power_to_gas" not in plant_statistics(fast).index
    assert plant_statistics(slow).loc[["power_to_gas", "heat_pump"], "energy"].min() > 100
    assert slow.flows["battery", "power", "in"].max() == pytest.approx(10)
    assert exergy_accounts(slow).efficiency < exergy_accounts(fast).efficiency < 1
