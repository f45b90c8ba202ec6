"""The inputs that a sensitivity analysis varies, each between two ends."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...study import InputError
from ...study.core.values import CURVE_FORMS
from ...study.load import defaults_of
from ...study.reading.relative import as_change, factor_of

USUAL_RANGE = ("-20%", "+20%")
_KEYS = {"cost": ("price", "investment"), "cexc": ("cexc", "embodied_cexc"), "co2": ("co2",)}


@dataclass(frozen=True)
class InputRange:
    """Of values, or of factors on what the study states."""

    low: float
    high: float
    relative: bool

    @classmethod
    def of(cls, key: str, ends: Sequence[Any]) -> "InputRange":
        """From two numbers, or two relative changes."""
        ends = [] if isinstance(ends, str) or not isinstance(ends, Sequence) else ends
        factors = [factor for end in ends if (factor := factor_of(end)) is not None]
        numbers = [float(end) for end in ends if isinstance(end, int | float) and math.isfinite(end)]
        if len(ends) != 2 or len(both := factors or numbers) != 2 or both[0] >= both[1]:
            raise InputError(f"{key}: expected the two ends of a range, the lower first, as in 1.5:2.5 or -20%:+50%.")
        return cls(both[0], both[1], bool(factors))

    def at(self, position: float) -> float | str:
        """The change for a position from 0 to 1."""
        value = self.low + float(position) * (self.high - self.low)
        return as_change(value) if self.relative else value


def usual_inputs(data: Mapping[str, Any], kpi: str) -> dict[str, Sequence[Any]]:
    """The figures that make up a linear KPI, as far as the study or the library states them."""
    keys = [".".join(path) for path in _stated(data, data, (), _KEYS[kpi])]
    economics = data.get("economics")
    keys += ["economics.interest"] * (kpi == "cost" and isinstance(economics, dict) and bool(economics.get("interest")))
    if not keys:
        raise InputError(
            f"the study states no {' or '.join(_KEYS[kpi])} to vary. Name inputs with --vary KEY=LOW:HIGH."
        )
    return dict.fromkeys(keys, USUAL_RANGE)


def _stated(
    data: Mapping[str, Any], node: Any, path: tuple[str, ...], keys: Sequence[str]
) -> Iterator[tuple[str, ...]]:
    if not isinstance(node, dict):
        return
    if "type" in node and path:
        entry = {**defaults_of(data, node), **node}
        yield from ((*path, key) for key in keys if entry.get(key) and _is_value(entry[key]))
    for name, child in node.items():
        yield from _stated(data, child, (*path, str(name)), keys)


def _is_value(given: object) -> bool:
    """A bill of materials, for one, is none."""
    return not isinstance(given, dict) or (len(given) == 1 and next(iter(given)) in (*CURVE_FORMS, "by_year"))
