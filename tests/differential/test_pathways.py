"""Drawn pathways against the second solver, and against the plain study that one period is.

More are tried with `EXERFRONT_PATHWAYS=300 pytest tests/differential/test_pathways.py`.
"""

import json
import os
from math import inf

import pytest

from differential.drawing import Draw
from differential.pathway_drawing import pathway_of
from differential.pathway_solver import pathway_optimum
from exerfront.design import evaluate, optimise
from exerfront.dispatch import InfeasibleError
from exerfront.kpis import Finance
from exerfront.kpis.cash_flow import present_value
from exerfront.study import InputError
from support import study_of

SEEDS = range(int(os.environ.get("EXERFRONT_PATHWAYS", "10")))


def outcome(solve, kpi):
    try:
        result = solve()
    except InfeasibleError:
        return inf, None
    return result.kpis[kpi], result


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_the_second_solvers(seed):
    data, kpi, _ = pathway_of(seed)
    value, result = outcome(lambda: optimise(study_of(**data), kpi, gap=0), kpi)
    assert value == pytest.approx(pathway_optimum(data, kpi), rel=1e-5, abs=1e-5)
    if result is not None:
        assert result.gap <= 1e-5
        assert not result.broken_limits
        economics, finance = result.study.spec.economics, Finance(result)
        worth = present_value(finance.cash_flow["total"], economics.interest)
        assert -worth * economics.annuity_factor == pytest.approx(result.kpis["cost"])
        assert finance.investment == pytest.approx(result.kpis["investment"])
        assert finance.investments["investment"].sum() == pytest.approx(result.kpis["investment"])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_design_is_worth_what_the_second_solver_finds(seed):
    data, kpi, sizes = pathway_of(seed)
    study = study_of(**data)
    value, _ = outcome(lambda: evaluate(study, sizes, minimise=kpi, gap=0, reference=seed % 3 == 0), kpi)
    assert value == pytest.approx(pathway_optimum(data, kpi, sizes), rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_period_equals_the_plain_study(seed):
    data = json.loads(json.dumps(Draw(seed).trial().study))
    plain = study_of(**data)
    pathway = study_of(**data, pathway={"periods": [2030]})
    sizes = {name: (allowed.choices or [allowed.max])[-1] for name, allowed in plain.design_variables.items()}
    vintages = {f"{name}@2030": size for name, size in sizes.items()}
    assert set(pathway.design_variables) == set(vintages)
    try:
        expected, _ = outcome(lambda: evaluate(plain, sizes, gap=0), "cost")
    except InputError:  # a profit without bound
        with pytest.raises(InputError):
            evaluate(pathway, vintages, gap=0)
        return
    assert outcome(lambda: evaluate(pathway, vintages, gap=0), "cost")[0] == pytest.approx(expected, rel=1e-6)
