"""Steps in which the rules cannot all be kept, whatever goes unserved: a level that was seen too late, for one."""

from dataclasses import replace

import numpy as np

from ....study.core.values import Array
from ...compiler.builder import ProgramBuilder
from ...compiler.program import Program
from ...model.operation import FEASIBILITY, SolverError
from ...solver.highs import Deadline
from ...solver.integer import solve_milp
from ..site_model import SiteModel
from ..step_table import StepTable

_OPERATING_RULES = (".ramp_up", ".ramp_down", ".min_up_time", ".min_down_time")
_MOST_NODES = 500


def solve_with_breaches(site: SiteModel, table: StepTable, program: Program, count: int) -> Array:
    """Breaks the operating rules as little as possible, and then operates at the least cost. Physics is never broken.

    `program` is a cut of `count` steps of the table, with any columns and rows added behind.
    """
    lower = np.minimum(program.lower, program.upper)
    upper = program.upper.copy()
    states = [quantity for quantity in table.column if quantity.kind in ("content", "backlog")]
    for state in states:
        columns = table.columns_in(count, state)
        is_content = state.kind == "content"
        lower[columns] = 0.0 if is_content else -np.inf
        upper[columns] = site.design.capacity(state.name) / site.outlook.unit if is_content else np.inf
    builder = ProgramBuilder(replace(program, lower=lower, upper=upper))

    bendable = [np.arange(count) * len(table.row_keys) + n for n, key in enumerate(table.row_keys) if _is_rule(key)]
    for state in states:
        columns = table.columns_in(count, state)
        bendable.append(builder.rows(count, program.lower[columns], program.upper[columns]))
        builder.add_entries(bendable[-1], columns, 1.0)
    for rows in bendable:
        for sign in (1.0, -1.0):
            builder.add_entries(rows, builder.columns(count, 0.0, np.inf), sign)
    elastic = builder.program()

    is_breach = np.arange(len(elastic.cost)) >= len(program.cost)
    least = solve_milp(replace(elastic, cost=is_breach * 1.0), Deadline(), mip_max_nodes=_MOST_NODES).solution
    if least is None:
        raise SolverError(
            "The replay came to a step that cannot be operated at all. "
            "Look for a forecast that is out of its series' range, such as a negative load."
        )
    allowed = np.where(least > FEASIBILITY, least + FEASIBILITY / 10, np.maximum(least, 0.0))
    bounded = replace(elastic, upper=np.where(is_breach, allowed, elastic.upper))
    cheapest = solve_milp(bounded, Deadline(), least, mip_max_nodes=_MOST_NODES).solution
    return (least if cheapest is None else cheapest)[: len(program.cost)]


def _is_rule(key: str) -> bool:
    is_account = key.endswith(".account")
    return not is_account and (key.startswith("constraints.") or key.endswith(_OPERATING_RULES))
