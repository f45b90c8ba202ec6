"""`compare`: optima, designs, scenarios, studies or campaigns, side by side."""

from collections.abc import Mapping, Sequence
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING

from ...dispatch.model.operation import DEFAULT_GAP, InfeasibleError, Shortfall, SolverError
from ...kpis.comparison import Comparison
from ...kpis.result import Result
from ...study import InputError, Study, load_study
from ...study.core.errors import unknown
from ...study.core.spec import NamedDesign
from ...study.load import StudyFile
from ..campaigns.front_comparison import CampaignComparison
from ..evaluation import KpiFunctions
from .batch_pool import BatchPool
from .cases import Case, named_design, scenarios_to_load, study_for
from .foresight import PERIOD_BY_PERIOD, WAITING, PeriodByPeriod, Waiting

if TYPE_CHECKING:
    from ..campaigns.results import Campaign


def compare(
    *subjects: "Study | Campaign | str | Path",
    designs: Sequence[str | int] = (),
    minimise: Sequence[str] = (),
    scenarios: Sequence[str] = (),
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    kpis: KpiFunctions | None = None,
    workers: int | None = None,
) -> Comparison | CampaignComparison:
    """Each design, then each optimum, in each scenario of each subject. The first is the reference.

    One study alone gives its cost optimum beside its CExC optimum; several studies or scenarios give their cost optima.
    One pathway alone gives its optimum beside the best that waits one period, and one planned period by period.
    Campaigns alone are compared by their fronts.

    Args:
        subjects: Studies or campaigns, loaded or as paths.
        designs: Those that the study names or, in a campaign, ids, objectives (their best designs) or `compromise`.
        minimise: The KPIs whose optima are sides.
        scenarios: Their names. `base` is the study as it stands.
        gap: The relative gap to prove for each side.
        time_limit: Seconds for each side.
        kpis: The functions of the study's own KPIs, by name.
        workers: How many sides are solved at a time. By default one for each core.

    Raises:
        InputError: For bad input, or fewer than two sides.
        InfeasibleError: Where a side has no feasible operation.
    """
    designs, minimise, scenarios = (_listed(given) for given in (designs, minimise, scenarios))
    opened = dict(zip(_labels(subjects), map(_open, subjects), strict=True))
    campaigns = {label: subject for label, subject in opened.items() if not isinstance(subject, Study)}
    if len(campaigns) == len(opened) > 1 and not (designs or minimise or scenarios):
        return CampaignComparison(campaigns)
    variants = {}
    for (label, subject), source in zip(opened.items(), subjects, strict=True):
        for name, study in _variants(subject, source, scenarios).items():
            variants[label, name] = study
    only, *others = variants.values()
    if len(only.periods) > 1 and not (others or designs) and len(minimise) <= 1:
        return _against_less_foresight(Case(only, (minimise or ["cost"])[0], None, gap, {}, time_limit, kpis), workers)
    if not (designs or minimise):
        minimise = ["cost"] if others else ["cost", "cexc"]

    cases = {}
    for (label, name), study in variants.items():
        for design in designs:
            own = study_for(study, design)
            chosen = _design(own, campaigns.get(label), design)
            title = f"design {design}" if design.isdigit() else design
            cases[label, name, title] = Case(own, "cost", chosen, gap, {}, time_limit, kpis)
        for kpi in minimise:
            cases[label, name, f"{kpi} optimum"] = Case(study, kpi, None, gap, {}, time_limit, kpis)
    if len(cases) < 2:
        raise InputError("a comparison needs two sides or more. Name another design, KPI, scenario or study.")
    telling = [position for position in range(3) if len({key[position] for key in cases}) > 1]
    labels = {key: ", ".join(key[position] for position in telling) for key in cases}
    results = _solved({labels[key]: case for key, case in cases.items()}, workers)
    return Comparison(results, {labels[key]: key[1] for key in cases} if len(scenarios) > 1 else {})


