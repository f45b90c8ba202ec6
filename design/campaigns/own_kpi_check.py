"""Whether own KPIs still give what they gave. Their code does not show a changed constant, helper or file."""

import logging
import math
from collections.abc import Mapping

import numpy as np

from ...study.core.kpi_table import STANDARD_KPIS
from ..archive.database import FORMAT, Archive
from ..archive.records import Assignment, Evaluation
from ..workers.evaluator import Evaluator
from .stored_results import StoredResults

_DESIGNS = 3  # since a constant may not show in one, as where a plant is not built
_SAME_OPERATION = 1e-6
_SOLVED_AGAIN = 1e-3  # another of several equally good operations may come out


def changed_values(archive: Archive, assignment: Assignment) -> list[str]:
    """Scores a few stored designs again, and names each own KPI that differs."""
    if not assignment.functions:
        return []
    changes = _from_stored_operations(archive, assignment)
    if changes is None:
        changes = _from_new_operations(archive, assignment)
        if changes and archive.first_format() < FORMAT:
            doubt = "If its function is as it was, this release operates the design in another way that is as good."
            for change in changes.values():
                logging.getLogger(__name__).warning("warning: %s. %s", change, doubt)
            return []
    return list(changes.values())


def _from_stored_operations(archive: Archive, assignment: Assignment) -> dict[str, str] | None:
    """None where the archive has no operation that a worker has scored."""
    if archive.first_format() < FORMAT:
        return None
    results = StoredResults(archive.file.parent)
    outcomes = [outcome for number in results.stored_ids if (outcome := archive.outcome(number, "full"))]
    changes: dict[str, str] = {}
    for outcome in _spread([outcome for outcome in outcomes if outcome.kpis]):
        now = results.result(outcome.id, assignment.functions).kpis.to_dict()
        if _is_the_same_operation(list(now.values()), outcome):
            changes |= _differing(assignment, outcome, now, _SAME_OPERATION)
    return changes if outcomes else None


def _from_new_operations(archive: Archive, assignment: Assignment) -> dict[str, str]:
    study = assignment.study
    fidelity = "screened" if assignment.days else "full"
    ids, _ = archive.feasible(fidelity, len(study.kpis))
    # Only the first designs are screened with every own KPI.
    first = [int(number) for number in ids if number <= assignment.settings.population] or ids[:_DESIGNS].tolist()
    evaluator = Evaluator(assignment)
    extra_days = archive.state().verification.extra_days
    changes: dict[str, str] = {}
    for outcome in _spread([outcome for number in first if (outcome := archive.outcome(number, fidelity))]):
        point = archive.point(outcome.id)
        if not assignment.days:
            attempts = [evaluator.solve(outcome.id, point)]
        else:  # it was screened before any day was added, or since
            attempts = [evaluator.screen(outcome.id, point, days) for days in dict.fromkeys([(), tuple(extra_days)])]
        for attempt in attempts:
            now = dict(zip(study.kpis, attempt.kpis, strict=False))
            if attempt.kpis and _is_the_same_operation(attempt.kpis, outcome):
                changes |= _differing(assignment, outcome, now, _SOLVED_AGAIN)
                break
    return changes


def _is_the_same_operation(kpis: list[float], stored: Evaluation) -> bool:
    """As far as the standard KPIs tell, which come first."""
    count = len(STANDARD_KPIS)
    return np.allclose(kpis[:count], stored.kpis[:count], rtol=_SAME_OPERATION)


def _spread(outcomes: list[Evaluation]) -> list[Evaluation]:
    return outcomes[:: max(math.ceil(len(outcomes) / _DESIGNS), 1)]


def _differing(assignment: Assignment, stored: Evaluation, now: Mapping[str, float], share: float) -> dict[str, str]:
    then = dict(zip(assignment.study.kpis, stored.kpis, strict=True))
    return {
        name: f"kpis.{name}: was {then[name]:.6g} for design {stored.id}, is {now[name]:.6g}"
        for name in assignment.functions
        if abs(now[name] - then[name]) > share * max(abs(now[name]), abs(then[name])) + 1e-9
    }
