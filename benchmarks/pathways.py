"""`optimise` on a linear pathway of hourly periods: beside PyPSA's multi-period optimisation, and by its periods.

    python benchmarks/pathways.py peer       # three periods in both, which must reach the same optimum
    python benchmarks/pathways.py periods    # Exerfront alone, on two to ten periods

Both solve with HiGHS, and a time counts from the loaded series to the optimum. PyPSA charges each asset its annuity in
every period in which it is active, which is `residual: annuity`. It is no dependency: install it beside Exerfront.
"""

import argparse
import logging
import math
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from exerfront.design import optimise
from exerfront.dispatch.model.parameters import Design
from exerfront.study import Study, load_study
from exerfront.study.core.components import Converter, Demand, Export, Import, Renewable, Sized, Storage

STUDY = Path(__file__).parent / "studies" / "linear-pathway.yaml"
FIRST_YEAR, YEARS = 2026, 30
_ROUNDING = 1e-6


def pathway(periods: int, days: int) -> Study:
    years = [FIRST_YEAR + round(number * YEARS / periods) for number in range(periods)]
    return load_study(STUDY, overrides={"pathway.periods": years, "time.steps": 24 * days})


class PypsaPathway:
    """As PyPSA's users state it: one extendable asset for each plant and build year."""

    def __init__(self, study: Study) -> None:
        import pypsa

        self._study, self._years = study, list(study.periods)
        self._designs = [Design.of(period, {}) for period in study.periods.values()]
        self._sizes: dict[str, tuple[str, float]] = {}
        """For each vintage: PyPSA's type of component, and the size that a unit of its `p_nom` stands for."""
        self.network = network = pypsa.Network()
        network.set_snapshots(pd.MultiIndex.from_product([self._years, range(study.spec.time.steps)]))
        network.investment_periods = self._years
        network.snapshot_weightings["objective"] = float(study.yearly_hours[0])
        ends = [*self._years[1:], FIRST_YEAR + YEARS]
        network.investment_period_weightings["years"] = np.subtract(ends, self._years)
        network.investment_period_weightings["objective"] = [
            self._worth(end - FIRST_YEAR) - self._worth(year - FIRST_YEAR)
            for year, end in zip(self._years, ends, strict=True)
        ]
        network.add("Bus", list(study.spec.buses))
        for name, part in study.spec.components.items():
            if not isinstance(part, Sized):
                self._add_trade(name, part)
            elif part.vintage is not None:
                self._add_vintage(name, part)
            elif part.existing:
                self._add_plant(name, name, part.existing, FIRST_YEAR, (part.retires or math.inf) - FIRST_YEAR, 0.0)

    def cost(self) -> float:
        """The annuity of the optimum."""
        status, condition = self.network.optimize(
            multi_investment_periods=True,
            extra_functionality=self._bound_what_stands,
            solver_name="highs",
            solver_options={"output_flag": False},
            io_api="direct",
            include_objective_constant=False,  # the cost of what exists, which is 0
        )
        if status != "ok":
            raise SystemExit(f"PyPSA found no optimum: {condition}")
        return float(self.network.objective) / self._worth(YEARS)

    def _worth(self, years: float) -> float:
        """Of 1 at the end of each of so many years."""
        interest = self._study.spec.economics.interest
        return (1 - (1 + interest) ** -years) / interest

    def _series(self, read: Any, name: str) -> pd.Series:
        """`read` takes a period's design and its component."""
        values = [read(design, design.study.spec.components[name]) for design in self._designs]
        steps = self._study.spec.time.steps
        return pd.Series(np.concatenate([np.broadcast_to(each, steps) for each in values]), self.network.snapshots)

    def _add_trade(self, name: str, part: Demand | Import | Export) -> None:
        if isinstance(part, Demand):
            self.network.add("Load", name, bus=part.bus, p_set=self._series(Design.demand, name))
            return
        price = self._series(lambda design, own: design.value(own.price), name)
        direction = {"p_min_pu": -1, "p_max_pu": 0} if isinstance(part, Export) else {}
        self.network.add("Generator", name, bus=part.bus, p_nom=part.max_power or 1e4, marginal_cost=price, **direction)

    def _add_vintage(self, name: str, part: Any) -> None:
        yearly = part.investment * (1 / self._worth(part.lifetime) + part.maintenance)
        self._add_plant(name, part.vintage.plant, None, part.vintage.year, part.lifetime, yearly)

    def _add_plant(self, name: str, plant: str, size: float | None, year: int, lifetime: float, yearly: float) -> None:
        part: Any = self._study.spec.components[plant]
        per_p_nom = 1.0
        if isinstance(part, Renewable):
            kind = "Generator"
            keys = {"bus": part.bus, "p_max_pu": self._series(lambda design, own: design.value(own.profile), plant)}
        elif isinstance(part, Storage):
            kind, per_p_nom = "StorageUnit", 1 / float(part.c_rate)  # pyright: ignore[reportArgumentType]
            keys = {"bus": part.bus, "max_hours": per_p_nom, "standing_loss": part.loss_per_hour}
            keys |= {"efficiency_store": part.charge_efficiency, "efficiency_dispatch": part.discharge_efficiency}
            keys |= {"cyclic_state_of_charge": True, "cyclic_state_of_charge_per_period": True}
        else:
            kind, keys = "Link", self._link(plant, part)
        keys |= {"build_year": year, "lifetime": lifetime, "capital_cost": yearly * per_p_nom}
        self.network.add(kind, name, p_nom=(size or 0.0) / per_p_nom, p_nom_extendable=size is None, **keys)
        if size is None:
            self._sizes[name] = kind, per_p_nom

    def _link(self, name: str, part: Converter) -> dict[str, Any]:
        """A link is sized at its first bus, so it runs backwards from the output that the size limits."""
        keys: dict[str, Any] = {"bus0": part.sized_bus, "p_min_pu": -1, "p_max_pu": 0}
        keys["marginal_cost"] = -float(part.variable_cost)  # pyright: ignore[reportArgumentType]
        for number, (way, bus) in enumerate(part.ports[1:], start=1):
            ratio = self._series(lambda design, _, bus=bus: design.ratio(name, bus), name)
            keys[f"bus{number}"] = bus
            keys["efficiency" if number == 1 else f"efficiency{number}"] = ratio if way == "in" else -ratio
        return keys

    def _bound_what_stands(self, network: Any, _: Any) -> None:
        for year, period in self._study.periods.items():
            for name, rule in period.spec.constraints.items():
                sizes = [(term.name, *self._sizes[term.name]) for term in rule.terms]
                kind, per_p_nom = sizes[0][1:]
                standing = network.model[f"{kind}-p_nom"].loc[[vintage for vintage, *_ in sizes]].sum() * per_p_nom
                network.model.add_constraints(standing <= rule.max, name=f"{name}-{year}")


