"""What `optimise` claims is true: of minimum loads, ranges out of scale, limits, curves, and when time runs out."""

import math

import pytest

from exerfront.design import optimise
from exerfront.design.optimum import weighted_optima
from exerfront.dispatch import InfeasibleError, SolverError
from exerfront.dispatch.dispatcher import Dispatcher
from exerfront.dispatch.model.operation import Steering
from exerfront.dispatch.settings import SolverSettings
from exerfront.dispatch.sizing_settings import SizingSettings
from exerfront.study import InputError
from sizing_support import optimum_with, result_with
from support import study_of

BUSES = {"power": {"carrier": "electricity"}, "gas": {"carrier": "gas"}}
AS_IF_LONG = SolverSettings(
    block_steps=2, sizing=SizingSettings(benders_from_rows=0, benders_from_days=0, most_indicators=0)
)
BOTH = pytest.mark.parametrize("settings", [SolverSettings(), AS_IF_LONG], ids=["short", "long"])


def site(load, sections=(), **parts):
    """Over one year without interest, an investment is a yearly cost."""
    return study_of(
        len(load),
        economics={"years": 1},
        series={"load": load, "price": [0.1, 0.1, 0.4, 0.4] * (len(load) // 4)},
        buses=BUSES,
        components={
            "homes": {"type": "demand", "bus": "power", "profile": "load"},
            "fuel": {"type": "import", "bus": "gas", "price": 0.05},
            **parts,
        },
        **dict(sections),
    )


def engine(**keys):
    return {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 1}, "size": {"max": 50}} | keys


def grid(price=1.0, **keys):
    return {"type": "import", "bus": "power", "price": price} | keys


def pv(investment, **keys):
    return {"type": "renewable", "bus": "power", "profile": 1, "size": {"max": 20}, "investment": investment} | keys


def least_cost(study, settings, gap=0.005, time_limit=None, **limits):
    return result_with(settings, study, "cost", limits, gap, time_limit)


def assert_within_gap(result, least):
    cost = result.kpis["cost"]
    assert cost >= least * (1 - 1e-6)
    assert cost * (1 - result.gap) <= least * (1 + 1e-6)


@pytest.mark.parametrize(("repeats", "settings"), [(1, AS_IF_LONG), (252, SolverSettings())], ids=["milp", "days"])
def test_a_minimum_load_gets_its_tank_on_a_long_horizon(repeats, settings):
    """Full load for three hours and half in the fourth: 3.5 S = 62. Without the minimum load no tank pays."""
    tank = {"type": "storage", "bus": "power", "size": {"max": 100}, "investment": 5}
    study = site([20, 20, 20, 2] * repeats, engine=engine(min_load=0.5, investment=10), tank=tank)
    result, size = least_cost(study, settings), 62 / 3.5
    least = 15.5 * 8760 * 0.05 + 10 * size + 5 * 3 * (20 - size)
    assert result.kpis["cost"] == pytest.approx(least, rel=0.005)
    assert_within_gap(result, least)


@BOTH
def test_a_minimum_load_that_no_size_can_keep_is_proven_infeasible(settings):
    with pytest.raises(InfeasibleError, match="power"):
        least_cost(site([20, 20, 20, 2], engine=engine(min_load=0.5, investment=10)), settings)


@BOTH
def test_a_limit_out_of_reach_is_named(settings):
    with pytest.raises(InfeasibleError, match="the limit on co2"):
        least_cost(site([10] * 4, grid=grid(co2=1), pv=pv(100, size={"max": 5})), settings, co2=4)


def test_no_design_and_no_proof_is_not_called_infeasible(monkeypatch):
    def time_out(*_):
        raise SolverError("No operation was found in time.")

    monkeypatch.setattr(Dispatcher, "operate_design", time_out)
    with pytest.raises(SolverError, match="not proven that there is none"):
        optimise(site([10] * 4, grid=grid(), pv=pv(100)), "cost")


def test_the_best_design_outlives_a_later_time_out_and_every_solve_has_the_limit(monkeypatch):
    operate, seconds = Dispatcher.operate_design, []

    def only_once(self, design, steering, gap, time_limit, limits):
        seconds.append(time_limit)
        if len(seconds) > 1:
            raise SolverError("No operation was found in time.")
        return operate(self, design, steering, gap, time_limit, limits)

    monkeypatch.setattr(Dispatcher, "operate_design", only_once)
    study = site([6, 15, 30, 8], grid=grid(), engine=engine(min_load=0.5, investment=1000))
    result = optimise(study, "cost", time_limit=100)
    assert result.kpis["cost"] == pytest.approx(30_000 + (45 * 0.05 + 14) * 2190)
    assert len(seconds) > 1
    assert all(0 < each <= 100 for each in seconds)


@BOTH
@pytest.mark.parametrize("most", [1e6, 1e9, 1e15])
def test_a_fixed_cost_is_paid_however_large_the_max(settings, most):
    investment = {"sum": [50, {"power_law": {"a": 2000, "b": -1}}]}
    study = site([6, 15, 30, 8], grid=grid(), engine=engine(size={"max": most}, investment=investment))
    result, least = least_cost(study, settings), 59 * 0.05 * 2190 + 30 * 50 + 2000
    assert result.gap <= 0.005
    assert_within_gap(result, least)


@BOTH
@pytest.mark.parametrize("factor", [1e-7, 1e7])
def test_the_magnitude_of_a_system_changes_nothing(settings, factor):
    plant = pv(
        {"sum": [1000, {"power_law": {"a": 500 * factor, "b": -1}}]}, size={"max": 20 * factor, "smallest": factor}
    )
    result = least_cost(site([10 * factor] * 4, grid=grid(), pv=plant), settings, investment=4500 * factor)
    assert result.sizes["pv"] == pytest.approx(4 * factor, rel=0.02)
    assert_within_gap(result, (4500 + 6 * 8760) * factor)


def test_a_storage_with_a_max_of_1e15():
    store = {"type": "storage", "bus": "power", "size": {"min": 5, "max": 1.5e15}, "discharge_efficiency": 0.8}
    result = optimise(site([10] * 4, grid=grid("price"), store=store | {"investment": 50}), "cost", gap=0)
    assert result.kpis["cost"] == pytest.approx(25 * 50 + 45 * 0.1 * 2190)
    assert result.gap <= 1e-6


def test_a_size_that_pays_goes_to_a_max_out_of_scale():
    sale = {"type": "export", "bus": "power", "price": 0.1}
    result = optimise(site([1] * 4, sale=sale, pv=pv(800, size={"max": 1e7})), "cost", gap=0)
    assert result.sizes["pv"] == pytest.approx(1e7)


@BOTH
@pytest.mark.parametrize("price", [1e5, 1e6, 1e9])
def test_a_shortage_price_that_is_never_paid_changes_nothing(settings, price):
    store = {"type": "storage", "bus": "power", "size": {"max": 50}, "investment": 25}
    result = least_cost(site([10] * 4, grid=grid("price"), shortage=grid(price), store=store), settings)
    assert result.gap <= 0.005
    assert_within_gap(result, 40 * 0.1 * 2190 + 20 * 25)


@BOTH
def test_an_unbounded_profit_is_bad_input(settings):
    free = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"power": 0.4}}
    sale = {"type": "export", "bus": "power", "price": 5}
    study = site([10] * 4, free=free, sale=sale, pv=pv({"power_law": {"a": 1500, "b": -0.1}}))
    with pytest.raises(InputError, match="no bound"):
        least_cost(study, settings)


