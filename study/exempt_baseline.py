"""A baseline under a scenario of its own: today's system need not keep tomorrow's rules."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from .core.errors import InputError, Problem
from .core.study import Study
from .reading.draft import Draft
from .uncertainty.members import sharing_memory


def with_exempt_baseline(study: Study, read: Callable[[str], Study]) -> Study:
    """The study with its `baseline_study`, if it names a `baseline_scenario`.

    Args:
        study: As read, with all its cases.
        read: Reads it again, with this scenario applied last.
    """
    name = study.spec.baseline_scenario
    if name is None:
        return study
    try:
        own = read(name)
    except InputError as error:
        raise InputError([Problem(f"in the baseline's scenario {name}:"), *error.problems]) from None
    if changed := next(_changed_terms(study, own), None):
        message = f"'{name}' changes {changed}, so no design could be compared with the baseline. Take that out of it."
        raise InputError([Problem(message, ("baseline_scenario",))])
    warnings = [f"in the baseline's scenario {name}: {text}" for text in own.warnings if text not in study.warnings]
    cases = zip(own.cases, study.cases, strict=True)
    own = own.with_cases([sharing_memory(case.study, usual.study) for case, usual in cases])
    own = replace(own, text="", warnings=())
    return replace(study.with_baseline_study(own), warnings=(*study.warnings, *warnings))


def keep_only_baseline(draft: Draft) -> None:
    """Other designs may name plants that the baseline's scenario has removed."""
    designs = draft.data.get("designs")
    if isinstance(designs, dict):
        baseline = str(draft.data.get("baseline"))
        draft.data["designs"] = {name: design for name, design in designs.items() if str(name) == baseline}


def _changed_terms(study: Study, own: Study) -> Iterator[str]:
    if own.spec.baseline != study.spec.baseline:
        yield "the baseline's name"
    if own.spec.units != study.spec.units:
        yield "the units"
    if [case.label for case in own.cases] != [case.label for case in study.cases] or own.weights != study.weights:
        yield "the periods or the scenarios of uncertainty"
    for case, usual in zip(own.cases, study.cases, strict=False):
        one, other = case.study.spec.economics, usual.study.spec.economics
        if (one.years, one.interest) != (other.years, other.interest):
            yield "the years or the interest"
