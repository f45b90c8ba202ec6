"""What a report has to say of risk, whether it is about a campaign, some designs, a stress test or a sensitivity."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from ...design.risk.sensitivity_results import Sensitivity
from ...design.risk.stress_results import MEAN_VALUE, STOCHASTIC, StressTest, optimum_of
from ...design.risk.stress_test import stress
from ..content.choices import Choices, Option
from ..content.labels import named
from ..content_model import Block, Cell, Chart, Fact, Facts, Notice, Table, listing, number
from ..drawing.figure import Figure
from ..drawing.formatting import kpi_label, kpi_unit, shown, titled
from ..drawing.language import tr
from .scenario_charts import range_figure, trade_off_figure
from .sensitivity_charts import SUBJECTS, cost_tornado, input_title, output_title, sensitivity_figures

_MOST_ROWS = 20
_MOST_SCENARIOS = 12  # rows of the options' table. The figure shows all


def in_scenarios(choices: Choices) -> Iterator[Block]:
    """The options and the baseline in each scenario."""
    study = choices.study
    test = _test_of(choices, {option.name: option for option in choices.all})
    if study.spec.uncertainty is None or test is None or len(test.designs) < len(choices.all):
        return
    yield Chart("option_range", range_figure(test, {name: name for name in test.designs}))
    rows = []
    if len(study.weights) <= _MOST_SCENARIOS:
        for name, weight in study.weights.items():
            label = f"{named(study, name)} ({shown(100 * weight)} %)"
            rows.append(choices.row(label, "", lambda option, name=name: number(test.table.loc[option.name, name])))
    rows.append(choices.row(tr("Mean"), "", lambda option: number(option.kpi("cost"))))
    label = tr("Mean of the worst {tail} %", tail=shown(100 * study.spec.uncertainty.tail))
    rows.append(choices.row(label, "CVaR", lambda option: number(option.kpi("cost_cvar"))))
    note = ""
    if len(choices.all) > 1:
        regret = test.summary["max_regret"].to_dict()
        rows.append(choices.row(tr("Largest regret"), "", lambda option: number(regret[option.name])))
        note = tr("Regret is what an option costs beyond the cheapest of these in one scenario.")
    title = tr("The yearly cost in {currency}, by scenario", currency=choices.currency)
    yield choices.table("scenarios", title, rows, note)


def risk_in_depth(choices: Choices) -> Iterator[Block]:
    """The whole front in each scenario, a stress test or a sensitivity analysis."""
    section = RiskSection(choices)
    yield from map(Notice, section.warnings)
    if section.facts:
        yield Facts(section.facts)
    for key, figure in section.figures.items():
        yield Chart(key, figure)
    yield from section.listings


def _test_of(choices: Choices, options: dict[str, Option]) -> StressTest | None:
    """Of those that were operated in the study's own scenarios."""
    weights = choices.study.weights
    alike = {name: each.result for name, each in options.items() if each.result and each.study.weights == weights}
    return StressTest.of_results(alike) if alike and weights else None


