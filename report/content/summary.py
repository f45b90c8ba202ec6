"""Designs side by side: their results, and what they build."""

import math
from collections.abc import Sequence

from ...dispatch.model.ledger import electricity_flows
from ...kpis.builtin import electricity_totals
from ...kpis.performance import nothing_generated
from ...study import Study
from ...study.core.kpi_table import RISK_KPIS
from ..content_model import Cell, Row, number
from ..drawing.formatting import kpi_label, kpi_unit, one_decimal, shown
from ..drawing.language import tr
from .choices import Choices, Option

_SAME = 1e-6
_SHARES_OF_ELECTRICITY = ("own_consumption", "self_sufficiency")


def telling_kpis(studies: Sequence[Study]) -> list[str]:
    """The first study's, with its objectives first. Where nothing could generate, shares of electricity say nothing."""
    study = studies[0]
    generates = any(electricity_flows(case.study.spec)[0] for each in studies for case in each.cases)
    others = [kpi for kpi in study.kpis if generates or kpi not in _SHARES_OF_ELECTRICITY]
    return list(dict.fromkeys([*study.spec.objectives, *others]))


def main_kpis(studies: Sequence[Study]) -> list[str]:
    """For designs side by side. Of the worst cases and CVaRs, those of cost and those asked for are enough there."""
    spec = studies[0].spec
    asked = {"cost_cvar", "cost_worst", *spec.objectives, *spec.limits, *spec.kpis}
    return [kpi for kpi in telling_kpis(studies) if kpi not in RISK_KPIS or kpi in asked]


def why_undefined(option: Option, kpi: str) -> str:
    """Empty, but for a share of electricity that holds a 100 % which only stands for 0 / 0."""
    if kpi not in _SHARES_OF_ELECTRICITY:
        return ""
    design = option.design
    reason = tr("nothing generated") if kpi == "own_consumption" else tr("no electricity used")
    if kpi == "own_consumption" and nothing_generated(design.study, design.kpis, design.sizes):
        return reason
    empty = []
    for _, result in option.cases:
        generated, exported, imported = electricity_totals(result.operation)
        whole = generated if kpi == "own_consumption" else max(generated - exported, 0.0) + imported
        empty.append(whole <= _SAME * (generated + imported))
    if empty and all(empty):
        return reason
    # A mean over cases of which some are empty says little. But the search has gone by that of an objective.
    return tr("not defined") if any(empty) and kpi not in option.study.spec.objectives else ""


def kpi_cell(option: Option, kpi: str) -> Cell:
    if reason := why_undefined(option, kpi):
        return Cell(reason)
    unit, factor = kpi_unit(option.study, kpi)
    return number(option.kpi(kpi) * factor, one_decimal if unit == "%" else shown)


def kpi_title(study: Study, kpi: str) -> str:
    return tr("Yearly cost") if kpi == "cost" else kpi_label(study, kpi)


def is_in_business_case(study: Study, kpi: str) -> bool:
    """Such a KPI is shown there, and not a second time among the results."""
    return kpi in ("investment", "npv") and kpi not in study.spec.kpis


def kpi_rows(choices: Choices) -> list[Row]:
    study = choices.study
    kpis = main_kpis([study, *(option.study for option in choices.all)])
    kpis += [kpi for option in choices.all for kpi in option.design.kpis if kpi not in option.study.kpis]
    rows = []
    for kpi in dict.fromkeys(["cost", *kpis]):
        if not is_in_business_case(study, kpi) and any(math.isfinite(option.kpi(kpi)) for option in choices.all):
            row = Row(kpi_title(study, kpi), kpi_unit(study, kpi)[0], [kpi_cell(each, kpi) for each in choices.all])
            maximised = kpi in study.kpis and study.kpis[kpi].direction == "max"
            if any(cell.value is not None for cell in row.cells):
                rows.append(judged(row, choices.baseline is not None, maximised))
    return rows


def judged(row: Row, has_baseline: bool, maximised: bool = False) -> Row:
    """Marks the best value, and sets each against the first where that is the baseline's."""
    sign = -1 if maximised else 1
    known = [cell for cell in row.cells if cell.value is not None]
    best = None
    if len({cell.text for cell in known}) > 1:
        best = min(known, key=lambda cell: sign * (cell.value or 0.0)).text
    base = row.cells[0].value if has_baseline else None
    cells = []
    for cell in row.cells:
        change, verdict = _change(cell.value, base, row.unit, sign)
        cells.append(cell._replace(change=change, verdict=verdict, best=cell.text == best))
    return row._replace(cells=cells)


def _change(value: float | None, base: float | None, unit: str, sign: int) -> tuple[str, str]:
    """Shares change by points. From a base of zero or less a percentage would mislead, so the difference is given."""
    if value is None or base is None or abs(value - base) <= _SAME * abs(base):
        return "", ""
    if unit == "%":
        text = tr("{change} pts", change=shown(round(value - base, 1), 2, signed=True))
    elif base > 0:
        text = f"{shown(round(100 * (value / base - 1), 1), 2, signed=True)} %"
    else:
        text = shown(value - base, signed=True)
    if text.startswith("0 "):
        return "", ""
    return text, "better" if sign * (value - base) < 0 else "worse"


def size_rows(options: Sequence[Option]) -> tuple[list[Row], list[str]]:
    """The rows of what any design builds anew, and the labels of what none does though it could."""
    cells: dict[tuple[str, str], list[Cell]] = {}
    rows: dict[tuple[str, str], Row] = {}
    offered = set()
    for column, option in enumerate(options):
        grouping = option.grouping
        free = option.study.design_variables
        for (key, unit), names in grouping.sizes.items():
            own = cells.setdefault((key, unit), [number(None)] * len(options))
            rows.setdefault((key, unit), Row(grouping.label(key), unit, own, grouping.colour(key)))
            size = sum(option.design.sizes[name] for name in names)
            largest = grouping.largest(names) + sum(option.design.sizes[name] for name in names if name not in free)
            is_free = any(name in free for name in names)
            if is_free:
                offered.add((key, unit))
            if size > 0:
                own[column] = number(size)._replace(share=min(size / largest, 1.0) if is_free and largest else None)
    built = {key: row for key, row in rows.items() if any(cell.value for cell in row.cells)}
    return list(built.values()), [row.label for key, row in rows.items() if key in offered and key not in built]


def existing_rows(options: Sequence[Option]) -> list[Row]:
    """What stands already. It is never added to what is built."""
    cells: dict[tuple[str, str], list[Cell]] = {}
    rows: dict[tuple[str, str], Row] = {}
    for column, option in enumerate(options):
        grouping = option.grouping
        for (key, unit), standing in grouping.existing.items():
            if standing:
                own = cells.setdefault((key, unit), [number(None)] * len(options))
                rows.setdefault((key, unit), Row(grouping.label(key), unit, own, grouping.colour(key)))
                own[column] = number(standing)
    return list(rows.values())
