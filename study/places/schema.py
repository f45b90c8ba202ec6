"""What a study may say about places, and about the exchanges and lines that join them."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..core.base import CalendarYear, Model, NonNegative, Number, Positive, TableFile
from ..core.components import BuildYears
from ..core.economics import Lifetime
from ..core.sizes import Size
from ..core.values import Value, curves_in
from ..technologies.resources import Resource

SYSTEM = "system"
"""The root of the tree. The study's own `buses` and `components` stand there."""


class Route(Model):
    """What an exchange and a line have in common."""

    max_power: Value | None = None
    """At the sending end, in either direction."""
    efficiency: Value = 1.0
    size: Size | None = None
    """A limit like `max_power` that is bought. A range or a catalogue makes building it a decision."""
    existing: NonNegative = 0.0
    length: Positive | None = None
    """Metres."""
    cost_per_length: Value = 0.0
    """The investment per metre."""
    investment: Value = 0.0
    """Per unit of size."""
    lifetime: Lifetime | None = None
    maintenance: Value = 0.0
    variable_cost: Value = 0.0
    embodied_cexc: Value = 0.0
    """Per unit of size and year."""
    build: BuildYears | None = None
    """On a pathway, the years in which its size may be built."""
    retires: CalendarYear | None = None
    """On a pathway, the year from whose start `existing` is gone."""

    @property
    def has_size(self) -> bool:
        return self.size is not None or self.existing > 0

    @model_validator(mode="after")
    def _costs_have_a_base(self) -> Self:
        if self.cost_per_length != 0 and self.length is None:
            raise ValueError("cost_per_length needs a length. Give it in metres")
        if not self.has_size and (self.investment != 0 or self.embodied_cexc != 0 or curves_in(self.cost_per_length)):
            raise ValueError("investment, embodied_cexc and curves go by the size. Give size in place of max_power")
        return self


class Trade(Model):
    """One direction of an exchange. Power and energy count at the sending end."""

    max_power: Value | None = None
    min_energy: NonNegative | None = None
    """Per year."""
    max_energy: NonNegative | None = None
    price: Value = 0.0
    """A cost for what is imported, and proceeds for what is exported."""

    @model_validator(mode="before")
    @classmethod
    def _no_bare_number(cls, given: object) -> object:
        if isinstance(given, int | float):
            raise ValueError(f"is a bare number. Write true, false, or a limit as in {{max_power: {given:g}}}")
        return given

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.max_energy is not None and (self.min_energy or 0.0) > self.max_energy:
            raise ValueError("min_energy is above max_energy. Swap them")
        return self


