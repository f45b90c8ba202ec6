"""The levelised cost of heat, of electricity, and of whatever else a design delivers.

Each carrier has one cost balance for the year, as in thermoeconomics: what its users pay is what its suppliers cost,
with the carriers that these take at their own mean cost. The balances are solved together, as a CHP and a heat pump
feed each other's carriers.
"""

import itertools
from collections import defaultdict

import numpy as np
import pandas as pd

from ..dispatch.model.variables import flows_of
from ..study.core.components import Converter, Demand, Export
from ..study.core.spec import Spec
from .case_means import mean_of
from .exergy import exergy_accounts
from .result import Result

_NOISE = 1e-7  # of the largest yearly flow
Amounts = dict[str, float]
"""By carrier."""


def energy_costs(result: Result) -> pd.DataFrame:
    """A row for each carrier that a demand takes. Together they bear the whole net cost.

    A carrier that is only sold has a row too, with what it costs before its proceeds.
    """
    figures = mean_of(result, _energy_and_cost, like="cost").to_dict()
    rows = {carrier: (figures[carrier, "energy"], figures[carrier, "cost"]) for carrier, _ in figures}
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="carrier"), pd.Index(["energy", "cost"]), dtype=float)
    return table.assign(cost_per_mwh=table["cost"] / table["energy"] * 1000 / result.study.spec.units.kilowatts)


def _energy_and_cost(result: Result) -> pd.Series:
    spec, plants = result.study.spec, _Plants(result)
    entries = result.breakdown.query("kpi == 'cost'").to_dict("records")
    delivered, exported = plants.taken_by(Demand), plants.taken_by(Export)
    earning = {plants.earns_from(entry["component"]) for entry in entries if entry["group"] == "proceeds"}
    sold = {carrier: energy for carrier, energy in exported.items() if carrier in earning - delivered.keys()}
    products = delivered | sold
    at = {carrier: n for n, carrier in enumerate(dict.fromkeys(_carrier(spec, bus) for bus in spec.buses))}
    balances, paid = np.diag([products.get(carrier, 0.0) for carrier in at]), np.zeros(len(at))
    shares = {name: plants.shares(name, products) for name in {*plants.energy, *(e["component"] for e in entries)}}
    for entry in entries:
        source = plants.earns_from(entry["component"]) if entry["group"] == "proceeds" else None
        if source not in sold:
            for carrier, share in ({source: 1.0} if source in delivered else shares[entry["component"]]).items():
                paid[at[carrier]] += share * entry["value"]
    for name in plants.suppliers:
        for (product, share), (carrier, energy) in itertools.product(shares[name].items(), plants.inputs(name).items()):
            balances[at[product], at[carrier]] -= share * energy
            balances[at[carrier], at[carrier]] += share * energy
    scale = np.where(balances.diagonal() > 0, balances.diagonal(), 1.0)
    prices = np.linalg.lstsq(balances / scale[:, None], paid / scale)[0]
    costs = {carrier: energy * prices[at[carrier]] for carrier, energy in products.items()}
    for carrier in sold:
        proceeds = [entry for entry in entries if entry["group"] == "proceeds"]
        loss = costs[carrier] + sum(e["value"] for e in proceeds if plants.earns_from(e["component"]) == carrier)
        for bearer, share in plants.bearers(carrier, delivered).items():
            costs[bearer] += share * loss
    figures = {(carrier, "energy"): energy for carrier, energy in products.items()}
    figures |= {(carrier, "cost"): cost for carrier, cost in costs.items()}
    return pd.Series(figures, dtype=float)


def has_joint_products(spec: Spec) -> bool:
    """Whether any plant gives several carriers, so that the rule of allocation matters."""
    products: dict[str, set[str]] = defaultdict(set)
    for name, part in spec.components.items():
        products[part.part_of or name] |= {_carrier(spec, q.bus) for q in flows_of(name, part) if q.kind == "out"}
    return any(len(carriers) > 1 for carriers in products.values())


def _carrier(spec: Spec, bus: str) -> str:
    """Heat from the ground is a step on the way to heat, and its cost belongs there."""
    carrier = spec.buses[bus].carrier
    return "heat" if carrier == "ambient_heat" else carrier


