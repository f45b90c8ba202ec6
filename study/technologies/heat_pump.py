"""A heat pump: one mode for each source and temperature level, all sharing one size."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from ..core.base import NonNegative, Number, Positive
from ..core.errors import unknown
from ..core.values import Numbers, Value
from ..series.climate import Missing
from .converters import KELVIN, LEAST_LIFT, Conversion
from .levels import Level, Network
from .plant import Plant, times
from .site import Reach, Source
from .stores import WATER
from .template import OPERATION

_NOT_NEEDED = np.nan  # the temperature of a source, where the COP is stated
_BOILING = 100.0
_USUAL_REACH = 100.0  # degrees Celsius, of the heat pumps that are offered for heat networks
_CARNOT_KEYS = ("rated_cop", "rated_at", "max_cop", "air_approach")


class Compression(Conversion):
    """Sized by its heat. Its COP is stated, or else a constant share of Carnot's, which the rated point fixes."""

    power: str | None = None
    heat: str | None = None
    cop: Value | None = None
    """Heat per unit of electricity, in place of what follows from the temperatures."""
    rated_cop: Value = 4.6
    rated_at: tuple[Number, Number] = (0.0, 35.0)
    """The temperatures of source and flow at which `rated_cop` holds."""
    max_cop: Annotated[Number, Field(ge=1)] = 10.0
    max_temperature: Number | None = None
    """It serves no level, and no step, with a warmer flow."""
    preheats: bool = False
    """Where the flow is warmer than that, it heats the return up to `max_temperature`, and other plants do the rest."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.cop is not None and (unused := [key for key in _CARNOT_KEYS if key in self.model_fields_set]):
            raise ValueError(f"{unused[0]} has no effect beside cop. Keep one")
        if isinstance(self.cop, float) and self.cop < 1:
            raise ValueError("cop is the heat per unit of electricity, and so 1 or more. Correct it")
        if self.preheats and self.max_temperature is None:
            raise ValueError("preheats needs the temperature up to which it heats. Give max_temperature")
        source, flow = self.rated_at
        if not -KELVIN < source < flow:
            raise ValueError("rated_at is [source, flow], and the flow must be the warmer. Swap them")
        if isinstance(self.rated_cop, float) and not 1 <= self.rated_cop <= (flow + KELVIN) / (flow - source):
            raise ValueError(f"rated_cop must lie between 1 and Carnot's {(flow + KELVIN) / (flow - source):.3g}")
        return self

    def expand(self, plant: Plant) -> None:
        power, network = plant.bus("power", self.power), plant.network("heat", self.heat)
        sources = self._sources(plant, network)
        levels = [self._preheated(plant, network)] if self.preheats else self._levels(network)
        self._note_reach(plant, network)
        modes = {
            f"{name}_to_{level.label}": (level, self._mode(plant, f"{name}_to_{level.label}", power, source, level))
            for name, source in sources.items()
            for level in levels
        }
        if self.cop is not None and len(modes) > 1:
            raise Missing("has one cop, but several sources or levels. Keep one of each, or give rated_cop instead.")
        rules = [key for key in OPERATION if key in plant.passed and key != "availability"]
        if len(modes) == 1:
            ((_, mode),) = modes.values()
            if "availability" in mode and "availability" in plant.passed:
                mode["availability"] = {"product": [mode["availability"], plant.passed["availability"]]}
            plant.main("converter", **mode)
        elif not rules:
            self._share_size(plant, modes)
        elif len(levels) == 1:
            self._share_condenser(plant, modes, levels[0])
        else:
            raise Missing(f"has {rules[0]}, which needs a single temperature level. Set max_temperature to the lowest.")

    def _cop(self, plant: Plant, name: str, source: Source, level: Level) -> Any:
        if self.cop is not None:
            return self.cop
        rated_source, rated_flow = self.rated_at
        carnot = (level.celsius + KELVIN) / np.maximum(level.celsius - source.temperature, LEAST_LIFT)
        change = carnot * (rated_flow - rated_source) / (rated_flow + KELVIN)
        if isinstance(self.rated_cop, float):
            return plant.series(f"{name}.cop", np.clip(self.rated_cop * change, 1.0, self.max_cop))
        free = {"product": [self.rated_cop, plant.series(f"{name}.cop_ratio", change)]}
        return {"lowest": [self.max_cop, {"highest": [1.0, free]}]}

    def _mode(self, plant: Plant, name: str, power: str, source: Source, level: Level) -> dict[str, Any]:
        cop = self._cop(plant, name, source, level)
        inputs: dict[str, Any] = {power: 1}
        if source.bus:
            inputs[source.bus] = cop - 1 if isinstance(cop, float) else {"sum": [cop, -1]}
        if level.below:
            inputs[level.below] = times(level.preheated / (1 - level.preheated), cop)
        mode = {"inputs": inputs, "outputs": {level.bus: times(1 / (1 - level.preheated), cop)}}
        reach = source.availability
        if self.max_temperature is not None:
            reach = np.where(level.celsius <= self.max_temperature, reach, 0.0)
        return mode | ({"availability": plant.series(f"{name}.reach", reach)} if np.min(reach) < 1 else {})

    def _share_size(self, plant: Plant, modes: dict[str, tuple[Level, dict[str, Any]]]) -> None:
        availability, cost = plant.passed.pop("availability", 1.0), plant.passed.pop("variable_cost", 0.0)
        plant.main("asset")
        terms = []
        for name, (level, mode) in modes.items():
            new = 1 - level.preheated
            part = plant.part(name, "converter", 1 / new, **mode, variable_cost=times(new, cost))
            terms.append({"flow": part, "factor": new})
        plant.share("size", terms, availability)

    def _share_condenser(self, plant: Plant, modes: dict[str, tuple[Level, dict[str, Any]]], level: Level) -> None:
        """The modes feed one converter, which the rules of operation switch."""
        condenser = plant.inner_bus("condenser", level.bus)
        plant.main("converter", inputs={condenser: 1}, outputs={level.bus: 1})
        for name, (_, mode) in modes.items():
            plant.part(name, "converter", 1.0, **mode | {"outputs": {condenser: mode["outputs"][level.bus]}})

    def _preheated(self, plant: Plant, network: Network) -> Level:
        """The bus's level, at the temperature with which the water leaves the heat pump."""
        assert self.max_temperature is not None
        if len(network.levels) > 1:
            raise Missing(
                "preheats: on a bus with levels it serves the colder ones, and so preheats already. Remove it."
            )
        if network.return_temperature is None:
            raise Missing(f"preheats: needs the return_temperature of the bus '{network.name}'. State it there.")
        (level,) = network.levels
        if np.min(network.return_temperature) >= self.max_temperature:
            raise Missing(f"is never warmer than the return of the bus '{network.name}'. Raise max_temperature.")
        return level._replace(temperature=np.minimum(level.celsius, self.max_temperature))

    def _note_reach(self, plant: Plant, network: Network) -> None:
        flow = network.levels[-1].temperature
        if flow is None:
            return
        if self.max_temperature is not None:
            reach = Reach(network, self.max_temperature, self.preheats)
            plant.site.reaches[plant.name] = reach
        elif self.cop is None and np.max(flow) > _USUAL_REACH:
            plant.warn(
                f"is asked for {np.max(flow):.4g} degrees Celsius, but few heat pumps pass {_USUAL_REACH:g}. "
                "State its max_temperature, with preheats: true if a boiler does the rest."
            )

    def _levels(self, network: Network) -> list[Level]:
        if self.max_temperature is None:
            return network.levels
        if levels := [level for level in network.levels if np.min(level.celsius) <= self.max_temperature]:
            return levels
        raise Missing(f"reaches no level of the bus '{network.name}'. Raise max_temperature, or add a colder level.")

    def _sources(self, plant: Plant, network: Network) -> dict[str, Source]:
        raise NotImplementedError


