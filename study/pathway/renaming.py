"""Gives components other names, wherever a description refers to them."""

from collections.abc import Mapping
from typing import TypeVar

from ..core.components import Component, Converter, Link, Sized
from ..core.constraints import Term
from ..core.sizes import PooledSize, TiedSize
from ..core.spec import Spec

Names = Mapping[str, str]
"""New names by old ones. What is left out keeps its name."""
Part = TypeVar("Part", bound=Component)
_NAMING_KEYS = ("flow", "content", "size", "starts", "running")


def renamed_term(term: Term, components: Names, buses: Names) -> Term:
    update = {key: components[name] for key in _NAMING_KEYS if (name := getattr(term, key)) in components}
    update |= {key: buses[bus] for key in ("source", "target") if (bus := getattr(term, key)) in buses}
    return term.model_copy(update=update)


def renamed_part(part: Part, components: Names, buses: Names) -> Part:
    """With the new names of the plants that its size follows, and of its buses."""
    update: dict[str, object] = {}
    if isinstance(part, Sized) and isinstance(part.size, TiedSize):
        update["size"] = part.size.model_copy(update={"of": components.get(part.size.of, part.size.of)})
    if isinstance(part, Sized) and isinstance(part.size, PooledSize):
        update["size"] = PooledSize(vintages=[components.get(name, name) for name in part.size.vintages])
    if isinstance(part, Converter):
        update["inputs"] = {buses.get(bus, bus): ratio for bus, ratio in part.inputs.items()}
        update["outputs"] = {buses.get(bus, bus): ratio for bus, ratio in part.outputs.items()}
    for key in ("source", "target") if isinstance(part, Link) else ("bus", "sized_by"):
        if (bus := getattr(part, key, "")) in buses:
            update[key] = buses[bus]
    return part.model_copy(update=update)


def renamed_spec(spec: Spec, names: Names) -> Spec:
    def terms(given: list[Term]) -> list[Term]:
        return [renamed_term(term, names, {}) for term in given]

    components = {names.get(name, name): renamed_part(part, names, {}) for name, part in spec.components.items()}
    variables = {
        name: variable.model_copy(update={"size_of": names.get(variable.size_of or "", variable.size_of)})
        for name, variable in spec.variables.items()
    }
    constraints = {
        name: rule.model_copy(update={"terms": terms(rule.terms)}) for name, rule in spec.constraints.items()
    }
    either_or = {
        name: rule.model_copy(update={"either": terms(rule.either), "other": terms(rule.other)})
        for name, rule in spec.either_or.items()
    }
    sections = {"components": components, "variables": variables, "constraints": constraints, "either_or": either_or}
    return spec.model_copy(update=sections)
