"""A plant whose vintages are each operated by themselves: they are switched, have curves, or are paid by their age.

Each vintage is a copy of the plant and of all that is tied to its size. What has no size, such as the source of a heat
pump, stays shared. The plant itself becomes an asset of the pooled size, and its name in a rule means the sum.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..core.components import Asset, Bus, Component, Link, Sized, Vintage
from ..core.constraints import Constraint, EitherOr, Term, Variable
from ..core.inspection import curves_of
from ..core.sizes import PooledSize, SizeRange
from ..core.spec import Spec
from ..reading.draft import Draft
from .purchases import Plan
from .renaming import Names, renamed_part, renamed_term


@dataclass
class Sections:
    """The parts of a description that vintages change."""

    buses: dict[str, Bus]
    components: dict[str, Component]
    variables: dict[str, Variable]
    constraints: dict[str, Constraint]
    either_or: dict[str, EitherOr]

    @classmethod
    def of(cls, spec: Spec) -> "Sections":
        return cls(**{section: dict(getattr(spec, section)) for section in cls.__dataclass_fields__})


class Generation(NamedTuple):
    """A vintage, or what exists."""

    tag: str
    """What follows the @ in its name."""
    vintage: Vintage
    size: float | SizeRange
    holds_existing: bool


class _Copy(NamedTuple):
    """The names of one generation's entries."""

    components: Names
    buses: Names


def labels_of(name: str, plant: Sized) -> dict[str, Any]:
    """Those of its vintages, which are reported under its name."""
    return {"technology": plant.technology, "place": plant.place, "part_of": plant.part_of or name}


def split_plant(
    draft: Draft, sections: Sections, plan: Plan, root: str, family: list[str], generations: list[Generation]
) -> None:
    """`family` holds the plant `root` and the components whose sizes follow it."""
    inner_buses = _inner_buses(sections, root, family)
    copies = [
        _Copy(
            {name: _tagged(name, root, generation.tag) for name in family},
            {bus: _tagged(bus, root, generation.tag) for bus in inner_buses},
        )
        for generation in generations
    ]
    for bus in inner_buses:
        entry = sections.buses.pop(bus)
        sections.buses |= {copy.buses[bus]: entry for copy in copies}
    _split_rules(sections, root, family, generations, copies)
    _move_variables(draft, sections, root, family, copies)
    for name in family:
        part = sections.components[name]
        assert isinstance(part, Sized)
        for generation, copy in zip(generations, copies, strict=True):
            keys = labels_of(name, part) | plan.kept_keys(name, generation.vintage.year)
            keys |= {"label": None, "build": None, "retires": None}
            keys["vintage"] = generation.vintage.model_copy(update={"plant": name})
            keys["existing"] = part.existing if generation.holds_existing else 0.0
            if name == root:
                keys["size"] = generation.size
            sections.components[copy.components[name]] = renamed_part(part, *copy).model_copy(update=keys)
        _share_max_power(sections, name, part, copies)
        if name != root and part.part_of == root:
            del sections.components[name]
        else:
            sections.components[name] = _pooled_asset(name, part, plan, [copy.components[name] for copy in copies])


def _tagged(name: str, root: str, tag: str) -> str:
    """`pump@2030` for `pump`, and `pump@2030.condenser` for `pump.condenser`."""
    return f"{root}@{tag}{name.removeprefix(root)}" if name.startswith(f"{root}.") else f"{name}@{tag}"


def _inner_buses(sections: Sections, root: str, family: list[str]) -> list[str]:
    shared = {bus for name, part in sections.components.items() if name not in family for _, bus in part.ports}
    own = {bus for name in family for _, bus in sections.components[name].ports}
    return [bus for bus in sections.buses if bus.startswith(f"{root}.") and bus in own - shared]


def _pooled_asset(name: str, part: Sized, plan: Plan, vintages: list[str]) -> Asset:
    """It costs nothing, as its vintages are paid for and kept up."""
    unit = next(study.size_unit(name) for study in plan.years.values() if name in study.plants)
    keys = {
        key: getattr(part, key) for key in ("label", "technology", "part_of", "place", "existing", "build", "retires")
    }
    return Asset(type="asset", size=PooledSize(vintages=vintages), size_unit=unit, **keys)


def _split_rules(
    sections: Sections, root: str, family: list[str], generations: list[Generation], copies: list[_Copy]
) -> None:
    def summed(terms: list[Term]) -> list[Term]:
        found = []
        for term in terms:
            is_split = term.variable is None and term.name in family
            found += [renamed_term(term, *copy) for copy in copies] if is_split else [term]
        return found

    for name, rule in list(sections.constraints.items()):
        if not _shares_out_the_size(name, rule, root, family):
            sections.constraints[name] = rule.model_copy(update={"terms": summed(rule.terms)})
            continue
        del sections.constraints[name]
        for generation, copy in zip(generations, copies, strict=True):
            terms = [renamed_term(term, *copy) for term in rule.terms]
            sections.constraints[_tagged(name, root, generation.tag)] = rule.model_copy(update={"terms": terms})
    for name, pair in sections.either_or.items():
        sections.either_or[name] = pair.model_copy(update={"either": summed(pair.either), "other": summed(pair.other)})


def _shares_out_the_size(name: str, rule: Constraint, root: str, family: list[str]) -> bool:
    """Whether this is a technology's own rule by which its modes or layers share a size. Each vintage keeps that."""
    is_inner = all(term.variable is None and term.name in family for term in rule.terms)
    is_own = name.startswith(f"{root}.") and rule.per == "step" and (rule.min, rule.max) == (None, 0)
    return is_inner and is_own and any(term.size for term in rule.terms)


def _move_variables(draft: Draft, sections: Sections, root: str, family: list[str], copies: list[_Copy]) -> None:
    terms = [term for rule in sections.constraints.values() for term in rule.terms]
    for name, variable in sections.variables.items():
        if variable.size_of is None or variable.size_of not in family:
            continue
        if len(copies) > 1 and curves_of([variable, *(term for term in terms if term.variable == name)]):
            draft.report(
                ("variables", name, "size_of"),
                f"'{root}' can stand in several vintages at once, so there is no one size to read curves at. "
                "Let its build allow one period only, or give numbers.",
            )
        owner = copies[0].components[variable.size_of] if len(copies) == 1 else root
        sections.variables[name] = variable.model_copy(update={"size_of": owner})


def _share_max_power(sections: Sections, name: str, part: Sized, copies: list[_Copy]) -> None:
    if not isinstance(part, Link) or part.max_power is None or curves_of(part.max_power) or len(copies) == 1:
        return
    senders = [part.source, part.target] if part.two_way else [part.source]
    for bus in senders:
        terms = [renamed_term(Term.model_validate({"flow": name, "from": bus}), *copy) for copy in copies]
        sections.constraints[f"{name}.max_power.{bus}"] = Constraint(per="step", terms=terms, max=part.max_power)