class RiskSection:
    def __init__(self, choices: Choices) -> None:
        self._choices = choices
        self._contents = choices.contents
        analysis = choices.contents.analysis
        self.sensitivity = analysis if isinstance(analysis, Sensitivity) else None

    @cached_property
    def test(self) -> StressTest | None:
        """Nothing is solved for it."""
        contents = self._contents
        if contents.analysis is not None or not contents.study.scenarios:
            return contents.analysis if isinstance(contents.analysis, StressTest) else None
        if contents.campaign:
            return None if contents.campaign.front.empty else stress(contents.campaign, optima=False, workers=1)
        given = [option for option in self._choices.all if option.design in contents.designs]
        return _test_of(self._choices, {option.design.label: option for option in given})

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._contents.analysis.warnings if self._contents.analysis else ()

    @cached_property
    def figures(self) -> dict[str, Figure]:
        if self.sensitivity:
            return sensitivity_figures(self.sensitivity)
        if self.test is None:
            return {}
        found = {"range": range_figure(self.test, self._rows), "risk": trade_off_figure(self.test, self._highlights)}
        if (featured := self._choices.featured) and featured.result:
            found["tornado"] = cost_tornado(featured.name, featured.result)
        return {name: figure for name, figure in found.items() if figure}

    @cached_property
    def facts(self) -> list[Fact]:
        if self.test is None or self._contents.analysis is None:
            return []
        test, (unit, factor) = self.test, kpi_unit(self.test.study, self.test.kpi)
        staying = tr(
            "{count} of {total}", count=test.summary["on_front"].to_list().count(True), total=len(test.designs)
        )
        facts = [Fact(tr("designs stay on the front"), Cell(staying))] if test.designs else []
        if values := test.values.to_dict():
            label = tr("saved by sizing for all scenarios, not for their mean (VSS)")
            if values["vss"] == math.inf:
                facts.append(Fact(label, Cell(tr("without bound"))))
            else:
                facts.append(Fact(label, number(factor * values["vss"]), unit))
            label = tr("saved by knowing the scenario beforehand (EVPI)")
            facts.append(Fact(label, number(factor * values["evpi"]), unit))
        return facts

    @cached_property
    def listings(self) -> list[Table]:
        if self.sensitivity:
            return list(_sensitivity_listings(self.sensitivity))
        return list(self._scenario_listings(self.test)) if self.test else []

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """For export, in the study's names and units."""
        if self.sensitivity:
            return {"indices": self.sensitivity.all_indices.reset_index()}
        return {"scenarios": self.test.outcomes_with_regret.reset_index()} if self.test else {}

    @cached_property
    def _highlights(self) -> dict[str, str]:
        """The designs that have a name, with their labels."""
        assert self.test is not None
        front, names = (
            self._contents.front,
            {STOCHASTIC: tr("Stochastic optimum"), MEAN_VALUE: tr("Optimum for mean values")},
        )
        if front is None:
            names |= {
                optimum_of(name): tr("Optimum for {scenario}", scenario=named(self.test.study, name))
                for name in self.test.study.scenarios
            }
            return {key: names.get(key, key) for key in map(str, self.test.table.index) if not key.isdecimal()}
        return {option.key: option.name for option in self._choices.options}

    def _label(self, key: str) -> str:
        return self._highlights.get(key) or tr("Design {id}", id=key)

    @cached_property
    def _rows(self) -> dict[str, str]:
        """From the least mean on: those with a name, and others evenly between."""
        assert self.test is not None
        keys = [str(key) for key in self.test.summary.sort_values("mean", kind="stable").index]
        others = [key for key in keys if key not in self._highlights]
        spread = np.linspace(0, len(others) - 1, min(len(others), max(_MOST_ROWS - len(self._highlights), 0)))
        kept = {*self._highlights, *(others[round(at)] for at in spread)}
        return {key: self._label(key) for key in keys if key in kept}

    def _scenario_listings(self, test: StressTest) -> Iterator[Table]:
        (unit, factor), names = kpi_unit(test.study, test.kpi), [named(test.study, n) for n in test.study.scenarios]
        kpi, order = (
            titled(kpi_label(test.study, test.kpi), unit),
            test.summary.sort_values("mean", kind="stable").index,
        )

        def rows(table: pd.DataFrame) -> list[list[object]]:
            return [
                [self._label(str(key)), *(tr("fails") if math.isnan(value) else factor * value for value in values)]
                for key, *values in table.loc[order].itertuples()
            ]

        if len(order) > 1:
            caption = tr(
                "{kpi} above that of the best design here in each scenario: what hindsight would save.", kpi=kpi
            )
            table = pd.concat([test.regret, test.summary["max_regret"]], axis=1)
            yield listing(tr("Regret"), caption, ["", *names, tr("Largest")], rows(table))
        table = pd.concat([test.table, test.summary[["mean", "cvar"]]], axis=1)
        weights = [tr("Probability (%)"), *(100 * weight for weight in test.study.weights.values()), "", ""]
        yield listing(tr("In each scenario"), kpi, ["", *names, tr("Mean"), "CVaR"], [*rows(table), weights])
        if test.failures:
            reasons = [[self._label(design), scenario, note] for (design, scenario), note in test.failures.items()]
            yield listing(tr("Where a design fails"), "", ["", tr("Scenario"), tr("Reason")], reasons)


def _sensitivity_listings(found: Sensitivity) -> Iterator[Table]:
    spread = found.spread()
    heads = {"base": tr("As stated"), "min": tr("Least"), "median": tr("Median"), "max": tr("Largest")}
    header = ["", *(heads.get(name, f"{name[1:]} %") for name in spread.columns)]
    rows = [[tr(SUBJECTS[subject]), *values] for subject, *values in spread.itertuples()]
    yield listing(tr("Spread over all runs"), output_title(found), header, rows)
    if found.moved_sizes:
        rows = [
            [
                titled(name.removeprefix("size."), found.unit(name)),
                *found.spread(name).iloc[-1],
                input_title(found, key),
            ]
            for name, key in found.moved_sizes.items()
        ]
        yield listing(tr("Sizes of the optimum"), "", [*header, tr("Moved most by")], rows)
