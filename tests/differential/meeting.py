"""Tiny random studies in which curves, grants, tariffs, limits, unit commitment, scenarios and finance meet.

They go beyond what the second solver can state, so relations check them. All their figures are synthetic.
"""

from contextlib import suppress
from dataclasses import replace

from exerfront.design import evaluate
from exerfront.dispatch import InfeasibleError
from exerfront.study import InputError

from .comparison import loaded
from .drawing import MOST_UNITS, Draw
from .ownership import is_free, stretches
from .risk import SHARES, SUMS


def meeting_trial_of(seed):
    draw = _Meeting(seed)
    trial = replace(draw.with_finance(draw.trial()), seed=seed, co2_price=0, exergy_price=0, time_limit=None)
    return draw.with_limit(trial) if draw.chance(0.4) else trial


def _law(a, b):
    return {"power_law": {"a": a, "b": b}}


class _Meeting(Draw):
    def __init__(self, seed):
        super().__init__(seed)
        self.steps = min(self.steps, 4)
        self.steered = 0
        """How many free sizes steer the operation. Each multiplies the boxes of branch and bound."""
        # Few studies would let their step be halved, so some are drawn for that.
        self.left_out = {"ramp", "shift", "loss_per_hour", "min_level", "max_level"} if seed % 4 == 3 else set()
        self.switches = seed % 8 != 3
        if not self.switches:
            self.left_out.add("two_way")
            self.units, self.storage = MOST_UNITS, self.renewable

    def some(self, **keys):
        return {key: value for key, value in super().some(**keys).items() if key not in self.left_out}

    def markets(self):
        super().markets()
        for name in () if self.switches else self.named("export"):
            if name == "sale" and "max_power" in self.components[name]:
                self.components[name]["simultaneous"] = True
            else:
                del self.components[name]

    def curve(self, low, high, unit, size):
        """Also curves that peak or dip where two lines cross, or smoothly."""
        first, second = super().curve(low, high, unit, size), super().curve(low, high, unit, size)
        least, most = low * unit, high * unit
        start, end = self.number(0.1, 0.4, size), self.number(0.5, 0.9, size)
        rising, falling = {"table": [[start, least], [end, most]]}, {"table": [[start, most], [end, least]]}
        hump = [{"table": [[start, 0], [end, 1]]}, {"table": [[start, 1], [end, 0]]}, 4 * (most - least)]
        return self.pick(
            first,
            {self.pick("lowest", "highest"): [rising, falling]},
            {self.pick("lowest", "highest"): [first, second]},
            {"sum": [least, {"product": hump}]},
            {"highest": [least, {"lowest": [most, _law(most * start**0.3, -0.3)]}]},
            {"pieces": [[self.number(0.3, 0.6, size), first], [size, rising]]},
        )

    def steers(self, part, probability):
        if "size" not in part or not self.chance(probability):
            return False
        self.steered += isinstance(part["size"], dict)
        return self.steered <= 1 or not isinstance(part["size"], dict)

    def steering(self, part, low, high, unit=1.0):
        if not self.steers(part, 0.1):
            return self.value(low, high, unit)
        curve = self.curve(low, high, unit, 2 * self.power)
        return {"product": [self.varying(0.9, 1), curve]} if self.chance(0.25) else curve

    def sized(self, usual, investment, can_be_tied=False):
        part = super().sized(usual, investment, can_be_tied)
        price = part.get("investment")
        if isinstance(price, float) and self.chance(0.15):
            rise = {"lowest": [_law(self.number(0.3, 3, price / usual), 1), 50 * price]}
            part["investment"] = {"sum": [price / 2, rise]}
        if price and self.chance(0.3):
            share = self.number(0.1, 0.5)
            capped = {"lowest": [share, _law(self.number(0.2, 0.8, share * usual), -1)]}
            part["grant"] = self.pick(share, capped, {"steps": [[self.number(0.3, 1, usual), share], [3 * usual, 0]]})
        return part

    def own_rules(self):
        sections = super().own_rules()
        parts = self.components
        plants = self.named("converter", "renewable", "storage", having="size")
        if plants and self.chance(0.4) and self.steers(parts[name := self.pick(*plants)], 0.5):
            size = self.power * (self.hours if parts[name]["type"] == "storage" else 1)
            sections = self.with_tariff(sections, name, size)
        fed_in = [name for name in self.named("renewable", having="size") if parts[name]["bus"] == "power"]
        if fed_in and "max_power" in parts.get("sale", {}) and self.chance(0.6):
            sections["regulation"] = {"schemes": {"support": self.scheme(fed_in[0])}}
        return sections

    def with_tariff(self, sections, plant, size):
        """Paid on the plant's flow at a rate that follows its size, or else for a reserve that it holds."""
        variable, constraints = {"size_of": plant}, sections.get("constraints", {})
        if self.chance(0.5):
            variable |= {"proceeds": self.curve(0.01, 0.2, self.money, 2 * size), "max": 100 * self.power}
            terms = [{"variable": "bonus"}, {"flow": plant, "factor": -1}]
            constraints["bonus_on_flow"] = {"per": "step", "terms": terms, "max": 0}
        else:
            line = {"table": [[0, 0], [3 * size, 3 * self.power]]}
            most = self.pick(line, {"lowest": [line, self.curve(0.2, 1, self.power, 2 * size)]})
            variable |= {"proceeds": self.number(0.005, 0.05, self.money), "max": most}
        sections = sections | {"variables": sections.get("variables", {}) | {"bonus": variable}}
        return sections | ({"constraints": constraints} if constraints else {})

    def scheme(self, plant):
        rate = self.number(0.05, 0.3, self.money)
        if self.steers(self.components[plant], 0.5):
            rate = {self.pick("bands", "steps"): [[self.number(0.3, 1, self.power), rate], [9 * self.power, rate / 2]]}
        return {"plants": [plant], self.pick("feed_in_tariff", "feed_in_bonus", "own_use_bonus"): rate} | self.some(
            funded_hours_per_year=(0.3, lambda: self.number(1000, 4000))
        )

    def uncertainty(self):
        """Scenarios may also change what a size costs."""
        sections = super().uncertainty()
        priced = [name for name, part in self.components.items() if is_free(part) and "investment" in part]
        if priced and self.chance(0.4):
            name = self.pick(*priced)
            dearer = {"product": [self.number(0.5, 2), self.components[name]["investment"]]}
            sections["scenarios"]["dear"][f"components.{name}.investment"] = dearer
        if self.chance(0.3):
            sections["scenarios"]["dear"]["economics.interest"] = self.number(0, 0.1)
        return sections

    def with_finance(self, trial):
        """A baseline that can be operated, and then perhaps the NPV or the investment as the aim."""
        study = trial.study | {"objectives": ["cost", "investment"]}
        trial = replace(trial, study=study, gap=self.pick(0.005, 0.02) if self.steered else self.pick(0, 0, 1e-4))
        if self.chance(0.06):
            return replace(trial, minimise="investment")
        if self.chance(0.25):
            free = {name: part["size"] for name, part in self.components.items() if is_free(part)}
            least = {name: stretches(size, float("inf"))[0][0] for name, size in free.items()}
            baseline = {"designs": {"as_is": {"sizes": self.pick(least, trial.sizes)}}, "baseline": "as_is"}
            valued = replace(trial, study=study | baseline | {"objectives": ["npv", "investment"]})
            if not self.steered and _kpis_of(valued):  # the baseline is operated to the gap too, which must then be 0
                return replace(valued, minimise=self.pick("npv", "npv", trial.minimise), gap=0)
        return trial

    def with_limit(self, trial):
        """Near what the drawn design reaches."""
        if not (kpis := _kpis_of(trial)):
            return trial
        others = ("cost_cvar", "co2_worst") if "uncertainty" in trial.study else SHARES
        limitable = (*SUMS, *others, "investment", "investment", "npv", "npv")
        kpi = self.pick(*(kpi for kpi in limitable if kpi in kpis and kpi != trial.minimise))
        room = self.pick(-0.4, -0.05, 0.02, 0.2) * abs(kpis[kpi])
        limit = float(f"{kpis[kpi] - room if kpi in (*SHARES, 'npv') else kpis[kpi] + room:.5g}")
        return replace(trial, limits={kpi: min(limit, 0.99) if kpi in SHARES else limit}) if limit else trial


def _kpis_of(trial):
    with suppress(InfeasibleError, InputError):
        return evaluate(loaded(trial), trial.sizes, gap=0).kpis.to_dict()
    return None
