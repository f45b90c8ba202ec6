"""What the `regulation` of a study, or a preset, may say. Rates are per unit of energy."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from ..core.base import CalendarYear, Model, NonNegative, Number, Positive
from ..core.components import Fraction
from ..core.units import Units
from ..core.values import Value, curves_in

SUPPORT_RATES = ("feed_in_tariff", "reference_value", "feed_in_bonus", "own_use_bonus")
ELECTRIC_RATES = (*SUPPORT_RATES, "own_use_levy", "fuel_refund")
RATES = (*ELECTRIC_RATES, "heat_bonus", "solar_heat_bonus")
SIZES = ("tariff_up_to", "positive_prices_above", "non_negative_prices_above", "applies_above")
Share = Annotated[Number, Field(gt=0, le=1)]


def _a_share(value: Value) -> Value:
    if isinstance(value, float) and not 0 <= value <= 1:
        raise ValueError(f"is a share of the investment, from 0 to 1. For {value:g} %, write {value / 100:g}")
    return value


class LevyAllowance(Model):
    """Own use that is free of the levy, for small plants."""

    energy: Positive
    """Per plant and year."""
    up_to: Positive
    """The largest size that gets it."""


class LevySurcharge(Model):
    """A further levy on own use beyond some full-load hours a year, for plants within a range of sizes."""

    rate: Positive
    after_hours: NonNegative
    above: NonNegative
    up_to: Positive


class HeatPumpAid(Model):
    """Aid for operating electric heat pumps."""

    per_heat: NonNegative = 0.0
    per_electricity: NonNegative = 0.0
    share_of_power_cost: Share | None = None
    """A year's aid is at most this share of what the electricity costs."""
    least_cop: NonNegative = 0.0
    """The seasonal COP that a heat pump must have."""


class Scheme(Model):
    """Payments on the electricity or heat of some plants, and grants. Curves are read at each plant's size."""

    plants: Annotated[list[str], Field(min_length=1)]
    """Components or technologies."""
    adds_up: bool = False
    """Its plants in one place, and the units of each, count as one plant of their joint size."""
    applies_above: NonNegative | None = None
    """Its rates on electricity and fuel hold only for plants above this size."""
    built_until: CalendarYear | None = None
    """Plants that are built later get no tariffs, premiums, bonuses or aid."""
    indexed: bool = True
    """Whether these, and the refund, follow the price change of proceeds. Otherwise they stay as they are."""
    feed_in_tariff: Value | None = None
    """Paid in place of the export's price."""
    tariff_up_to: NonNegative | None = None
    """The largest size that gets the tariff. Larger plants get the market premium."""
    reference_value: Value | None = None
    """A market premium fills the gap from the market value up to this."""
    market_value: Literal["month", "year"] = "month"
    """The period over which that value is taken."""
    feed_in_bonus: Value | None = None
    own_use_bonus: Value | None = None
    own_use_levy: Value | None = None
    levy_allowance: LevyAllowance | None = None
    levy_surcharge: LevySurcharge | None = None
    fuel_refund: Value | None = None
    """Per unit of fuel."""
    heat_bonus: Value | None = None
    """Per unit of heat."""
    solar_heat_bonus: Value | None = None
    """The same, for those of its plants that are collectors."""
    heat_pump_aid: HeatPumpAid | None = None
    funded_hours: NonNegative | None = None
    """The full-load hours in a plant's life for which tariffs, premiums and bonuses are paid."""
    funded_hours_per_year: NonNegative | None = None
    funded_hours_from: dict[CalendarYear, NonNegative] = {}
    """The funded hours a year from each of these years on."""
    years: Annotated[Number, Field(gt=0, le=200)] | None = None
    """For which they are paid."""
    positive_prices_above: NonNegative | None = None
    """Plants above this size get none of them while the spot price is zero or less."""
    non_negative_prices_above: NonNegative | None = None
    """Above this size, tariffs, premiums and bonuses fall to zero while the spot price is below zero."""
    investment_grant: Annotated[Value, AfterValidator(_a_share)] | None = None
    """A share of the first investment."""
    at_most: Positive | None = None
    """The most that it pays in all. A result that passes it draws a warning."""
    up_to_funding_gap: bool = False
    """It pays no more than a design lacks against the baseline. A result that passes that draws a warning."""

    @property
    def counts_hours(self) -> bool:
        return self.funded_hours is not None or self.funded_hours_per_year is not None or bool(self.funded_hours_from)

    @property
    def follows_size(self) -> bool:
        """Whether what it pays on electricity depends on a plant's size, at any price."""
        rules = (self.tariff_up_to, self.applies_above, self.levy_surcharge, self.levy_allowance)
        return any(rule is not None for rule in rules) or any(curves_in(rate) for rate in self.rates(ELECTRIC_RATES))

    @property
    def concerns_electricity(self) -> bool:
        return bool(self.rates(ELECTRIC_RATES)) or self.levy_surcharge is not None

    @property
    def concerns_heat(self) -> bool:
        return bool(self.rates(("heat_bonus", "solar_heat_bonus"))) or self.heat_pump_aid is not None

    def rates(self, keys: tuple[str, ...]) -> list[Value]:
        return [rate for key in keys if (rate := getattr(self, key)) is not None]

    def hours_in(self, year: int) -> float | None:
        return in_force(self.funded_hours_from, year, self.funded_hours_per_year)