class Exchange(Route):
    """What a place takes from its parent and gives to it. `false` closes a direction."""

    imported: Trade | None = Field(Trade(), alias="import")
    exported: Trade | None = Field(Trade(), alias="export")

    @model_validator(mode="before")
    @classmethod
    def _switches(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        sides = {side: it for side, it in given.items() if side in ("import", "export") and isinstance(it, bool | None)}
        return given | {side: None if it is False else {} for side, it in sides.items()}

    @model_validator(mode="after")
    def _open(self) -> Self:
        if self.imported is None and self.exported is None:
            raise ValueError("both directions are closed. Write false for the whole exchange")
        return self


def _rising_from_zero(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    points = points if points[0] == (0, 0) else [(0.0, 0.0), *points]
    if len(points) < 2 or any(p >= next_p or loss >= next_loss for (p, loss), (next_p, next_loss) in pairwise(points)):
        raise ValueError("power and loss must both rise from point to point, from zero. Sort them and remove repeats")
    return points


LossTable = Annotated[list[tuple[NonNegative, NonNegative]], Field(min_length=1), AfterValidator(_rising_from_zero)]


class Line(Route):
    """A cable or a pipe between two places, or between two buses."""

    source: str = Field(alias="from")
    target: str = Field(alias="to")
    bus: str | None = None
    """With this, `from` and `to` name places. Without it, they name buses."""
    two_way: bool = True
    reactance: Positive | None = None
    """Ohms."""
    reactance_per_km: Positive | None = None
    max_angle: Positive | None = None
    """Degrees between its ends."""
    pressure_loss: Positive | None = None
    """Bar at full power."""
    pressure_losses: LossTable | None = None
    """Pairs of power and bar."""
    diameter: Positive | None = None
    """Inner, in millimetres."""
    roughness: NonNegative = 0.1
    """Millimetres."""

    @model_validator(mode="after")
    def _one_law(self) -> Self:
        laws = ("reactance", "reactance_per_km", "pressure_loss", "pressure_losses", "diameter")
        if len(given := [key for key in laws if getattr(self, key) is not None]) > 1:
            raise ValueError(f"{given[0]} and {given[1]} exclude each other. Keep one")
        if (self.reactance_per_km or self.diameter) and self.length is None:
            raise ValueError(f"{given[0]} needs a length. Give it in metres")
        if self.diameter and self.roughness > 0.1 * self.diameter:
            raise ValueError("the roughness is above a tenth of the diameter. Give both in millimetres")
        return self


class Bounds(Model):
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max. Swap them")
        return self


class Fluid(Model):
    """At the network's pressure and temperature. Gas, hydrogen, heat and cold have defaults."""

    density: Positive | None = None
    """kg/m3."""
    viscosity: Positive | None = None
    """Pa s."""
    energy: Positive | None = None
    """kWh/kg."""


class Network(Model):
    """What power flow needs to know of all lines of a carrier."""

    voltage: Positive | None = None
    """kV between phases."""
    angle: Bounds = Bounds()
    """Degrees, at every node."""
    pressure: Bounds = Bounds()
    """Bar above the atmosphere, at every node."""
    nodes: dict[str, Bounds] = {}
    """Bounds of single places or buses, in place of those above."""
    segments: Annotated[int, Field(ge=1, le=20)] = 5
    """Of the pressure loss in each direction, where no table gives them."""
    loss_curve: LossTable | None = None
    """Pairs of shares of full power and of `pressure_loss`. By default the loss grows with the square of the power."""
    fluid: Fluid = Fluid()

    @model_validator(mode="after")
    def _curve_in_shares(self) -> Self:
        if self.loss_curve and self.loss_curve[-1] != (1, 1):
            raise ValueError("loss_curve must end at [1, 1]. Give shares of full power and of the loss at full power")
        return self


class OutputLimits(Model):
    """Yearly, on the flow that a plant's size limits."""

    min_energy: NonNegative | None = None
    max_energy: NonNegative | None = None
    min_full_load_hours: Annotated[Number, Field(ge=0, le=8784)] | None = None
    max_full_load_hours: Annotated[Number, Field(ge=0, le=8784)] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for key in ("energy", "full_load_hours"):
            low, high = getattr(self, f"min_{key}"), getattr(self, f"max_{key}")
            if low is not None and high is not None and low > high:
                raise ValueError(f"min_{key} is above max_{key}. Swap them")
        return self


def _by_name(given: object) -> object:
    """A list of names stands for a mapping with nothing to add, and so do null and true for one name."""
    if isinstance(given, list) and all(isinstance(name, str | int) for name in given):
        return {str(name): {} for name in given}
    if not isinstance(given, dict):
        return {} if given is None else given
    for name, entry in given.items():
        if not isinstance(entry, dict | bool | None):
            raise ValueError(
                f"'{name}' takes keys with their values, as in {{size: 20}} or {{max_power: 20}}, or false"
            )
    return {str(name): {} if entry is None or entry is True else entry for name, entry in given.items()}


Entries = Annotated[
    dict[str, dict[str, Any] | Literal[False]],
    BeforeValidator(_by_name, json_schema_input_type=dict[str, dict[str, Any] | bool | None] | list[str] | None),
]


class PlaceType(Model):
    """What a place holds. Figures are those of one building, where the place has a `count`."""

    components: Entries = {}
    """Technologies by name, with the keys that differ here. `false` removes one that the type brings."""
    exchange: Entries = {}
    """For each bus, the exchange with the parent."""
    resources: dict[str, Resource] = {}


class Place(PlaceType):
    parent: str = SYSTEM
    type: str | None = None
    """One of `place_types`."""
    count: Positive = 1.0
    """The place stands for this many equal ones."""


class PlaceTable(TableFile):
    """A row for each place. The column `place` names it, and every other column is one of its keys, dotted."""

    ignore: list[str] = []
    """Columns that are no keys. Those headed remarks, notes or the like are left out anyway."""


SECTIONS: dict[str, Any] = {
    "technologies": dict[str, dict[str, Any]],
    "place_types": dict[str, PlaceType | None],
    "places": dict[str, Place | None],
    "place_table": PlaceTable,
    "lines": dict[str, Line],
    "networks": dict[str, Network],
    "power_flow": list[str],
    "collapsed": bool | Literal["with_losses"],
}
