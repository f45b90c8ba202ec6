"""The figures of a design's operation: weeks of dispatch, duration curves and storage."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...kpis.result import Result
from ...study import Study
from ...study.core.values import Array
from ..content.grouping import Grouping
from ..drawing.figure import Figure
from ..drawing.formatting import shortened, titled
from ..drawing.language import N_, tr
from ..drawing.marks import Axis, Mark, Panel
from .year_charts import daily_flows

_NOISE = 1e-5  # of the highest power on a bus
_LOAD_CLASSES = 60
_PERIODS = {1: N_("hour"), 6: "6 h", 12: "12 h", 24: N_("day"), 168: N_("week"), 730: N_("month"), 8760: N_("year")}


def week_figures(result: Result, grouping: Grouping) -> Iterator[tuple[str, Figure | None]]:
    for bus, powers in _telling_buses(result, grouping).items():
        yield f"dispatch.{bus}", _dispatch(result.study, grouping, bus, powers)


def main_bus_figures(result: Result, grouping: Grouping) -> Iterator[tuple[str, Figure]]:
    """The load curve and the weeks of the bus with the largest demand. Heat goes first."""
    spec = result.study.spec
    carriers = {grouping.bus(name): bus.carrier for name, bus in spec.buses.items()}
    powers = powers_by_bus(result, grouping)
    loads = {}
    for bus, plants in powers.items():
        if demands := [-power for plant, power in plants.items() if _kind(grouping, plant) == "demand"]:
            loads[bus] = np.sum(demands, axis=0)
    if loads:
        bus = max(loads, key=lambda bus: (carriers[bus] == "heat", loads[bus].sum()))
        yield "load_curve", _load_curve(result.study, grouping, bus, loads[bus], powers[bus])
        yield "weeks", _dispatch(result.study, grouping, bus, powers[bus])


def _load_curve(study: Study, grouping: Grouping, bus: str, load: Array, powers: Mapping[str, Array]) -> Figure:
    """The steps in the order of falling load. Neighbours are averaged, or the supply would be a blur of stripes."""
    order = np.argsort(-load, kind="stable")
    edges = np.unique(np.round(len(order) * np.linspace(0, 1, _LOAD_CLASSES + 1) ** 1.3).astype(int))
    hours = edges * study.yearly_hours[0]

    def by_class(power: Array) -> Array:
        means = np.add.reduceat(power[order], edges[:-1]) / np.diff(edges)
        return np.r_[means, means[-1]]

    marks = []
    for plant, power in _steadiest_first(grouping, powers).items():
        supplied = by_class(power).clip(min=0)  # of a storage, only what it gives beyond what it takes
        if supplied.any():
            label = shortened(grouping.label(plant))
            marks.append(Mark("area", hours, supplied, label, grouping.colour(plant)))
    marks.append(Mark("line", hours, load[order][np.minimum(edges, len(order) - 1)], tr("Demand"), size=2))
    axes = Axis(tr("Hours of the year (h)"), (0, hours[-1])), Axis(titled(tr("Power"), study.spec.units.power))
    caption = tr(
        "The hours of the year from the highest demand to the lowest, and what supplies them. "
        "Supply above the line is stored, sold, lost or used by other plant."
    )
    return Figure(tr("Load curve: {bus}", bus=grouping.bus_label(bus)), caption, [Panel(*axes, marks)], height=320)


def _telling_buses(result: Result, grouping: Grouping) -> dict[str, dict[str, Array]]:
    """A fuel that one import brings to its burners tells nothing that their other buses do not."""
    powers = powers_by_bus(result, grouping)
    telling = {}
    for bus, plants in powers.items():
        kinds = [_kind(grouping, plant) for plant in plants]
        if kinds.count("import") != 1 or set(kinds) - {"import", "converter"}:
            telling[bus] = plants
    return telling or powers


def horizon_figures(result: Result, grouping: Grouping) -> Iterator[tuple[str, Figure | None]]:
    telling = _telling_buses(result, grouping)
    for bus, powers in telling.items():
        yield f"daily.{bus}", daily_flows(result.study, grouping, bus, _steadiest_first(grouping, powers))
    for bus, powers in telling.items():
        yield f"duration.{bus}", _duration(result.study, grouping, bus, powers)
    stores: dict[str, list[str]] = defaultdict(list)
    for name in result.contents:
        stores[grouping.plant(str(name))].append(str(name))
    for plant, names in stores.items():
        if np.ptp(content := result.contents[names].to_numpy().sum(axis=1)) > 1e-6:
            yield f"storage.{plant}", _storage(result.study, grouping.label(plant), grouping.colour(plant), content)


def _kind(grouping: Grouping, plant: str) -> str:
    return next(main.type for name, main in grouping.mains.items() if grouping.plant(name) == plant)


def powers_by_bus(result: Result, grouping: Grouping) -> dict[str, dict[str, Array]]:
    """What each plant gives to each bus in each step, less what it takes. Idle plants and buses are left out."""
    powers: dict[str, dict[str, Array]] = defaultdict(dict)
    for flow, power in result.operation.values.items():
        if flow.kind in ("in", "out"):
            plants, plant = powers[grouping.bus(flow.bus)], grouping.plant(flow.name)
            plants[plant] = plants.get(plant, 0.0) + (power if flow.kind == "out" else -power)
    active = {}
    for bus in dict.fromkeys(map(grouping.bus, result.study.spec.buses)):
        peaks = {plant: np.abs(power).max() for plant, power in powers[bus].items()}
        noise = max(_NOISE * max(peaks.values(), default=0.0), 1e-7)
        if busy := [plant for plant, peak in peaks.items() if peak > noise]:
            active[bus] = {plant: np.where(abs(powers[bus][plant]) > noise, powers[bus][plant], 0) for plant in busy}
    return active


def weeks(study: Study) -> dict[str, slice]:
    """The weeks from the Mondays nearest 15 January and 15 July, where the horizon reaches them."""
    index, length = study.index, max(round(168 / study.spec.time.step_hours), 1)
    if len(index) < 2 * length:
        return {tr("The whole horizon"): slice(0, len(index))}
    possible = np.arange(len(index) - length + 1)
    calendar = pd.Series(index[possible]).dt
    mondays = possible[(calendar.dayofweek == 0) & (calendar.hour == 0) & (calendar.minute == 0)]
    possible = mondays if len(mondays) > 1 else possible
    found = {}
    for title, day in ((tr("A week in January"), 15), (tr("A week in July"), 196)):
        distance = np.abs((calendar.dayofyear.to_numpy()[possible] - day + 182) % 365 - 182)
        if distance.min() < 15:
            found[title] = int(possible[distance.argmin()])
    if len(found) < 2:
        found = {tr("The first week"): 0, tr("The last week"): len(index) - length}
    return {title: slice(start, start + length) for title, start in found.items()}


def _steadiest_first(grouping: Grouping, powers: Mapping[str, Array]) -> dict[str, Array]:
    """They then lie next to the axis, where they are easiest to read."""
    order = sorted(powers, key=lambda plant: (_kind(grouping, plant) != "demand", -np.count_nonzero(powers[plant])))
    return {plant: powers[plant] for plant in order}


def _dispatch(study: Study, grouping: Grouping, bus: str, powers: Mapping[str, Array]) -> Figure:
    spans = weeks(study)
    supply = sum(power.clip(min=0) for power in powers.values())
    top = 1.05 * max(np.asarray(supply)[span].max() for span in spans.values()) or 1.0
    panels = []
    for title, span in spans.items():
        starts = study.index[span]
        end = starts[-1:] + pd.Timedelta(hours=study.spec.time.step_hours)
        stamps = pd.DatetimeIndex(starts.append(end)).tz_localize(None)
        marks = [
            Mark("area", stamps, np.r_[side, side[-1]], shortened(grouping.label(plant)), grouping.colour(plant))
            for plant in _steadiest_first(grouping, powers)
            for side in (powers[plant][span].clip(min=0), powers[plant][span].clip(max=0))
            if side.any()
        ]
        marks = marks or [Mark("line", stamps, np.zeros(len(stamps)), size=1)]
        power = Axis(titled(tr("Taken  |  supplied"), study.spec.units.power), (-top, top))
        panels.append(Panel(Axis(dates=True), power, marks, title=title))
    caption = tr("Above the axis is what supplies it, and below what uses, stores or exports it. The two always match.")
    return Figure(tr("Dispatch: {bus}", bus=grouping.bus_label(bus)), caption, panels, columns=len(panels), height=360)


def _duration(study: Study, grouping: Grouping, bus: str, powers: Mapping[str, Array]) -> Figure:
    steps = study.spec.time.steps
    ranks = np.unique(np.round((steps - 1) * np.linspace(0, 1, 300) ** 1.5).astype(int))  # closer at the peak
    hours = np.r_[ranks, steps] * study.yearly_hours[0]
    marks = []
    for plant, power in powers.items():
        takes = not (power > 0).any()
        falling = np.sort(-power if takes else power.clip(min=0))[::-1][np.r_[ranks, steps - 1]]
        kind = "steps" if len(ranks) == steps else "line"
        marks.append(
            Mark(kind, hours, falling, shortened(grouping.label(plant)), grouping.colour(plant), size=2.2, dashed=takes)
        )
    panel = Panel(
        Axis(tr("Hours of the year (h)"), (0, hours[-1])), Axis(titled(tr("Power"), study.spec.units.power)), marks
    )
    caption = tr("For how many hours a plant gives (solid) or takes (dashed) at least this power.")
    return Figure(tr("Duration curves: {bus}", bus=grouping.bus_label(bus)), caption, [panel], height=320)


def _storage(study: Study, plant: str, colour: str, content: Array) -> Figure:
    energy, hours = study.spec.units.energy, study.spec.time.step_hours
    ends = (study.index + pd.Timedelta(hours=hours)).tz_localize(None)
    marks = [Mark("line", ends, content, colour=colour)]
    if len(content) * hours > 45 * 24 and hours < 24:  # daily cycles would merge into a block
        dates = study.index.tz_localize(None).to_numpy().astype("datetime64[D]")
        days = pd.Series(content).groupby(dates).agg(["min", "mean", "max"])
        outline = np.r_[days.index, days.index[::-1]], np.r_[days["min"], days["max"][::-1]]
        marks = [
            Mark("shape", *outline, tr("daily range"), colour, 0.3),
            Mark("line", days.index, days["mean"], tr("daily mean"), colour),
        ]
    panels = [Panel(Axis(dates=True), Axis(titled(tr("Content"), energy)), marks, title=tr("Content"))]
    if len(content) >= 8:
        periods, amplitudes = _spectrum(content, hours)
        ticks = [
            (period, tr(name)) for period, name in _PERIODS.items() if periods.min() <= period <= periods.max() * 1.01
        ]
        axis = (
            Axis(tr("Length of the cycle"), ticks=ticks, log=True)
            if len(ticks) > 1
            else Axis(tr("Length of the cycle (h)"))
        )
        line = Mark("line", periods, amplitudes, colour=colour)
        panels.append(Panel(axis, Axis(titled(tr("Amplitude"), energy)), [line], title=tr("Spectrum")))
    caption = tr(
        "The energy held, and its rhythms: a peak at a day is a daily store, and one at a year a seasonal store."
    )
    return Figure(tr("Storage in {plant}", plant=plant), caption, panels, columns=len(panels), height=300)


def _spectrum(content: Array, hours: float) -> tuple[Array, Array]:
    amplitudes = 2 * np.abs(np.fft.rfft(content))[1 : (len(content) + 1) // 2] / len(content)
    periods = len(content) * hours / np.arange(1, len(amplitudes) + 1)
    edges = np.unique(np.geomspace(1, len(periods), 400).astype(int))[:-1]
    # The highest of each stretch, so that the thinned line keeps every peak.
    kept = [part[amplitudes[part].argmax()] for part in np.split(np.arange(len(periods)), edges)]
    return periods[kept], amplitudes[kept]