class HeatPump(Compression):
    """Sized by its heat, on the air, the ground or buses of the study."""

    sources: Annotated[list[str], Field(min_length=1)] | None = None
    """`air`, ground sources and buses with a temperature. By default the ground sources of its place, or else air."""
    air_approach: NonNegative = 8.0
    """Kelvin by which air as a source is worse than brine of the same temperature."""

    def _sources(self, plant: Plant, network: Network) -> dict[str, Source]:
        site = plant.site
        names = self.sources or [name for name, source in site.sources.items() if source.place == plant.place]
        sources = {}
        for name in names or ["air"]:
            if name in site.sources:
                sources[name] = site.sources[name]
            elif name in site.failed:
                raise Missing
            elif name in (level.bus for level in network.levels):
                raise Missing(f"sources: '{name}' is the bus that it heats. Name another source.")
            elif name in site.buses or name in site.networks:
                own = next(level for level in site.network(name).levels if level.bus == name)
                sources[name] = Source(name, own.celsius if self.cop is None else _NOT_NEEDED)
            elif name == "air" and self.cop is not None:
                sources[name] = Source(None, _NOT_NEEDED)
            elif name == "air":
                sources[name] = Source(None, site.climate.mean("temperature") - self.air_approach)
            else:
                raise Missing(f"sources: {unknown('source', name, ['air', *site.sources, *site.buses])}")
        return sources


