"""From the answers to a few questions to an ordinary study."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ...study.core.base import Language, Model, NonNegative, Positive
from ...study.technologies import LIBRARY
from ...study.technologies.prices import NEWEST_VERSION
from .catalogue import carriers_of
from .yaml_nodes import block

Carrier = Literal["electricity", "heat", "gas", "biomass"]
_BUSES = {"electricity": "power", "heat": "heat", "gas": "gas", "biomass": "pellets"}
_DEMANDS = {
    "electricity": ("electricity_use", {"en": "Electricity demand", "de": "Strombedarf"}),
    "heat": ("heat_use", {"en": "Heat demand", "de": "Wärmebedarf"}),
}
# The factors of CO2 and CExC are those of the bundled studies.
_SUPPLIES = {
    "electricity": ("grid", {"co2": 0.35, "cexc": 1.8, "label": {"en": "Power grid", "de": "Stromnetz"}}),
    "gas": ("gas_grid", {"co2": 0.202, "cexc": 1.12, "label": {"en": "Gas grid", "de": "Gasnetz"}}),
    "biomass": ("pellet_supply", {"co2": 0.02, "cexc": 1.1, "label": {"en": "Pellet supply", "de": "Pelletlieferung"}}),
}
_GENERATORS = {"pv", "pv_east_west", "pv_sloped", "wind_turbine", "chp"}
_NOTES = {
    "profile": {
        "en": "Without measured data, a standard load profile is scaled to the yearly sum: {}.",
        "de": "Ohne Messdaten ist ein Standardlastprofil auf die Jahressumme skaliert: {}.",
    },
    "assumed": {
        "en": "The weather is a test reference year. The factors of CO2 and CExC are assumptions.",
        "de": "Das Wetter ist ein Testreferenzjahr. Die CO2- und CExC-Faktoren sind Annahmen.",
    },
}
_FIRST_LOOK = {"evaluations": 200, "population": 24, "optima": 2, "typical_days": 8, "verify": 6, "bounds": 0}
"""A search that ends within a minute or two on a laptop. The Run page extends it."""


class DemandAnswer(Model):
    """Either a yearly sum with a standard profile, or a series from a file."""

    annual: Positive | None = None
    profile: str | None = None
    series: dict[str, Any] | None = None


class StandingPlant(Model):
    size: Positive
    retires: int | None = None


class Answers(Model):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    language: Language = "en"
    region: Annotated[int, Field(ge=1, le=15)]
    time: dict[str, Any]
    demands: Annotated[dict[Literal["electricity", "heat"], DemandAnswer], Field(min_length=1)]
    flow_temperature: Positive = 55.0
    return_temperature: Positive = 35.0
    standing: dict[Literal[*LIBRARY], StandingPlant] = {}  # pyright: ignore[reportInvalidTypeForm]
    candidates: dict[Literal[*LIBRARY], Positive] = {}  # pyright: ignore[reportInvalidTypeForm]
    """The largest size of each technology that may be built."""
    prices: dict[Carrier | Literal["feed_in"], NonNegative] = {}
    years: Positive = 20.0
    interest: NonNegative = 0.04
    periods: list[int] = []
    objectives: list[str] = ["cost", "co2"]


def study_text(answers: Answers) -> str:
    head = {
        "format": 1,
        "name": answers.name,
        "description": _description(answers),
        "language": answers.language,
        "units": {"power": "kW", "currency": "EUR"},
        "time": answers.time,
        "library": NEWEST_VERSION,
        "economics": {"years": answers.years, "interest": answers.interest},
    }
    if answers.periods:
        head["pathway"] = {"periods": answers.periods}
    carriers = _carriers(answers)
    groups = [
        head,
        {"weather": {"test_reference_year": answers.region}, "ambient_temperature": "air"},
        {"series": _series(answers)},
        {"buses": {_BUSES.get(carrier, carrier): _bus(answers, carrier) for carrier in carriers}},
        {"components": _demands(answers) | _trade(answers, carriers) | _plants(answers)},
        {"objectives": answers.objectives, "search": _FIRST_LOOK},
        _baseline(answers),
    ]
    paragraphs = ["\n".join(block(key, _tidy(value)) for key, value in group.items()) for group in groups if group]
    return "\n\n".join(paragraphs) + "\n"


def _tidy(value: Any) -> Any:
    """Whole numbers are written without a decimal point."""
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _description(answers: Answers) -> str:
    language = answers.language
    standard = [_DEMANDS[carrier][1][language] for carrier, demand in answers.demands.items() if not demand.series]
    notes = [_NOTES["profile"][language].format(", ".join(standard))] if standard else []
    return " ".join([*notes, _NOTES["assumed"][language]])


def _carriers(answers: Answers) -> list[str]:
    carriers: list[str] = [*answers.demands]
    for technology in (*answers.standing, *answers.candidates):
        carriers += carriers_of(LIBRARY[technology])
    return list(dict.fromkeys(carriers))


def _bus(answers: Answers, carrier: str) -> dict[str, Any]:
    if carrier != "heat":
        return {"carrier": carrier}
    return {
        "carrier": "heat",
        "temperature": answers.flow_temperature,
        "return_temperature": answers.return_temperature,
    }


def _series(answers: Answers) -> dict[str, Any]:
    series: dict[str, Any] = {}
    for carrier, demand in answers.demands.items():
        series[f"{carrier}_load"] = demand.series or {"bdew": demand.profile}
    return series | {"air": {"weather": "temperature"}}


def _demands(answers: Answers) -> dict[str, Any]:
    components = {}
    for carrier, demand in answers.demands.items():
        name, label = _DEMANDS[carrier]
        scaling = {} if demand.series else {"annual": demand.annual}
        entry = {"type": "demand", "bus": _BUSES[carrier], "profile": f"{carrier}_load"}
        components[name] = entry | scaling | {"label": label}
    return components


def _trade(answers: Answers, carriers: list[str]) -> dict[str, Any]:
    prices: dict[str, float] = {**answers.prices}
    components = {}
    for carrier in carriers:
        if carrier in _SUPPLIES:
            name, keys = _SUPPLIES[carrier]
            components[name] = {"type": "import", "bus": _BUSES[carrier], "price": prices.get(carrier), **keys}
    if _GENERATORS & {*answers.standing, *answers.candidates}:
        label = {"en": "Feed-in", "de": "Einspeisung"}
        components["feed_in"] = {"type": "export", "bus": "power", "price": prices.get("feed_in"), "label": label}
    return components


def _plants(answers: Answers) -> dict[str, Any]:
    components: dict[str, Any] = {}
    for technology, plant in answers.standing.items():
        components[technology] = {"type": technology, "existing": plant.size}
        if plant.retires and answers.periods:
            components[technology]["retires"] = plant.retires
    for technology, largest in answers.candidates.items():
        components.setdefault(technology, {"type": technology})["size"] = {"max": largest}
    return components


def _baseline(answers: Answers) -> dict[str, Any]:
    """Going on as today, with like replacing like. There is none where nothing would supply the heat."""
    heaters = [name for name in answers.standing if "heat" in carriers_of(LIBRARY[name]) and name != "tank"]
    if "heat" in answers.demands and not heaters:
        return {}
    sizes = {}
    for technology, plant in answers.standing.items():
        if plant.retires and answers.periods and plant.retires < answers.periods[0] + answers.years:
            if answers.candidates.get(technology, 0) < plant.size:
                return {}
            year = max((year for year in answers.periods if year <= plant.retires), default=answers.periods[0])
            sizes[f"{technology}@{year}"] = plant.size
    design: dict[str, Any] = {"label": {"en": "As today", "de": "Wie heute"}}
    if sizes:
        design["sizes"] = sizes
    return {"baseline": "today", "designs": {"today": design}}
