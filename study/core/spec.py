"""The core of a study: what is left once series are read and templates, places and regulation are expanded."""

import math
from typing import Annotated, Any, Literal, Required, Self, TypedDict

from pydantic import Field, GetPydanticSchema, model_validator
from pydantic.json_schema import SkipJsonSchema

from . import input_limits
from .base import CalendarYear, Language, Model, NonNegative, Number
from .components import Bus, Component, Label
from .constraints import Constraint, EitherOr, Variable
from .economics import Economics, FinancingTerms
from .search_settings import Preferences, SearchSettings
from .timeline import Duration, Time, seconds_of
from .units import Units
from .values import Value


class KpiDefinition(Model):
    """How a KPI is shown, and which way is better."""

    label: str | None = None
    unit: str = ""
    direction: Literal["min", "max"] = "min"


class Limit(Model):
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        return self


class NamedDesign(Model):
    """A design that the planner has in mind. A size that is left out takes its least value."""

    sizes: dict[str, NonNegative] = {}
    co2_price: NonNegative = 0.0
    exergy_price: NonNegative = 0.0
    label: Label | None = None
    """What reports call it as their baseline."""


class Uncertainty(Model):
    """Scenarios that share all sizes, and are each operated by themselves."""

    scenarios: dict[str, NonNegative]
    """Names with their weights, which are scaled to sum to 1."""
    tail: Annotated[Number, Field(gt=0, le=1)] = 0.2
    """The share of the probability, from the worst scenario down, that the CVaR is the mean of."""
    screened: Annotated[int, Field(ge=1, strict=True)] = 3
    """How many of them a campaign screens each design on. It verifies on all."""


class ReportTexts(Model):
    """The author's own words. They change no result, so they may change while a campaign goes on."""

    title: Label = ""
    """In place of the study's `name`."""
    client: Label = ""
    """For whom the study is made."""
    author: Label = ""
    """Who made it. The paper ends with a line for this signature."""
    date: Label = ""
    """As it is to be printed."""
    logo: str = ""
    """A PNG or JPEG file, relative to the study file."""
    introduction: Label = ""
    """The task and its background."""
    recommended: Annotated[int, Field(strict=True)] | str | None = None
    """A design's id, an objective's name, `compromise`, `knee` or `baseline`. In a comparison, a side's label."""
    recommendation: Label = ""
    """What the author advises, and why."""
    closing: Label = ""
    """Next steps, reservations or sources."""
    labels: dict[str, Label] = {}
    """What reports call anything of these names that has no `label`, such as a scenario, a resource or a place."""
    plan_tables: bool = False
    """Whether to add the tables for a heat network's plan by annex 3 of the German Wärmeplanungsgesetz."""


class Pathway(Model):
    """Investment periods. Each is operated by itself, and plants may be built at the start of each."""

    periods: Annotated[list[CalendarYear], Field(min_length=1, max_length=input_limits.PERIODS)]
    """The first year of each, rising. `economics.years` counts from the first, and ends the last."""
    limits: dict[CalendarYear, dict[str, Limit]] = {}
    """By year, limits on one period's KPIs. Each holds until a later one on the same KPI replaces it."""
    adapts_from: CalendarYear | None = None
    """Under `uncertainty`, what is built from this year on may differ by scenario."""

    def limits_in(self, year: int) -> dict[str, Limit]:
        """Those that hold in the period which begins in this year."""
        limits: dict[str, Limit] = {}
        for since in sorted(self.limits):
            if since <= year:
                limits |= self.limits[since]
        return limits


class Period(Model):
    """The part of a pathway that a plain study stands for."""

    year: int
    """Its first. Its length is the plain study's `economics.years`."""
    limited: list[str] = []
    """The KPIs that the pathway limits in any period."""


YESTERDAY = "yesterday"


class ReplaySettings(Model):
    """How `exerfront replay` plans. No other command reads it."""

    window: Duration | None = None
    """How far each plan looks ahead. By default 48h."""
    replan: Duration | None = None
    """How much of each plan is carried out before the next is made. By default 24h, or a shorter window."""
    forecasts: dict[str, str] = {}
    """For a series, what the plan sees of it: another series, or `yesterday`."""
    end_values: dict[str, Number] = {}
    """For a storage, what a unit of content is worth at the end of every window but the last."""

    def steps(self, time: Time) -> tuple[int, int]:
        """The window and the time between two plans, in steps. The defaults are rounded up to whole ones."""
        window = math.ceil(seconds_of(self.window or "48h") / seconds_of(time.step))
        replan = math.ceil(seconds_of(self.replan or "24h") / seconds_of(time.step))
        return window, min(replan, window)


class SunRecord(TypedDict):
    """Where an irradiance holds, and how many seconds after the middle of each step."""

    latitude: float
    longitude: float
    offset: int


class SeriesOrigin(TypedDict, total=False):
    source: Required[str]
    span: str
    unit: str | None
    file_unit: str | None
    remarks: list[str]
    sun: SunRecord
    filled: list[list[int]]
    """The first step of each gap that was filled, and the one after its last."""


class FitRecord(TypedDict):
    component: str
    key: str
    curve: dict[str, Any]
    sizes: list[float] | None
    """The least and the largest size at which the curve is read."""


class PriceRange(TypedDict):
    """The sizes of one plant for which its default price is known, in the study's unit."""

    min: float
    max: float
    unit: str
    version: int