class WaterHeatPump(Compression):
    """Sized by its heat, on a river, a lake, the sea or sewage, whose heat counts as free of exergy."""

    source_temperature: Number | str
    """Of the water that it takes in, in degrees Celsius."""
    cooling: Positive = 3.0
    """Kelvin by which it cools the water. The COP follows the water that leaves."""
    min_temperature: Number = 1.0
    """Of the water that leaves. Near it, the water is cooled less, and the output falls in proportion."""
    source_flow: NonNegative | str | None = None
    """The most water that it may take, in m3 an hour."""

    def _sources(self, plant: Plant, network: Network) -> dict[str, Source]:
        water, bus = plant.site.numbers(self.source_temperature), None
        if np.max(water) > _BOILING:
            raise Missing(f"source_temperature: reaches {np.max(water):g}, but is in degrees Celsius. Convert it.")
        if np.max(water) <= self.min_temperature:
            plant.warn(f"never runs, as its water is never above the min_temperature of {self.min_temperature:g}.")
        cooling = np.clip(water - self.min_temperature, 0.0, self.cooling)
        if self.source_flow is not None:
            heat = plant.site.numbers(self.source_flow) * cooling * WATER / plant.kilowatts
            bus = _intake(plant, {"carrier": "ambient_heat", "exergy": 0}, heat)
        return {"water": Source(bus, water - cooling, availability=cooling / self.cooling)}


class WasteHeatPump(Compression):
    """Sized by its heat, on waste heat, whose exergy follows its temperature and counts as an import."""

    source_temperature: Number | str
    """Of the waste heat, in degrees Celsius."""
    cooling: NonNegative = 5.0
    """Kelvin by which it cools the source. The COP follows what leaves."""
    source_power: NonNegative | str | None = None
    """The waste heat that there is."""
    source_price: Number | str = 0.0
    """Per unit of waste heat."""

    def _sources(self, plant: Plant, network: Network) -> dict[str, Source]:
        heat = None if self.source_power is None else plant.site.numbers(self.source_power)
        bus = {"carrier": "waste_heat", "temperature": self.source_temperature}
        leaving = plant.site.numbers(self.source_temperature) - self.cooling
        return {"waste_heat": Source(_intake(plant, bus, heat, self.source_price), leaving)}


def _intake(plant: Plant, bus: dict[str, Any], heat: Numbers | None, price: float | str = 0.0) -> str:
    """A bus of the plant's own, with an import of at most this heat for each of its `count`."""
    name = plant.add("buses", "source", bus | {"place": plant.place})
    limit = None if heat is None else plant.series("source_power", heat * plant.count)
    plant.unsized_part("intake", "import", bus=name, max_power=limit, price=price)
    return name
