"""Deciding now and adapting later: the vintages from `pathway.adapts_from` on may differ by scenario.

Sizing knows only sizes that all scenarios share. So each such vintage gets one name for each scenario, and stands in
that scenario alone. This is the extensive form of a two-stage stochastic program.
"""

from dataclasses import replace
from functools import partial

from ..core.study import Study
from .renaming import renamed_spec


def adaptive_vintages(study: Study) -> list[str]:
    """The design variables that each scenario chooses for itself."""
    pathway = study.spec.pathway
    if pathway is None or pathway.adapts_from is None or not study.scenarios:
        return []
    vintages = {name: study.plants[name].vintage for name in study.design_variables}
    return [name for name, vintage in vintages.items() if vintage and vintage.year >= pathway.adapts_from]


def unadapted(study: Study, command: str) -> list[str]:
    """The warning of a command that builds the same in all scenarios, if the study would let them differ."""
    if not adaptive_vintages(study):
        return []
    return [
        f"pathway.adapts_from: {command} builds the same vintages in every scenario. Only optimise finds those of "
        "each. For one future alone, give --scenario NAME."
    ]


def without_adaptation(study: Study) -> Study:
    """With all vintages shared by its scenarios."""
    if not adaptive_vintages(study):
        return study
    assert study.spec.pathway is not None
    pathway = study.spec.pathway.model_copy(update={"adapts_from": None})
    return replace(study, spec=study.spec.model_copy(update={"pathway": pathway}))


def own_names(study: Study, scenario: str) -> dict[str, str]:
    """The name that `with_own_vintages` gives each adaptive vintage in this scenario."""
    return {name: f"{name} in {scenario}" for name in adaptive_vintages(study)}


def with_own_vintages(study: Study) -> Study:
    """A study with the same optimum and the same order of cases, whose scenarios share all sizes."""
    if not adaptive_vintages(study):
        return study
    scenarios, components = {}, {}
    for name, scenario in study.scenarios.items():
        rename = partial(renamed_spec, names=own_names(study, name))
        scenarios[name] = scenario.changed(rename)
        components |= rename(study.spec).components
    spec = renamed_spec(without_adaptation(study).spec, own_names(study, next(iter(scenarios))))
    spec = spec.model_copy(update={"components": components, "designs": {}, "baseline": None})
    return replace(study, spec=spec, scenarios=scenarios, periods={})
