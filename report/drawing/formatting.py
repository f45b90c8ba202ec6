"""Numbers and names as a reader sees them."""

import math
from typing import Any

import numpy as np

from ...study import Study
from ...study.core.kpi_table import SHARE_KPIS, measure_of
from ...study.core.spec import KpiDefinition
from .language import dated, separators, spoken, tr


def shown(value: float | None, digits: int = 3, signed: bool = False) -> str:
    """Whole units with thousands marked, or `digits` significant ones for a small number."""
    if value is None or not math.isfinite(value):
        return "\N{EN DASH}"
    size = round(abs(value), 9)
    decimals = max(digits - 1 - math.floor(math.log10(size)), 0) if size else 0
    text = f"{size:,.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    text = _localised(text)
    return ("" if text == "0" else "\N{MINUS SIGN}" if value < 0 else "+" * signed) + text


def about(amount: float) -> str:
    """To three digits, for sentences: an estimate for twenty years is no more exact."""
    if not amount or not math.isfinite(amount):
        return shown(amount)
    return shown(round(amount, 2 - math.floor(math.log10(abs(amount)))))


def one_decimal(value: float) -> str:
    return fixed(value, 1)


def fixed(value: float | None, decimals: int) -> str:
    """With so many decimals, as the numbers of one row or column should have."""
    if value is None or not math.isfinite(value):
        return "\N{EN DASH}"
    return "\N{MINUS SIGN}" * (round(value, decimals) < 0) + _localised(f"{abs(value):,.{decimals}f}")


def _localised(number: str) -> str:
    return number.translate(str.maketrans(".,", separators(spoken())))


def rounded(values: Any, digits: int = 5) -> list[float | None]:
    """Short numbers for JSON, which has no NaN."""
    numbers = np.asarray(values, dtype=float).tolist()
    return [float(f"{number:.{digits}g}") if math.isfinite(number) else None for number in numbers]


def shortened(name: str, length: int = 32) -> str:
    """Both ends are kept, as generated names differ at either."""
    return name if len(name) <= length else f"{name[: length // 2]}\N{HORIZONTAL ELLIPSIS}{name[1 - length // 2 :]}"


def titled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def size_unit(study: Study, plant: str) -> str:
    unit = study.size_unit(plant)
    return {"m2": "m\N{SUPERSCRIPT TWO}", "m3": "m\N{SUPERSCRIPT THREE}"}.get(unit, unit)


def _definition(study: Study, kpi: str) -> KpiDefinition:
    """A result may hold own KPIs that its study does not declare."""
    return study.kpis.get(kpi) or KpiDefinition()


def kpi_label(study: Study, kpi: str) -> str:
    label = _definition(study, kpi).label or kpi
    built_in = kpi in study.kpis and kpi not in study.spec.kpis
    return tr(label).replace("CO2", "CO\N{SUBSCRIPT TWO}") if built_in else label


def scaling_note(study: Study) -> str:
    """Empty unless yearly figures rest on less than a year."""
    time = study.spec.time
    if not time.is_short:
        return ""
    hours = time.steps * time.step_hours
    span = tr("{count} days", count=shown(hours / 24)) if hours >= 48 else f"{shown(hours)} h"
    return tr(
        "Yearly figures are scaled up from {span}, starting {start}, by a factor of {factor}. "
        "They hold only if that time is typical of the year.",
        span=span,
        start=dated(time.first, tr("d MMM y")),
        factor=shown(time.yearly_scale),
    )


def megawatt_hours(study: Study) -> float:
    """The factor from the study's unit of energy to MWh, in which all yearly energy is shown."""
    return study.spec.units.kilowatts / 1000


def kpi_unit(study: Study, kpi: str) -> tuple[str, float]:
    """The unit in which a KPI is shown, and the factor into it."""
    if kpi not in study.spec.kpis and measure_of(kpi).kpi == "cexc":
        return "MWh/a", megawatt_hours(study)
    return ("%", 100.0) if kpi in SHARE_KPIS else (_definition(study, kpi).unit, 1.0)
