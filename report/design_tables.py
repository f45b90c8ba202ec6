"""The numbers of one design, for the page."""

import math

from ..kpis.exergy import exergy_accounts
from ..kpis.result import Result
from ..kpis.statistics import plant_statistics
from .numbers import kpi_label, kpi_unit, megawatt_hours, shown, size_unit
from .subject import Shown
from .summary import Fact
from .trust import Listing


def design_facts(design: Shown, result: Result) -> list[Fact]:
    study, facts = design.study, []
    for kpi, value in {**design.kpis, **result.kpis.to_dict()}.items():
        unit, factor = kpi_unit(study, kpi)
        facts.append(Fact(kpi_label(study, kpi), shown(value * factor), unit))
    if math.isfinite(efficiency := exergy_accounts(result).cumulative_efficiency):
        facts.append(Fact("Exergy efficiency, upstream included", shown(100 * efficiency), "%"))
    return facts


def design_listings(result: Result) -> list[Listing]:
    energy, units = megawatt_hours(result.study), result.study.spec.units
    rows = [
        (
            name,
            size_unit(result.study, str(name)) if name in result.study.plants else "",
            p["size"],
            p["energy"] * energy,
            p["peak"],
            p["full_load_hours"],
            p["cycles"],
        )
        for name, p in plant_statistics(result).to_dict("index").items()
    ]
    header = (
        "Plant",
        "Unit",
        "Size",
        "Output (MWh/a)",
        f"Peak ({units.power})",
        "Full-load hours (h/a)",
        "Cycles a year",
    )
    caption = "The output of a storage is its discharge."
    return [Listing("How the plants are used", caption, header, rows)] if rows else []
