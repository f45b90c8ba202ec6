"""Replays one design, in each case of its study."""

from collections.abc import Mapping
from pathlib import Path

from ...dispatch.case_operations import Operator, operate_cases
from ...dispatch.model.operation import DEFAULT_GAP, Operation
from ...dispatch.replay.replayed_operation import CONTROLS, Control
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.core.errors import unknown
from ..evaluation import KpiFunctions, evaluate, result_of
from .replay_result import ReplayResult


def replay(
    study: Study | str | Path,
    sizes: Mapping[str, float] | None = None,
    *,
    control: str = "forecast",
    minimise: str = "cost",
    co2_price: float = 0.0,
    exergy_price: float = 0.0,
    gap: float = DEFAULT_GAP,
    kpis: KpiFunctions | None = None,
) -> ReplayResult:
    """Operates one design step by step, without knowing the future, as the study's `replay` section says.

    Args:
        study: A study, its file or folder, or a bundled study's name.
        sizes: By design variable. One that is left out takes its least value.
        control: `forecast` plans window after window. `rules` sees the present step alone.
        minimise: What the control minimises: cost, cexc or co2.
        co2_price: For each tonne. It steers a dispatch for cost, and is no part of the cost.
        exergy_price: The same for each unit of CExC.
        gap: The relative gap to prove for the ideal operation.
        kpis: The functions of own KPIs, by name.

    Returns:
        What happened, even if demand went unserved: its `warnings` say so.

    Raises:
        InputError: For bad input.
        InfeasibleError: Where not even full foresight keeps every rule.
    """
    chosen = control_named(control)
    ideal = evaluate(
        study, sizes, minimise=minimise, co2_price=co2_price, exergy_price=exergy_price, gap=gap, kpis=kpis
    )
    return replay_of(ideal, chosen, kpis)


def control_named(name: str) -> Control:
    if name not in CONTROLS:
        raise InputError(f"control: {unknown('control', name, CONTROLS)}")
    return name


def replay_of(ideal: Result, control: Control, kpis: KpiFunctions | None = None) -> ReplayResult:
    """Of the ideal result, a control is given the design and the steering, and nothing of the operation."""
    # oemof and pyomo take a second to import, which bad input should not wait for.
    from ...dispatch.replay.replayer import replay_design

    def operator(known: Operation) -> Operator:
        return lambda _gap: replay_design(known.design, known.steering, control)

    # A replay is mostly Python, which threads cannot share out.
    found = operate_cases(ideal.study, [operator(case.operation) for case in ideal.cases], DEFAULT_GAP, threads=1)
    return ReplayResult(result_of(found, kpis), ideal, control)
