"""The dispatch of one design as an LP or MPS file, with the study's names on its rows and columns."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyomo
from pyomo.common.gc_manager import PauseGC
from pyomo.opt import ProblemFormat

from ..dispatch.model.flow_bounds import flow_limits
from ..dispatch.model.objective import objective_of
from ..dispatch.model.operation import Steering
from ..dispatch.model.parameters import Design
from ..dispatch.model.solph_system import SolphModel
from ..dispatch.reference import model_of
from ..study import InputError
from ..study.saving import replacing
from .chosen_design import Source, chosen_design

_FORMATS = {"lp": ProblemFormat.cpxlp, "mps": ProblemFormat.mps}
_LONGEST_NAME = 80  # CBC reads 100 characters, and the step and pyomo's prefix are still to come


def write_model(
    source: Source,
    file: str | Path,
    sizes: Mapping[str, float] | None = None,
    *,
    minimise: str = "cost",
    co2_price: float = 0.0,
    exergy_price: float = 0.0,
) -> Path:
    """Writes the dispatch of one design with every rule. Its optimum is the yearly KPI, with the cost of the plants.

    Args:
        source: A result, with its sizes and prices. Or a study, its file or folder, or a bundled study's name.
        file: Ends in .lp or .mps.
        sizes: By design variable. One that is left out takes its least value.
        minimise: cost, cexc or co2.
        co2_price: For each tonne. The optimum then includes it.
        exergy_price: The same for each unit of CExC.

    Raises:
        InputError: For bad input.
        InfeasibleError: Where the sizes alone break a rule.
    """
    file = Path(file)
    form = file.suffix.lower().removeprefix(".")
    if form not in _FORMATS:
        raise InputError(f"{file}: the ending chooses the format. End the name with .lp or .mps.")
    if file.is_dir() or not file.parent.is_dir():
        raise InputError(f"{file}: cannot be written. Name a file in a folder that exists.")
    design, steering = chosen_design(source, sizes, minimise, co2_price, exergy_price)
    with PauseGC():  # the model leaves no garbage, and looking for some is much of the time
        model = _with_objective(design, steering)
    if (limits := flow_limits(design)).assumed:
        logging.getLogger(__name__).warning(
            "Nothing limits %s, so the file's either-or rules assume at most %.6g. If a solution reaches that, "
            "give a max_power.",
            ", ".join(sorted({quantity.name for quantity in limits.assumed})),
            limits.assumed_bound,
        )
    model.pyomo.name = "exerfront"
    # To minimise is the default of MPS, and not every solver reads the section that would say so.
    options = {"labeler": _Names(model)} | ({"skip_objective_sense": True} if form == "mps" else {})
    with replacing(file) as draft:
        model.pyomo.write(str(draft), format=_FORMATS[form], io_options=options)
    return file


def _with_objective(design: Design, steering: Steering) -> SolphModel:
    model, objective = model_of(design), objective_of(design, steering)
    costs = (
        rate / objective.scale * variable
        for quantity, variables in model.variables.items()
        if quantity in objective.rates
        for rate, variable in zip(
            np.broadcast_to(objective.rates[quantity], len(variables)).tolist(), variables, strict=True
        )
    )
    model.pyomo.objective.set_value(objective.constant / objective.scale + pyomo.quicksum(costs))
    return model


class _Names:
    """Such as `buses.heat(17)` and `boiler.out.heat(17)`: unique, and of characters that both formats allow."""

    def __init__(self, model: SolphModel) -> None:
        self._model, self._given = model, Counter[str]()
        self._columns = {
            id(variable): (".".join(filter(None, (q.name, q.kind, q.bus))), step if q.per_step else None)
            for q, variables in model.variables.items()
            for step, variable in enumerate(variables)
        }
        self._columns |= {id(v): (f"{q.name}.initial_content", None) for q, v in model.contents_before.items()}

    def __call__(self, part: Any) -> str:
        if part.ctype is pyomo.Objective:
            return "objective"
        if part.parent_block() is None:  # the writer's own column, which carries the constant
            return part.name
        index = part.index()
        last = index[-1] if isinstance(index, tuple) else index
        name, step = self._columns.get(id(part)) or (self._name_of(part), last)
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        plain = re.sub(r"[^\w.]+", "_", plain).rstrip("_")[:_LONGEST_NAME]
        if not re.match(r"(?![eE][\d.])[A-Za-z]", plain):  # would be read as a number
            plain = f"_{plain}"
        label = f"{plain}({step})" if isinstance(step, int) else plain
        self._given[label] += 1
        count = self._given[label]
        return label if count == 1 else f"{label}#{count}"

    def _name_of(self, part: Any) -> str:
        """Only rows begin with their section, so no column shares a row's name."""
        name = self._model.name_of(part)
        return name.removeprefix("components.") if part.ctype is pyomo.Var else name