def in_force(dated: dict[int, float], year: int, before: float | None) -> float | None:
    """The value that holds in a year, of those that each hold from some year on."""
    begun = [since for since in dated if since <= year]
    return dated[max(begun)] if begun else before


class OfferedScheme(Scheme):
    plants: list[str]
    """Without any, the scheme rests until a study names some."""


class Rules(Model):
    schemes: dict[str, Scheme] = {}
    levies: dict[str, dict[str, Value]] = {}
    """For each carrier, the taxes and levies on the imports that `levied` lists."""
    carbon_price: dict[str, NonNegative] = {}
    """For each carrier, per tonne of these imports' CO2."""
    emission_factors: dict[str, NonNegative] = {}
    """For each carrier, the kg of CO2 per kWh on which that is paid where an import states no `co2`."""
    yearly_charges: dict[str, dict[str, NonNegative]] = {}
    """For each carrier, amounts that each of these imports pays a year, such as the part of a relief that is kept."""
    taxed_by_gross_value: list[str] = []
    """The carriers whose levies and refunds are per unit of the gross calorific value, whatever the price's basis."""
    renewable_heat: Fraction | dict[str, Fraction] | None = None
    """The least renewable share of heat, or for each technology or component the share that would suffice alone."""
    renewable_heat_from: dict[CalendarYear, Fraction] = {}
    """The least share from each of these years on."""
    biomass_heat: Fraction | None = None
    """The largest share of heat from biomass."""
    biomass_heat_from: dict[CalendarYear, Fraction] = {}
    bought_heat_counts: bool = False
    """Imports of heat that state no `renewable_share` count in full."""
    earliest_year: CalendarYear | None = None
    """The year for which the rules were written."""


class Preset(Rules):
    units: Units = Units()
    schemes: dict[str, OfferedScheme] = {}  # pyright: ignore[reportIncompatibleVariableOverride]
    statuses: dict[str, dict[str, Any]] = {}
    """Changes to the rules, which hold for a study that names them under `status`."""


class Regulation(Rules):
    preset: str | None = None
    """`germany-2026`, an older one or a YAML file. What the study states replaces its rules, and null removes one."""
    status: list[str] | str = []
    """What the site is in the eyes of the preset, such as `heat_network` or `manufacturing`."""
    year: CalendarYear | None = None
    """In which plants start. By default that of `time.start`, but not before the preset's."""
    levied: list[str] = []
    """The imports whose price is net of `levies` and `carbon_price`."""
    feed_in: str | None = None
    """The export to the public grid. By default, the only export of electricity."""
    spot_price: Value | None = None
    """By default, the price of that export."""
    priority: list[str | list[str]] = []
    """Components or technologies, in the order in which they feed in. Those in one list share a rank."""
