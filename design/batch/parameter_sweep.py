"""One table from a study solved for many values of its parameters."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.case_means import mean_of
from ...kpis.comparison import own_sizes
from ...kpis.exergy import exergy_accounts
from ...study import InputError, Study
from ...study.load import StudyFile
from ..evaluation import KpiFunctions
from .batch_pool import BatchPool
from .cases import Case, failure_status, load_variant, named_design, scenarios_to_load, study_for, usual_scenarios

_MOST_CASES = 10_000


def sweep(
    study: str | Path,
    parameters: Mapping[str, Iterable[Any]] | None = None,
    *,
    scenarios: Sequence[str] = (),
    minimise: str = "cost",
    design: str | Sequence[str] | None = None,
    limits: Mapping[str, float] | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    kpis: KpiFunctions | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """A row for each combination of the scenarios and of the values of `parameters`.

    With neither, a row for each of the study's scenarios. A case with no solution keeps its row, with the reason in
    `note`. Where the study has `limits`, `keeps_limits` says whether the row's design does, and `note` how it does not.

    Args:
        study: The study's file, its folder, or the name of a bundled study.
        parameters: For each dotted key, its values, or its changes such as `+50%`.
        scenarios: Their names. `base` is the study as it stands.
        minimise: The KPI whose optimum each row is.
        design: A design that the study names, or several, to be operated in place of an optimum.
        limits: On KPIs, as for `optimise`.
        gap: The relative gap to prove for each case.
        time_limit: Seconds for each case.
        kpis: The functions of the study's own KPIs, by name.
        workers: How many cases are solved at a time. By default one for each core.
        progress: Is told how many cases are done, and of how many.

    Raises:
        InputError: For bad input, before anything is solved.
    """
    if isinstance(study, Study):
        raise InputError("a sweep changes the study's file as it is read. Give the path or the name, not a Study.")
    designs = list(dict.fromkeys([design] if isinstance(design, str) else design or ()))
    if designs and limits:
        raise InputError("limits bind an optimum, so they do not go with a design. Drop one.")
    file, heads, cases = StudyFile(study), [], []
    points = _points(file, parameters or {}, [scenarios] if isinstance(scenarios, str) else scenarios, len(designs))
    for shown, scenario, overrides in points:
        variant = load_variant(file, scenario, overrides, shown)
        for name in designs or [None]:
            own = study_for(variant, name)
            chosen = None if name is None else named_design(own, name)
            heads.append(shown | ({"design": name} if len(designs) > 1 else {}))
            cases.append(Case(own, minimise, chosen, gap, limits or {}, time_limit, kpis))
    rows = []
    with BatchPool(workers) as pool:
        for head, row in zip(heads, pool.map(_row, cases), strict=True):
            if isinstance(row, Exception):
                row = {"status": failure_status(row), "note": " ".join(str(row).splitlines())}
            rows.append(head | row)
            if progress:
                progress(len(rows), len(cases))
    table = pd.DataFrame(rows)
    return table.reindex(columns=sorted(table.columns, key=lambda name: _rank(str(name), heads[0])))


def _points(
    file: StudyFile, parameters: Mapping[str, Iterable[Any]], scenarios: Sequence[str], designs: int
) -> list[tuple[dict[str, Any], str | None, dict[str, Any]]]:
    """For each variant of the study: the first cells of its rows, its scenario and its overrides."""
    values = {}
    for key, given in parameters.items():
        values[key] = [] if isinstance(given, str | Mapping) or not isinstance(given, Iterable) else list(given)
        if not values[key]:
            raise InputError(f"{key}: has no list of values. Give one or more.")
    if not (scenarios or values):
        study = file.load()
        scenarios = list(study.scenarios) or usual_scenarios(study)
        if not scenarios and designs < 2:
            raise InputError("there is nothing to sweep. Vary a parameter, or give the study scenarios.")
    chosen = list(dict.fromkeys(scenarios)) or [None]
    if (count := len(chosen) * math.prod(map(len, values.values())) * max(designs, 1)) > _MOST_CASES:
        raise InputError(f"the sweep has {count:,} cases, and {_MOST_CASES:,} is the most. Give fewer values.")
    grid = [dict(zip(values, combination, strict=True)) for combination in product(*values.values())]
    loaded = scenarios_to_load(file, scenarios)
    return [
        (({"scenario": name} if scenarios else {}) | point, name and loaded[name], point)
        for name in chosen
        for point in grid
    ]


def _row(case: Case) -> dict[str, Any]:
    result, spec = case.solve(), case.study.spec
    broken = result.broken_limits
    warnings = [text for each in result.cases for text in exergy_accounts(each).warnings]
    has_limits = spec.limits or case.study.period_limits
    return {
        "status": "feasible",
        **({"keeps_limits": not broken} if has_limits else {}),
        **result.kpis.to_dict(),
        "gap": math.nan if result.gap is None else result.gap,
        **own_sizes(result).add_prefix("size.").to_dict(),
        **mean_of(result, lambda each: exergy_accounts(each).totals).drop("cexc").add_prefix("exergy.").to_dict(),
        "note": " ".join(dict.fromkeys((*broken, *case.study.warnings, *warnings))),
    } | ({"yearly_scale": spec.time.yearly_scale} if spec.time.is_short else {})


def _rank(column: str, shown: Mapping[str, Any]) -> int:
    """Keeps like columns together where the rows do not all have the same."""
    kind = "" if column in shown else column.partition(".")[0]
    return {"gap": 1, "size": 2, "exergy": 3, "note": 4, "yearly_scale": 5}.get(kind, 0)
