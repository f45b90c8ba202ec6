"""What a reader must know before any figure."""

import re
from collections.abc import Sequence

from ...study.core.spec import Limit, PriceRange
from ..drawing.formatting import kpi_label, kpi_unit, scaling_note, shown, size_unit
from ..drawing.language import tr
from .choices import Choices, Option
from .subject import Contents

_ROUNDING = 1e-6
_ABOUT_A_COMPONENT = re.compile(r"(?:^|: )components\.([^:]+): ")
_ABOUT_A_PRICE_RANGE = "but its default price holds from"


def scaling_notes(contents: Contents) -> list[str]:
    studies = [contents.study, *(design.study for design in contents.designs)]
    return [note for note in dict.fromkeys(map(scaling_note, studies)) if note]


def notices(contents: Contents) -> list[str]:
    found = _of_campaign(contents)
    if isinstance(contents.baseline, str) and not contents.campaigns:
        name = contents.study.spec.baseline
        text = tr("The baseline \u201c{name}\u201d cannot be operated, so nothing is compared with it.", name=name)
        found.append(f"{text}\n{contents.baseline}")
    return found


def _of_campaign(contents: Contents) -> list[str]:
    if not contents.campaign:
        return []
    info = contents.campaign.info
    front = contents.front
    found = list(info["warnings"])
    if info["state"] != "finished":
        state = tr("is still running") if info["state"] == "running" else tr("was interrupted")
        stage = tr("at the verification of its front")
        if info["evaluations"] < info["target"]:
            stage = tr("at {tried} of {target} designs", tried=shown(info["evaluations"]), target=shown(info["target"]))
        found.append(tr("The campaign {state}, {stage}. The front may still move.", state=state, stage=stage))
    if front is None:
        found.append(tr("No feasible design has been found, so there is no front. The diagnostics say why."))
    elif not front.verified[: front.count].all():
        found.append(tr("No design is verified yet. These figures come from typical days, and are estimates."))
    return found


def limit_breaches(options: Sequence[Option]) -> list[str]:
    """A front keeps the limits. A baseline or a design that was given need not."""
    found = []
    for option in options:
        if option.result is None:
            continue
        study = option.study
        checks = [("", study.spec.limits, option.result.kpis.to_dict())]
        for year, kpis in option.result.period_kpis.to_dict("index").items():
            assert study.spec.pathway and isinstance(year, int)
            checks.append((tr("from {year}", year=year), study.spec.pathway.limits_in(year), kpis))
        breaches = []
        for when, limits, kpis in checks:
            for kpi, limit in limits.items():
                if (bound := _broken_bound(limit, kpis.get(kpi))) is not None:
                    unit, factor = kpi_unit(study, kpi)
                    sizes = {"value": f"{shown(kpis[kpi] * factor)} {unit}".strip(), "limit": shown(bound * factor)}
                    what = f"{kpi_label(study, kpi)} {when}".strip()
                    breaches.append(tr("{kpi} is {value}, against a limit of {limit}", kpi=what, **sizes))
        if breaches:
            found.append(f"{option.name}: {'; '.join(breaches)}.")
    return found


def _broken_bound(limit: Limit, value: float | None) -> float | None:
    for bound, sign in ((limit.min, -1), (limit.max, 1)):
        if value is not None and bound is not None and sign * (value - bound) > _ROUNDING * (abs(bound) + 1):
            return bound
    return None


def price_notes(options: Sequence[Option]) -> list[str]:
    """Where a design buys a plant in a size for which the library knows no price."""
    found: dict[str, list[str]] = {}
    for option in options:
        study = option.study
        for name, known in study.spec.annotations.get("price_ranges", {}).items():
            size = option.design.sizes.get(name, 0.0)
            plant = study.plants[name]
            if size > 0 and not plant.size_follows and not _is_within(size / plant.count, known):
                values = {
                    "plant": option.grouping.plant_label(name),
                    "least": shown(known["min"]),
                    "largest": f"{shown(known['max'])} {size_unit(study, name)}",
                }
                text = tr("{plant}: its price is known from {least} to {largest}, and extrapolated", **values)
                found.setdefault(text, []).append(f"{option.name} ({shown(size)} {size_unit(study, name)})")
    return [tr("{text} for {designs}.", text=text, designs=", ".join(names)) for text, names in found.items()]


def _is_within(size: float, known: PriceRange) -> bool:
    return known["min"] * (1 - _ROUNDING) <= size <= known["max"] * (1 + _ROUNDING)


def input_warnings(choices: Choices) -> list[str]:
    """The study's own, but for those on a plant that no design here has, and those that `price_notes` rewords."""
    study = choices.study
    present = {name for name, plant in study.plants.items() if plant.existing}
    for option in choices.all:
        present.update(name for name, size in option.design.sizes.items() if size > 0)
    kept = []
    for warning in study.warnings:
        match = _ABOUT_A_COMPONENT.search(warning)
        subject = match[1] if match else ""
        plants = [name for name in study.plants if subject == name or subject.startswith(f"{name}.")]
        is_unbuilt = bool(plants) and present.isdisjoint(plants)
        if not is_unbuilt and _ABOUT_A_PRICE_RANGE not in warning:
            kept.append(warning)
    return kept
