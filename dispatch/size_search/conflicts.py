"""Names the rules on sizes that no design keeps together. They have no slack, so no shortfall shows them.

A deletion filter (Chinneck and Dravnieks, 1991) leaves out each rule in turn, for good if the rest still has no
solution. What remains is a conflict in which every rule has a part.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...study import Study
from ...study.core.study import Case
from ..case_operations import in_case
from ..model.backup import buses_with_backup
from ..model.operation import Shortfall
from ..sizing.extensive_form import ExtensiveForm, Task
from ..solver.highs import branch_and_bound


class _Rule(NamedTuple):
    case: Case
    name: str
    """The constraint, or a bus with backup."""
    key: str
    """Its place in the study file."""
    rows: list[int]


def conflicting_size_rules(form: ExtensiveForm, task: Task) -> list[Shortfall]:
    """One for each rule of such a conflict. Empty unless it is proven that there is one."""
    rules = list(_size_rules(form))
    if not rules:
        return []
    sizing = form.program(task)
    program = sizing.program
    rows_of_pieces = range(len(form.stack.program.row_lower), len(program.row_lower))
    columns = np.flatnonzero(program.column_step < 0)
    has_operation = np.diff(program.matrix[:, np.flatnonzero(program.column_step >= 0)].indptr) > 0
    always = [row for row in rows_of_pieces if not has_operation[row]]

    def clash(held: Sequence[_Rule]) -> bool:
        rows = np.array(sorted([*always, *(row for rule in held for row in rule.rows)]), np.intp)
        part = replace(program.part(columns, rows), cost=np.zeros(len(columns)))
        return branch_and_bound(part, sizing.integer[columns], task.deadline).bound == math.inf

    if not clash(rules):
        return []
    for rule in reversed(rules.copy()):  # so that the earliest period with a conflict is named
        others = [other for other in rules if other is not rule]
        if others and clash(others):
            rules = others
    return [in_case(rule.case, _shortfall(rule, is_alone=len(rules) == 1)) for rule in rules]


def _size_rules(form: ExtensiveForm) -> Iterator[_Rule]:
    for program, first_row in zip(form.cases, form.stack.first_rows, strict=True):
        case = program.case
        if rows := [first_row + row for key, row in program.rows.items() if key.startswith("backup.")]:
            buses = buses_with_backup(case.study.spec)
            yield _Rule(case, buses[0], " and ".join(f"buses.{bus}.backup" for bus in buses), rows)
        for name, rule in case.study.spec.constraints.items():
            row = program.rows.get(f"constraints.{name}")
            if rule.per == "design" and row is not None:
                yield _Rule(case, name, _key_of(case.study, name), [first_row + row])


def _key_of(study: Study, constraint: str) -> str:
    """A pathway holds a plant's `min` and `max` by constraints that its author never wrote."""
    plant, is_on_size, _ = constraint.rpartition(".size.")
    section = "components" if is_on_size and plant in study.plants else "constraints"
    return f"{section}.{constraint}"


def _shortfall(rule: _Rule, is_alone: bool) -> Shortfall:
    if is_alone:
        cause = f"no sizes that can be built keep {rule.key}. Loosen it, or allow more plant."
    else:
        cause = f"{rule.key} cannot be kept together with the other rules named here. Loosen one."
    return Shortfall(rule.name, f"No feasible design: {cause}", 0.0)
