"""One use of a template: finds its buses and writes its core entries into the draft."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from pydantic import BaseModel, TypeAdapter

from ..core.errors import unknown
from ..core.values import Numbers, Value, curves_in, leaves, resolve
from ..series.climate import Missing
from .levels import Network
from .site import Site

_VALUE: TypeAdapter[Value] = TypeAdapter(Value)


class Kind(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def size_unit(self) -> str | None: ...
    def carrier(self, key: str) -> str: ...


@dataclass
class Plant:
    name: str
    technology: Kind
    site: Site
    passed: dict[str, Any]
    """The core's own keys, for the main component."""

    @property
    def place(self) -> Any:
        return self.passed.get("place")

    @property
    def count(self) -> float:
        """The core reports a faulty one."""
        count = self.passed.get("count", 1)
        return count if isinstance(count, int | float) and count > 0 else 1

    @property
    def kilowatts(self) -> float:
        return self.site.draft.units.kilowatts

    def bus(self, key: str, named: str | None) -> str:
        """The bus that is named, or else the only one of the key's carrier."""
        buses, carrier = self.site.buses, self.technology.carrier(key)
        if named is not None:
            if named not in buses and named not in self.site.networks:
                raise Missing(f"{key}: {unknown('bus', named, buses)}")
            return named
        fitting = [name for name, bus in buses.items() if bus.get("carrier") == carrier]
        fitting = [name for name in fitting if buses[name].get("place") == self.place] or fitting
        if not fitting:
            raise Missing(f"needs a bus with the carrier {carrier}. Add one, or name another with '{key}'.")
        if len(fitting) > 1:
            raise Missing(f"could use the buses {', '.join(fitting[:6])}. Name one with '{key}'.")
        return fitting[0]

    def network(self, key: str, named: str | None) -> Network:
        return self.site.network(self.bus(key, named))

    def main(self, kind: str, **keys: Any) -> None:
        """The component that bears the plant's name, size and costs."""
        labels = {"technology": self.technology.name, "size_unit": self.technology.size_unit}
        entry = {key: label for key, label in labels.items() if label} | self.passed | _plain(keys)
        self.site.draft.section("components")[self.name] = {"type": kind, **entry}

    def part(self, suffix: str, kind: str, factor: float, **keys: Any) -> str:
        """A component whose size is `factor` times the plant's."""
        # Curves are read at size / count, so scaling both reads the part's curves at the size of the plant.
        size = {"size": {"of": self.name, "factor": factor}, "count": factor * self.count}
        return self.unsized_part(suffix, kind, **size | keys)

    def unsized_part(self, suffix: str, kind: str, **keys: Any) -> str:
        """A component that is reported under the plant's name, and does not follow its size."""
        labels = {"technology": self.passed.get("technology", self.technology.name), "place": self.place}
        labels["part_of"] = self.passed.get("part_of") or self.name
        return self.add("components", suffix, {"type": kind, **labels, **keys})

    def add(self, section: str, suffix: str, entry: Mapping[str, Any]) -> str:
        name, given = f"{self.name}.{suffix}", {key: value for key, value in entry.items() if value is not None}
        self.site.draft.add(section, name, _plain(given), ("components", self.name))
        return name

    def inner_bus(self, suffix: str, like: str, **keys: Any) -> str:
        """A bus within the plant, with the temperatures, exergy and place of another."""
        entry = self.site.draft.section("buses")[like] | {"backup": None, "design_load": None, "label": None}
        return self.add("buses", suffix, entry | keys)

    def warn(self, message: str) -> None:
        self.site.draft.warn(("components", self.name), message)

    def share(self, suffix: str, terms: list[dict[str, Any]], room: Any = 1.0, per: str = "step") -> None:
        """Keeps a sum of terms within `room` times the size."""
        size = {"size": self.name, "factor": times(-1, room)}
        self.add("constraints", suffix, {"per": per, "terms": [*terms, size], "max": 0})

    def series(self, suffix: str, values: Numbers) -> float | str:
        """A value for these numbers."""
        if np.ptp(values) == 0:
            return float(np.max(values))
        name, arrays = f"{self.name}.{suffix}", self.site.draft.arrays
        if name in arrays:
            raise Missing(f"needs the name '{name}' under series, which is taken. Rename one of them.")
        arrays[name] = np.asarray(values, float)
        return name

    def folded(self, suffix: str, given: Any) -> Any:
        """The value as one number or series, unless it holds a curve."""
        value = _VALUE.validate_python(given)
        arrays = {leaf: self.site.series(leaf) for leaf in leaves(value) if isinstance(leaf, str)}
        return given if curves_in(value) else self.series(suffix, resolve(value, arrays))


def times(factor: float, value: Any) -> Any:
    if factor == 1:
        return value
    return factor * value if isinstance(value, int | float) else {"product": [factor, value]}


def _plain(given: Any) -> Any:
    if isinstance(given, BaseModel):
        return given.model_dump(mode="json")
    if isinstance(given, Mapping):
        return {key: _plain(value) for key, value in given.items()}
    return [_plain(item) for item in given] if isinstance(given, list) else given
