"""Imports and exports: flow[t] <= max_power[t]."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ....study.core.components import Export, Import
from ....study.core.values import Array, Numbers, resolve
from ..parameters import Design, at
from ..periods import Period, months, years
from ..variables import Quantity
from .component_model import Bounds, ComponentModel, Entry

if TYPE_CHECKING:
    from ..solph_system import SolphModel


class ImportModel(ComponentModel[Import]):
    def upper_bounds(self, design: Design) -> Bounds:
        yield self.flows[0], _max_power(design, self.part)

    def entries(self, design: Design) -> Iterator[Entry]:
        name, part, flow, levelised = self.name, self.part, self.flows[0], design.levelised("demand")
        billed = part.billed_energy(self.spec.buses[part.bus].carrier)
        yield Entry("cost", name, "demand", flow, levelised * billed * design.value(part.price))
        yield Entry("co2", name, "import", flow, _tonnes(design) * design.value(part.co2))
        yield Entry("cexc", name, "import", flow, design.exergy(part.bus, part.cexc))
        for peak, period in self._peaks(design).items():
            yield Entry("cost", name, "demand", peak, levelised * part.peak_price * period.weight)

    def add_nodes(self, model: "SolphModel") -> None:
        model.add_node("Source", {self.flows[0]: model.flow_up_to(self.part.max_power)})

    def add_constraints(self, model: "SolphModel") -> None:
        """min_energy <= sum of hours[t] * flow[t] <= max_energy, in each year."""
        part, flow = self.part, model.variables[self.flows[0]]
        if part.peak_price:
            self._add_peaks(model)
        if part.min_energy is not None or part.max_energy is not None:
            model.add_yearly_rows(self.key("yearly_energy"), part.min_energy, [(1.0, flow)], part.max_energy)

    def results(self, design: Design, solved: Mapping[Quantity, Array], relaxed: bool) -> dict[Quantity, Array]:
        """Under each peak stands the power that it is billed for in each step, of which the highest counts."""
        values = super().results(design, solved, relaxed)
        for peak, period in self._peaks(design).items():
            values[peak] = values[self.flows[0]] * self._billed_share(design, period)
        return values

    def _billed_share(self, design: Design, period: Period) -> Array:
        """Of each step's power, for this period's peak. A typical day counts wherever one of its days does."""
        time = self.spec.time
        in_window = resolve(self.part.peak_window, design.study.arrays) > 0
        in_full = design.from_horizon(period.members(time) * in_window) > 0
        if not self.part.peak_ratchet:
            return in_full.astype(float)
        own_years = [year.members(time) for year in years(time) if year.start <= period.start < year.end]
        return np.maximum(in_full, self.part.peak_ratchet * (design.from_horizon(own_years[0]) > 0))

    def _peaks(self, design: Design | None = None) -> dict[Quantity, Period]:
        if not self.part.peak_price:
            return {}
        if self.part.peak_period == "year":
            periods = years(self.spec.time)
        else:
            periods = design.derived(_months) if design else months(self.spec.time)
        return {Quantity("peak", self.name, period.label or self.part.bus): period for period in periods}

    def _add_peaks(self, model: "SolphModel") -> None:
        """flow[t] <= peak[p], for each period p that the step belongs to.

        One row serves all steps that belong to a single period, with a factor of 0 or 1 on each peak. A typical day
        stands for days of several periods, and needs a row for each. At full resolution these rows are empty.
        Under a ratchet every step of a year belongs to all its periods, to most with a share of its power.
        """
        flow, periods = model.variables[self.flows[0]], self._peaks()
        peaks = [model.add_variable(peak)[0] for peak in periods]
        if len(peaks) == 1 and self.part.peak_window == 1:
            model.add_rows(self.key("peak"), lambda t: flow[t] <= peaks[0])
            return
        if len(peaks) == 1 or self.part.peak_ratchet:
            for peak, period in zip(peaks, periods.values(), strict=True):
                share = model.read(lambda design, period=period: self._billed_share(design, period))
                model.add_rows(
                    self.key(f"peak[{period.label}]"),
                    lambda t, share=share, peak=peak: at(share, t) * flow[t] - peak <= 0,
                )
            return

        def shares(design: Design) -> np.ndarray:
            return np.array([self._billed_share(design, period) for period in periods.values()]) > 0

        def steps_of(design: Design, number: int, alone: bool) -> Array:
            member = design.derived(shares)
            return member[number] * ((member.sum(axis=0) == 1) == alone) * 1.0

        own = [model.read(lambda design, n=n: steps_of(design, n, True)) for n in range(len(peaks))]
        model.add_rows(
            self.key("peak"),
            lambda t: sum(at(on, t) * (flow[t] - peak) for on, peak in zip(own, peaks, strict=True)) <= 0,
        )
        for n, (peak, period) in enumerate(zip(peaks, periods.values(), strict=True)):
            shared = model.read(lambda design, n=n: steps_of(design, n, False))
            if not isinstance(shared, np.ndarray) or shared.any():
                model.add_rows(
                    self.key(f"peak[{period.label}]"),
                    lambda t, shared=shared, peak=peak: at(shared, t) * (flow[t] - peak) <= 0,
                )


class ExportModel(ComponentModel[Export]):
    def upper_bounds(self, design: Design) -> Bounds:
        yield self.flows[0], _max_power(design, self.part)

    def entries(self, design: Design) -> Iterator[Entry]:
        name, part, flow = self.name, self.part, self.flows[0]
        yield Entry("cost", name, "proceeds", flow, -design.levelised("proceeds") * design.value(part.price))
        yield Entry("co2", name, "export", flow, -_tonnes(design) * design.value(part.co2))
        yield Entry("cexc", name, "excess", flow, -design.exergy(part.bus, part.exergy))

    def add_nodes(self, model: "SolphModel") -> None:
        model.add_node("Sink", {self.flows[0]: model.flow_up_to(self.part.max_power)})


def _months(design: Design) -> list[Period]:
    return months(design.study.spec.time)


def _max_power(design: Design, part: Import | Export) -> Numbers:
    return math.inf if part.max_power is None else design.value(part.max_power)


def _tonnes(design: Design) -> float:
    """Of CO2, for one unit of energy at 1 kg/kWh."""
    return design.study.spec.units.kilowatts / 1000
