"""What a scheme pays on a plant's electricity, on top of the export's price."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.components import Converter, Renewable
from ..core.values import Array, Value
from .schema import Scheme
from .system import System


class Levelising(NamedTuple):
    """The factors that turn a rate of the funded years into one for all years."""

    own: float
    """For the scheme's rates."""
    market: float
    """For the prices that they replace or fill up."""


@dataclass(frozen=True)
class Market:
    system: System
    price: Value
    """Of the export."""
    spot: Value | None
    """None where the study states none. No rate is then suspended."""

    def support(
        self, name: str, plant: Renewable | Converter, scheme: Scheme, levelising: Levelising
    ) -> tuple[list[Any], list[Any]]:
        """The rates for feeding in, and for own use."""
        if levelising.own == 0:
            return [], []
        due = self._due(scheme)
        fed_in = self._price_support(name, plant, scheme, due, levelising.market / levelising.own)
        fed_in.append(times(scheme.feed_in_bonus, due))
        factors: list[Any] = [] if levelising.own == 1 else [levelising.own]
        if scheme.positive_prices_above is not None and self.spot is not None:
            spot = self.system.numbers(self.spot)
            if spot.min() <= 0:
                positive = self.system.series("regulation.positive_price", np.where(spot > 0, 1.0, 0.0))
                factors.append({"highest": [positive, by_size(scheme.positive_prices_above, 1, 0)]})
        if scheme.applies_above is not None:
            factors.append(by_size(scheme.applies_above, 0, 1))

        def paid(rates: list[Any]) -> list[Any]:
            return [{"product": [rate, *factors]} if factors else rate for rate in rates if rate is not None]

        return paid(fed_in), paid([times(scheme.own_use_bonus, due)])

    def _due(self, scheme: Scheme) -> Any:
        """1, or 0 where a negative price suspends the rates. None if it never does."""
        if scheme.non_negative_prices_above is None or self.spot is None:
            return None
        spot = self.system.numbers(self.spot)
        if spot.min() >= 0:
            return None
        usual = self.system.series("regulation.non_negative_price", np.where(spot >= 0, 1.0, 0.0))
        return {"highest": [usual, by_size(scheme.non_negative_prices_above, 1, 0)]}

    def _price_support(
        self, name: str, plant: Renewable | Converter, scheme: Scheme, due: Any, price_level: float
    ) -> list[Any]:
        """`price_level` is what the market's prices rise by, where the scheme's rates do not."""
        tariff = premium = None
        if scheme.feed_in_tariff is not None:
            # A tariff of zero still stands in for the price: the network takes the electricity for nothing.
            tariff = {"sum": [times(scheme.feed_in_tariff, due), {"product": [-price_level, self.price]}]}
        if scheme.reference_value is not None:
            worth = self.system.series(f"{name}.market_value", self._market_value(plant, scheme.market_value))
            premium = {"highest": [0, {"sum": [scheme.reference_value, {"product": [-price_level, worth]}]}]}
            premium = times(premium, due)
        if tariff is None or scheme.tariff_up_to is None:
            return [tariff or premium]
        small, large = by_size(scheme.tariff_up_to, 1, 0), by_size(scheme.tariff_up_to, 0, 1)
        return [{"product": [small, tariff]}, premium and {"product": [large, premium]}]

    def _market_value(self, plant: Renewable | Converter, period: str) -> Array:
        """Each month's or year's mean spot price, weighted by a renewable's profile."""
        time = self.system.draft.time
        assert time
        spot = self.system.numbers(0.0 if self.spot is None else self.spot)
        weight = self.system.numbers(plant.profile if isinstance(plant, Renewable) else 1.0) + 1e-12
        stamps = pd.Series(time.index()).dt
        _, part = np.unique((stamps.year * 12 + stamps.month * (period == "month")).to_numpy(), return_inverse=True)
        return (np.bincount(part, spot * weight) / np.bincount(part, weight))[part]


def times(rate: Any, factor: Any) -> Any:
    return rate if rate is None or factor is None or factor == 1 else {"product": [rate, factor]}


def by_size(size: float, up_to: float, above: float) -> dict[str, Any]:
    return {"steps": [[size, up_to], [size + 1, above]]}
