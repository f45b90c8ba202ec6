"""Buses and the core components. Technologies, places and regulation all expand into these."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from .base import CalendarYear, Language, Model, NonNegative, Positive
from .economics import Lifetime
from .sizes import PooledSize, Size, TiedSize
from .values import Value

Fraction = Annotated[NonNegative, Field(le=1)]
GROSS_VALUES = {
    # Natural gas has 3.2508 GJ net in a MWh gross (EBeV 2030, annex 2). Hydrogen has 141.8 and 120 MJ/kg.
    **dict.fromkeys(("gas", "natural_gas", "methane", "biomethane", "biogas"), 3.6 / 3.2508),
    "hydrogen": 141.8 / 120,
}
"""By carrier, the gross calorific value over the net one, by which buses count."""

Ports = list[tuple[Literal["in", "out"], str]]


Label = str | dict[Language, str]


class Bus(Model):
    """A balance of one carrier."""

    carrier: str
    exergy: Value = 1.0
    """Exergy per unit of energy."""
    temperature: Value | None = None
    """Degrees Celsius. Gives the exergy where that is not stated."""
    return_temperature: Value | None = None
    backup: bool = False
    """A design must be able to meet the demand of every step without its largest unit."""
    design_load: Positive | None = None
    """The load that the backup must meet in the step of the highest demand, where that is more."""
    label: Label | None = None
    """What reports call it: a text, or one for each language."""
    place: str | None = None


class Labelled(Model):
    """Labels group and colour results. They never change a number."""

    label: Label | None = None
    """What reports call it: a text, or one for each language."""
    technology: str | None = None
    part_of: str | None = None
    """The plant under whose name this is reported."""
    place: str | None = None

    @property
    def ports(self) -> Ports:
        """Each flow's direction, `in` to the component or `out` of it, and its bus. A size limits the first."""
        return []


class BuildYears(Model):
    """The years of a pathway in which a plant may be built. Both ends count."""

    first: CalendarYear | None = Field(None, alias="from")
    until: CalendarYear | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first is not None and self.until is not None and self.first > self.until:
            raise ValueError(f"from ({self.first}) lies after until ({self.until}). Swap them")
        return self

    def allows(self, year: int) -> bool:
        return (self.first or year) <= year <= (self.until or year)


class Vintage(Model):
    """What is bought of a plant at the start of one period of a pathway."""

    plant: str
    """Its name in the study file."""
    year: int
    offset: float
    """The years from the pathway's start until it is bought."""
    serves: float
    """The years from then until the end of the last period in which it stands."""


class Sized(Labelled):
    """What can be bought in a size."""

    size: Size | None = None
    size_unit: str | None = None
    """Shown beside the size, where that is not power or, for a storage, energy."""
    existing: NonNegative = 0.0
    """Capacity that stands already. It adds to `size`, and costs maintenance only."""
    count: Positive = 1.0
    """The size is the total of this many equal plants. Curves are read at the size of one."""
    investment: Value = 0.0
    grant: Value = 0.0
    """The share of the first investment that others pay. Replacements and maintenance are on the full price."""
    lifetime: Lifetime | None = None
    maintenance: Value = 0.0
    variable_cost: Value = 0.0
    embodied_cexc: Value = 0.0
    renewable_share: Fraction | None = None
    """How much of what it gives counts as renewable or as unavoidable waste heat. By default, its technology says."""
    build: BuildYears | None = None
    """On a pathway, the years in which it may be built. By default, the start of every period."""
    retires: CalendarYear | None = None
    """On a pathway, the year from whose start `existing` is gone. By default it stays."""
    vintage: SkipJsonSchema[Vintage | None] = None
    """Written by Exerfront as it expands a pathway."""

    @property
    def has_size(self) -> bool:
        return self.size is not None or self.existing > 0

    @property
    def size_follows(self) -> bool:
        """Whether its size follows from those of other plants, and so cannot be chosen."""
        return isinstance(self.size, TiedSize | PooledSize)


class Shift(Model):
    """Load that may be served early or late."""

    max_power: Value
    """By how much the load may rise or fall."""
    within: Positive
    """Hours."""


class Demand(Labelled):
    type: Literal["demand"]
    bus: str
    profile: Value
    annual: NonNegative | None = None
    exergy: Value | None = None
    shift: Shift | None = None

    @property
    def ports(self) -> Ports:
        return [("in", self.bus)]


