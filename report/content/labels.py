"""What a reader calls a plant or a bus: its `label`, else its technology's title, else its name."""

from collections import Counter
from collections.abc import Mapping

from ...study import Study
from ...study.core.components import Label
from ...study.core.spec import Spec
from ...study.technologies.library import LIBRARY
from ..drawing.language import N_, spoken, tr

_CARRIERS = (
    *(N_("electricity"), N_("power"), N_("heat"), N_("cold"), N_("steam"), N_("ground heat"), N_("ambient heat")),
    *(N_("gas"), N_("biomass"), N_("pellets"), N_("hydrogen"), N_("biomethane"), N_("waste heat")),
)
_PARTS = (
    *(N_("batteries"), N_("vehicles"), N_("store"), N_("charging"), N_("soil"), N_("mass"), N_("air"), N_("water")),
    *(N_("condensing"), N_("driving"), N_("extraction"), N_("intake"), N_("source"), N_("condenser"), N_("existing")),
    N_("route"),
)


def stated(label: Label | None) -> str | None:
    """In the report's language, or else in the first that is given."""
    if not isinstance(label, dict):
        return label
    return next((text for language, text in label.items() if language == spoken()), next(iter(label.values()), None))


def named(study: Study, name: str) -> str:
    """A scenario, resource, place or series, by the study's `report.labels`. `zone_3` takes the label of `zone`."""
    labels = study.spec.report.labels
    stem, _, number = name.rpartition("_")
    if name not in labels and number.isdecimal() and stem in labels:
        return f"{stated(labels[stem])} {number}"
    return stated(labels.get(name)) or (tr("Base case") if name == "base" else name)


def design_label(spec: Spec, name: str) -> str:
    """Of one of the study's `designs`. Any other name stays as it is."""
    if name not in spec.designs:
        return name
    return stated(spec.designs[name].label or spec.report.labels.get(name)) or name


def baseline_label(spec: Spec) -> str:
    return design_label(spec, spec.baseline or "")


def technology_title(technology: str | None) -> str | None:
    if technology == "network_losses":
        return tr("Network losses")
    if technology == "heat_levels":
        return tr("mixing of heat")
    carrier, _, kind = (technology or "").rpartition("_")
    if kind == "network" and carrier.replace("_", " ") in _CARRIERS:
        return tr("Lines for {carrier}", carrier=carrier_word(carrier))
    return stated(LIBRARY[technology].title) if technology in LIBRARY else None


def carrier_word(name: str) -> str:
    """A carrier, or a bus that is named after one."""
    word = name.replace("_", " ")
    return tr(word) if word in _CARRIERS else name


def part_word(role: str) -> str:
    """What the library calls a part of a plant. A number below 1000 is a temperature level, and any other a year."""
    if role.isdecimal():
        return role if int(role) >= 1000 else f"{role} \N{DEGREE SIGN}C"
    return tr(role) if role in _PARTS else carrier_word(role)


def told_apart(labels: Mapping[str, str], places: Mapping[str, str | None]) -> dict[str, str]:
    """Those that share a label get their place after it, or their name where that does not tell them apart."""
    alike = Counter(labels.values())
    neighbours = Counter((label, places.get(name)) for name, label in labels.items())

    def distinct(name: str, label: str) -> str:
        place = places.get(name)
        return f"{label} ({place if place and neighbours[label, place] == 1 else name})"

    return {name: label if alike[label] == 1 else distinct(name, label) for name, label in labels.items()}
