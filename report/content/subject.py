"""Whatever a report is about, in one form: designs side by side, and perhaps a campaign's front."""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

import pandas as pd

from ...design import Campaign, CampaignComparison, WhyNot, open_campaign
from ...design.evaluation import operate_baseline
from ...design.front.price_curve import knee, price_curve
from ...design.risk.sensitivity_results import Sensitivity
from ...design.risk.stress_results import StressTest
from ...design.search.pareto import minimised, non_dominated
from ...dispatch.model.operation import DEFAULT_GAP, InfeasibleError, SolverError
from ...kpis.comparison import Comparison, check_same_units
from ...kpis.finance import Finance, same_terms
from ...kpis.result import Result
from ...study import InputError, Study
from ..drawing.language import N_, tr
from .front import Front, best_of
from .grouping import Grouping
from .labels import baseline_label

Analysis = StressTest | Sensitivity
Subject = (
    Analysis
    | Campaign
    | str
    | Path
    | Result
    | Finance
    | WhyNot
    | Comparison
    | CampaignComparison
    | Mapping[str, Result]
)
Operated = Result | str
"""A design's operation, or why there is none."""

BASELINE, GOOD_VALUE = N_("Baseline"), N_("Good value")
RECOMMENDED = N_("Recommended")
_OPERATED: WeakKeyDictionary[Campaign, dict[int | None, Result]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Shown:
    """One of the designs side by side."""

    label: str
    note: str
    study: Study
    kpis: Mapping[str, float]
    sizes: Mapping[str, float]
    operate: Callable[[], Operated]
    """Remembers its answer. Labels of one design share it."""
    aim: str = ""
    """Why a campaign's design is shown: the KPI that it is best in, `compromise`, `knee` or `recommended`."""
    id: int | None = None

    @classmethod
    def of(cls, label: str, result: Result, note: str = "") -> "Shown":
        return cls(label, note, result.study, result.kpis.to_dict(), _sizes_of(result), lambda: result)


def _sizes_of(result: Result) -> dict[str, float]:
    """Of every plant. A vintage that differs between the scenarios counts with its mean."""
    study = result.study
    if study.spec.pathway is None:
        return result.sizes.to_dict()
    futures = result.scenarios or {"": result}
    sizes = dict.fromkeys(study.vintages, 0.0)
    for name, future in futures.items():
        for vintage, size in future.sizes.to_dict().items():
            sizes[vintage] += study.probabilities[name] * size
    return study.all_sizes(sizes | result.sizes.to_dict())


class Contents:
    """Designs that were operated already. With several, the first is the reference."""

    campaign: Campaign | None = None
    campaigns: CampaignComparison | None = None
    analysis: Analysis | None = None
    why_not: WhyNot | None = None

    def __init__(self, results: Mapping[str, Result], note: str = "") -> None:
        check_same_units(result.study for result in results.values())
        self.study = next(iter(results.values())).study
        self._shown = [Shown.of(str(label), result, note) for label, result in results.items()]

    @cached_property
    def front(self) -> Front | None:
        return None

    @cached_property
    def designs(self) -> list[Shown]:
        return self._shown

    def published(self) -> Iterator[Shown]:
        """The designs of a campaign's front that can be shown without solving."""
        yield from ()

    @cached_property
    def stated_baseline(self) -> Shown | None:
        """The study's baseline, where it can be operated."""
        if isinstance(self.baseline, Result):
            return Shown.of(tr(BASELINE), self.baseline, baseline_label(self.study.spec))
        return None

    @cached_property
    def reference(self) -> Shown | None:
        return self.designs[0] if len(self.designs) > 1 else None

    @cached_property
    def baseline(self) -> Operated | None:
        """What money is counted against: the reference or, for a design alone, its study's baseline."""
        if len(self.designs) > 1:
            return self.designs[0].operate()
        try:
            return None if self.study.spec.baseline is None else operate_baseline(self.study, DEFAULT_GAP, None)
        except (InfeasibleError, SolverError) as error:
            return str(error)

    def operate_designs(self) -> None:
        """Several at once. Cases take all cores themselves, and an own KPI's function may not expect threads."""
        if not any(len(design.study.cases) > 1 or design.study.spec.kpis for design in self.designs):
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                list(pool.map(lambda operate: operate(), dict.fromkeys(design.operate for design in self.designs)))

    def finance(self, design: Shown) -> Finance | None:
        """None for a design that cannot be operated."""
        result, baseline = design.operate(), self.baseline
        if isinstance(result, str):
            return None
        comparable = baseline is not None and not isinstance(baseline, str) and same_terms(result, baseline)
        return Finance(result, baseline if comparable else None)  # pyright: ignore


class AnalysisContents(Contents):
    """A stress test or a sensitivity analysis, which keeps no operation."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.study, self._shown = analysis, analysis.study, []

    @cached_property
    def baseline(self) -> Operated | None:
        return None


class AppraisedContents(Contents):
    """One design, whose baseline was operated already."""

    def __init__(self, finance: Finance) -> None:
        super().__init__({tr("This design"): finance.result})
        self._baseline = finance.baseline

    @cached_property
    def baseline(self) -> Operated | None:
        return self._baseline


class CampaignsContents(Contents):
    """Several campaigns, each with its best compromise."""

    def __init__(self, campaigns: CampaignComparison) -> None:
        self.campaigns, self.study = campaigns, next(iter(campaigns.campaigns.values())).study
        self._shown = []
        for label, campaign in campaigns.campaigns.items():
            number = campaign.best["id"].to_dict()["compromise"]
            row, operate = campaign.front.loc[number], _operator(campaign, number)
            self._shown.append(
                _archived(label, tr("best compromise, design {id}", id=number), campaign.study, row, operate)
            )


class CampaignContents(Contents):
    """The baseline, and the front's best design for each aim."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = self._source = campaign
        self.study = campaign.study

    @cached_property
    def front(self) -> Front | None:
        designs = self._source.designs.query("status == 'feasible'").dropna(subset=self.study.spec.objectives)
        designs = designs.assign(verified=designs["fidelity"] == "full").join(_main_sources(self._source))
        leading = designs["on_front"].astype(bool)
        if not leading.to_numpy().any():
            leading = _undominated(self.study, designs)
        first = designs.loc[leading].sort_values(self.study.spec.objectives[0], kind="stable")
        return Front(self.study, pd.concat([first, designs.loc[~leading]]), len(first)) if len(first) else None

    @cached_property
    def baseline(self) -> Operated | None:
        return None if self.study.spec.baseline is None else _operator(self._source, None)()

    @cached_property
    def reference(self) -> Shown | None:
        return self.stated_baseline

    @cached_property
    def designs(self) -> list[Shown]:
        shown = [self.reference] if self.reference else []
        if self.front is None:
            return shown
        operators = {}
        for aim, label, number in self._aims(self.front):
            row = self.front.designs.loc[number]
            operate = operators.setdefault(number, _operator(self._source, number))
            note = tr("design {id}", id=number) if row["verified"] else tr("design {id}, screened", id=number)
            shown.append(replace(_archived(label, note, self.study, row, operate), aim=aim, id=number))
        return shown

    def _aims(self, front: Front) -> list[tuple[str, str, int]]:
        """Each aim with its label, and the id of the design that meets it best."""
        study = self.study
        ids = front.designs.index.tolist()
        aims = [*study.spec.objectives, "compromise"]
        found = [(aim, label, ids[row]) for aim, (label, row) in zip(aims, front.highlights.items(), strict=True)]
        # A reader asks for these whatever the search has aimed at.
        for kpi in ("cost", "cexc", "cost_cvar"):
            if kpi not in aims and kpi in front.kpis:
                found.append((kpi, best_of(study, kpi), ids[front.kpis[kpi].values[: front.count].argmin()]))
        if (bend := self._knee(front)) is not None:
            found.append(("knee", tr(GOOD_VALUE), bend))
        recommended = study.spec.report.recommended
        if isinstance(recommended, int) and recommended in ids:
            found.append(("recommended", tr(RECOMMENDED), recommended))
        return found

    def _knee(self, front: Front) -> int | None:
        """Of cost against what the search has tried to spare."""
        spared = spared_kpi(self.study)
        if spared is None:
            return None
        leading = front.designs.iloc[: front.count]
        return knee(price_curve(leading.assign(cexc=leading[spared])))

    def published(self) -> Iterator[Shown]:
        campaign = self._source
        stored = set(campaign.stored_ids)
        for number in campaign.front.index.tolist():
            if number in stored:
                label = tr("Design {id}", id=number)
                design = _archived(label, "", self.study, campaign.front.loc[number], _reader(campaign, number))
                yield replace(design, id=number)


def spared_kpi(study: Study) -> str | None:
    """What the design of good value saves for little money: CExC where that is an objective, or else CO2."""
    return next((kpi for kpi in ("cexc", "co2") if kpi in study.spec.objectives), None)


def opened(subject: Subject) -> Subject:
    return open_campaign(subject) if isinstance(subject, str | Path) else subject


def language_of(subject: Subject, asked: str | None) -> str:
    """The one that is asked for, or else that of the (first) study. The subject has been opened."""
    if isinstance(subject, Comparison | CampaignComparison):
        subject = subject.results if isinstance(subject, Comparison) else subject.campaigns  # pyright: ignore
    first = next(iter(subject.values()), None) if isinstance(subject, Mapping) else subject
    study = getattr(first.result if isinstance(first, Finance) else first, "study", None)
    return asked or (study.spec.language if study else "en")


def contents_of(subject: Subject, design: int | None = None) -> Contents:
    subject = opened(subject)
    if isinstance(subject, Campaign):
        if design is None:
            return CampaignContents(subject)
        return Contents({tr("Design {id}", id=design): _result(subject, design)})
    if design is not None:
        raise InputError(f"design {design}: only a campaign has numbered designs. Leave it out.")
    if isinstance(subject, Result):
        return Contents({tr("This design"): subject})
    if isinstance(subject, WhyNot):
        contents = contents_of(subject.appraisal or subject.optimum)
        contents.why_not = subject
        return contents
    if isinstance(subject, Analysis):
        return AnalysisContents(subject)
    if isinstance(subject, Finance):
        return AppraisedContents(subject)
    if isinstance(subject, CampaignComparison):
        return CampaignsContents(subject)
    results = subject.results if isinstance(subject, Comparison) else subject
    if isinstance(results, Mapping) and results and all(isinstance(result, Result) for result in results.values()):
        return Contents(results)
    raise InputError(
        f"there is no report of this {type(subject).__name__}. "
        "Give a campaign or its folder, a result, a comparison, or results by label."
    )


def _result(campaign: Campaign, number: int | None) -> Result:
    """An archived design or, for None, the baseline. Each is operated once, however often it is drawn."""
    known = _OPERATED.setdefault(campaign, {})
    if number not in known:
        result = campaign.baseline_result() if number is None else campaign.result(number)
        assert result is not None
        known[number] = result
    return known[number]


def _operator(campaign: Campaign, number: int | None) -> Callable[[], Operated]:
    @cache
    def operate() -> Operated:
        try:
            return _result(campaign, number)
        except (InfeasibleError, SolverError) as error:
            return str(error)

    return operate


def _reader(campaign: Campaign, number: int) -> Callable[[], Operated]:
    """For the many designs that are drawn once. The campaign does not keep their operations in memory."""
    return cache(lambda: campaign.result(number))


def _archived(label: str, note: str, study: Study, row: pd.Series, operate: Callable[[], Operated]) -> Shown:
    values = row.to_dict()
    sizes = study.all_sizes({name: values[f"size.{name}"] for name in study.design_variables})
    return Shown(label, note, study, {kpi: values[kpi] for kpi in study.kpis if kpi in values}, sizes, operate)


def _main_sources(campaign: Campaign) -> pd.DataFrame:
    supply, sources, grouping = campaign.supply, {}, Grouping(campaign.study)
    for carrier in {"heat", "electricity"} & set(supply.columns.get_level_values(0)):
        energies = pd.DataFrame(pd.DataFrame(supply[carrier]).T.groupby(grouping.plant).sum()).T
        sources[f"{carrier}_source"] = energies.loc[energies.max(axis=1) > 0].idxmax(axis=1)
    return pd.DataFrame(sources)


def _undominated(study: Study, designs: pd.DataFrame) -> pd.Series:
    """The front as far as it is known, while none of it is verified."""
    leading = non_dominated(minimised(study, designs[list(study.kpis)].to_numpy(float)))
    return pd.Series(designs.index.isin(designs.index[leading]), designs.index)
