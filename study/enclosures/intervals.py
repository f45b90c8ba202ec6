"""Interval arithmetic (Moore, 1966), for numbers of which only the least and the greatest value are known.

An `Interval` passes through code that was written for numpy's arrays, and what comes out encloses every result that the
code could give for numbers inside it. Where that code would have to take one of two ways, or does something that has
no rule here, `NoEnclosureError` is raised: an enclosure is right, or there is none.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..core.values import Numbers


class NoEnclosureError(ArithmeticError):
    pass


class Interval(NDArrayOperatorsMixin):
    """Make one with `between`. Each end is one number for all steps, or has one for each."""

    def __init__(self, low: Numbers, high: Numbers) -> None:
        self.low, self.high = low, high

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        options.pop("out", None)  # `total += x` then binds a new number
        if method != "__call__" or options or ufunc not in _RULES:
            raise NoEnclosureError(ufunc.__name__)
        with np.errstate(all="ignore"):
            return _RULES[ufunc](*operands)

    def __array_function__(self, function: Callable[..., Any], _: Any, operands: Any, options: Any) -> Any:
        if function not in _RISING_FUNCTIONS:
            raise NoEnclosureError(function.__name__)
        return _rising(function)(*operands, **options)

    def __getitem__(self, index: Any) -> Any:
        return between(np.asarray(self.low)[index], np.asarray(self.high)[index])

    def __bool__(self) -> bool:
        return bool(np.not_equal(self, 0.0))

    def __float__(self) -> float:
        raise NoEnclosureError("one number is needed")

    def __array__(self, *_: Any, **__: Any) -> Any:
        raise NoEnclosureError("an array is needed")


def between(low: Numbers, high: Numbers) -> Any:
    """An interval, or the plain numbers if its ends are the same."""
    if np.shape(low) != np.shape(high):
        low, high = np.broadcast_arrays(low, high)
    if np.any(np.isnan(low) | np.isnan(high)):
        raise NoEnclosureError("not a number")
    return low if np.array_equal(low, high) else Interval(low, high)


def lower_end(number: "Numbers | Interval") -> Numbers:
    return number.low if isinstance(number, Interval) else number


def upper_end(number: "Numbers | Interval") -> Numbers:
    return number.high if isinstance(number, Interval) else number


def hull(*numbers: "Numbers | Interval") -> Any:
    """The least interval that holds them all."""
    return between(reduce(np.minimum, map(lower_end, numbers)), reduce(np.maximum, map(upper_end, numbers)))


def _rising(function: Callable[..., Any]) -> Callable[..., Any]:
    """The rule for a function that never falls as an argument rises."""

    def rule(*operands: Any, **options: Any) -> Any:
        return between(function(*map(lower_end, operands), **options), function(*map(upper_end, operands), **options))

    return rule


def _negative(number: Any) -> Any:
    return between(-upper_end(number), -lower_end(number))


def _absolute(number: Interval) -> Any:
    return between(np.maximum(np.maximum(number.low, -number.high), 0.0), np.maximum(-number.low, number.high))


def _product(one: Any, other: Any) -> Any:
    """Zero times an end that is infinite is zero."""
    corners = [np.multiply(end(one), other_end(other)) for end in _ENDS for other_end in _ENDS]
    return hull(*(np.where(np.isnan(corner), 0.0, corner)[()] for corner in corners))


def _quotient(dividend: Any, divisor: Any) -> Any:
    low, high = lower_end(divisor), upper_end(divisor)
    if np.any((low <= 0) & (high >= 0)):
        raise NoEnclosureError("a divisor may be zero")
    return hull(*(np.divide(end(dividend), each) for end in _ENDS for each in (low, high)))


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Interval) or np.any(lower_end(base) < 0):
        raise NoEnclosureError("a power may not be monotone")
    return hull(*(np.power(end(base), exponent) for end in _ENDS))


def _decided(surely: Any, possibly: Any) -> Any:
    if np.any(surely != possibly):
        raise NoEnclosureError("a comparison may go either way")
    return surely


def _below(compare: np.ufunc) -> Callable[[Any, Any], Any]:
    def rule(one: Any, other: Any) -> Any:
        return _decided(compare(upper_end(one), lower_end(other)), compare(lower_end(one), upper_end(other)))

    return rule


def _equal(one: Any, other: Any) -> Any:
    surely = np.equal(lower_end(one), upper_end(other)) & np.equal(upper_end(one), lower_end(other))
    possibly = np.less_equal(lower_end(one), upper_end(other)) & np.less_equal(lower_end(other), upper_end(one))
    return _decided(surely, possibly)


def _is_infinite(number: Interval) -> Any:
    surely = np.equal(number.low, math.inf) | np.equal(number.high, -math.inf)
    return _decided(surely, np.isinf(number.low) | np.isinf(number.high))


_ENDS = (lower_end, upper_end)
_RISING_FUNCTIONS = {np.sum, np.max, np.min, np.where, np.broadcast_to}  # a condition of `where` is always decided
_RULES: dict[np.ufunc, Callable[..., Any]] = {
    np.add: _rising(np.add),
    np.subtract: lambda one, other: _rising(np.add)(one, _negative(other)),
    np.negative: _negative,
    np.absolute: _absolute,
    np.multiply: _product,
    np.divide: _quotient,
    np.power: _power,
    np.minimum: _rising(np.minimum),
    np.maximum: _rising(np.maximum),
    np.less: _below(np.less),
    np.less_equal: _below(np.less_equal),
    np.greater: lambda one, other: _below(np.less)(other, one),
    np.greater_equal: lambda one, other: _below(np.less_equal)(other, one),
    np.equal: _equal,
    np.not_equal: lambda one, other: ~_equal(one, other),
    np.isinf: _is_infinite,
    np.isfinite: lambda number: ~_is_infinite(number),
}
