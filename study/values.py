"""Values: a number, the name of a series, a curve of a size, or a sum or product of these."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Discriminator, Field, Tag

from .model import Model, Number

Array = NDArray[np.float64]
Numbers = float | Array
"""One number for all steps, or one for each."""


def _rising(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if any(left[0] >= right[0] for left, right in pairwise(points)):
        raise ValueError("the sizes must rise from point to point. Sort them and remove repeats")
    return points


Points = Annotated[list[tuple[Number, Number]], Field(min_length=1), AfterValidator(_rising)]


class Curve(Model):
    """A function of a component's size."""

    def at(self, size: float) -> float:
        raise NotImplementedError

    def breakpoints(self) -> list[float]:
        """The sizes at which the curve bends or jumps."""
        return []


class PowerLawTerms(Model):
    a: Number
    b: Number


class PowerLaw(Curve):
    power_law: PowerLawTerms

    def at(self, size: float) -> float:
        return self.power_law.a * size**self.power_law.b


class Table(Curve):
    table: Points

    def at(self, size: float) -> float:
        return float(np.interp(size, self.breakpoints(), [value for _, value in self.table]))

    def breakpoints(self) -> list[float]:
        return [size for size, _ in self.table]


class Steps(Curve):
    steps: Points

    def at(self, size: float) -> float:
        return next((value for up_to, value in self.steps if size <= up_to), self.steps[-1][1])

    def breakpoints(self) -> list[float]:
        return [up_to for up_to, _ in self.steps[:-1]]


class Bands(Curve):
    bands: Points

    def at(self, size: float) -> float:
        edges = pairwise([0.0, *self.breakpoints(), math.inf])
        inside = (max(0.0, min(size, high) - low) for low, high in edges)
        return sum(share * value for share, (_, value) in zip(inside, self.bands, strict=True)) / size

    def breakpoints(self) -> list[float]:
        return [up_to for up_to, _ in self.bands[:-1]]


class Sum(Model):
    sum: Annotated[list["Value"], Field(min_length=1)]


class Product(Model):
    product: Annotated[list["Value"], Field(min_length=1)]


def _form(given: object) -> str | None:
    if isinstance(given, Model):
        return next(iter(type(given).model_fields))
    if isinstance(given, Mapping):
        return str(next(iter(given), None))
    return "series" if isinstance(given, str) else "number" if isinstance(given, int | float) else None


Value = Annotated[
    Annotated[Number, Tag("number")]
    | Annotated[str, Tag("series")]
    | Annotated[PowerLaw, Tag("power_law")]
    | Annotated[Table, Tag("table")]
    | Annotated[Steps, Tag("steps")]
    | Annotated[Bands, Tag("bands")]
    | Annotated[Sum, Tag("sum")]
    | Annotated[Product, Tag("product")],
    Discriminator(
        _form,
        custom_error_type="value",
        custom_error_message="expected a number, the name of a series, or one of "
        "power_law, table, steps, bands, sum, product",
    ),
]
Sum.model_rebuild()
Product.model_rebuild()


def leaves(value: Value) -> Iterator[float | str | Curve]:
    """The numbers, series names and curves that a value is made of."""
    if isinstance(value, Sum | Product):
        for part in value.sum if isinstance(value, Sum) else value.product:
            yield from leaves(part)
    else:
        yield value


def curves_in(value: Value) -> list[Curve]:
    return [leaf for leaf in leaves(value) if isinstance(leaf, Curve)]


def resolve(value: Value, series: Mapping[str, Array], size: float = 1.0) -> Numbers:
    """The value's numbers, with its curves read at a size above zero."""
    if isinstance(value, float | int):
        return float(value)
    if isinstance(value, str):
        return series[value]
    if isinstance(value, Sum):
        return sum((resolve(part, series, size) for part in value.sum), 0.0)
    if isinstance(value, Product):
        return math.prod((resolve(part, series, size) for part in value.product), start=1.0)
    return value.at(size)
