"""`stress`: the designs of a front or of a study, each operated in each scenario."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ...dispatch.model.operation import DEFAULT_GAP
from ...study import InputError, Study
from ...study.core.errors import unknown
from ...study.core.kpi_table import LINEAR_KPIS
from ...study.core.spec import NamedDesign, Spec
from ...study.load import StudyFile
from ...study.pathway.adaptation import unadapted, without_adaptation
from ...study.uncertainty.mean_value import mean_value_study
from ..archive.database import FILE
from ..batch.batch_pool import BatchPool
from ..batch.cases import Case, failure_status, usual_scenarios
from ..campaigns.changes import study_changes
from ..campaigns.results import Campaign, open_campaign
from ..evaluation import KpiFunctions
from .stress_results import MEAN_VALUE, STOCHASTIC, StressTest, optimum_of

_OF_SCENARIOS = (
    "uncertainty",
    "objectives",
    "limits",
    "pathway.limits",
    "in the scenario",
)  # changes that a stress test is for


def stress(
    subject: Campaign | Study | str | Path,
    study: Study | str | Path | None = None,
    *,
    scenarios: Sequence[str] = (),
    minimise: str = "cost",
    optima: bool = True,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    kpis: KpiFunctions | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> StressTest:
    """Operates each design in each scenario, and gives its regret and the value of planning for all scenarios.

    Args:
        subject: A campaign, whose front is tested, or a study, whose named designs are. A campaign is not changed.
        study: For a campaign, the study that holds the scenarios. Not needed where it was run under uncertainty.
        scenarios: Their names, as equally likely. By default those of `uncertainty`, or else `base` and all others.
        minimise: The KPI of the table and of the regret: cost, cexc or co2.
        optima: Whether to add the optimum of each scenario, of their mean values and of all together. Without them,
            regret is measured against the best design tested, and there is no VSS and no EVPI.
        gap: The relative gap to prove for each solve.
        time_limit: Seconds for each solve.
        kpis: The functions of the study's own KPIs, by name.
        workers: How many solves run at a time. By default one for each core.
        progress: Is told how many solves are done, and of how many.

    Raises:
        InputError: For bad input, or where there is no scenario or no design.
    """
    if minimise not in LINEAR_KPIS:
        raise InputError(f"minimise: {unknown('linear KPI', minimise, LINEAR_KPIS)}")
    campaign = as_campaign(subject)
    if campaign is None and study is not None:
        raise InputError(f"{subject}: there is no campaign here. Give a campaign and a study, or a study alone.")
    tested = _with_scenarios(campaign.study if campaign and study is None else study or subject, scenarios)
    unadapted_notes, tested = unadapted(tested, "stress"), without_adaptation(tested)
    designs = _front(campaign, tested) if campaign else dict(tested.spec.designs)
    if not (designs or optima):
        raise InputError("there is no design to test. Name some under designs, or give a campaign, or allow optima.")
    rows = _archived(campaign) if campaign and tested is campaign.study else {}
    with BatchPool(workers) as pool:
        solver = _Solver(Case(tested, minimise, None, gap, {}, time_limit, kpis), pool, progress)
        references, notes = solver.optima() if optima else ({}, [])
        cases = solver.cases(designs, "cost") | solver.cases(references, minimise)
        rows |= solver.solve({key: case for key, case in cases.items() if key not in rows})
    if campaign and (changes := [c for c in study_changes(campaign.study, tested) if not c.startswith(_OF_SCENARIOS)]):
        notes.append(f"the campaign was run for another study, as in {changes[0]}")
    outcomes = pd.DataFrame(
        [rows[key] for key in cases], pd.MultiIndex.from_tuples(cases, names=["design", "scenario"])
    )
    objectives = campaign.objectives if campaign else list(tested.spec.objectives)
    return StressTest(
        tested, minimise, objectives, designs, references, outcomes, (*tested.warnings, *unadapted_notes, *notes)
    )


def as_campaign(subject: Campaign | Study | str | Path) -> Campaign | None:
    """None for what is a study."""
    if isinstance(subject, str | Path) and (Path(subject).name == FILE or (Path(subject) / FILE).is_file()):
        return open_campaign(subject)
    return subject if isinstance(subject, Campaign) else None


class _Solver:
    def __init__(self, case: Case, pool: BatchPool, progress: Callable[[int, int], None] | None) -> None:
        self._case, self._study, self._pool, self._progress = case, case.study, pool, progress

    def optima(self) -> tuple[dict[str, NamedDesign], list[str]]:
        """The designs to measure against, and why any is missing."""
        study, notes = self._study, []
        studies = {STOCHASTIC: study} | {optimum_of(name): member for name, member in study.scenarios.items()}
        if mean := mean_value_study(study):
            studies[MEAN_VALUE] = mean
        else:
            notes.append("there is no VSS: the scenarios differ in something that has no mean, such as a component.")
        if study.spec.limits or study.period_limits:
            notes.append("limits: do not bind the optima that regret, VSS and EVPI are measured against.")
        unlimited = {label: each.changed(_unlimited) for label, each in studies.items()}
        rows = self.solve({label: replace(self._case, study=each) for label, each in unlimited.items()})
        notes += [f"there is no {label}. {row['note']}" for label, row in rows.items() if row["note"]]
        return {label: NamedDesign(sizes=row["sizes"]) for label, row in rows.items() if not row["note"]}, notes

    def cases(self, designs: Mapping[str, NamedDesign], minimise: str) -> dict[tuple[str, str], Case]:
        return {
            (label, name): replace(self._case, study=member, design=design, minimise=minimise)
            for label, design in designs.items()
            for name, member in self._study.scenarios.items()
        }

    def solve(self, cases: Mapping[Any, Case]) -> dict[Any, dict[str, Any]]:
        rows = {}
        for key, row in zip(cases, self._pool.map(_outcome, list(cases.values())), strict=True):
            if isinstance(row, Exception):
                row = {"status": failure_status(row), "note": str(row).partition("\n")[0]}
            rows[key] = row
            if self._progress:
                self._progress(len(rows), len(cases))
        return rows


def _outcome(case: Case) -> dict[str, Any]:
    result = case.solve()
    row = {"status": "feasible", **result.kpis.to_dict(), "gap": result.gap, "note": ""}
    if case.design is None:
        sizes = result.sizes.to_dict()
        row["sizes"] = {name: sizes[name] for name in case.study.design_variables}
    return row


def _unlimited(spec: Spec) -> Spec:
    """A limit on a mean has no counterpart in one scenario, so the optima would not be comparable."""
    pathway = spec.pathway and spec.pathway.model_copy(update={"limits": {}})
    return spec.model_copy(update={"limits": {}, "pathway": pathway})


def _with_scenarios(source: Any, scenarios: Sequence[str]) -> Study:
    if isinstance(source, Study):
        if scenarios or not source.scenarios:
            raise InputError("scenarios change a study's file as it is read. Give that file: stress CAMPAIGN STUDY.")
        return source
    file = StudyFile(source)
    study, names = file.load(), [scenarios] if isinstance(scenarios, str) else list(dict.fromkeys(scenarios))
    if study.scenarios and not names:
        return study
    if not (names or usual_scenarios(study)):
        raise InputError(f"{source}: has no scenarios to test in. Add some, or name years with --scenario 2017.")
    names = names or list(dict.fromkeys(["base", *usual_scenarios(study)]))
    kept = study.spec.uncertainty.model_dump() if study.spec.uncertainty else {}
    return file.load(overrides={"uncertainty": kept | {"scenarios": names}})


def _front(campaign: Campaign, study: Study) -> dict[str, NamedDesign]:
    if differing := sorted(campaign.study.design_variables.keys() ^ study.design_variables.keys()):
        raise InputError(f"the study and the campaign differ in their design variables: {', '.join(differing)}.")
    if campaign.study.spec.units != study.spec.units:
        raise InputError("the study and the campaign differ in their units. Give the study that it was run for.")
    if campaign.front.empty:
        raise InputError(f"{campaign.folder}: has no verified design to test. Run it to its end.")
    return {
        str(number): NamedDesign(
            sizes={name: row[f"size.{name}"] for name in study.design_variables},
            co2_price=row["co2_price"],
            exergy_price=row["exergy_price"],
        )
        for number, row in campaign.front.to_dict("index").items()
    }


def _archived(campaign: Campaign) -> dict[Any, dict[str, Any]]:
    rows: dict[Any, Any] = campaign.scenarios.drop(columns="failure").to_dict("index")
    return {(str(number), name): {"status": "feasible", **row, "note": ""} for (number, name), row in rows.items()}
