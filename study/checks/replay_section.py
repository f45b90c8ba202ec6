"""What the schema cannot see of the `replay` section."""

from ..core.components import Storage
from ..core.errors import unknown
from ..core.spec import YESTERDAY, Spec
from ..core.timeline import seconds_of
from ..reading.draft import Draft

_DAY = 24 * 3600


def check_replay(draft: Draft, spec: Spec) -> None:
    _check_durations(draft, spec)
    written = list(spec.annotations.get("series", {}))
    for name, source in spec.replay.forecasts.items():
        path = ("replay", "forecasts", name)
        if name not in written:
            draft.report(path, unknown("series", name, written))
        elif source == YESTERDAY and YESTERDAY in draft.arrays:
            draft.report(path, "could mean the day before, or the series named 'yesterday'. Rename the series.")
        elif source == YESTERDAY and _DAY % seconds_of(spec.time.step):
            draft.report(path, f"steps of {spec.time.step} do not divide a day. Give a series as the forecast.")
        elif source != YESTERDAY and source not in written:
            draft.report(path, unknown("series", source, [*written, YESTERDAY]))
    storages = []
    for name, part in spec.components.items():
        if isinstance(part, Storage):
            storages += storage_names(spec, name)
    for name in spec.replay.end_values:
        if name not in storages:
            draft.report(("replay", "end_values", name), unknown("storage", name, list(dict.fromkeys(storages))))


def storage_names(spec: Spec, name: str) -> list[str]:
    """Under which `end_values` may name a storage: its own, its plant's, and the one that it has in its place."""
    own = [name, spec.components[name].part_of or name]
    placed = spec.topology.placed
    return [*own, *(placed[each] for each in own if each in placed)]


def _check_durations(draft: Draft, spec: Spec) -> None:
    settings = spec.replay
    step = spec.time.step
    for key, duration in (("window", settings.window), ("replan", settings.replan)):
        if duration is not None and seconds_of(duration) % seconds_of(step):
            draft.report(("replay", key), f"{duration} is no whole number of steps of {step}. Give a multiple of that.")
    window, _ = settings.steps(spec.time)
    if settings.replan is not None and seconds_of(settings.replan) > window * seconds_of(step):
        draft.report(
            ("replay", "replan"),
            f"{settings.replan} is longer than the {settings.window or '48h'} that a plan covers. "
            "Shorten it, or set a longer window.",
        )