def _against_less_foresight(best: Case, workers: int | None) -> Comparison:
    """That a pathway cannot wait, or runs into a dead end without foresight, is a finding and no error."""
    cases = {f"{best.minimise} optimum": best, WAITING: Waiting(**vars(best))}
    cases[PERIOD_BY_PERIOD] = PeriodByPeriod(**vars(best))
    answers = _attempted(cases, workers)
    results = {label: answer for label, answer in answers.items() if isinstance(answer, Result)}
    failures = {label: answer for label, answer in answers.items() if isinstance(answer, InfeasibleError)}
    if len(results) < 2:
        named = (
            [Shortfall(label, f"{label} is not feasible:", 0.0), *failures[label].shortfalls] for label in failures
        )
        raise InfeasibleError([shortfall for shortfalls in named for shortfall in shortfalls])
    return Comparison(results, infeasible={label: str(error) for label, error in failures.items()})


def _listed(given: Sequence[str | int]) -> list[str]:
    return list(dict.fromkeys(map(str, [given] if isinstance(given, str | int) else given)))


def _labels(subjects: Sequence["Study | Campaign | str | Path"]) -> list[str]:
    """The shortest names that tell the subjects apart."""
    if not subjects:
        raise InputError("there is nothing to compare. Give a study or campaigns.")
    paths = [Path(s.name if isinstance(s, Study) else s if isinstance(s, str | Path) else s.folder) for s in subjects]
    short = [
        s.name if isinstance(s, Study) else (path.parent if path.name == "study.yaml" else path).resolve().name
        for s, path in zip(subjects, paths, strict=True)
    ]
    numbered = [f"{name} ({number})" for number, name in enumerate(short, 1)]
    return next(labels for labels in (short, list(map(str, paths)), numbered) if len(set(labels)) == len(labels))


def _open(subject: "Study | Campaign | str | Path") -> "Study | Campaign":
    if not isinstance(subject, str | Path):
        return subject
    if not (Path(subject) / "archive.sqlite").is_file():
        return load_study(subject)
    from ..campaigns.results import open_campaign

    return open_campaign(subject)


def _variants(subject: "Study | Campaign", source: object, scenarios: Sequence[str]) -> dict[str, Study]:
    if not scenarios:
        return {"": subject if isinstance(subject, Study) else subject.study}
    if not (isinstance(subject, Study) and isinstance(source, str | Path)):
        raise InputError("scenarios change a study's file as it is read. Give that file, or drop the scenarios.")
    file = StudyFile(source)
    return {name: file.load(loaded) for name, loaded in scenarios_to_load(file, scenarios).items()}


def _design(study: Study, campaign: "Campaign | None", name: str) -> NamedDesign:
    if campaign is None or name in study.spec.designs:
        return named_design(study, name)
    best, archived = campaign.best["id"].to_dict(), campaign.designs
    if name not in best and not name.isdecimal():
        raise InputError(f"design: {unknown('design', name, [*study.spec.designs, *best])} An id will do too.")
    number = int(best.get(name, name))
    if number not in archived.index:
        raise InputError(f"design: the campaign has no design {number}. Take an id from its front.csv.")
    row = archived.loc[number].to_dict()
    sizes = {variable: row[f"size.{variable}"] for variable in study.design_variables}
    return NamedDesign(sizes=sizes, co2_price=row["co2_price"], exergy_price=row["exergy_price"])


def _solved(cases: Mapping[str, Case], workers: int | None) -> dict[str, Result]:
    results = {}
    for label, answer in _attempted(cases, workers).items():
        if isinstance(answer, InfeasibleError):
            raise InfeasibleError([Shortfall(label, f"{label} has no feasible operation:", 0.0), *answer.shortfalls])
        results[label] = answer
    return results


def _attempted(cases: Mapping[str, Case], workers: int | None) -> dict[str, Result | InfeasibleError]:
    answers = {}
    with BatchPool(workers) as pool:
        for label, answer in zip(cases, pool.map(methodcaller("solve"), list(cases.values())), strict=True):
            if isinstance(answer, SolverError):
                raise SolverError(f"{label}: {answer}")
            answers[label] = answer
    return answers
