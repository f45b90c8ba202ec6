"""`exerfront run`: the campaign."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ...design.campaigns.runner import default_folder, run
from ...kpis.custom import load_functions
from ..options import KpisOption, ScenarioOption, StudyArgument, open_study
from ..progress import print_outputs, stoppable, watching


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def command(
    study: StudyArgument,
    out: Annotated[Path | None, _option("DIR", "The campaign's folder. Default: runs/campaigns/STUDY.")] = None,
    evaluations: Annotated[int | None, _option("N", "How many designs to try. A higher N extends.")] = None,
    workers: Annotated[int | None, _option("N", "Processes; 0 for this one alone. Default: one for each core.")] = None,
    seed: Annotated[int | None, _option("N", "The same seed gives the same front.")] = None,
    verify: Annotated[int | None, _option("N", "How many designs of the front to verify.")] = None,
    minutes: Annotated[float | None, _option("M", "End this run after about M minutes.")] = None,
    tolerance: Annotated[float | None, _option("T", "End once the hypervolume grows by less than this share.")] = None,
    typical_days: Annotated[int | None, _option("N", "Clusters of days to screen on; 0 for full resolution.")] = None,
    gap: Annotated[float | None, _option("G", "The relative gap to prove.")] = None,
    start_from: Annotated[Path | None, _option("DIR", "Begin with the front of an earlier campaign.")] = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Use the workers of a Dask scheduler.")] = None,
    kpis: KpisOption = None,
    scenario: ScenarioOption = None,
) -> None:
    """Search the Pareto front. The same command again goes on where it stopped."""
    folder = out or default_folder(study, scenario)
    with stoppable(folder):
        loaded, functions = open_study(study, scenario), kpis and load_functions(kpis)
        with watching() as progress:
            campaign = run(
                loaded,
                folder,
                workers=workers,
                scheduler=scheduler,
                start_from=start_from,
                kpis=functions,
                progress=progress,
                evaluations=evaluations,
                seed=seed,
                verify=verify,
                minutes=minutes,
                tolerance=tolerance,
                typical_days=typical_days,
                gap=gap,
            )
    print_outputs(campaign)
