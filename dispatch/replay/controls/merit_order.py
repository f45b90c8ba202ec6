"""What energy is worth on each bus in each step, from the prices and efficiencies of that step alone."""

from collections.abc import Iterator, Mapping

import numpy as np

from ....study.core.components import Converter, Export, Import, Link, Renewable, Sized
from ....study.core.values import Array, Numbers
from ...model.parameters import Design
from ...model.variables import Quantity, flows_of

_MOST_ROUNDS = 6  # plants and links in a row, from an import to a bus


class MeritOrder:
    def __init__(self, design: Design, rates: Mapping[Quantity, Numbers]) -> None:
        self._design = design
        self._rates = rates
        self._buses = design.study.spec.buses
        self._parts = {
            name: part
            for name, part in design.study.spec.components.items()
            if not (isinstance(part, Sized) and part.has_size and design.capacity(name) == 0)
        }
        self.surplus = self._surplus_prices()
        """By bus, what a surplus fetches if it is not stored."""
        self.supply = {bus: np.full(design.steps, np.nan) for bus in self._buses}
        """By bus, the price of the cheapest source that costs more than that. NaN where there is none."""
        for _ in range(min(len(self._buses) + 1, _MOST_ROUNDS)):
            self.supply = self._supply_prices()

    def resale(self, bus: str) -> Array:
        """The most that a unit fetches as a surplus, on its bus or behind one plant or link."""
        best = self.surplus[bus]
        for gives, takes, _ in self._processes():
            if bus in takes:
                fetched = sum(ratio * self.surplus[other] for other, ratio in gives.items())
                best = np.fmax(best, _per_unit(fetched, takes[bus]))
        return best

    def _rate(self, flow: Quantity) -> Numbers:
        return self._rates.get(flow, 0.0)

    def _is_open(self, part: Import | Export) -> Numbers:
        return 1.0 if part.max_power is None else np.sign(self._design.value(part.max_power))

    def _surplus_prices(self) -> dict[str, Array]:
        """The best export price, or what curtailing saves. A bus with neither takes that of the link that feeds it."""
        prices: dict[str, Array] = {}
        nothing = np.zeros(self._design.steps)
        for name, part in self._parts.items():
            if isinstance(part, Export | Renewable):
                rate = self._rate(flows_of(name, part)[0])
                price = -rate * self._is_open(part) if isinstance(part, Export) else rate
                prices[part.bus] = np.maximum(prices.get(part.bus, nothing), price)
        links = {name: part for name, part in self._parts.items() if isinstance(part, Link)}
        for _ in range(_MOST_ROUNDS):
            for gives, takes, rate in (process for name in links for process in self._directions(name, links[name])):
                ((target, efficiency),) = gives.items()
                (source,) = takes
                if source in prices and target not in prices:
                    prices[target] = np.nan_to_num(_per_unit(prices[source] + rate, efficiency))
        return {bus: prices.get(bus, nothing) for bus in self._buses}

    def _supply_prices(self) -> dict[str, Array]:
        """One more round: a plant buys its inputs, and sells its other outputs, at the prices of the last round."""
        known = {bus: np.where(np.isnan(price), self.surplus[bus], price) for bus, price in self.supply.items()}
        offers: list[tuple[str, Numbers]] = []
        for name, part in self._parts.items():
            if isinstance(part, Import):
                offers.append((part.bus, np.where(self._is_open(part), self._rate(flows_of(name, part)[0]), np.nan)))
        for gives, takes, rate in self._processes():
            spent = rate + sum(ratio * known[bus] for bus, ratio in takes.items())
            for bus, ratio in gives.items():
                credit = sum(share * known[other] for other, share in gives.items() if other != bus)
                offers.append((bus, _per_unit(spent - credit, ratio)))
        prices = {bus: np.full(self._design.steps, np.nan) for bus in self._buses}
        for bus, price in offers:
            prices[bus] = np.fmin(prices[bus], np.where(price > self.surplus[bus], price, np.nan))
        return prices

    def _processes(self) -> Iterator[tuple[dict[str, Numbers], dict[str, Numbers], Numbers]]:
        """Each converter and each direction of a link: what it gives, what it takes, and what running it costs."""
        for name, part in self._parts.items():
            if isinstance(part, Link):
                yield from self._directions(name, part)
            elif isinstance(part, Converter):
                gives = {bus: self._design.ratio(name, bus) for bus in part.outputs}
                takes = {bus: self._design.ratio(name, bus) for bus in part.inputs}
                yield gives, takes, self._rate(flows_of(name, part)[0])

    def _directions(self, name: str, link: Link) -> Iterator[tuple[dict[str, Numbers], dict[str, Numbers], Numbers]]:
        flows = flows_of(name, link)
        for sent, received in zip(flows[::2], flows[1::2], strict=True):
            yield {received.bus: self._design.value(link.efficiency, name)}, {sent.bus: 1.0}, self._rate(sent)


def _per_unit(amount: Numbers, ratio: Numbers) -> Array:
    return np.asarray(amount / np.where(ratio > 0, ratio, np.nan))