@pytest.mark.parametrize(
    ("limits", "warned"),
    [
        ({"self_sufficiency": {"max": 0.5}}, "limits.self_sufficiency.max"),
        ({"cost": {"min": 5000}}, "limits.cost.min"),
        ({"cost": {"min": 500, "max": 5000}}, ""),
    ],
)
def test_a_side_of_a_limit_that_cannot_be_held_is_checked(caplog, limits, warned):
    optimise(site([10] * 4, {"limits": limits}, grid=grid(), pv=pv(100)), "cost")
    assert warned in caplog.text
    assert bool(caplog.text) == bool(warned)


@BOTH
def test_a_budget_holds_what_is_paid_at_the_start(settings):
    result = least_cost(site([10] * 4, grid=grid(), pv=pv(1000, grant=0.5)), settings, investment=2000)
    assert result.sizes["pv"] <= 4 + 1e-6
    assert_within_gap(result, 2000 + 6 * 8760)


def test_a_budget_out_of_reach_is_named():
    with pytest.raises(InfeasibleError, match="the limit on investment"):
        least_cost(site([10] * 4, pv=pv(1000)), SolverSettings(), investment=2000)


def test_the_least_investment_that_keeps_a_limit():
    study = site([10] * 4, grid=grid(co2=1000 / 8760), cheap=pv(100, variable_cost=2), dear=pv(200))
    assert optimise(study, "investment", limits={"co2": 4}, gap=0).sizes.to_dict() == pytest.approx(
        {"cheap": 6, "dear": 0}
    )


