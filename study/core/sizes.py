"""Sizes: fixed, free within a range, tied to another component's, or the sum of a plant's vintages."""

import math
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator
from pydantic.json_schema import SkipJsonSchema

from .base import Model, NonNegative, Positive

_ROUNDING = 1e-9


class SizeRange(Model):
    """A design variable."""

    min: NonNegative = 0.0
    max: NonNegative
    smallest: NonNegative = 0.0
    """The smallest size that can be built. Zero stays allowed while `min` is zero."""
    unit: Positive | None = None
    """The size is a whole multiple of this."""
    catalogue: Annotated[list[Positive], Field(min_length=1)] | None = None
    """The size is one of these, or zero while `min` is zero."""

    @model_validator(mode="before")
    @classmethod
    def _largest_of_catalogue(cls, given: object) -> object:
        if isinstance(given, dict) and "max" not in given and isinstance(sizes := given.get("catalogue"), list):
            return {**given, "max": max((size for size in sizes if isinstance(size, int | float)), default=0)}
        return given

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if self.least_built > self.max:
            raise ValueError(f"max ({self.max:g}) is below the least size ({self.least_built:g}). Raise max")
        if self.unit and self.catalogue:
            raise ValueError("unit and catalogue exclude each other. Keep one")
        if self.unit and self.max / self.unit > 100_000:
            raise ValueError("more than 100,000 units fit into max. Remove unit, so that the size is continuous")
        if self.choices == []:
            raise ValueError("no size of the catalogue, or multiple of the unit, lies between min and max")
        return self

    @property
    def least_built(self) -> float:
        return max(self.min, self.smallest)

    @property
    def choices(self) -> list[float] | None:
        """The sizes above zero that can be bought, in order. None where the size is continuous."""
        if self.unit:
            counts = range(1, math.floor(self.max / self.unit + _ROUNDING) + 1)
            # Rounding to decimal places would push the largest multiple of a tiny unit beyond max.
            sizes = [min(float(f"{count * self.unit:.14g}"), self.max) for count in counts]
        elif self.catalogue:
            sizes = sorted(set(self.catalogue))
        else:
            return None
        return [size for size in sizes if self.least_built <= size <= self.max]


class TiedSize(Model):
    """A multiple of another component's size."""

    of: str
    factor: Positive = 1.0


class PooledSize(Model):
    """On a pathway, the sum of the vintages that stand. It is they that are paid for."""

    vintages: list[str]


def _form(given: object) -> str:
    if isinstance(given, PooledSize) or (isinstance(given, Mapping) and "vintages" in given):
        return "pooled"
    if isinstance(given, TiedSize) or (isinstance(given, Mapping) and "of" in given):
        return "tied"
    return "range" if isinstance(given, SizeRange | Mapping) else "number"


Size = Annotated[
    Annotated[NonNegative, Tag("number")]
    | Annotated[SizeRange, Tag("range")]
    | Annotated[TiedSize, Tag("tied")]
    | Annotated[SkipJsonSchema[PooledSize], Tag("pooled")],
    Discriminator(_form),
]
