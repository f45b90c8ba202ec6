"""Values: a number, the name of a series, a curve of a size, or a combination of these."""

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from .base import Model, Number, Positive, TableFile

Array = NDArray[np.float64]
Numbers = float | Array
"""One number for all steps, or one for each."""


def _rising(points: list[tuple[float, Any]]) -> list[tuple[float, Any]]:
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


class LogarithmicTerms(Model):
    a: Number
    b: Number


class Logarithmic(Curve):
    """a + b ln(size)"""

    logarithmic: LogarithmicTerms

    def at(self, size: float) -> float:
        return self.logarithmic.a + self.logarithmic.b * math.log(size)


class TableCurve(Curve):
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


class Pieces(Curve):
    """The curve of the first piece that reaches up to the size. The last one goes on."""

    pieces: Annotated[list[tuple[Number, "Value"]], Field(min_length=1), AfterValidator(_rising)]

    @model_validator(mode="after")
    def _no_series(self) -> Self:
        if any(isinstance(leaf, str) for _, value in self.pieces for leaf in leaves(value)):
            raise ValueError("a piece is a number or a curve. Multiply by a series outside, with product")
        return self

    def at(self, size: float) -> float:
        piece = next((value for up_to, value in self.pieces if size <= up_to), self.pieces[-1][1])
        return float(resolve(piece, {}, size))

    def breakpoints(self) -> list[float]:
        jumps = [up_to for up_to, _ in self.pieces[:-1]]
        ranges = zip(pairwise([0.0, *jumps, math.inf]), self.pieces, strict=True)
        bends = [
            size
            for (low, high), (_, value) in ranges
            for curve in curves_in(value)
            for size in curve.breakpoints()
            if low < size < high
        ]
        return sorted({*jumps, *bends})


class Regression(TableFile):
    """A regression on a table of products. Loading adds the points, the coefficients and the quality."""

    x: str
    """The column of sizes."""
    y: str
    model: Literal["linear", "polynomial", "power_law", "logarithmic", "piecewise"]
    degree: Annotated[int, Field(ge=0, le=6)] = 2
    """Of a polynomial."""
    breaks: list[Positive] | None = None
    """The sizes at which a piecewise line bends. By default, the one that fits best."""
    where: dict[str, str] = {}
    """Only the rows whose columns hold these values."""
    x_scale: Positive = 1.0
    y_scale: Positive = 1.0
    per_size: bool = False
    """Divides y by x, which turns list prices into an investment per unit of size."""
    points: list[tuple[Number, Number]] = []
    coefficients: list[Number] = []
    """From the constant up; a and b of a power law or logarithm; the values at the knots of a piecewise line."""
    r2: Number | None = None
    rmse: Number | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        counts = {"polynomial": self.degree + 1, "piecewise": len(self.breaks or []) + 2}
        if self.r2 is not None and not (self.points and len(self.coefficients) == counts.get(self.model, 2)):
            raise ValueError("points, coefficients, r2 and rmse come from the table. Remove them")
        return self

    @property
    def span(self) -> tuple[float, float]:
        """The least and the largest size in the data."""
        return min(self.points)[0], max(self.points)[0]


class Fit(Curve):
    fit: Regression

    def at(self, size: float) -> float:
        c = self.fit.coefficients
        match self.fit.model:
            case "power_law":
                return c[0] * size ** c[1]
            case "logarithmic":
                return c[0] + c[1] * math.log(size)
            case "piecewise":
                return float(np.interp(size, self.breakpoints(), c))
        return sum(factor * size**power for power, factor in enumerate(c))

    def breakpoints(self) -> list[float]:
        if self.fit.model != "piecewise":
            return []
        least, largest = self.fit.span
        return [least, *(self.fit.breaks or []), largest]

    @property
    def formula(self) -> str:
        c = self.fit.coefficients
        match self.fit.model:
            case "power_law":
                return f"{c[0]:.5g} s^{c[1]:.4g}"
            case "logarithmic":
                text = f"{c[0]:.5g} + {c[1]:.5g} ln s"
            case "piecewise":
                knots = zip(self.breakpoints(), c, strict=True)
                return "through " + ", ".join(f"({size:.4g}, {value:.5g})" for size, value in knots)
            case _:
                powers = ["", " s", *(f" s^{power}" for power in range(2, len(c)))]
                text = " + ".join(f"{factor:.5g}{power}" for factor, power in zip(c, powers, strict=False))
        return text.replace("+ -", "- ")


Parts = Annotated[list["Value"], Field(min_length=1)]


class Sum(Model):
    sum: Parts


class Product(Model):
    product: Parts


class Lowest(Model):
    lowest: Parts


class Highest(Model):
    highest: Parts


Combination = Sum | Product | Lowest | Highest
COMBINATIONS = {Sum: np.add, Product: np.multiply, Lowest: np.minimum, Highest: np.maximum}
CURVE_FORMS = (
    *("power_law", "logarithmic", "table", "steps", "bands", "pieces"),
    *("fit", "sum", "product", "lowest", "highest"),
)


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
    | Annotated[Logarithmic, Tag("logarithmic")]
    | Annotated[TableCurve, Tag("table")]
    | Annotated[Steps, Tag("steps")]
    | Annotated[Bands, Tag("bands")]
    | Annotated[Pieces, Tag("pieces")]
    | Annotated[Fit, Tag("fit")]
    | Annotated[Sum, Tag("sum")]
    | Annotated[Product, Tag("product")]
    | Annotated[Lowest, Tag("lowest")]
    | Annotated[Highest, Tag("highest")],
    Discriminator(
        _form,
        custom_error_type="value",
        custom_error_message=f"expected a number, the name of a series, or one of {', '.join(CURVE_FORMS)}",
    ),
]
for _recursive in (Pieces, *COMBINATIONS):
    _recursive.model_rebuild()


def parts_of(value: Combination) -> list[Value]:
    return next(iter(vars(value).values()))


def leaves(value: Value) -> Iterator[float | str | Curve]:
    """The numbers, series names and curves that a value is made of."""
    if isinstance(value, Combination):
        for part in parts_of(value):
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
    if isinstance(value, Curve):
        return value.at(size)
    combined = reduce(COMBINATIONS[type(value)], [resolve(part, series, size) for part in parts_of(value)])
    return combined if isinstance(combined, np.ndarray) else float(combined)


def rescaled(value: Any, size_unit: float, factor: float) -> Any:
    """A value as a file holds it, times `factor`, for sizes in a unit that is `size_unit` times as large."""
    if not isinstance(value, Mapping):
        return value if factor == 1 else {"product": [factor, value]} if isinstance(value, str) else value * factor
    ((form, body),) = value.items()
    match form:
        case "by_year":
            body = {year: factor * number for year, number in body.items()}
        case "power_law":
            body = {"a": factor * body["a"] * size_unit ** body["b"], "b": body["b"]}
        case "logarithmic":
            body = {"a": factor * (body["a"] + body["b"] * math.log(size_unit)), "b": factor * body["b"]}
        case "table" | "steps" | "bands" | "pieces":
            body = [[size / size_unit, rescaled(part, size_unit, factor)] for size, part in body]
        case "fit":
            body = {**body, "x_scale": body.get("x_scale", 1) / size_unit}
            body["breaks"] = body.get("breaks") and [size / size_unit for size in body["breaks"]]
            body["y_scale"] = body.get("y_scale", 1) * factor / (size_unit if body.get("per_size") else 1)
        case "product":
            body = [rescaled(part, size_unit, 1 if n else factor) for n, part in enumerate(body)]
        case _:
            body = [rescaled(part, size_unit, factor) for part in body]
    return {form: body}