class PlaceNode(Model):
    parent: str | None
    count: float
    """How many equal buildings it stands for."""


class SharedBus(Model):
    """An exchange that needs no link, as the place uses its parent's bus."""

    source: str = Field(alias="from")
    target: str = Field(alias="to")
    bus: str


class Topology(Model):
    """How the core's buses and components belong together, as places and temperature levels have expanded into them."""

    heat_levels: dict[str, list[str]] = {}
    """For each bus with temperature levels, their buses from the coldest."""
    places: dict[str, PlaceNode] = {}
    placed: dict[str, str] = {}
    """For each plant in a place, the name that it has in the study file."""
    collapsed: bool = False
    shared: dict[str, SharedBus] = {}
    ends: dict[str, list[str]] = {}
    """The two nodes of each line."""


class LineDrop(TypedDict):
    """The drop of angle or pressure along a line, at the corners of its linearisation."""

    powers: list[float]
    drops: list[float]
    error: float


class PowerFlowRecord(TypedDict):
    bounds: dict[str, list[float | None]]
    drops: dict[str, LineDrop]


class PaymentRecord(TypedDict, total=False):
    """What one scheme or levy pays to one component, or takes from it."""

    scheme: Required[str]
    plant: Required[str]
    kind: Required[Literal["support", "refund", "levy", "grant"]]
    variables: dict[str, Any]
    """The rate on each of these variables."""
    rate: Any
    """Or else that on the import's flow, or the share of the investment."""
    indexed: bool
    funding: dict[str, Any]
    """The years and hours for which support is paid."""
    output: list[str]
    """The variables that add up to the plant's electricity."""


class SchemeLimits(TypedDict):
    """The conditions of a scheme that only a result can be held against."""

    at_most: float | None
    up_to_funding_gap: bool
    least_cop: float


class Annotations(TypedDict, total=False):
    """What Exerfront records about a study, mostly while it loads it. None of it changes an operation."""

    series: dict[str, SeriesOrigin]
    fits: list[FitRecord]
    tables: dict[str, str]
    """For each table of products or places, the rows that were used and skipped."""
    price_ranges: dict[str, PriceRange]
    """For each plant at the library's price."""
    scenarios: list[str]
    scenario: str | None
    """The one that was applied."""
    is_overridden: bool
    """Whether values were set from outside the file."""
    payments: list[PaymentRecord]
    first_year: int
    """Of the calendar, for these payments."""
    scheme_limits: dict[str, SchemeLimits]
    quotas: dict[str, float | None]
    """For each constraint that is a quota on heat, its share. None where each option has its own."""
    power_flow: dict[str, PowerFlowRecord]
    """By carrier."""


# Checked by the type checker alone: users cannot write them, and an archive must keep whichever it was stored with.
StoredAnnotations = Annotated[Annotations, GetPydanticSchema(lambda _, schema_of: schema_of(dict[str, Any]))]


class Spec(Model):
    format: Literal[1]
    name: str
    description: Label = ""
    """A text, or one for each language."""
    language: Language = "en"
    """Of reports."""
    report: ReportTexts = ReportTexts()
    units: Units = Units()
    time: Time
    economics: Economics = Economics()
    financing: FinancingTerms | None = None
    ambient_temperature: Value | None = None
    """Degrees Celsius: the reference for the exergy of heat."""
    buses: Annotated[dict[str, Bus], Field(min_length=1)]
    components: Annotated[dict[str, Component], Field(min_length=1)]
    variables: dict[str, Variable] = {}
    constraints: dict[str, Constraint] = {}
    either_or: dict[str, EitherOr] = {}
    objectives: Annotated[list[str], Field(min_length=2)] = ["cost", "cexc", "own_consumption"]
    kpis: dict[str, KpiDefinition] = {}
    """Users' own KPIs. Their functions come from Python, never from the study."""
    limits: dict[str, Limit] = {}
    """A design whose KPI lies outside counts as infeasible."""
    designs: dict[str, NamedDesign] = {}
    """Initial guesses for the search."""
    baseline: str | None = None
    """The design that reports compare with."""
    baseline_scenario: str | None = None
    """A scenario that holds for the baseline alone, such as one that exempts today's system from a new quota."""
    compromise: Preferences = Preferences()
    search: SearchSettings = SearchSettings()
    replay: ReplaySettings = ReplaySettings()
    uncertainty: Uncertainty | None = None
    pathway: Pathway | None = None
    period: SkipJsonSchema[Period | None] = None
    """Written by Exerfront as it expands a pathway."""
    topology: SkipJsonSchema[Topology] = Topology()
    """Written by Exerfront as it expands places and temperature levels."""
    annotations: StoredAnnotations = {}
    """What the expansion records for reports, such as the origin of series and fits."""

    @model_validator(mode="before")
    @classmethod
    def _with_topology(cls, given: Any) -> Any:
        """Archives of formats 1 and 2 hold the topology among the annotations."""
        annotations = given.get("annotations") if isinstance(given, dict) else None
        if not isinstance(annotations, dict) or annotations.keys().isdisjoint(Topology.model_fields):
            return given
        topology = {key: note for key, note in annotations.items() if key in Topology.model_fields}
        others = {key: note for key, note in annotations.items() if key not in topology}
        return given | {"topology": topology, "annotations": others}
