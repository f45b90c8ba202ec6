"""A campaign's designs for the pages: the front as it grows, and the designs that can be taken and changed."""

from pathlib import Path
from typing import Any

import numpy as np

from ...design import open_campaign
from ...design.search.pareto import minimised, non_dominated
from ...report.content.choices import Choices
from ...report.content.grouping import Grouping
from ...report.content.subject import contents_of
from ...report.content.summary import telling_kpis
from ...report.drawing.formatting import kpi_unit
from ...report.drawing.language import tr
from ...study import Study
from ...study.core.components import Export, Import
from ..editing.text_patch import data_of

_MOST_POINTS = 800


def kpi_words(study: Study) -> dict[str, dict[str, Any]]:
    """How the report names and scales each KPI, the objectives first."""
    words = {}
    for name in telling_kpis([study]):
        kpi = study.kpis[name]
        unit, factor = kpi_unit(study, name)
        label = (kpi.label or name) if name in study.spec.kpis else tr(kpi.label or name)
        words[name] = {"label": label, "unit": unit, "factor": factor, "direction": kpi.direction}
    return words


def growing_front(folder: Path) -> dict[str, Any]:
    """Points in the objectives: the latest designs tried, the best of all so far, and the verified front."""
    campaign = open_campaign(folder)
    study, objectives = campaign.study, campaign.objectives
    designs = campaign.designs.dropna(subset=objectives)
    designs = designs.loc[designs["failure"].isna()]
    points = designs[objectives].to_numpy(float)
    values = minimised(study, designs[list(study.kpis)].to_numpy(float))
    best = points[non_dominated(values)] if len(points) else points
    words = kpi_words(study)
    return {
        "axes": [words[name] for name in objectives],
        "tried": points[-_MOST_POINTS:].tolist(),
        "best": best[np.unique(np.linspace(0, len(best) - 1, min(len(best), _MOST_POINTS)).astype(int))].tolist(),
        "verified": campaign.front[objectives].to_numpy().tolist(),
    }


def choices_of(folder: Path) -> dict[str, Any]:
    """The front's designs, and what can be changed in each."""
    campaign = open_campaign(folder)
    study = campaign.study
    grouping = Grouping(study)
    options = {option.design.id: option.title for option in Choices(contents_of(campaign, None)).options}
    investment = {"label": tr("Investment"), "unit": study.spec.units.currency, "factor": 1, "direction": "min"}
    rows = campaign.front.to_dict("index")
    return {
        "kpis": kpi_words(study) | {"investment": investment},
        "objectives": campaign.objectives,
        "compromise": campaign.best["id"].to_dict().get("compromise"),
        "designs": [
            {"id": number, "option": options.get(number), "kpis": {name: row[name] for name in study.kpis}}
            for number, row in rows.items()
        ],
        "variables": [
            {"name": name, "title": grouping.plant_label(name), "unit": study.size_unit(name), "max": size.max}
            for name, size in study.design_variables.items()
        ],
        "prices": _prices(study, grouping),
    }


def _prices(study: Study, grouping: Grouping) -> list[dict[str, Any]]:
    """The prices and investments that the study's file holds. One that is no plain number changes by a percentage."""
    written = data_of(study.text).get("components") or {} if study.text else {}
    units = study.spec.units
    is_changed = study.spec.annotations.get("scenario") is not None or bool(study.scenarios)
    free = {name.partition("@")[0] for name in study.design_variables}
    prices, investments = [], []
    for name, entry in written.items():
        part = study.spec.components.get(name)
        if isinstance(part, Import | Export) and "price" in entry:
            is_number = isinstance(entry["price"], int | float) and not is_changed
            prices.append(
                {
                    "key": f"components.{name}.price",
                    "title": grouping.plant_label(name),
                    "value": entry["price"] if is_number else None,
                    "unit": f"{units.currency}/{units.energy}",
                }
            )
        elif name in free and ("investment" in entry or (part and part.technology == entry.get("type"))):
            title = grouping.plant_label(name)
            investments.append({"key": f"components.{name}.investment", "title": title, "value": None, "unit": ""})
    return [*prices, *investments]
