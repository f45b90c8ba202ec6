"""What a page can ask about campaigns and their results. Each public method is an internal route."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, cast

from ...design.search import moead
from ...report.drawing.language import spoken
from ...study import InputError
from ...study.core.base import Language
from ..editing import study_text
from ..editing.checker import Checker
from ..running import documents, front_view, trials
from ..running.documents import Kind, Sides
from ..running.engine_process import EngineProcess
from ..running.run_record import Effort, RunRecord
from ..running.runs import Runs
from ..running.trials import Trial
from ..workspace import Workspace


class RunActions:
    def __init__(self, workspace: Workspace, checker: Checker, solving: EngineProcess, writing: EngineProcess) -> None:
        self._workspace = workspace
        self._checker = checker
        self._runs = Runs(workspace)
        # Two processes, so that trying a design never waits for a paper.
        self._solving = solving
        self._writing = writing

    def runs(self) -> list[dict[str, Any]]:
        return self._runs.listed()

    def start(self, study: str, scenario: str | None, effort: Effort) -> str:
        """Runs the study as it is saved."""
        moead.load_pygmo()  # it says how to install it
        file = self._workspace.study(study)
        loaded = self._checker.load(file, study_text.open_text(self._workspace, file)["text"], scenario)
        if loaded.spec.kpis:
            raise InputError(
                "This study has KPIs of its own, and the app runs no Python code of a study's. "
                "Start it with `exerfront run STUDY --kpis FILE.py`. The app then shows that run."
            )
        record = RunRecord(study=study, name=loaded.name, scenario=scenario, language=_language(), effort=effort)
        return self._runs.start(file, record)

    def resume(self, run: str, effort: Effort) -> None:
        self._runs.resume(run, effort, _language())

    def stop(self, run: str) -> None:
        self._runs.stop(run)

    def front(self, run: str) -> dict[str, Any]:
        return front_view.growing_front(self._workspace.campaign(run))

    def choices(self, run: str) -> dict[str, Any]:
        return front_view.choices_of(self._workspace.campaign(run))

    def warm_up(self, run: str) -> None:
        self._solving.call(trials.warm_up, self._workspace, run)

    def design(self, run: str, design: int) -> dict[str, Any]:
        return self._solving.call(trials.design_of, self._workspace, run, design)

    def trial(self, trial: Trial) -> dict[str, Any]:
        return self._solving.call(trials.try_design, self._workspace, trial)

    def replay(self, trial: Trial, control: Literal["forecast", "rules"]) -> dict[str, Any]:
        return self._solving.call(trials.replay_design, self._workspace, trial, control)

    def cancel(self, task: Literal["solving", "writing"]) -> None:
        (self._solving if task == "solving" else self._writing).cancel()

    def page(self, run: str) -> str:
        page = documents.cached_page(self._workspace, run, spoken())
        if not page.exists():
            page = self._writing.call(documents.campaign_page, self._workspace, run, spoken())
        return page.name

    def compare(self, sides: Sides) -> str:
        return self._writing.call(documents.comparison_page, self._workspace, sides, spoken()).name

    def save_run(self, kind: Kind, run: str) -> str:
        return self._saved(documents.save_campaign, run, kind)

    def save_trial(self, kind: Kind, trial: Trial, title: str) -> str:
        return self._saved(documents.save_trial, trial, title, kind)

    def save_comparison(self, kind: Kind, sides: Sides) -> str:
        return self._saved(documents.save_comparison, sides, kind)

    def _saved(self, write: Callable[..., Path], *arguments: Any) -> str:
        return self._workspace.name_of(self._writing.call(write, self._workspace, *arguments, spoken()))


def _language() -> Language:
    return cast(Language, spoken())
