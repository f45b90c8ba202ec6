"""Tiny random studies with every core feature. All their figures are synthetic."""

import random
from dataclasses import replace
from math import inf

from .matrices import UndecidedError
from .ownership import is_free, stretches
from .risk import SHARES, SUMS
from .second_solver import optimum
from .trial import Trial

# The number of steps, and their hours.
DAYS = [(3, 1), (4, 0.25), (4, 1), (5, 1), (6, 2), (4, 6), (8, 6), (4, 12), (6, 12), (4, 24), (5, 24)]
MONTHS_AND_YEARS = [(5, 240), (4, 730), (8, 2190), (6, 2920), (4, 4380), (6, 5844)]
MOST_FREE_SIZES, MOST_UNITS = 3, 3  # with more, branch and bound takes seconds


def trial_of(seed):
    draw = Draw(seed)
    trial = draw.trial()
    return draw.with_limit(trial) if draw.chance(0.35) else trial


def _rounded(number):
    return float(f"{number:.3g}")


class Draw:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.steps, self.hours = self.pick(*(MONTHS_AND_YEARS if self.chance(0.15) else DAYS))
        self.power = 10.0 ** self.pick(1, 1, 1, 2, self.random.randint(-3, 6))
        self.money = 10.0 ** self.pick(0, 0, 0, self.random.randint(-3, 3))
        self.wild = self.pick(0, 0, 0.1, 0.3, 1)
        """The share of prices that lie anywhere from 1e-6 to 1e6."""
        self.cyclic = self.chance(0.75)
        self.series, self.components, self.units = {}, {}, 0
        self.usual = {}
        """A size that suits the demand, by the identity of its range."""

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *options):
        return self.random.choice(options)

    def number(self, low, high, unit=1.0):
        return _rounded(self.random.uniform(low, high) * unit)

    def some(self, **keys):
        """Each key has a probability and a function that draws its value."""
        return {key: draw() for key, (probability, draw) in keys.items() if self.chance(probability)}

    def varying(self, low, high, unit=1.0, zeros=0.0):
        name = f"s{len(self.series)}"
        self.series[name] = [0.0 if self.chance(zeros) else self.number(low, high, unit) for _ in range(self.steps)]
        return name

    def value(self, low, high, unit=1.0):
        return (self.varying if self.chance(0.3) else self.number)(low, high, unit)

    def price_unit(self):
        return 10 ** self.random.uniform(-5, 6.5) if self.chance(self.wild) else self.money

    def price(self, low, high):
        value = (self.varying if self.chance(0.6) else self.number)(low, high, unit := self.price_unit())
        if self.chance(0.1):
            return {self.pick("sum", "lowest", "highest"): [value, self.number(low, high, unit)]}
        return value

    def curve(self, low, high, unit, size):
        """Between `low` and `high`, over the sizes up to about `size`."""
        points = [[self.number(at, at + 0.2, size), self.number(low, high, unit)] for at in (0.1, 0.4, 0.7)]
        return {self.pick("steps", "bands", "table"): points}

    def yearly_energy(self, low, high):
        return self.number(low, high, 8760 * self.power)

    def trial(self):
        study = self.study()
        sizes = {name: self.design(part["size"]) for name, part in self.components.items() if is_free(part)}
        minimise = self.pick("cost", "cost", "cost", "cexc", "co2")
        prices = self.some(
            co2_price=(0.25, lambda: self.number(30, 500, self.price_unit())),
            exergy_price=(0.2, lambda: self.number(0.01, 0.3, self.price_unit())),
        )
        if self.steps <= 4 and self.chance(0.18):
            study |= self.uncertainty()
            minimise += self.pick("", "_worst", "_cvar")
        effort = {"gap": self.pick(0, 0, 1e-4, 0.005, 0.05), "block_steps": self.pick(1, 2, 2, 3)}
        effort |= self.some(time_limit=(0.3, lambda: 600))  # never reached, but it makes blocks go on until the gap
        return Trial(study, sizes, minimise, **(prices if minimise == "cost" else {}), **effort)

    def with_limit(self, trial):
        others = ("cost_cvar", "co2_worst") if "uncertainty" in trial.study else SHARES
        kpi = self.pick(*(kpi for kpi in (*SUMS, *others) if kpi != trial.minimise))
        limit, side = self.number(0.1, 1), self.pick("min", "min", "min", "max")
        if kpi not in SHARES:  # near the best that can be reached, and now and then beyond it
            try:
                best = optimum(trial.study, {kpi: 1})
            except UndecidedError:
                return trial
            if best.value == inf or best.is_unbounded:
                return trial
            limit, side = float(f"{best.value + self.pick(-0.02, 0.01, 0.05, 0.2) * best.gross:.5g}"), "max"
        if self.chance(0.3) or (kpi in SHARES and side == "max"):
            return replace(trial, study=trial.study | {"limits": {kpi: {side: limit}}})
        return replace(trial, limits={kpi: limit})

    def design(self, size):
        low, high = self.pick(*stretches(size, inf)[-3:]) if self.chance(0.3) else stretches(size, inf)[-1]
        return low if low == high else min(max(self.number(0.2, 1, min(high, 1e3 * self.usual[id(size)])), low), high)

    def study(self):
        buses = {
            "power": {"carrier": "electricity"},
            "gas": {"carrier": "gas", **self.some(exergy=(0.3, lambda: 1.04))},
            "heat": {"carrier": "heat", "exergy": self.number(0.1, 0.3)},
        }
        self.markets()
        plants = [self.engine, self.engine, self.boiler, self.heat_pump, self.renewable, self.storage, self.storage]
        for at, plant in enumerate(self.random.sample(plants, self.pick(2, 3, 3, 4))):
            self.components[f"{plant.__name__}{at}"] = plant()
        if self.chance(0.3):
            buses["street"] = self.street(buses)
        elif self.chance(0.08):
            buses["heat"]["backup"] = True
        if self.chance(0.1):
            self.components["shed"] = {"type": "asset", **self.sized(self.power, 500, can_be_tied=True)}
        step = "15min" if self.hours < 1 else f"{self.hours}h"
        time = {"start": "2021-01-01", "steps": self.steps, "step": step} | ({} if self.cyclic else {"cyclic": False})
        sections = self.some(units=(0.2, lambda: {"power": "MW"}), economics=(0.4, self.economics)) | self.own_rules()
        parts = {"series": self.series, "buses": buses, "components": self.components}
        return {"format": 1, "time": time, **parts, **sections}

    def uncertainty(self):
        scenarios = {}
        for name in ("dear", "cold")[: self.pick(1, 1, 2)]:
            load = self.components[self.pick("site", "houses")]["profile"]
            other = [self.number(0.5, 1.4, value) for value in self.series[load]]
            scenarios[name] = {
                f"series.{load}": other,
                f"components.{self.pick('grid', 'fuel')}.price": self.price(0.05, 0.5),
            }
        weights = {name: self.pick(1, 2, 5) for name in ("base", *scenarios)}
        return {"scenarios": scenarios, "uncertainty": {"scenarios": weights, "tail": self.pick(0.2, 0.5)}}

    def economics(self):
        changes = {group: self.number(-0.01, 0.04) for group in ("capital", "demand", "operation", "proceeds")}
        return {"years": self.pick(10, 15, 25), "interest": self.number(0, 0.08), "price_change": changes}

    def demand(self, bus):
        def shift():
            return {"max_power": self.number(0.1, 0.6, self.power), "within": self.hours * self.pick(1, 1, 2, 3)}

        profile = self.varying(0.1, 1, self.power * self.pick(1, 1, 1, 1, 0.01), zeros=0.1)
        self.series[profile][0] = self.series[profile][0] or self.power
        return {"type": "demand", "bus": bus, "profile": profile} | self.some(
            annual=(0.1, lambda: self.yearly_energy(0.3, 0.6)),
            exergy=(0.1, lambda: self.number(0.05, 0.1)),
            shift=(0.12, shift),
        )

    def supply(self, bus, low, high):
        part = {"type": "import", "bus": bus, "price": self.price(low, high)} | self.some(
            co2=(0.8, lambda: self.value(0.05, 0.6)),
            cexc=(0.7, lambda: self.value(1.1, 2.5)),
            max_power=(0.2, lambda: self.value(0.6, 3, self.power)),
            peak_price=(0.2, lambda: self.number(20, 900, self.price_unit())),
            min_energy=(0.06, lambda: self.yearly_energy(0.05, 0.25)),
            max_energy=(0.15, lambda: self.yearly_energy(0.3, 1.5)),
        )
        return part | ({"peak_period": "month"} if "peak_price" in part and self.chance(0.3) else {})

    def markets(self):
        parts = self.components
        parts["site"], parts["houses"] = self.demand("power"), self.demand("heat")
        parts["grid"], parts["fuel"] = (
            self.supply("power", self.pick(0.1, 0.1, -0.1), 0.5),
            self.supply("gas", 0.03, 0.1),
        )
        for bus, probability in (("heat", 0.92), ("power", 0.35)):
            if self.chance(probability):
                price = self.pick(self.number(0.1, 1, self.money), 1e3, 1e5, 1e6)
                parts[f"{bus}_shortage"] = {"type": "import", "bus": bus, "price": price, "cexc": 3, "co2": 0.9}
        for name, bus, probability in (("sale", "power", 0.65), ("resale", "gas", 0.08)):
            if self.chance(probability):
                parts[name] = {"type": "export", "bus": bus, "price": self.price(-0.05, 0.3)} | self.some(
                    co2=(0.4, lambda: self.value(0.05, 0.5)),
                    exergy=(0.2, lambda: self.number(0, 1)),
                    max_power=(0.6, lambda: self.value(0.2, 2, self.power)),
                )
        if "max_power" in parts.get("sale", {}) and self.chance(0.2):
            parts[self.pick("sale", "grid")]["simultaneous"] = True
        if self.chance(0.5):
            parts["dump"] = {"type": "export", "bus": "heat", "exergy": 0}

    def size(self, usual, can_be_tied):
        most, free = self.number(0.5, 2.5, usual), [name for name, part in self.components.items() if is_free(part)]
        if free and can_be_tied and self.chance(0.25):
            other = self.pick(*free)
            return {
                "of": other,
                "factor": self.number(0.3, 1.5, usual / self.usual[id(self.components[other]["size"])]),
            }
        if len(free) >= MOST_FREE_SIZES or self.chance(0.35):
            return most
        unit = self.number(0.25, 1.25, usual)
        size = self.pick(
            *({"max": most} for _ in range(4)),
            {"min": self.number(0.1, 0.5, most), "max": most},
            {"max": most, "smallest": self.number(0.2, 0.7, most)},
            {"max": 2 * unit, "unit": unit},
            {"catalogue": [self.number(0.2, 0.6, most), most]},
        )
        self.usual[id(size)] = usual
        return size

    def sized(self, usual, investment, can_be_tied=False):
        """`investment` is about what a unit of size is worth at the usual prices."""
        size, unit = self.size(usual, can_be_tied), investment * self.price_unit()
        part = {"size": size} | self.some(
            investment=(0.9, lambda: self.number(0.2, 2, unit)),
            lifetime=(0.3, lambda: self.pick(7, 12, 30)),
            maintenance=(0.3, lambda: self.number(0.01, 0.05)),
            embodied_cexc=(0.4, lambda: self.number(0.01, 0.5, investment)),
        )
        if self.chance(0.12):
            part["existing"] = self.number(0.2, 0.8, usual)
        elif self.chance(0.3):
            fixed = {"power_law": {"a": self.number(0.1, 1, unit * usual), "b": -1}}
            falling = {"power_law": {"a": self.number(0.3, 2, unit * usual ** (1 / 3)), "b": -1 / 3}}
            stepped = self.curve(0.2, 2, unit, 2 * usual)
            part["investment"] = self.pick({"sum": [self.number(0.2, 2, unit), fixed]}, falling, stepped, stepped)
        if isinstance(size, dict) and set(size) == {"max"} and self.chance(0.08):
            size["max"] = self.number(0.5, 2, usual * self.pick(1e4, 1e8))
        if not (isinstance(size, dict) and "unit" in size) and self.chance(0.15):
            part["count"] = 2
        if "existing" in part and isinstance(size, float) and self.chance(0.4):
            del part["size"]
        return part

    def steering(self, part, low, high, unit=1.0):
        """A value that may be a curve of the size."""
        if "size" in part and self.chance(0.25 if isinstance(part["size"], float) else 0.04):
            return self.curve(low, high, unit, 2 * self.power)
        return self.value(low, high, unit)

    def converter(self, inputs, outputs, must_be_sized=False):
        part = {"type": "converter"}
        if must_be_sized or self.chance(0.8):
            part |= self.sized(self.power, 3000)
        part["inputs"] = dict.fromkeys(inputs, 1)
        part["outputs"] = {bus: self.steering(part, *ratio) for bus, ratio in outputs.items()}
        if len(outputs) > 1 or self.chance(0.2):
            part["sized_by"] = self.pick(*inputs, *outputs)
        part |= self.some(variable_cost=(0.3, lambda: self.steering(part, 0.001, 0.05, self.price_unit())))
        if not {"size", "existing"} & {*part}:
            return part
        part |= self.some(
            availability=(0.15, lambda: self.varying(0.5, 1, zeros=0.15)),
            ramp=(0.2, lambda: self.value(0.1, 0.7, 1 / self.hours)),
        )
        by_unit = isinstance(part.get("size"), dict) and "unit" in part["size"]
        units = part.get("count", 1) + by_unit + ("existing" in part)
        if self.units + units > MOST_UNITS or self.chance(0.4):
            return part
        self.units += units
        part["min_load"] = self.pick(1, *(self.number(0.2, 0.8) for _ in range(6)))
        return part | self.some(
            part_load_efficiency=(0.3 * (part["min_load"] < 1), lambda: self.number(0.8, 1.05)),
            min_up_time=(0.3, lambda: self.hours * self.pick(1.5, 2, 3, 5)),
            min_down_time=(0.3, lambda: self.hours * self.pick(1.5, 2, 3, 5)),
            start_cost=(0.3, lambda: self.number(0.01, 0.2, self.price_unit() * self.power * self.hours)),
            initially_on=(0.4 * (not self.cyclic), lambda: True),
        )

    def engine(self):
        outputs = {"power": (0.3, 0.45), **({"heat": (0.4, 0.55)} if self.chance(0.7) else {})}
        return self.converter(["gas"], outputs, must_be_sized=self.chance(0.8))

    def boiler(self):
        return self.converter(["gas", "power"] if self.chance(0.1) else ["gas"], {"heat": (0.8, 1)})

    def heat_pump(self):
        return self.converter(["power"], {"heat": (2, 4)})

    def renewable(self):
        part = {"type": "renewable", "bus": self.pick("power", "power", "heat"), **self.sized(self.power, 8000)}
        return part | self.some(
            profile=(1, lambda: self.varying(0.1, 1, zeros=0.3)),
            curtailable=(0.25, lambda: False),
            cexc=(0.3, lambda: self.number(0, 1.2)),
            variable_cost=(0.2, lambda: self.price(0.001, 0.05)),
        )

    def storage(self):
        cycles = 8760 / (self.steps * self.hours)
        part = self.sized(1.5 * self.power * self.hours, 2 * cycles, can_be_tied=True)
        part = {"type": "storage", "bus": self.pick("power", "heat"), **part} | self.some(
            charge_efficiency=(0.6, lambda: self.value(0.7, 1)),
            discharge_efficiency=(0.5, lambda: self.steering(part, 0.7, 1)),
            loss_per_hour=(0.4, lambda: self.value(0.001, 0.1, 1 / max(self.hours, 1))),
            c_rate=(0.4, lambda: self.number(0.2, 1, 1 / self.hours)),
            variable_cost=(0.2, lambda: self.price(0.001, 0.03)),
            max_level=(0.1, lambda: self.value(0.8, 1)),
            min_level=(0.2, lambda: self.value(0.05, 0.3)),
        )
        return part | self.some(initial_level=((0.15 if self.cyclic else 0.6), lambda: self.number(0.3, 0.8)))

    def street(self, buses):
        """A bus behind a link, with a demand and perhaps a supply of its own."""
        bus, parts = self.pick("power", "heat"), self.components
        parts["neighbours"] = self.demand("street")
        line = self.sized(self.power, 500) if self.chance(0.5) else {}
        parts["line"] = {"type": "link", "from": bus, "to": "street", **line} | self.some(
            efficiency=(0.7, lambda: self.steering(line, 0.8, 1)),
            max_power=(0.5, lambda: self.steering(line, 0.5, 2, self.power)),
            two_way=(0.5, lambda: True),
            variable_cost=(0.2, lambda: self.price(0.001, 0.03)),
        )
        if self.chance(0.8):
            parts["local"] = self.supply("street", 0.05, 0.5) | {"max_power": self.number(0.7, 2, self.power)}
        return dict(buses[bus])

    def named(self, *types, having=None):
        parts = self.components.items()
        return [name for name, part in parts if part["type"] in types and (having is None or having in part)]

    def own_rules(self):
        flows = [{"flow": name} for name in self.named("import", "export", "converter", "storage", "renewable")]
        flows += [
            {"flow": name, "from": next(iter(self.components[name]["inputs"]))} for name in self.named("converter")
        ]
        flows += [{"flow": name, "to": self.components[name]["bus"]} for name in self.named("storage")]
        plants = self.named("converter", "renewable", "link", "asset", having="size")
        constraints, variables, either_or = {}, {}, {}
        if self.chance(0.15):
            terms = [term | {"factor": self.value(0.3, 1.5)} for term in self.random.sample(flows, 2)]
            terms += [{"size": self.pick(*plants), "factor": -0.2}] if plants and self.chance(0.3) else []
            constraints["together"] = {"per": "step", "terms": terms, "max": self.value(0.8, 2.5, self.power)}
        if self.chance(0.15):
            terms = [term | {"factor": self.value(0.3, 1.5)} for term in self.random.sample(flows, 2)]
            terms += [{"size": self.pick(*plants), "factor": -500}] if plants and self.chance(0.3) else []
            bound = self.pick({"max": self.yearly_energy(0.3, 1.2)}, {"min": self.yearly_energy(0.05, 0.4)})
            constraints["quota"] = {"per": "year", "terms": terms, **bound}
        if plants and self.chance(0.1):
            terms = [{"size": name, "factor": self.number(0.5, 1.5)} for name in plants[:2]]
            constraints["room"] = {"per": "design", "terms": terms, "max": self.number(1.5, 4, self.power)}
        if (stores := self.named("storage")) and self.chance(0.12):
            terms = [{"content": stores[0]}, {"size": stores[0], "factor": self.value(-0.4, -0.1)}]
            constraints["reserve"] = {"per": "step", "terms": terms, "min": 0}
        if (switched := self.named("converter", having="min_load")) and self.chance(0.25):
            starts = {"starts": switched[0]}, self.pick(1.2, 2.5) * 8760 / (self.steps * self.hours)
            term, most = self.pick(starts, ({"running": switched[0]}, self.number(2000, 7000)))
            constraints["wear"] = {"per": "year", "terms": [term], "max": _rounded(most)}
        if self.chance(0.12):
            variables["funded"] = {"max": self.value(0.3, 1, self.power), "proceeds": self.price(0.01, 0.1)}
            variables["funded"] |= self.some(
                cost=(0.3, lambda: self.price(0.01, 0.05)),
                min=(0.2, lambda: self.varying(0.01, 0.1, self.power, zeros=0.7)),
            )
            terms = [{"variable": "funded"}, self.pick(*flows) | {"factor": -1}]
            constraints["funding"] = {"per": "step", "terms": terms, "max": 0}
        bounded = [{"flow": name} for name in self.named("converter", "renewable", "storage", having="size")]
        bounded += [{"variable": name} for name in variables]
        if len(bounded) > 1 and self.chance(0.15):
            either, *others = self.random.sample(bounded, min(len(bounded), self.pick(2, 2, 3)))
            either_or["one_of"] = {"either": [either], "or": others}
        sections = {"variables": variables, "constraints": constraints, "either_or": either_or}
        return {name: section for name, section in sections.items() if section}
