"""The components that regulation speaks of."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from ..core.components import Component, Converter, Renewable, Sized
from ..core.errors import KeyPath, unknown
from ..core.sizes import SizeRange
from ..core.values import Array, Value, leaves, resolve
from ..reading.draft import Draft
from ..technologies.library import LIBRARY
from .schema import Scheme
from .timing import Funding

PATH = ("regulation",)
_COMPONENT: TypeAdapter[Component] = TypeAdapter(Component)
_UNREAD = ("investment", "maintenance", "embodied_cexc")  # later stages may still have to resolve these


class System:
    """A faulty component is left out: the schema reports it."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.entries = draft, draft.section("components")
        self.components: dict[str, Component] = dict(self._valid())
        self.complete = len(self.components) == len(self.entries) and not draft.problems
        """Whether what is missing is worth reporting."""

    def _valid(self) -> Iterator[tuple[str, Component]]:
        for name, entry in self.entries.items():
            try:
                yield name, _COMPONENT.validate_python({key: entry[key] for key in entry if key not in _UNREAD})
            except (ValidationError, TypeError, IndexError):
                continue

    def carrier(self, bus: str) -> Any:
        entry = self.draft.section("buses").get(bus)
        return entry.get("carrier") if isinstance(entry, dict) else None

    def names_of(self, name: str) -> list[str]:
        """What stands for a component in a list of plants, the most specific first."""
        part = self.components[name]
        return [label for label in (name, part.part_of, part.technology) if label]

    def is_named(self, name: str, labels: Iterable[str]) -> bool:
        return not set(self.names_of(name)).isdisjoint(labels)

    def check_names(self, names: Iterable[str], path: KeyPath) -> None:
        known = {
            *map(str, self.entries),
            *LIBRARY,
            *(label for name in self.components for label in self.names_of(name)),
        }
        for name in names:
            if name not in known and self.complete:
                self.draft.report(path, unknown("component or technology", name, sorted(known)))

    def outputs(self, name: str, carrier: str) -> list[str]:
        """The buses of this carrier that a renewable or converter feeds."""
        part = self.components[name]
        buses = [part.bus] if isinstance(part, Renewable) else part.outputs if isinstance(part, Converter) else []
        return [bus for bus in buses if self.carrier(bus) == carrier]

    def numbers(self, value: Value, size: float = 1.0) -> Array:
        """In each step. A series that is missing reads as 0: the reference check reports it."""
        assert self.draft.time
        known = all(leaf in self.draft.arrays for leaf in leaves(value) if isinstance(leaf, str))
        return np.full(self.draft.time.steps, resolve(value, self.draft.arrays, size) if known else 0.0)

    def series(self, name: str, values: Array) -> float | str:
        """A value for these numbers."""
        if np.ptp(values) == 0:
            return float(values[0])
        if not np.array_equal(self.draft.arrays.setdefault(name, values), values, equal_nan=True):
            self.draft.report(PATH, f"needs the name '{name}' under series, which is taken. Rename yours.")
        return name

    def add_variable(self, name: str, owner: str, size_of: str | None = None, **keys: Any) -> str:
        """One that is reported under a component's plant."""
        part = self.components[owner]
        labels = {"part_of": part.part_of or owner, "technology": part.technology, "place": part.place}
        self.draft.add("variables", name, to_jsonable_python(keys) | labels | {"size_of": size_of}, PATH)
        return name

    def add_rule(self, name: str, per: str, terms: list[dict[str, Any]], **bounds: float) -> None:
        self.draft.add("constraints", name, {"per": per, "terms": to_jsonable_python(terms), **bounds}, PATH)

    def record(self, scheme: str, plant: str, **keys: Any) -> None:
        """Notes a payment for the table of payments, as `Annotations.payments` describes it."""
        if isinstance(funding := keys.get("funding"), Funding):
            keys["funding"] = asdict(funding)
        entry = to_jsonable_python({"scheme": scheme, "plant": plant, **keys})
        self.draft.section("annotations").setdefault("payments", []).append(entry)

    def warn_of(self, scheme: str, message: str) -> None:
        if self.complete:
            self.draft.warn((*PATH, "schemes", scheme), message)

    def schemes_of(self, name: str, schemes: dict[str, Scheme]) -> dict[str, Scheme]:
        return {title: scheme for title, scheme in schemes.items() if self.is_named(name, scheme.plants)}


def largest_capacity(plant: Sized) -> float:
    """Of one of its `count`. 1 where that follows from other sizes."""
    size = plant.size.max if isinstance(plant.size, SizeRange) else plant.size
    return ((size if isinstance(size, float) else 0.0) + plant.existing) / plant.count or 1.0