def test_a_tariff_that_ends_at_a_size_is_found_and_proven():
    """Read at any size above 4, the plant never pays. At 4 each kW saves 8760 - 1000."""
    plant = pv(1000, variable_cost={"steps": [[4, 0], [20, 2]]})
    result = optimise(site([10] * 4, grid=grid(), pv=plant), "cost", gap=0)
    assert result.kpis["cost"] == pytest.approx(4000 + 6 * 8760)
    assert result.gap <= 1e-6


def test_the_curve_that_forbids_a_bound_is_named():
    study = site(
        [10] * 4, grid=grid(), engine=engine(outputs={"power": {"table": [[1, 0.3], [20, 0.49]]}}, investment=400)
    )
    found = optimum_with(AS_IF_LONG, study)
    assert found.operations.gap is None
    assert found.doubts[0].startswith("components.engine.outputs: ")


@BOTH
def test_no_sliver_is_left(settings):
    """The peak of 0.05 kW is 5 EUR cheaper with an engine of its own than with more PV: far within the gap."""
    study = site([10, 10, 10, 10.05], pv=pv(1000, size={"max": 50}), engine=engine(investment=800))
    assert optimise(study, "cost", gap=0).sizes["engine"] == pytest.approx(0.05)
    assert least_cost(study, settings).sizes["engine"] == 0


@BOTH
def test_a_flat_optimum_takes_the_plant_that_it_needs(settings):
    found = result_with(settings, site([10] * 4, grid=grid(co2=1), pv=pv(100)), "co2")
    assert found.sizes["pv"] == pytest.approx(10, rel=0.02)


def test_weighted_optima_come_with_their_bounds():
    study = site([10] * 4, grid=grid(0.1, co2=1000 / 8760), pv=pv(1000))
    cheap, clean = weighted_optima(study, [Steering(1, 100), Steering(1, 200)], gap=0)
    assert (cheap.result.sizes["pv"], clean.result.sizes["pv"]) == pytest.approx((0, 10))
    assert (cheap.bound, clean.bound) == pytest.approx((8760 + 1000, 10_000))
    assert math.isclose(clean.value, clean.bound)


@BOTH
def test_the_gap_of_a_net_present_value_is_not_that_of_the_cost(settings):
    """10 kW of PV save 8,760 for 8,000, beside a gas bill of 8.76 million that nothing changes."""
    furnace = {"type": "demand", "bus": "gas", "profile": 20_000}
    sections = {"designs": {"today": {"sizes": {}}}, "baseline": "today", "objectives": ["npv", "co2"]}
    study = site([10] * 4, sections, furnace=furnace, grid=grid(0.1), pv=pv(800, size={"max": 1000}))
    result = result_with(settings, study, "npv")
    assert result.gap <= 0.005
    assert 760 * (1 - result.gap) - 1 <= result.kpis["npv"] <= 760.001
