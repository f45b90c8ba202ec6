"""The numbers of one design's operation."""

import math
from collections.abc import Mapping

from ...kpis.lines import line_statistics
from ...kpis.performance import grid_peaks, seasonal_cops
from ...kpis.places import has_places, place_totals
from ...kpis.result import Result
from ...kpis.statistics import plant_statistics
from ..content_model import Column, Row, Table, listing, number
from ..drawing.formatting import megawatt_hours, size_unit, titled
from ..drawing.language import tr
from .grouping import Grouping
from .labels import named


def size_listing(sizes: Mapping[str, float], grouping: Grouping) -> Table:
    rows = []
    for (key, unit), names in grouping.sizes.items():
        new = sum(sizes[name] for name in names)
        standing = grouping.existing[key, unit]
        if new or standing:
            cells = [number(size or None) for size in (new, grouping.largest(names), standing)]
            rows.append(Row(grouping.label(key), unit, cells, grouping.colour(key)))
    columns = [Column(tr("New plant")), Column(tr("At most")), Column(tr("What stands already"))]
    return Table(tr("Sizes"), columns, rows)


def design_listings(result: Result, grouping: Grouping) -> list[Table]:
    listings = [
        _plants(result, grouping),
        _imports(result, grouping),
        _lines(result, grouping),
        *([_places(result)] if has_places(result.study) else []),
    ]
    return [table for table in listings if table.rows]


def _plants(result: Result, grouping: Grouping) -> Table:
    study, cops, rows = result.study, seasonal_cops(result).to_dict(), []
    for name, plant in plant_statistics(result).to_dict("index").items():
        unit = size_unit(study, str(name)) if name in study.plants else ""
        energy = plant["energy"] * megawatt_hours(study)
        use = (plant[key] for key in ("peak", "full_load_hours", "running_hours", "starts", "cycles"))
        rows.append((grouping.plant_label(str(name)), unit, plant["size"], energy, *use, cops.get(name, math.nan)))
    peak = titled(tr("Peak"), study.spec.units.power)
    header = (tr("Plant"), tr("Unit"), tr("Size"), tr("Output (MWh/a)"), peak, tr("Full-load hours (h/a)"))
    header += (tr("Running hours (h/a)"), tr("Starts a year"), tr("Cycles a year"), tr("Seasonal COP"))
    return listing(tr("How the plants are used"), tr("The output of a storage is its discharge."), header, rows)


def _imports(result: Result, grouping: Grouping) -> Table:
    units, energy = result.study.spec.units, megawatt_hours(result.study)
    rows = [
        (grouping.plant_label(str(name)), row["energy"] * energy, row["peak"], row["peak_charge"])
        for name, row in grid_peaks(result).to_dict("index").items()
    ]
    charge = titled(tr("Charge for that peak"), f"{units.currency}/a")
    return listing(
        tr("What is bought"), "", (tr("Supply"), tr("Energy (MWh/a)"), titled(tr("Peak"), units.power), charge), rows
    )


def _lines(result: Result, grouping: Grouping) -> Table:
    energy, power, rows = megawatt_hours(result.study), result.study.spec.units.power, []
    for name, line in line_statistics(result).to_dict("index").items():
        yearly = line["energy"] * energy, line["loss"] * energy, line["congested_hours"]
        rows.append(
            (
                grouping.plant_label(str(name)),
                named(result.study, line["from"]),
                named(result.study, line["to"]),
                line["capacity"],
                max(line["max"], -line["min"]),
                *yearly,
            )
        )
    header = (
        tr("Line"),
        tr("From"),
        tr("To"),
        titled(tr("Capacity"), power),
        titled(tr("Peak"), power),
        tr("Sent (MWh/a)"),
        tr("Lost (MWh/a)"),
    )
    return listing(tr("How the lines are used"), "", (*header, tr("At its limit (h/a)")), rows)


def _places(result: Result) -> Table:
    energy, money = megawatt_hours(result.study), f"{result.study.spec.units.currency}/a"
    rows = [
        (
            named(result.study, str(name)),
            *(place["cost"], place["cost_with_children"], place["demand"] * energy, place["produced"] * energy),
        )
        for name, place in place_totals(result).to_dict("index").items()
    ]
    header = (
        tr("Place"),
        titled(tr("Own cost"), money),
        titled(tr("With its parts"), money),
        tr("Demand (MWh/a)"),
        tr("Produced (MWh/a)"),
    )
    return listing(tr("By place"), "", header, rows)