def timed(solve: Any) -> tuple[Any, float, float]:
    """The answer, with the wall time and the processor time."""
    wall, processor = time.perf_counter(), time.process_time()
    answer = solve()
    return answer, time.perf_counter() - wall, time.process_time() - processor


def beside_pypsa(days: int, gap: float) -> None:
    study = pathway(3, days)
    import pypsa  # noqa: F401  (not timed, like our own imports)

    ours, wall, processor = timed(lambda: optimise(study, "cost", gap=gap))
    cost = float(ours.kpis["cost"])
    print(
        f"Exerfront: {cost:,.2f} a year, gap {100 * ours.gap:.3f} %, in {wall:.1f} s ({processor:.1f} s of processor)"
    )
    theirs, peer_wall, peer_processor = timed(lambda: PypsaPathway(study).cost())
    print(f"PyPSA:     {theirs:,.2f} a year, in {peer_wall:.1f} s ({peer_processor:.1f} s of processor)")
    print(f"Exerfront is {peer_wall / wall:.1f} times as fast, and {peer_processor / processor:.1f} by processor time.")
    if not cost * (1 - ours.gap - _ROUNDING) <= theirs <= cost * (1 + _ROUNDING):
        raise SystemExit("PyPSA's optimum does not lie between Exerfront's bound and its design.")


def by_periods(days: int, gap: float, counts: list[int]) -> None:
    print("periods  vintages  cost a year    gap %  seconds  for each period  of processor")
    for count in counts:
        study = pathway(count, days)
        result, wall, processor = timed(lambda study=study: optimise(study, "cost", gap=gap))
        figures = f"{result.kpis['cost']:11,.0f}  {100 * result.gap:7.3f}  {wall:7.1f}  {wall / count:15.1f}"
        print(f"{count:7}  {len(study.design_variables):8}  {figures}  {processor:12.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["peer", "periods"])
    parser.add_argument("--days", type=int, default=365, help="of each period")
    parser.add_argument("--gap", type=float, default=0.005)
    parser.add_argument("--periods", type=int, nargs="+", default=[2, 3, 4, 6, 8, 10])
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    optimise(pathway(2, 1), "cost")  # loads the solver's modules, which is not timed
    if options.what == "peer":
        beside_pypsa(options.days, options.gap)
    else:
        by_periods(options.days, options.gap, options.periods)


if __name__ == "__main__":
    main()
