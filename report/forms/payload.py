"""The data that the page's scripts read."""

import base64
import gzip
import json
import math
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from ...design.front.preferences import objective_weights
from ...kpis.performance import nothing_generated
from ..content.choices import Choices
from ..content.front import Front, Measure, anchors
from ..content.summary import telling_kpis, why_undefined
from ..drawing.formatting import rounded
from ..drawing.language import catalogue, dated, separators, spoken, tr
from ..drawing.plotly_backend import AXIS, COLOUR_SCALE, LAYOUT

_BYTES_PER_NUMBER = 3.6  # packed, for numbers without any pattern


def page_rows(front: Front, free_bytes: int) -> np.ndarray:
    """The designs that fit into the page: the front, then all that are verified, then an even sample."""
    room = int(free_bytes / _BYTES_PER_NUMBER) // (len(front.kpis) + len(front.sizes) + 7)
    rows = np.arange(len(front.designs))
    kept = (rows < front.count) | (front.verified if front.verified.sum() <= room else False)
    others = rows[~kept]
    sample = np.linspace(0, len(others), min(max(room - kept.sum(), 0), len(others)), endpoint=False).astype(int)
    kept[others[sample]] = True
    return rows[kept]


def payload(choices: Choices, figures: Mapping[str, Any], rows: np.ndarray | None) -> str:
    """`rows` are those of the front's designs that the page holds."""
    front = choices.contents.front
    data = {
        "messages": catalogue(spoken()),
        "calendar": _calendar(),
        "theme": {"layout": LAYOUT | {"separators": separators(spoken())}, "axis": AXIS, "scale": COLOUR_SCALE},
        "figures": figures,
        "front": _front(choices, front, rows) if front and rows is not None else None,
    }
    return packed(data)


def packed(data: Any) -> str:
    return packed_text(json.dumps(data, separators=(",", ":"), allow_nan=False))


def packed_text(text: str) -> str:
    """Compressed and in base 64. No text of a study can end the element that holds it."""
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=5, mtime=0)).decode()


def _calendar() -> dict[str, list[str]]:
    """The names of months and days, as plotly's locales hold them."""
    months = [dated(date(2023, month, 1), "MMM") for month in range(1, 13)]
    return {
        "shortMonths": months,
        "shortDays": [dated(date(2023, 1, day), "EEE") for day in range(1, 8)],
    }  # from Sunday


def _baseline(choices: Choices) -> dict[str, Any] | None:
    baseline = choices.baseline
    if baseline is None:
        return None
    kpis = {"investment": baseline.investment, **baseline.design.kpis}
    known = {kpi: value for kpi, value in kpis.items() if math.isfinite(value) and not why_undefined(baseline, kpi)}
    return {"name": baseline.label, "kpis": known}


def _front(choices: Choices, front: Front, rows: np.ndarray) -> dict[str, Any]:
    sources = [
        classes._asdict() | {"classes": [c._asdict() for c in classes.classes], "codes": classes.codes[rows].tolist()}
        for classes in front.sources
    ]
    count = front.technologies
    technologies = {
        "key": count.key,
        "label": tr("Number of technologies"),
        "unit": tr("above 5 % of their largest size"),
    }
    # Hundreds of single sizes are kept for the front alone.
    parts = [_measure(part, rows[: front.count] if len(front.parts) > 2 else rows, front) for part in front.parts]
    telling = telling_kpis([front.study])
    kpis = [kpi if kpi.key in telling else kpi._replace(kind="part") for kpi in front.kpis.values()]
    measures = [*kpis, *filter(None, [front.investment]), *front.sizes]
    return {
        "ids": front.designs.index[rows].tolist(),
        "count": front.count,
        "generates": not nothing_generated(front.study, {"own_consumption": 1.0}),
        "verified": front.verified[rows].astype(int).tolist(),
        "names": {option.key: option.title for option in choices.options},
        "baseline": _baseline(choices),
        "objectives": front.study.spec.objectives,
        "weights": _sliders(objective_weights(front.study)),
        "measures": [*(_measure(measure, rows, front) for measure in measures), *parts],
        "colourings": [*sources, technologies | {"shown": count.values[rows].astype(int).tolist()}],
        "radviz": front.radviz[rows].T.round(3).tolist(),
        "anchors": anchors(len(front.objectives)).tolist(),
    }


def _sliders(weights: np.ndarray) -> list[float]:
    """From 0 to 100, and in the middle where all are equal."""
    return (weights * min(50 / weights.mean(), 100 / weights.max())).tolist()


def _measure(measure: Measure, rows: np.ndarray, front: Front) -> dict[str, Any]:
    """The front keeps every digit, so that its export can be evaluated again."""
    values = measure.values[rows]
    numbers = rounded(values[: front.count], 17) + rounded(values[front.count :], 6 if measure.kind == "kpi" else 4)
    return measure._asdict() | {"values": numbers, "stored": measure.key in front.designs}
