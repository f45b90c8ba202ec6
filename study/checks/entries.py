"""The entries of a draft, each parsed on its own, so that one faulty entry hides no fault of another."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ValidationError

from ..core.components import Bus, Component, Sized
from ..core.constraints import Constraint, EitherOr, Variable
from ..core.errors import KeyPath
from ..core.sizes import SizeRange, TiedSize
from ..core.spec import NamedDesign
from ..reading.draft import Draft, adapter_of


class Entries:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.faulty: set[KeyPath] = set()
        """Entries that were read without their faulty keys, or not at all."""
        self.buses: dict[str, Bus] = dict(self._parsed("buses", Bus))
        self.components: dict[str, Component] = dict(self._parsed("components", Component))
        self.variables: dict[str, Variable] = dict(self._parsed("variables", Variable))
        self.constraints: dict[str, Constraint] = dict(self._parsed("constraints", Constraint))
        self.either_or: dict[str, EitherOr] = dict(self._parsed("either_or", EitherOr))
        self.designs: dict[str, NamedDesign] = dict(self._parsed("designs", NamedDesign))
        self.faulty |= {problem.path[:2] for problem in draft.problems}

    def names(self, section: str) -> list[str] | None:
        """None where the section itself is faulty, so that nothing can be said of what it holds."""
        given = self.draft.data.get(section, None if section in ("buses", "components") else {})
        if not isinstance(given, dict) or (not given and section in ("buses", "components")):
            return None
        return [str(name) for name in given]

    def is_sound(self, name: str) -> bool:
        return name in self.components and ("components", name) not in self.faulty

    def plant(self, name: str | None) -> Sized | None:
        part = self.components.get(name or "")
        return part if isinstance(part, Sized) and part.has_size else None

    def tie_chain(self, name: str) -> list[str]:
        """The component, the one that its size is tied to, and so on. In a circle, the last name repeats."""
        chain = [name]
        while (plant := self.plant(chain[-1])) and isinstance(plant.size, TiedSize) and chain[-1] not in chain[:-1]:
            chain.append(plant.size.of)
        return chain

    def capacities(self, name: str) -> tuple[float, float] | None:
        """The least capacity above zero that is worth checking, and the largest."""
        chain, ends = self.tie_chain(name), (0.0, 0.0)
        if chain[-1] in chain[:-1]:
            return None
        for link in reversed(chain):
            if not (plant := self.plant(link)):
                return None
            size = plant.size
            if isinstance(size, SizeRange):
                sizes = size.choices or [size.least_built or size.max / 1000, size.max]
                ends = (0.0 if plant.existing and not size.min else sizes[0], sizes[-1])
            elif isinstance(size, TiedSize):
                ends = (ends[0] * size.factor, ends[1] * size.factor)
            else:
                fixed = size if isinstance(size, float) else 0.0
                ends = (fixed, fixed)
            ends = (ends[0] + plant.existing, ends[1] + plant.existing)
        return ends if ends[0] > 0 else None

    def _parsed(self, section: str, schema: Any) -> Iterator[tuple[str, Any]]:
        given = self.draft.data.get(section)
        for name, entry in given.items() if isinstance(given, dict) else ():
            for _ in range(2):
                try:
                    yield str(name), adapter_of(schema).validate_python(entry)
                    break
                except ValidationError as failure:
                    self.faulty.add((section, name))
                    wrong = {key for error in failure.errors() for key in error["loc"][: 1 + (schema is Component)]}
                if not isinstance(entry, dict):
                    break
                entry = {key: value for key, value in entry.items() if key not in wrong}


def stated(model: BaseModel, key: str) -> bool:
    """Whether a key differs from its default."""
    return getattr(model, key) != type(model).model_fields[key].default
