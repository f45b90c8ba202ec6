"""`sensitivity`: which inputs matter, for a design that stays as it is and for the optimum."""

import math
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, cast, get_args

import pandas as pd

from ...dispatch.model.operation import DEFAULT_GAP, InfeasibleError, SolverError
from ...kpis.comparison import Comparison
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.core.errors import unknown
from ...study.core.kpi_table import measure_of
from ...study.core.spec import NamedDesign
from ...study.load import StudyFile
from ...study.pathway.adaptation import unadapted, without_adaptation
from ..batch.batch_pool import BatchPool
from ..batch.cases import Case, load_variant, named_design
from ..evaluation import KpiFunctions
from .input_ranges import InputRange, usual_inputs
from .sampling import USUAL_SAMPLES, Method, sample_points
from .sensitivity_results import FIXED, OPTIMUM, PRICE, Sensitivity

_MOST_RUNS = 100_000


def sensitivity(
    study: str | Path,
    inputs: Mapping[str, Sequence[float | str]] | None = None,
    *,
    method: str = "tornado",
    minimise: str = "cost",
    price_of_exergy: bool = False,
    design: str | Mapping[str, float] | NamedDesign | None = None,
    resize: bool = True,
    samples: int | None = None,
    seed: int = 1,
    scenario: str | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    kpis: KpiFunctions | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sensitivity:
    """Varies inputs, and keeps two effects apart: on a `fixed design`, and on the `optimum`, which is sized anew.

    Args:
        study: The study's file, its folder, or the name of a bundled study.
        inputs: For each dotted key, the ends of its range: two numbers, or two changes such as `("-20%", "+50%")`.
            By default, the figures that make up the minimised KPI, each by 20 %.
        method: `tornado`, `morris` or `sobol`. The last two take the inputs as independent and uniform.
        minimise: The KPI that sizes and operation minimise.
        price_of_exergy: Looks at what each MWh costs that the CExC optimum saves against the cost optimum.
        design: The fixed design, by its name or its sizes. Nothing is then sized. By default, the study's optimum.
        resize: Whether the optimum is sized anew for each run.
        samples: Morris's trajectories, or Sobol's draws, which are a power of 2.
        seed: Of the samples and of the bootstrap.
        scenario: One of the study's, to apply first.
        gap: The relative gap to prove in each run.
        time_limit: Seconds for each solve.
        kpis: The functions of the study's own KPIs, by name.
        workers: How many runs are solved at a time. By default one for each core.
        progress: Is told how many runs are done, and of how many.

    Raises:
        InputError: For bad input.
        InfeasibleError: Where the study as it stands has no solution.
    """
    if isinstance(study, Study):
        raise InputError("a sensitivity analysis changes the study's file as it is read. Give the path, not a Study.")
    if price_of_exergy and (design is not None or minimise != "cost"):
        raise InputError("the price of exergy lies between two optima, so it takes no design and no KPI to minimise.")
    method, samples = _checked(method, samples, seed)
    file, pool = StudyFile(study), BatchPool(workers)
    loaded = file.load(scenario)
    base = Case(without_adaptation(loaded), minimise, None, gap, {}, time_limit, kpis)
    given = inputs or usual_inputs(file.data_in(scenario), "cexc" if price_of_exergy else measure_of(minimise).kpi)
    ranges = {key: InputRange.of(key, ends) for key, ends in given.items()}
    if samples * (len(ranges) + 2) > _MOST_RUNS:
        raise InputError(f"samples: {samples:,} would take more than {_MOST_RUNS:,} runs. Give fewer, or fewer inputs.")
    warnings = [*loaded.warnings, *unadapted(loaded, "sensitivity")]
    for key, span in ranges.items():
        warnings += [text for end in (0, 1) for text in load_variant(file, scenario, {key: span.at(end)}).warnings]

    cases = [base, replace(base, minimise="cexc")] if price_of_exergy else [base]
    if design is None:
        results = [case.solve() for case in cases]
        held = [replace(case, design=_sizes_of(result)) for case, result in zip(cases, results, strict=True)]
    else:
        held = [replace(base, design=_design(base.study, design))]
        results = [held[0].solve()]
        warnings += results[0].broken_limits
    subjects = {FIXED: held} | ({OPTIMUM: cases} if resize and design is None and base.study.design_variables else {})

    points, token = sample_points(method, len(ranges), samples, seed), uuid.uuid4().hex
    changes = [
        {key: span.at(at) for (key, span), at in zip(ranges.items(), point, strict=True) if not math.isnan(at)}
        for point in points
    ]
    runs, rows = [_Run(file.path, token, scenario, each, subjects) for each in changes], []
    with pool:
        for row in pool.map(_outputs_of, runs):
            rows.append({subject: {"note": str(row)} for subject in subjects} if isinstance(row, Exception) else row)
            if progress:
                progress(len(rows), len(runs))
    return Sensitivity(
        study=base.study,
        method=method,
        output=PRICE if price_of_exergy else minimise,
        inputs={key: (span.at(0), span.at(1)) for key, span in ranges.items()},
        base=pd.Series(_outputs(results), dtype=float),
        points=points,
        runs={subject: pd.DataFrame([row[subject] for row in rows]) for subject in subjects},
        seed=seed,
        notes=tuple(dict.fromkeys(warnings)),
    )


@dataclass(frozen=True)
class _Run:
    source: Path
    token: str
    """Of the analysis, so that a worker reads the files once for each."""
    scenario: str | None
    changes: Mapping[str, Any]
    subjects: Mapping[str, Sequence[Case]]

    @property
    def work(self) -> int:
        return sum(case.work for case in self.subjects[FIXED])


@lru_cache(maxsize=1)
def _opened(source: Path, token: str) -> StudyFile:
    return StudyFile(source)


def _outputs_of(run: _Run) -> dict[str, dict[str, Any]]:
    study = without_adaptation(load_variant(_opened(run.source, run.token), run.scenario, run.changes))
    outputs = {}
    for subject, cases in run.subjects.items():
        try:
            outputs[subject] = _outputs([replace(case, study=study).solve() for case in cases]) | {"note": ""}
        except (InfeasibleError, SolverError) as error:
            outputs[subject] = {"note": str(error).partition("\n")[0]}
    return outputs


def _outputs(results: Sequence[Result]) -> dict[str, float]:
    gap = {"gap": max((result.gap for result in results if result.gap is not None), default=math.nan)}
    if len(results) == 2:
        trade_off = Comparison({"cost": results[0], "cexc": results[1]}).trade_offs["cexc"].to_dict()
        cost = {"cost": results[0].kpis.to_dict()["cost"]}
        return {name: trade_off[name] for name in (PRICE, "extra_cost", "cexc_saved")} | cost | gap
    sizes = {f"size.{name}": size for name, size in _sizes_of(results[0]).sizes.items()}
    return results[0].kpis.to_dict() | sizes | gap


def _sizes_of(result: Result) -> NamedDesign:
    sizes = result.sizes.to_dict()
    return NamedDesign(sizes={name: sizes[name] for name in result.study.design_variables})


def _design(study: Study, given: str | Mapping[str, float] | NamedDesign) -> NamedDesign:
    if isinstance(given, str):
        return named_design(study, given)
    if isinstance(given, NamedDesign):
        return given
    study.all_sizes(given)  # names what is no size
    return NamedDesign(sizes=dict(given))


def _checked(method: str, samples: int | None, seed: int) -> tuple[Method, int]:
    if method not in get_args(Method):
        raise InputError(f"method: {unknown('method', method, get_args(Method))}")
    if seed < 0:
        raise InputError(f"seed: {seed} is below 0. Give 0 or more.")
    if method == "tornado" and samples is not None:
        raise InputError("samples: a tornado draws none. Drop them, or choose the method morris or sobol.")
    samples = USUAL_SAMPLES.get(method, 2) if samples is None else samples
    if samples < 2:
        raise InputError(f"samples: {samples} is too few for a confidence interval. Give 2 or more.")
    if method == "sobol" and samples & (samples - 1):
        raise InputError(f"samples: Sobol's draws are even only in a power of 2. Give {2 ** samples.bit_length()}.")
    return cast(Method, method), samples
