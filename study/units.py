"""The study's units, and conversion into them."""

from typing import Literal

from .model import Model


class Units(Model):
    power: Literal["kW", "MW"] = "kW"
    currency: str = "EUR"

    @property
    def energy(self) -> str:
        return f"{self.power}h"

    @property
    def kilowatts(self) -> float:
        """Kilowatts in one unit of power."""
        return 1.0 if self.power == "kW" else 1000.0
