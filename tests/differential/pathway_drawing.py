"""Tiny random pathways. All their figures are synthetic."""

import random

FIRST = 2026


def pathway_of(seed):
    """A study, the KPI to minimise, and a design."""
    draw = _Draw(seed)
    study = draw.study()
    return study, draw.random.choice(["cost", "cost", "cost", "cexc", "co2"]), draw.design(study)


class _Draw:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.steps, self.years = self.random.choice([2, 3]), self.random.randint(8, 30)
        self.periods = [FIRST, *sorted(self.random.sample(range(FIRST + 1, FIRST + self.years), 1 + seed % 2))]
        self.has_price_curves = self.chance(0.3)
        self.switches_left = int(self.chance(0.3))

    def chance(self, probability):
        return self.random.random() < probability

    def number(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def year(self):
        """Mostly the start of a period, where the rules are most easily misread."""
        return self.random.choice(self.periods) if self.chance(0.7) else FIRST + self.random.randint(0, self.years)

    def changing(self, low, high):
        if self.chance(0.4):
            return self.number(low, high)
        return {"by_year": {self.year(): self.number(low, high) for _ in range(3)}}

    def some(self, **keys):
        return {key: value for key, (probability, value) in keys.items() if self.chance(probability)}

    def size(self, usual):
        if self.chance(0.15):
            return self.number(0.1 * usual, 0.5 * usual)
        size = {"max": usual}
        kind = self.random.choice(["plain"] * 5 + ["min", "smallest", "unit", "catalogue"])
        extra = {"min": 0.2 * usual, "smallest": 0.3 * usual, "unit": usual / 2, "catalogue": [0.4 * usual, usual]}
        return size if kind == "plain" else size | {kind: extra[kind]}

    def owned(self, usual, price):
        part = {"size": self.size(usual), "investment": self.changing(0.5 * price, 1.5 * price)}
        if self.has_price_curves and self.chance(0.4):
            part["investment"] = {"sum": [part["investment"], {"power_law": {"a": 0.1 * usual * price, "b": -1}}]}
        part |= self.some(
            lifetime=(0.8, self.random.randint(3, 30)),
            maintenance=(0.6, self.changing(0, 0.04)),
            grant=(0.3, self.changing(0, 0.3)),
            embodied_cexc=(0.5, self.changing(0, 0.2 * price)),
            variable_cost=(0.3, self.changing(0, 0.02)),
            build=(0.35, dict(zip(("from", "until"), sorted([self.year(), self.year()]), strict=True))),
            existing=(0.35, self.number(0.2 * usual, 0.6 * usual)),
        )
        if "existing" in part and self.chance(0.2):
            part = {key: value for key, value in part.items() if key not in ("size", "build")}
        return part | (self.some(retires=(0.7, self.year())) if "existing" in part else {})

    def converter(self, usual, price, **keys):
        part = {"type": "converter", **keys, **self.owned(usual, price)}
        part |= self.some(ramp=(0.15, 0.3), count=(0.15, 2))
        if self.switches_left and self.chance(0.5):
            self.switches_left -= 1
            part |= {"min_load": 0.5} | self.some(start_cost=(0.4, 0.5))
        return part

    def components(self):
        efficiency, cop = self.changing(0.8, 0.95), self.changing(2.5, 4)
        always = {
            "town": {"type": "demand", "bus": "heat", "profile": {"product": ["load", self.changing(0.6, 1.2)]}},
            "homes": {"type": "demand", "bus": "power", "profile": "load", "annual": self.changing(1e5, 3e5)},
            "mains": {"type": "import", "bus": "gas", "price": self.changing(0.03, 0.12), "co2": 0.2},
            "grid": {"type": "import", "bus": "power", "price": "tariff", "co2": self.changing(0, 0.4), "cexc": 2},
            "mobile": {"type": "import", "bus": "heat", "price": 0.3, "co2": 0.3, "cexc": 2, "max_power": 90},
            "pump": self.converter(100, 900, inputs={"power": 1}, outputs={"heat": cop}),
            "boiler": self.converter(120, 150, inputs={"gas": 1}, outputs={"heat": efficiency}),
        }
        always["grid"] |= self.some(peak_price=(0.3, self.changing(10, 80)))
        engine = {"inputs": {"gas": 1}, "outputs": {"power": 0.35, "heat": 0.5}, "sized_by": "power"}
        store = {"type": "storage", "bus": "heat", "loss_per_hour": 0.01, "charge_efficiency": 0.95, "c_rate": 0.5}
        return always | self.some(
            engine=(0.4, self.converter(40, 1200, **engine)),
            pv=(0.4, {"type": "renewable", "bus": "power", "profile": "sun", **self.owned(150, 900)}),
            tank=(0.4, store | self.owned(100, 30)),
            sale=(0.5, {"type": "export", "bus": "power", "price": self.changing(0, 0.08)}),
        )

    def study(self):
        groups = ("capital", "demand", "operation", "proceeds")
        economics = {"years": self.years} | self.some(
            interest=(0.8, self.number(0, 0.08)),
            price_change=(0.6, {group: self.number(-0.02, 0.04) for group in groups}),
            residual=(0.4, "annuity"),
        )
        ranges = {"load": (20, 100), "sun": (0, 0.4), "tariff": (0.1, 0.35)}
        study = {
            "time": {"start": "2026-01-01", "steps": self.steps},
            "economics": economics,
            "pathway": {"periods": self.periods},
            "series": {name: [self.number(*ends) for _ in range(self.steps)] for name, ends in ranges.items()},
            "buses": {
                "gas": {"carrier": "gas"},
                "power": {"carrier": "electricity"},
                "heat": {"carrier": "heat", "exergy": 0.2},
            },
            "components": self.components(),
        }
        if self.chance(0.2):
            terms = [{"flow": "pump"}, {"flow": "boiler", "factor": -self.number(0, 1)}]
            study["constraints"] = {"share": {"per": "year", "terms": terms, "min": 0}}
        elif self.chance(0.2):
            terms = [{"size": "pump"}, {"size": "boiler", "factor": 0.5}]
            study["constraints"] = {"room": {"per": "design", "terms": terms, "max": self.changing(100, 160)}}
        self._add_limits(study)
        if self.chance(0.3):
            study["scenarios"] = {"other": {"components.mains.price": self.changing(0.02, 0.2)}}
            study["uncertainty"] = {"scenarios": {"base": 2, "other": 1}}
            study["pathway"] |= self.some(adapts_from=(0.6, self.year()))
        study["buses"]["heat"] |= self.some(backup=(0.3, True))
        return study

    def _add_limits(self, study):
        if self.chance(0.25):
            study["pathway"]["limits"] = {self.year(): {"co2": {"max": self.number(80, 250)}} for _ in range(2)}
        elif self.chance(0.2):
            study["limits"] = {"co2": {"max": self.number(80, 250)}}
        elif not self.has_price_curves and self.chance(0.3):
            study["pathway"]["limits"] = {self.year(): {"investment": {"max": self.number(2e4, 8e4)}}}

    def design(self, study):
        """Each free size is built once, or not at all."""
        sizes = {}
        for name, part in study["components"].items():
            window, size = part.get("build", {}), part.get("size")
            years = [year for year in self.periods if window.get("from", year) <= year <= window.get("until", year)]
            if isinstance(size, dict) and years and self.chance(0.8):
                sizes[f"{name}@{self.random.choice(years)}"] = size["max"]
        return sizes