class Import(Labelled):
    type: Literal["import"]
    bus: str
    price: Value = 0.0
    price_basis: Literal["net", "gross"] | Annotated[Positive, Field(ge=1, le=2)] = "net"
    """The calorific value to which the price refers, or the ratio of gross to net. Gas bills go by the gross."""
    co2: Value = 0.0
    cexc: Value | None = None
    renewable_share: Fraction | None = None
    """How much of it counts as renewable or as unavoidable waste heat. By default, its carrier says."""
    max_power: Value | None = None
    peak_price: NonNegative = 0.0
    """Per unit of the highest power in each `peak_period`."""
    peak_period: Literal["year", "month"] = "year"
    peak_window: Value = 1.0
    """A series that is above 0 in the steps whose power `peak_price` bills."""
    peak_ratchet: Fraction = 0.0
    """Each period is billed for at least this share of its year's highest power, within the window or not."""
    min_energy: NonNegative | None = None
    max_energy: NonNegative | None = None
    simultaneous: bool = False
    """It may flow while its bus exports."""

    def billed_energy(self, carrier: str) -> float:
        """For each unit that it gives to its bus of this carrier."""
        if isinstance(self.price_basis, float):
            return self.price_basis
        return GROSS_VALUES.get(carrier, 1.0) if self.price_basis == "gross" else 1.0

    @property
    def ports(self) -> Ports:
        return [("out", self.bus)]


class Export(Labelled):
    type: Literal["export"]
    bus: str
    price: Value = 0.0
    co2: Value = 0.0
    exergy: Value | None = None
    max_power: Value | None = None
    simultaneous: bool = False
    """It may flow while its bus imports, as a buyer on the site does."""

    @property
    def ports(self) -> Ports:
        return [("in", self.bus)]


class Renewable(Sized):
    type: Literal["renewable"]
    bus: str
    profile: Value
    curtailable: bool = True
    cexc: Value | None = None

    @property
    def ports(self) -> Ports:
        return [("out", self.bus)]


class Converter(Sized):
    """Without a size, its flows have no limit."""

    type: Literal["converter"]
    inputs: Annotated[dict[str, Value], Field(min_length=1)]
    outputs: Annotated[dict[str, Value], Field(min_length=1)]
    sized_by: str | None = None
    availability: Value = 1.0
    """The share of the size that can be used in a step."""
    min_load: Value = 0.0
    part_load_efficiency: Value = 1.0
    """The efficiency at `min_load`, as a share of that at full load. Inputs are linear in between."""
    min_up_time: NonNegative = 0.0
    """Hours."""
    min_down_time: NonNegative = 0.0
    """Hours."""
    start_cost: Value = 0.0
    """Per start of one unit."""
    initially_on: bool = False
    """Whether it runs before the first step of a horizon that is not cyclic."""
    ramp: Value | None = None
    """The largest change of load in an hour, as a share of the size."""

    @property
    def sized_bus(self) -> str:
        return self.sized_by or next(iter(self.outputs))

    @property
    def ports(self) -> Ports:
        ports: Ports = [("out", bus) for bus in self.outputs]
        ports.extend(("in", bus) for bus in self.inputs)
        return sorted(ports, key=lambda port: port[1] != self.sized_bus)


class Storage(Sized):
    type: Literal["storage"]
    bus: str
    charge_efficiency: Value = 1.0
    discharge_efficiency: Value = 1.0
    loss_per_hour: Value = 0.0
    c_rate: Value | None = None
    min_level: Value = 0.0
    """The least content at the end of a step, as a share of the size."""
    max_level: Value = 1.0
    initial_level: Annotated[NonNegative, Field(le=1)] | None = None
    """The content before the first step, as a share of the size. A cyclic storage also ends there."""

    @property
    def has_levels(self) -> bool:
        return (self.min_level, self.max_level, self.initial_level) != (0, 1, None)

    @property
    def ports(self) -> Ports:
        return [("out", self.bus), ("in", self.bus)]


class Link(Sized):
    """A size limits the power at the sending end, as `max_power` does."""

    type: Literal["link"]
    source: str = Field(alias="from")
    target: str = Field(alias="to")
    efficiency: Value = 1.0
    max_power: Value | None = None
    two_way: bool = False

    @property
    def ports(self) -> Ports:
        forth: Ports = [("in", self.source), ("out", self.target)]
        return [*forth, ("in", self.target), ("out", self.source)] if self.two_way else forth


class Asset(Sized):
    """A size with costs and no flow, for other components and constraints to refer to."""

    type: Literal["asset"]


Component = Annotated[
    Demand | Import | Export | Renewable | Converter | Storage | Link | Asset, Field(discriminator="type")
]
