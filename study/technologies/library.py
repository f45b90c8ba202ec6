"""The entries of library.yaml, each with its template and its defaults in a study's units."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from pydantic import create_model
from ruamel.yaml import YAML

from ..core.base import Language
from ..core.units import Units
from ..core.values import rescaled
from .absorption import AbsorptionChiller, AbsorptionHeatPump
from .converters import Boiler, Chiller, Chp, ElectricBoiler, Electrolyser, ExtractionChp, FuelCell
from .flexibility import BuildingMass, EvFleet
from .heat_pump import HeatPump, WasteHeatPump, WaterHeatPump
from .heat_sources import GroundCollector, GroundStore, IceStore
from .prices import Price, price_of
from .renewables import Collector, Pv, Pvt, WindTurbine
from .stores import Store, Tank
from .template import Template

_MODELS: dict[str, type[Template]] = {
    model.__name__: model
    for model in (
        *(Boiler, Chiller, Chp, ElectricBoiler, Electrolyser, ExtractionChp, FuelCell),
        *(HeatPump, WaterHeatPump, WasteHeatPump, AbsorptionChiller, AbsorptionHeatPump, EvFleet, BuildingMass),
        *(GroundCollector, GroundStore, IceStore, Collector, Pv, Pvt, WindTurbine, Store, Tank),
    )
}
_CARRIERS = {"power": "electricity", "heat": "heat", "hydrogen": "hydrogen", "cold": "cold"}


@dataclass(frozen=True)
class Technology:
    name: str
    model: str
    sized_in: str
    defaults: dict[str, Any]
    title: dict[Language, str]
    carriers: dict[str, str] = field(default_factory=dict)
    colour: str | None = None
    """Without one, a report picks one that is free."""
    renewable: bool = False
    """Whether its heat counts as renewable."""

    @cached_property
    def template(self) -> type[Template]:
        """The model with all keys that a study may give."""
        model = _MODELS[self.model]
        fields: dict[str, Any] = {"type": (Literal[self.name], ...)}
        fields |= {key: (info.annotation, info) for key, info in model.passed_on().items()}
        return create_model(self.name, __base__=model, __doc__=model.__doc__, **fields)

    @property
    def size_unit(self) -> str | None:
        """None where the size is in the study's unit of power or energy."""
        return None if self.sized_in in ("kW", "kWh") else self.sized_in

    def carrier(self, key: str) -> str:
        return self.carriers.get(key) or _CARRIERS.get(key) or _MODELS[self.model].carrier

    def scale(self, units: Units) -> float:
        """The library's units of size in one of the study's."""
        return 1.0 if self.size_unit else units.kilowatts

    def price(self, version: int) -> Price:
        return price_of(self.name, version, is_priced="investment" in self.defaults)

    def defaults_in(self, units: Units, version: int) -> dict[str, Any]:
        size, defaults = self.scale(units), self.defaults | self.price(version).defaults
        factors = {"investment": size, "footprint": size, "embodied_cexc": size / units.kilowatts}
        return {key: rescaled(value, size, factors.get(key, 1)) for key, value in defaults.items()}


LIBRARY = {
    name: Technology(name, **entry)
    for name, entry in YAML(typ="safe").load(Path(__file__).with_suffix(".yaml")).items()
}


class Templates(Mapping[str, type[Template]]):
    """Each technology's model, built when it is asked for: building all would slow every command."""

    def __getitem__(self, name: str) -> type[Template]:
        return LIBRARY[name].template

    def __iter__(self) -> Iterator[str]:
        return iter(LIBRARY)

    def __len__(self) -> int:
        return len(LIBRARY)
