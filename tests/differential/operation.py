"""The rules of operation and the KPIs of docs/concepts/formulation.md, one row for each rule and step."""

import math
from math import inf

import numpy as np

from .matrices import Sum, total


class Operation:
    def __init__(self, matrices, reading, plants, known):
        self.matrices, self.reading, self.plants, self.known = matrices, reading, plants, known
        self.steps, self.hours = reading.steps, reading.hours
        self.flows, self.contents = {}, {}
        """By (component, bus, direction) and by storage: a column for each step."""
        self.terms = {}
        """What a study's constraints can name, by kind and component."""
        self.exclusive = []
        """A name and two lists of quantities, of which one is all zero in each step."""
        self.peaks = []
        """Each peak's column, and the flows that it is the highest of."""
        self.yearly = {key: Sum() for key in ("cost", "cexc", "co2", "generated", "exported", "imported")}
        for name, part in reading.components.items():
            getattr(self, f"_{part['type']}")(name, part)
        for bus in reading.buses:
            self._bus(bus)
        self._own_rules()

    def _read(self, name, value):
        """Curves are read at the size of one plant. Those of a plant that is not built matter nowhere."""
        part = self.reading.components.get(name, {})
        size = (self.known.get(name, 0) + part.get("existing", 0)) / part.get("count", 1)
        return self.reading.values(value, size or self.reading.power)

    def _get(self, name, key, default):
        return self._read(name, self.reading.components[name].get(key, default))

    def _columns(self, unit=None):
        return [self.matrices.column(unit or self.reading.power) for _ in self.steps]

    def _flow(self, name, bus, direction):
        self.flows[name, bus, direction] = self._columns()
        return self.flows[name, bus, direction]

    def _book(self, account, quantity, rates=1.0):
        rates = np.broadcast_to(rates, len(self.steps)) * self.reading.weight
        self.yearly[account] += total(quantity[t] * rates[t] for t in self.steps if rates[t])

    def _pay(self, group, quantity, prices):
        self._book("cost", quantity, prices * self.reading.levelised(group))

    def _exergy(self, name, key):
        bus = self.reading.buses[self.reading.components[name]["bus"]]
        return self._get(name, key, bus.get("exergy", 1))

    def _max_power(self, name, flow):
        for t, most in enumerate(self._get(name, "max_power", inf)):
            if most < inf:
                self.matrices.keep(f"{name}: max_power", flow[t], high=most)

    def _in_each_year(self, rule, quantity, low, high, constant=0):
        for year in self.reading.years:
            hours = year.shares * self.reading.weight * len(self.reading.years)
            summed = total(quantity[t] * hours[t] for t in self.steps if hours[t])
            self.matrices.keep(rule, summed + constant, low, high)

    def _before(self, quantity, t, at_first):
        return quantity[t - 1] if t or self.reading.cyclic else at_first

    def _window(self, t, hours):
        """The last steps up to t that cover so many hours."""
        back = range(t - min(math.ceil(hours / self.hours - 1e-9), len(self.steps)) + 1, t + 1)
        return [step for step in back if step >= 0 or self.reading.cyclic]

    def _asset(self, name, part):
        pass

    def _demand(self, name, part):
        served = self.terms["flow", name] = self._flow(name, part["bus"], "in")
        profile = self.reading.demand(part)
        self._book("cexc", served, -self._exergy(name, "exergy"))
        if "shift" in part:
            self._shift(name, part["shift"], served, profile)
            return
        for t in self.steps:
            self.matrices.equal(f"{name}: profile", served[t], profile[t])

    def _shift(self, name, shift, served, profile):
        """A transport problem: the flexible part of each step's energy is served in the steps near it."""
        reach, count = int(shift["within"] / self.hours + 1e-9), len(self.steps)
        near = [(t, u) for t in self.steps for u in range(t - reach, t + reach + 1)]
        moved = {(t, u % count): None for t, u in near if 0 <= u < count or self.reading.cyclic}
        moved = {pair: self.matrices.column(self.reading.power) for pair in moved}
        for t, most in enumerate(self._read(name, shift["max_power"])):
            flexible, arriving = min(profile[t], most), total(f for (_, at), f in moved.items() if at == t)
            self.matrices.equal(f"{name}: shift", total(f for (due, _), f in moved.items() if due == t), flexible)
            self.matrices.equal(f"{name}: shift", arriving + (profile[t] - flexible), served[t])
            self.matrices.keep(f"{name}: shift.max_power", served[t] - profile[t], -most, most)

    def _import(self, name, part):
        flow = self.terms["flow", name] = self._flow(name, part["bus"], "out")
        self._max_power(name, flow)
        self._pay("demand", flow, self._get(name, "price", 0) * part.get("price_basis", 1))
        self._book("cexc", flow, self._exergy(name, "cexc"))
        self._book("co2", flow, self._get(name, "co2", 0) * self.reading.tonnes)
        self._book("imported", flow, self.reading.is_electric(part["bus"]))
        if "min_energy" in part or "max_energy" in part:
            self._in_each_year(f"{name}: energy", flow, part.get("min_energy", -inf), part.get("max_energy", inf))
        if price := part.get("peak_price"):
            periods, in_a_year = self.reading.years, 1
            if part.get("peak_period") == "month":
                periods, in_a_year = self.reading.months, 12
            for number, period in enumerate(periods):
                peak = self.matrices.column(self.reading.power)
                powers = [flow[t] for t in period.steps if self._get(name, "peak_window", 1)[t] > 0]
                if ratchet := part.get("peak_ratchet"):
                    year = self.reading.years[min(number // in_a_year, len(self.reading.years) - 1)]
                    powers += [flow[t] * ratchet for t in year.steps]
                self.peaks.append((peak, powers))
                billed = in_a_year * period.covered / sum(other.covered for other in periods)
                self.yearly["cost"] += peak * (price * self.reading.levelised("demand") * billed)
                for power in powers:
                    self.matrices.at_most(f"{name}: peak", power, peak)

    def _export(self, name, part):
        flow = self.terms["flow", name] = self._flow(name, part["bus"], "in")
        self._max_power(name, flow)
        self._pay("proceeds", flow, -self._get(name, "price", 0))
        self._book("cexc", flow, -self._exergy(name, "exergy"))
        self._book("co2", flow, -self._get(name, "co2", 0) * self.reading.tonnes)
        self._book("exported", flow, self.reading.is_electric(part["bus"]))

    def _renewable(self, name, part):
        flow = self.terms["flow", name] = self._flow(name, part["bus"], "out")
        rule = self.matrices.at_most if part.get("curtailable", True) else self.matrices.equal
        for t, share in enumerate(self._get(name, "profile", None)):
            rule(f"{name}: profile", flow[t], self.plants[name].capacity * share)
        self._pay("operation", flow, self._get(name, "variable_cost", 0))
        self._book("cexc", flow, self._exergy(name, "cexc"))
        self._book("generated", flow, self.reading.is_electric(part["bus"]))

    def _link(self, name, part):
        ways = [(part["from"], part["to"]), (part["to"], part["from"])][: 2 if part.get("two_way") else 1]
        sent = [self._flow(name, source, "in") for source, _ in ways]
        for flow, (_, target) in zip(sent, ways, strict=True):
            received = self._flow(name, target, "out")
            self._max_power(name, flow)
            self._pay("operation", flow, self._get(name, "variable_cost", 0))
            for t, efficiency in enumerate(self._get(name, "efficiency", 1)):
                self.matrices.equal(f"{name}: efficiency", received[t], flow[t] * efficiency)
                if name in self.plants:
                    self.matrices.at_most(f"{name}: size", flow[t], self.plants[name].capacity)
        self.terms["flow", name] = sent[0]
        if len(sent) == 2:
            self.exclusive.append((f"{name}: one direction", sent[:1], sent[1:]))

    def _storage(self, name, part):
        size = self.plants[name].capacity
        charge, discharge = self._flow(name, part["bus"], "in"), self._flow(name, part["bus"], "out")
        content = self.contents[name] = self.terms["content", name] = self._columns(self.reading.unit_of(name))
        self.terms["flow", name] = discharge
        kept = (1 - self._get(name, "loss_per_hour", 0)) ** self.hours
        into, out_of = self._get(name, "charge_efficiency", 1), self._get(name, "discharge_efficiency", 1)
        least, most = self._get(name, "min_level", 0), self._get(name, "max_level", 1)
        rate = self._get(name, "c_rate", inf)
        at_first = size * part.get("initial_level", 0)
        for t in self.steps:
            gain = (charge[t] * into[t] - discharge[t] * (1 / out_of[t])) * self.hours
            self.matrices.equal(f"{name}: content", content[t], self._before(content, t, at_first) * kept[t] + gain)
            self.matrices.at_most(f"{name}: size", content[t], size * most[t])
            if least[t]:
                self.matrices.at_most(f"{name}: min_level", size * least[t], content[t])
            for flow in (charge, discharge) if rate[t] < inf else ():
                self.matrices.at_most(f"{name}: c_rate", flow[t], size * rate[t])
        if self.reading.cyclic and "initial_level" in part:
            self.matrices.equal(f"{name}: initial_level", content[-1], at_first)
        self._pay("operation", discharge, self._get(name, "variable_cost", 0))
        self.exclusive.append((f"{name}: charge or discharge", [charge], [discharge]))

    def _converter(self, name, part):
        sides = {"in": part["inputs"], "out": part["outputs"]}
        ratios = {(bus, side): self._read(name, ratio) for side in sides for bus, ratio in sides[side].items()}
        flows = {key: self._flow(name, *key) for key in ratios}
        sized = next(key for key in ratios if key[0] == part.get("sized_by", next(iter(part["outputs"]))))
        load = self.terms["flow", name] = flows[sized]
        least, running = self._get(name, "min_load", 0)[0], None
        if least:
            running = self._switched_units(name, part, load, least)
        elif name in self.plants:
            self._load_limits(name, load, self.plants[name].capacity, [self.plants[name].capacity] * len(load), 0)
        worse = self._get(name, "part_load_efficiency", 1)[0]
        # The other side's flow at minimum load, as a share of that at full load.
        at_least = least / worse if sized[1] == "out" else least * worse
        for key, flow in flows.items():
            k = (at_least - least) / (1 - least) if key[1] != sized[1] and least < 1 else 0
            for t in self.steps if key != sized else ():
                line = load[t] * (1 - k) + running[t] * k if k else load[t]
                self.matrices.equal(f"{name}: ratio of {key[0]}", flow[t], line * (ratios[key][t] / ratios[sized][t]))
        self._pay("operation", load, self._get(name, "variable_cost", 0))
        if not any(map(self.reading.is_electric, part["inputs"])):
            for bus in filter(self.reading.is_electric, part["outputs"]):
                self._book("generated", flows[bus, "out"])

    def _load_limits(self, name, load, size, running, least):
        """`running` is the size where the plant is on, and 0 where it is off."""
        available, ramp = self._get(name, "availability", 1), self._get(name, "ramp", inf) * self.hours
        for t in self.steps:
            self.matrices.at_most(f"{name}: size", load[t], running[t] * available[t])
            if least:
                self.matrices.at_most(f"{name}: min_load", running[t] * least, load[t])
            if ramp[t] < inf and (t or self.reading.cyclic):
                for higher, lower in ((t, t - 1), (t - 1, t)):
                    jump = (size - running[lower]) * max(least - ramp[t], 0)
                    self.matrices.at_most(f"{name}: ramp", load[higher] - load[lower], size * ramp[t] + jump)

    def _switched_units(self, name, part, load, least):
        """Each unit has binaries and a load of its own. Returns the size that is running in each step."""
        units = [self._switched_unit(name, part, size, most, least) for size, most in self.plants[name].units]
        loads, running, on, starts = ([total(unit[at][t] for unit in units) for t in self.steps] for at in range(4))
        for t in self.steps:
            self.matrices.equal(f"{name}: units", load[t], loads[t])
        self.terms["running", name], self.terms["starts", name] = on, [start * (1 / self.hours) for start in starts]
        self._pay("operation", self.terms["starts", name], self._get(name, "start_cost", 0))
        return running

    def _switched_unit(self, name, part, size, most, least):
        keep, is_known = self.matrices.at_most, set(size) == {0}
        on, load, starts = [self.matrices.binary() for _ in self.steps], self._columns(), self._columns(1.0)
        running = [is_on * most for is_on in on] if is_known else self._columns()
        self._load_limits(name, load, size, running, least)
        was_on = [self._before(on, t, Sum({0: float(part.get("initially_on", False))})) for t in self.steps]
        stops = [starts[t] - on[t] + was_on[t] for t in self.steps]
        for t in self.steps:
            if not is_known:  # running = size * on
                keep(f"{name}: running", running[t], size)
                keep(f"{name}: running", running[t], on[t] * most)
                keep(f"{name}: running", size - running[t], (1 - on[t]) * most)
            keep(f"{name}: starts", on[t] - was_on[t], starts[t])
            up, down = (self._window(t, part.get(key) or self.hours) for key in ("min_up_time", "min_down_time"))
            keep(f"{name}: min_up_time", total(starts[step] for step in up), on[t])
            keep(f"{name}: min_down_time", total(stops[step] for step in down), 1 - on[t])
        return load, running, on, starts

    def _bus(self, bus):
        here = {key: flow for key, flow in self.flows.items() if key[1] == bus}
        for t in self.steps:
            balance = total(flow[t] * (1 if key[2] == "out" else -1) for key, flow in here.items())
            self.matrices.equal(f"{bus}: balance", balance, 0)
        parts = [(self.reading.components[key[0]], flow) for key, flow in here.items()]
        imports, exports = (
            [flow for part, flow in parts if part["type"] == kind and not part.get("simultaneous")]
            for kind in ("import", "export")
        )
        if imports and exports:
            self.exclusive.append((f"{bus}: import or export", imports, exports))
        if self.reading.buses[bus].get("backup"):
            self._backup(bus)

    def _backup(self, bus):
        """In each step, whichever unit fails, the others meet the load. Links are not read here."""
        parts = self.reading.components
        demand = sum(self.reading.demand(p) for p in parts.values() if p["type"] == "demand" and p["bus"] == bus)
        peak = max(demand.max(), self.reading.buses[bus].get("design_load", 0))
        for t in self.steps:
            load = peak if demand[t] == demand.max() else demand[t]
            units = [unit for name in parts for unit in self._firm_units(name, bus, t, peak)]
            for failing in [None, *units]:
                self._meet_load(bus, t, load, [unit for unit in units if unit is not failing], failing)

    def _full_load(self, name, t):
        """A converter's flows for each unit of its size."""
        part = self.reading.components[name]
        ratios = {key: self._read(name, ratio)[t] for key, ratio in (part["inputs"] | part["outputs"]).items()}
        sized = ratios[part.get("sized_by", next(iter(part["outputs"])))]
        share = self._get(name, "availability", 1)[t] / sized if sized else 0
        return {bus: ratio * share for bus, ratio in ratios.items()}

    def _firm_units(self, name, bus, t, peak):
        """For each unit: its plant and size, the most that it gives, and what it takes for each unit of that."""
        part = self.reading.components[name]
        if part["type"] == "import" and part["bus"] == bus:
            return [(name, 0, self._get(name, "max_power", peak)[t], {})]
        if bus not in part.get("outputs", ()) or not (flows := self._full_load(name, t))[bus]:
            return []
        takes = {source: flows[source] / flows[bus] for source in part["inputs"]}
        if name not in self.plants:
            return [(name, 0, peak, takes)]
        return [(name, size, size * flows[bus], takes) for size, _ in self.plants[name].units]

    def _meet_load(self, bus, t, load, units, failing):
        """A dispatch of these units, within what their sources can give."""
        given = [self.matrices.column(self.reading.power) for _ in units]
        taken = {}
        for power, (_, _, most, takes) in zip(given, units, strict=True):
            self.matrices.at_most(f"{bus}: backup", power, most)
            for source, ratio in takes.items():
                taken.setdefault(source, []).append(power * ratio)
        self.matrices.keep(f"{bus}: backup", total(given), low=load)
        for source, powers in taken.items():
            if (limit := self._firm_source(source, t, failing)) is not None:
                self.matrices.at_most(f"{bus}: backup", total(powers), limit)

    def _firm_source(self, bus, t, failing):
        """What its imports leave beyond its demands, and what its converters can add. None without a limit."""
        bought, made = 0, []
        for name, part in self.reading.components.items():
            if part["type"] == "demand" and part["bus"] == bus:
                movable = self._read(name, part["shift"]["max_power"])[t] if "shift" in part else 0
                bought -= max(self.reading.demand(part)[t] - movable, 0)
            elif part["type"] == "import" and part["bus"] == bus:
                bought += self._get(name, "max_power", inf)[t]
            elif bus in part.get("outputs", ()):
                if name not in self.plants:
                    return None
                lost = failing[1] if failing and failing[0] == name else 0
                made.append((self.plants[name].capacity - lost) * self._full_load(name, t)[bus])
        return None if bought == inf else total(made) + max(bought, 0)

    def _quantity(self, term):
        if "size" in term:
            return [self.plants[term["size"]].capacity] * len(self.steps)
        if "from" in term or "to" in term:
            return self.flows[
                (term["flow"], term["from"], "in") if "from" in term else (term["flow"], term["to"], "out")
            ]
        return next(self.terms[item] for item in term.items() if item[0] != "factor")

    def _summed(self, terms):
        scaled = [(self._quantity(term), self.reading.values(term.get("factor", 1))) for term in terms]
        return [total(quantity[t] * factor[t] for quantity, factor in scaled) for t in self.steps]

    def _own_rules(self):
        study, values = self.reading.study, self.reading.values
        for name, variable in study.get("variables", {}).items():
            low, high = (variable.get(key, default) for key, default in (("min", 0), ("max", inf)))
            bounds = zip(values(-inf if low is None else low), values(high), strict=True)
            chosen = self.terms["variable", name] = [self.matrices.column(self.reading.power, *at) for at in bounds]
            self._pay("demand", chosen, values(variable.get("cost", 0)))
            self._pay("proceeds", chosen, -values(variable.get("proceeds", 0)))
        for name, rule in study.get("constraints", {}).items():
            low, high = values(rule.get("min", -inf)), values(rule.get("max", inf))
            if rule["per"] == "year":
                sizes = self._summed([term for term in rule["terms"] if "size" in term])[0]
                others = self._summed([term for term in rule["terms"] if "size" not in term])
                self._in_each_year(name, others, low[0], high[0], sizes)
            else:
                for t, summed in enumerate(self._summed(rule["terms"])[: 1 if rule["per"] == "design" else None]):
                    self.matrices.keep(name, summed, low[t], high[t])
        for name, rule in study.get("either_or", {}).items():
            self.exclusive.append((name, *([self._quantity(term) for term in rule[side]] for side in ("either", "or"))))
