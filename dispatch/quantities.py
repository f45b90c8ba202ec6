"""Names for what an operation decides."""

from typing import Literal, NamedTuple

from ..study.components import Component, Converter, Demand, Export, Import, Link, Renewable, Storage
from ..study.constraints import Term
from ..study.schema import Spec


class Quantity(NamedTuple):
    """`in` is power from the bus into the component, `out` the reverse. `content` is at the end of a step.

    `on` and `start` are 0 or 1. `peak` and `size` hold for the whole year.
    """

    kind: Literal["in", "out", "content", "on", "start", "variable", "direction", "short", "surplus", "peak", "size"]
    name: str
    bus: str = ""


def flows_of(name: str, component: Component) -> list[Quantity]:
    """A component's flows. The first is the one that its size limits and its variable cost is paid on."""
    match component:
        case Demand() | Export():
            return [Quantity("in", name, component.bus)]
        case Import() | Renewable():
            return [Quantity("out", name, component.bus)]
        case Storage():
            return [Quantity("out", name, component.bus), Quantity("in", name, component.bus)]
        case Converter():
            flows = [Quantity("out", name, bus) for bus in component.outputs]
            flows += [Quantity("in", name, bus) for bus in component.inputs]
            return sorted(flows, key=lambda flow: flow.bus != component.sized_bus)
        case Link():
            forth = [Quantity("in", name, component.source), Quantity("out", name, component.target)]
            back = [Quantity("in", name, component.target), Quantity("out", name, component.source)]
            return forth + back * component.two_way
    return []


def quantity_of(term: Term, spec: Spec) -> Quantity:
    if term.source:
        return Quantity("in", term.name, term.source)
    if term.target:
        return Quantity("out", term.name, term.target)
    if term.flow:
        return flows_of(term.flow, spec.components[term.flow])[0]
    return Quantity("content" if term.content else "variable" if term.variable else "size", term.name)
