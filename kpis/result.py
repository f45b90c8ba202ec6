"""One operated design, as tables."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from ..dispatch.case_operations import joint_gap
from ..dispatch.model.backup import OUTAGE_FIGURES, outages, worst_outages
from ..dispatch.model.ledger import ledger
from ..dispatch.model.operation import Operation
from ..study import InputError, Study
from ..study.checks.kpi_limits import broken_limits
from ..study.core.kpi_table import LINEAR_KPIS
from ..study.notebook import display_html, gap_note, study_notes, with_units
from ..study.pathway.adaptation import adaptive_vintages
from ..study.uncertainty.measures import combined_kpis, mean_weights, period_kpis
from .builtin import amount, score


class Result:
    """A design with its operation at full resolution, in each case of its study.

    A plain study is its own only case. With scenarios or periods, `kpis` and `breakdown` are those of all cases
    together, and flows are those of one: see `cases`, `scenarios` and `periods`.

    Args:
        operation: That of a plain study.
        own_kpis: The values of users' own KPIs.
    """

    def __init__(self, operation: Operation, own_kpis: Mapping[str, float] | None = None) -> None:
        self._hold(operation.design.study, (), operation.gap)
        self._operation: Operation | None = operation
        self.own_kpis: Mapping[str, float] = own_kpis or {}

    @staticmethod
    def of_cases(study: Study, cases: Sequence["Result"], gap: float | None) -> "Result":
        """From the plain result of each of the study's cases."""
        if not study.scenarios and not study.periods:
            (only,) = cases
            return only
        result = object.__new__(UncertainResult if study.scenarios else Result)
        result._hold(study, cases, gap)
        return result

    def _hold(self, study: Study, cases: Sequence["Result"], gap: float | None) -> None:
        self.study = study
        self.gap = gap
        """The proven relative gap of what was minimised. None where no bound holds."""
        self._cases = tuple(cases)
        self._operation = None
        self.own_kpis = {name: self.kpis.to_dict()[name] for name in cases[0].own_kpis} if cases else {}

    @property
    def cases(self) -> tuple["Result", ...]:
        """The plain result of each of the study's cases: by scenario, and then by period."""
        return self._cases or (self,)

    @cached_property
    def scenarios(self) -> Mapping[str, "Result"]:
        """The result of each scenario. Empty without `uncertainty`."""
        found = {}
        for name, scenario in self.study.scenarios.items():
            own = [result for case, result in zip(self.study.cases, self.cases, strict=True) if case.scenario == name]
            found[name] = Result.of_cases(scenario, own, _gap_of_periods(scenario, own))
        return found

    @property
    def periods(self) -> Mapping[int, "Result"]:
        """The plain result of each period of a pathway, by its first year. Under `uncertainty`, see `scenarios`."""
        return {} if self.study.scenarios else dict(zip(self.study.periods, self._cases, strict=True))

    @property
    def likeliest(self) -> str:
        """The scenario with the largest weight, or the first of those."""
        return max(self.study.probabilities, key=self.study.probabilities.__getitem__)

    @property
    def operation(self) -> Operation:
        """That of the only case. With several it is refused, so that no table shows one as if it were all."""
        if self._operation is not None:
            return self._operation
        if self.study.scenarios:
            raise InputError(
                "under uncertainty, each scenario has an operation of its own. "
                f"Choose one, as with --scenario {self.likeliest} or result.scenarios['{self.likeliest}']."
            )
        first = next(iter(self.periods))
        raise InputError(f"each period has an operation of its own. Choose one, as with result.periods[{first}].")

    @cached_property
    def kpis(self) -> pd.Series:
        if not self._cases:
            return pd.Series({**score(self.operation), **self.own_kpis}, name="kpis")
        kpis = combined_kpis(self.study, self._case_kpis, self._bought)
        if "plants" in kpis and "plants" not in self.study.spec.kpis and adaptive_vintages(self.study):
            kpis["plants"] = sum(
                self.study.weights[name] * each.kpis["plants"] for name, each in self.scenarios.items()
            )
        return pd.Series(kpis, name="kpis")

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """A row for each scenario, with its `weight`, its KPIs and its `gap`."""
        rows = {
            name: {"weight": self.study.weights[name], **result.kpis.to_dict(), "gap": result.gap}
            for name, result in self.scenarios.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("scenario")

    @cached_property
    def period_kpis(self) -> pd.DataFrame:
        """A row for each period of a pathway, with the KPIs of one of its years and what is invested at its start."""
        rows = period_kpis(self.study, self._case_kpis)
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("period")

    @cached_property
    def capacity(self) -> pd.DataFrame:
        """A row for each period of a pathway, with what stands of each plant. Where scenarios differ, their mean."""
        rows: dict[int, dict[str, float]] = {}
        for case, result in zip(self.study.cases, self.cases, strict=True):
            if case.period is not None:
                row = rows.setdefault(case.period, dict.fromkeys(self.study.named_plants, 0.0))
                for name in row.keys() & case.study.plants.keys():
                    row[name] += self.study.probabilities[case.scenario] * result.operation.design.capacity(name)
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("period")

    @property
    def broken_limits(self) -> list[str]:
        """A sentence for each of the study's `limits`, and of its pathway's, that this design breaks."""
        return broken_limits(self.study, self.kpis.to_dict(), period_kpis(self.study, self._case_kpis))

    @property
    def sizes(self) -> pd.Series:
        """What is bought. On a pathway, each vintage that all scenarios share."""
        if self.study.spec.pathway is None:
            likeliest = self.scenarios[self.likeliest] if self.scenarios else self
            return pd.Series(dict(likeliest.operation.design.sizes), name="sizes", dtype=float)
        adaptive = adaptive_vintages(self.study)
        shared = {name: size for name, size in self._bought.items() if name not in adaptive}
        return pd.Series(shared, name="sizes", dtype=float)

    @property
    def _bought(self) -> dict[str, float]:
        sizes: dict[str, float] = {}
        for case, result in zip(self.study.cases, self.cases, strict=True):
            sizes = case.own_sizes(result.operation.design.sizes) | sizes
        return {name: sizes.get(name, 0.0) for name in self.study.vintages}

    @property
    def _case_kpis(self) -> list[dict[str, float]]:
        return [result.kpis.to_dict() for result in self.cases]

    @property
    def breakdown(self) -> pd.DataFrame:
        """The parts of cost, CExC and CO2, in the columns kpi, component, group and value. They sum to the KPIs."""
        parts: dict[tuple[str, str, str], float] = {}
        weights = {kpi: mean_weights(self.study, kpi) for kpi in LINEAR_KPIS}
        for number, result in enumerate(self.cases):
            operation, spec = result.operation, result.study.spec
            owners = {name: part.part_of or name for name, part in {**spec.variables, **spec.components}.items()}
            for entry in ledger(operation.design):
                key = (entry.kpi, owners[entry.name], entry.group)
                parts[key] = parts.get(key, 0.0) + float(weights[entry.kpi][number]) * amount(entry, operation)
        rows = [(*key, value) for key, value in parts.items() if value]
        return pd.DataFrame(rows, columns=pd.Index(["kpi", "component", "group", "value"]))

    @property
    def flows(self) -> pd.DataFrame:
        """Power in each step. The columns have the levels component, bus and direction (`in` to the component)."""
        flows = {(q.name, q.bus, q.kind): v for q, v in self.operation.values.items() if q.kind in ("in", "out")}
        table = pd.DataFrame(flows, index=self.study.index).sort_index(axis=1)
        return table.rename_axis(columns=["component", "bus", "direction"])

    @property
    def contents(self) -> pd.DataFrame:
        """The energy in each storage at the end of each step."""
        contents = {q.name: values for q, values in self.operation.values.items() if q.kind == "content"}
        return pd.DataFrame(contents, index=self.study.index)

    @property
    def backup(self) -> pd.DataFrame:
        """For each bus with a demand, in the step and case of its least `margin`.

        That is its firm `capacity`, less its `largest_unit` and the load of that step, the `peak`.
        """
        least = {}
        for result in self.cases:
            for bus, own in worst_outages(result.operation.design).items():
                if bus not in least or own.margin < least[bus].margin:
                    least[bus] = own
        rows = [[outage.load, outage.capacity, outage.lost, outage.margin] for outage in least.values()]
        columns = pd.Index(["peak", "capacity", "largest_unit", "margin"])
        return pd.DataFrame(rows, pd.Index(list(least), name="bus"), columns, float)

    @property
    def outages(self) -> pd.DataFrame:
        """A row for each `bus` and each kind of unit of a `plant` that feeds it, with the number of such `units`.

        At the `time` and in the `case` in which its outage leaves the least `margin`: the power that is `lost`, what
        is `left`, and the `load`. `hours_short` and `energy_short` are those of a whole year without it.
        """
        rows: dict[tuple[str, str, bool], dict[str, Any]] = {}
        for case, result in zip(self.study.cases, self.cases, strict=True):
            for bus, own in outages(result.operation.design).items():
                for outage in own:
                    key = (bus, outage.plant or "", outage.is_existing)
                    if outage.plant and (key not in rows or outage.margin < rows[key]["margin"]):
                        when = {"time": f"{case.study.index[outage.step]:%Y-%m-%d %H:%M}", "case": case.label}
                        rows[key] = {"bus": bus, **outage.figures(), **when}
        return pd.DataFrame(list(rows.values()), columns=pd.Index(["bus", *OUTAGE_FIGURES, "time", "case"]))

    def __repr__(self) -> str:
        scenarios = f" in {len(self.scenarios)} scenarios" if self.scenarios else ""
        return f"<{type(self).__name__} of {self.study.name!r}{scenarios}>"

    def _repr_html_(self) -> str:
        notes = [gap_note(self.gap), *self.broken_limits, *study_notes(self.study)]
        return display_html(f"A design of {self.study.name}", self._shown(), notes)

    def _shown(self) -> dict[str, pd.DataFrame]:
        tables = {
            "KPIs": self.kpis.to_frame("value"),
            "Sizes": self.sizes.add_prefix("size.").to_frame("value"),
            "By period": self.period_kpis.T,
            "What stands in each period": self.capacity.add_prefix("size.").T,
            "By scenario": self.outcomes.T,
        }
        return {heading: with_units(table, self.study) for heading, table in tables.items() if not table.empty}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        found = {
            "kpis": self.kpis.to_dict(),
            "sizes": self.sizes.to_dict(),
            "gap": self.gap,
            "breakdown": self.breakdown.to_dict("records"),
            "backup": self.backup.to_dict("index"),
            "outages": self.outages.to_dict("records"),
            "yearly_scale": self.study.spec.time.yearly_scale,
        }
        if self.study.spec.pathway is not None:
            kpis, capacity = self.period_kpis.to_dict("index"), self.capacity.to_dict("index")
            found["periods"] = {str(year): {"kpis": kpis[year], "capacity": capacity[year]} for year in kpis}
        if self.scenarios:
            weights = self.study.weights
            found["scenarios"] = {
                name: {"weight": weights[name], **it.to_dict()} for name, it in self.scenarios.items()
            }
        return found


class UncertainResult(Result):
    """The `Result` of a study with `uncertainty`. It adds nothing: any result tells by its `scenarios`.

    Args:
        study: One with `uncertainty`.
        scenarios: The result of each of its scenarios.
        gap: The proven relative gap of what was minimised.
    """

    def __init__(self, study: Study, scenarios: Mapping[str, Result], gap: float | None) -> None:
        self._hold(study, [case for name in study.scenarios for case in scenarios[name].cases], gap)


def _gap_of_periods(scenario: Study, periods: Sequence[Result]) -> float | None:
    steering = vars(periods[0].operation.steering)
    weights = {kpi: steering[kpi] for kpi in LINEAR_KPIS}
    values = [sum(weight * result.kpis.to_dict()[kpi] for kpi, weight in weights.items()) for result in periods]
    leading_kpi = next((kpi for kpi, weight in weights.items() if weight), "cost")
    return joint_gap(scenario, values, [result.gap for result in periods], leading_kpi)
