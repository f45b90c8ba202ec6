"""The branches on pieces, and Benders' tree beside HiGHS's own branch and bound on the whole horizon."""

import numpy as np
import pytest

from exerfront.dispatch.benders.search_tree import Integers, PieceChoice
from exerfront.dispatch.settings import SolverSettings
from exerfront.dispatch.size_search.relaxation import Relaxation
from exerfront.dispatch.sizing.goal import CaseGoals, Goal
from exerfront.dispatch.sizing.sizing_model import SizingModel
from exerfront.dispatch.sizing.whole_program import WholeProgram
from exerfront.dispatch.sizing_settings import SizingSettings
from exerfront.dispatch.solver.highs import Deadline
from exerfront.study.core.kpi_table import Measure
from sizing_support import optimum_with
from support import study_of

# Columns: the size, the binaries for nothing, 2 to 4 and 4 to 10, and those two pieces' parts.
CHOICE = PieceChoice(
    binaries=np.array([1, 2, 3]),
    size_column=0,
    parts=np.array([4, 5]),
    low=np.array([2.0, 4.0]),
    high=np.array([4.0, 10.0]),
    fixed_costs=np.array([10.0, 18.0]),
    rates=np.array([3.0, 1.0]),
)


def test_a_blend_is_split_at_the_nearest_end_of_a_piece():
    """Half of the largest plant costs 14, and a plant of half its size 23."""
    integers, blend = Integers([CHOICE], []), np.array([5, 0.5, 0, 0.5, 0, 5])
    assert integers.undercharge(blend) == pytest.approx(9)
    assert [columns.tolist() for columns, _, _ in integers.branches(blend)] == [[1, 2], [3]]


def test_a_crumb_is_likelier_not_built():
    first, _ = Integers([CHOICE], []).branches(np.array([0.5, 0.95, 0, 0.05, 0, 0.5]))
    assert first[0].tolist() == [2, 3]


def test_one_piece_needs_no_branch():
    assert Integers([CHOICE], []).branches(np.array([3.0, 0, 1, 0, 3, 0])) == []


@pytest.mark.parametrize("seed", range(4))
def test_the_tree_agrees_with_the_whole_program(seed):
    random = np.random.default_rng(seed)
    components = {
        "homes": {"type": "demand", "bus": "power", "profile": "load"},
        "grid": {"type": "import", "bus": "power", "price": 0.3, "peak_price": 200},
        "battery": {"type": "storage", "bus": "power", "size": {"max": 30, "unit": 5}, "investment": 900},
    }
    series = {"load": random.uniform(4, 12, 12).round(2).tolist()}
    for name in ("east", "south", "west"):
        series[name] = random.uniform(0, 0.6, 12).round(2).tolist()
        price = {"power_law": {"a": float(random.uniform(9000, 16000)), "b": -0.3}}
        size = {"max": 40, "smallest": float(random.integers(3, 12))}
        components[name] = {"type": "renewable", "bus": "power", "profile": name, "size": size, "investment": price}
    study = study_of(12, series=series, buses={"power": {"carrier": "electricity"}}, components=components)
    in_blocks = SolverSettings(block_steps=4, sizing=SizingSettings(benders_from_rows=0, benders_from_days=0))
    exact, found = optimum_with(SolverSettings(), study, gap=1e-5), optimum_with(in_blocks, study)
    assert found.bound <= exact.value * (1 + 1e-6)
    assert found.operations.gap <= 0.005


def test_noise_in_an_unbuilt_size_does_not_buy_the_smallest_plant():
    pv = {"type": "renewable", "bus": "power", "profile": 1, "size": {"max": 9000, "smallest": 1000}, "investment": 1}
    homes = {"type": "demand", "bus": "power", "profile": 1}
    study = study_of(2, buses={"power": {"carrier": "electricity"}}, components={"homes": homes, "pv": pv})
    goals = CaseGoals(study, Goal({Measure("cost"): 1.0}))
    relaxation = Relaxation(SizingModel(study), goals, {"pv": 1.0}, 0.005, lambda form, _: WholeProgram(form))
    sizing = relaxation.solver.form.program(relaxation.task(Deadline()))
    (choice,) = sizing.charges.integers.choices
    solution = np.zeros(len(sizing.program.cost))
    solution[[choice.size_column, choice.binaries[0]]] = 1e-4, 1.0
    assert sizing.proposal(solution, 0.0).sizes == {"pv": 0.0}
