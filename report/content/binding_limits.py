"""In words: where designs press against the limits that the study sets on sizes."""

from collections.abc import Mapping, Sequence

from ...study.checks.size_limits import Binding, limits_reached, size_limits
from ..drawing.formatting import shown, size_unit
from ..drawing.language import tr
from .choices import Choices, Option
from .front import Front
from .grouping import Grouping
from .labels import named

_OFTEN = 0.1  # of the front's designs


def limit_warnings(choices: Choices) -> list[str]:
    front = choices.contents.front
    if front is None:
        return options_at_limits(choices.all)
    ids = front.designs.index.tolist()
    rows = {option.name: ids.index(option.design.id) for option in choices.options}
    return bound_warnings(front, {name: row for name, row in rows.items() if row < front.count})


def bound_warnings(front: Front, rows: Mapping[str, int]) -> list[str]:
    """A sentence for each limit that one of these rows or a tenth of the front reaches, the most reached first."""
    study, found = front.study, []
    sizes = {name: front.designs[f"size.{name}"].to_numpy(float)[: front.count] for name in study.design_variables}
    for binding, reached in size_limits(study, sizes, front.count):
        labels = [label for label, row in rows.items() if reached[row]]
        if labels or reached.mean() >= _OFTEN:
            counts = {"count": shown(reached.sum()), "total": shown(front.count)}
            text = tr("{limit} in {count} of {total} designs", limit=_limit(front.grouping, binding), **counts)
            text = tr("{text}, including: {labels}", text=text, labels=", ".join(labels)) if labels else text
            found.append((-reached.sum(), f"{text}."))
    return [text for _, text in sorted(found)]


def options_at_limits(options: Sequence[Option]) -> list[str]:
    """A sentence for each limit that any of these designs reaches."""
    reached: dict[str, list[str]] = {}
    for option in options:
        for binding in limits_reached(option.study, option.design.sizes):
            reached.setdefault(_limit(option.grouping, binding), []).append(option.name)
    return [tr("{limit} in: {labels}.", limit=limit, labels=", ".join(labels)) for limit, labels in reached.items()]


def _limit(grouping: Grouping, binding: Binding) -> str:
    if binding.kind == "shared":
        name = named(grouping.study, binding.name).replace("_", " ")
        return tr("{name} is used up to its limit of {limit}", name=name, limit=shown(binding.limit))
    plant, size = (
        grouping.plant_label(binding.name),
        f"{shown(binding.limit)} {size_unit(grouping.study, binding.name)}",
    )
    if binding.kind == "largest":
        return tr("{plant} is at its largest size, {size},", plant=plant, size=size)
    return tr("{plant} is at its least size, {size},", plant=plant, size=size)
