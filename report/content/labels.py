"""What a reader calls a plant or a bus: its `label`, else its technology's title, else its name."""

from collections import Counter
from collections.abc import Mapping

from ...study.core.components import Label
from ...study.core.spec import Spec
from ...study.technologies.library import LIBRARY
from ..drawing.language import N_, spoken, tr

_CARRIERS = (
    *(N_("electricity"), N_("power"), N_("heat"), N_("cold"), N_("steam"), N_("ground heat"), N_("ambient heat")),
    *(N_("gas"), N_("biomass"), N_("pellets"), N_("hydrogen"), N_("biomethane"), N_("waste heat")),
)


def stated(label: Label | None) -> str | None:
    """In the report's language, or else in the first that is given."""
    if not isinstance(label, dict):
        return label
    return next((text for language, text in label.items() if language == spoken()), next(iter(label.values()), None))


def baseline_label(spec: Spec) -> str:
    return stated(spec.designs[spec.baseline].label) or spec.baseline if spec.baseline else ""


def technology_title(technology: str | None) -> str | None:
    if technology == "network_losses":
        return tr("Network losses")
    return stated(LIBRARY[technology].title) if technology in LIBRARY else None


def carrier_word(name: str) -> str:
    """A carrier, or a bus that is named after one."""
    word = name.replace("_", " ")
    return tr(word) if word in _CARRIERS else name


def told_apart(labels: Mapping[str, str], places: Mapping[str, str | None]) -> dict[str, str]:
    """Those that share a label get their place after it, or their name where that does not tell them apart."""
    alike = Counter(labels.values())
    neighbours = Counter((label, places.get(name)) for name, label in labels.items())

    def distinct(name: str, label: str) -> str:
        place = places.get(name)
        return f"{label} ({place if place and neighbours[label, place] == 1 else name})"

    return {name: label if alike[label] == 1 else distinct(name, label) for name, label in labels.items()}
