"""`exerfront optimise`: sizes and operation together, for one KPI."""

from ...design.optimum import optimise
from ...dispatch.model.operation import DEFAULT_GAP
from ...kpis.custom import load_functions
from .. import options
from ..result_tables import show_result
from ..terminal import ending_on_interrupt, showing_progress


def command(
    study: options.StudyArgument,
    minimise: options.MinimiseOption,
    limit: options.LimitOption = None,
    gap: options.GapOption = DEFAULT_GAP,
    time_limit: options.TimeLimitOption = None,
    workers: options.WorkersOption = None,
    scenario: options.ScenarioOption = None,
    kpis: options.KpisOption = None,
    details: options.DetailsOption = False,
    report: options.ReportOption = None,
    tables: options.TablesOption = None,
    paper: options.PaperOption = None,
    language: options.LanguageOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find the sizes and the operation that minimise one KPI."""
    files = options.Files(report, tables, paper, language)
    with ending_on_interrupt(), showing_progress():
        result = optimise(
            options.open_study(study, scenario),
            minimise,
            limits=options.named_numbers("--limit", limit),
            gap=gap,
            time_limit=time_limit,
            kpis=load_functions(kpis) if kpis else None,
            workers=workers,
        )
    show_result(result, gap=gap, time_limit=time_limit, as_json=as_json, details=details, files=files)
