"""Which design is exported, and what its dispatch minimises."""

from collections.abc import Mapping
from pathlib import Path

from ..dispatch.model.infeasibility import design_violations
from ..dispatch.model.operation import InfeasibleError, Steering
from ..dispatch.model.parameters import Design
from ..kpis.result import Result
from ..study import InputError, Study, load_study

Source = Result | Study | str | Path


def chosen_design(
    source: Source, sizes: Mapping[str, float] | None, minimise: str, co2_price: float, exergy_price: float
) -> tuple[Design, Steering]:
    study = source.study if isinstance(source, Result) else source if isinstance(source, Study) else load_study(source)
    if study.spec.uncertainty is not None:
        raise InputError(
            "uncertainty: a model holds one scenario. Choose one with --scenario NAME, or load_study(scenario=NAME)."
        )
    if study.periods:
        raise InputError(
            "pathway: a model holds one period. In Python, evaluate the design and give the result of one, as in "
            f"write_model(result.periods[{next(iter(study.periods))}], 'model.mps')."
        )
    if isinstance(source, Result):
        if sizes is not None or (minimise, co2_price, exergy_price) != ("cost", 0, 0):
            raise InputError("a result has its own sizes and prices. Give the result alone, or its study with others.")
        return source.operation.design, source.operation.steering
    steering = Steering.of(minimise, co2_price, exergy_price)
    chosen = {} if sizes is None else dict(sizes)
    design = Design.of(study, chosen)
    if violations := design_violations(study, chosen):
        raise InfeasibleError(violations)
    return design, steering