class _Plants:
    """What each plant gives to each carrier in a year, less what it takes from it."""

    def __init__(self, result: Result) -> None:
        self._spec = spec = result.study.spec
        self.energy: dict[str, Amounts] = defaultdict(lambda: defaultdict(float))
        self._exergy: dict[str, Amounts] = defaultdict(lambda: defaultdict(float))
        for flow in exergy_accounts(result).flows.to_dict("records"):
            sign, carrier = 1 if flow["direction"] == "out" else -1, _carrier(spec, flow["bus"])
            self.energy[flow["plant"]][carrier] += sign * flow["energy"]
            self._exergy[flow["plant"]][carrier] += sign * flow["exergy"]
        self._noise = _NOISE * max((abs(net) for own in self.energy.values() for net in own.values()), default=0.0)
        self._parts: dict[str, list[str]] = defaultdict(list)
        for name, part in spec.components.items():
            self._parts[part.part_of or name].append(name)
        self.suppliers = [name for name in self.energy if self.outputs(name)]
        self._converted = {carrier for name in self.suppliers for carrier in self.inputs(name)}

    def of_kind(self, kind: type) -> list[str]:
        """The plants with such a part, as a fleet of cars has a demand. What a network loses is no delivery."""
        parts = self._spec.components.items()
        found = (p.part_of or name for name, p in parts if isinstance(p, kind) and p.technology != "network_losses")
        return list(dict.fromkeys(found))

    def inputs(self, plant: str) -> Amounts:
        return {carrier: -net for carrier, net in self.energy.get(plant, {}).items() if net < -self._noise}

    def outputs(self, plant: str) -> Amounts:
        return {carrier: net for carrier, net in self.energy.get(plant, {}).items() if net > self._noise}

    def taken_by(self, kind: type) -> Amounts:
        total: Amounts = defaultdict(float)
        for plant in self.of_kind(kind):
            for carrier, energy in self.inputs(plant).items():
                total[carrier] += energy
        return dict(total)

    def earns_from(self, plant: str) -> str | None:
        """The carrier that a plant's proceeds are for: an export's own, and a CHP's electricity."""
        carriers = self.outputs(plant) or self.inputs(plant)
        return "electricity" if "electricity" in carriers else next(iter(carriers), None)

    def shares(self, plant: str, products: Amounts) -> Amounts:
        """How a plant's cost is split among the carriers that are of use.

        A storage, a network, an export or a plant that stands idle charges the carriers that it serves. What serves
        none, such as a building, is spread over all products by their energy.
        """
        useful = self._converted | products.keys()
        weights = {carrier: energy for carrier, energy in self.outputs(plant).items() if carrier in useful}
        exergy = {carrier: max(self._exergy[plant][carrier], 0.0) for carrier in weights}
        if self._spec.economics.allocation == "exergy" and any(exergy.values()):
            weights = exergy
        weights = weights or {carrier: 1.0 for carrier in self._served(plant) if carrier in useful} or products
        return {carrier: weight / sum(weights.values()) for carrier, weight in weights.items()}

    def bearers(self, sold: str, delivered: Amounts) -> Amounts:
        """The shares in which delivered carriers bear the loss or gain on one that is only sold.

        It goes to what is made along with it, as a CHP unit's heat is. Otherwise it is spread over all by energy.
        """
        weights: Amounts = defaultdict(float)
        for plant in self.suppliers:
            outputs = self.outputs(plant)
            for carrier in outputs.keys() & delivered.keys() if sold in outputs else ():
                weights[carrier] += outputs[carrier]
        weights = weights or delivered
        return {carrier: weight / sum(weights.values()) for carrier, weight in weights.items()}

    def _served(self, plant: str) -> list[str]:
        parts = {name: self._spec.components[name] for name in self._parts.get(plant, ())}
        return [
            _carrier(self._spec, flow.bus)
            for name, part in parts.items()
            for flow in flows_of(name, part)
            if flow.kind == "out" or not isinstance(part, Converter)
        ]
