"""The hull of the units' states, against hand calculation and against branch and bound."""

import numpy as np
import pytest

from exerfront.dispatch.compiler.formulation import Formulation
from exerfront.dispatch.model.objective import objective_of
from exerfront.dispatch.model.operation import Steering
from exerfront.dispatch.model.parameters import Design
from exerfront.dispatch.settings import DEFAULT_SETTINGS
from exerfront.dispatch.solver.highs import Deadline, Solver
from exerfront.dispatch.solver.hull_lp import HullLP
from exerfront.dispatch.solver.integer import is_operation, solve_milp, violated_indicators
from exerfront.dispatch.solver.probing import ProbingDive
from support import study_of


def program_of(load, tank_power, peak_price=0):
    """An engine of 10 to 20 kW can feed a heat pump of 15 to 60 kW. Gas costs 1, and power from the grid 5."""
    switched = {"type": "converter", "min_up_time": 2}
    engine = {"inputs": {"gas": 1}, "outputs": {"power": 0.5, "heat": 0.5}, "sized_by": "power", "size": 20}
    study = study_of(
        len(load),
        series={"load": list(map(float, load))},
        buses={
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas"},
            "heat": {"carrier": "heat", "exergy": 0.2},
        },
        components={
            "houses": {"type": "demand", "bus": "heat", "profile": "load"},
            "grid": {"type": "import", "bus": "power", "price": 5, "peak_price": peak_price},
            "fuel": {"type": "import", "bus": "gas", "price": 1},
            "engine": {**switched, **engine, "min_load": 0.5},
            "pump": {**switched, "inputs": {"power": 1}, "outputs": {"heat": 3}, "size": 60, "min_load": 0.25},
            "boiler": {"type": "converter", "inputs": {"gas": 1}, "outputs": {"heat": 0.5}, "size": 100},
            "tank": {"type": "storage", "bus": "heat", "size": 100, "c_rate": tank_power / 100},
        },
    )
    design = Design.of(study, {})
    objective = objective_of(design, Steering())
    return Formulation(study).layout(design, objective).program().without_slack(), objective.scale


def solved(program):
    plain = Solver(program)
    assert plain.solve()
    best = solve_milp(program, Deadline(), mip_rel_gap=0.0).solution
    return plain.value, HullLP.of(program, plain.solution, best, DEFAULT_SETTINGS), program.value(best)


def test_units_cannot_share_what_no_true_state_can():
    # Together the two give 40 kW or more, and the load and the tank take 25. The plain LP runs both at half: 5 kW of
    # power from 10 of gas. In truth the pump runs on the grid, at 20 / 3 * 5, which beats the boiler's 20 / 0.5.
    program, scale = program_of([20] * 4, tank_power=5)
    plain, hull, _ = solved(program)
    assert plain / scale == pytest.approx(10 * 8760)
    assert hull.bound() / scale == pytest.approx(100 / 3 * 8760)
    assert program.value(hull.dive(0.0)) / scale == pytest.approx(100 / 3 * 8760)


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_lies_between_the_plain_lp_and_the_optimum(seed):
    random = np.random.default_rng(seed)
    program, _ = program_of(random.uniform(10, 45, 12), random.uniform(5, 15), peak_price=seed % 2 * 5000)
    plain, hull, least = solved(program)
    assert plain * 1.001 < hull.bound() <= least * (1 + 1e-9)
    found = hull.dive(0.0)
    activity = program.matrix @ found
    assert is_operation(program, found)
    assert np.all(activity >= program.row_lower - 1e-6) and np.all(activity <= program.row_upper + 1e-6)


def test_a_dive_ends_although_the_solver_leaves_fixed_states_a_little_fractional(monkeypatch):
    program, _ = program_of([20] * 4, tank_power=5)
    solver, exact = Solver(program), Solver.solution.fget
    assert solver.solve()
    answers = iter(range(100))  # far more than eight states need
    monkeypatch.setattr(Solver, "solution", property(lambda self: exact(self) + 1e-8 + 0 * next(answers)))
    found = ProbingDive(program, solver, 0.0).round()
    assert not violated_indicators(program, found)[program.indicators.is_explicit].any()
