"""What the app notes in a campaign's folder, so that the server and the campaign's process need no other link."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from ...study.core.base import Language
from ...study.saving import write_file

RECORD = "app-run.json"
LOCK = "app.flock"
"""Held by the campaign's process for as long as it lives."""
STOP = "app.stop"
"""The process ends once this file is there. A process id could belong to another program after a restart."""
LOG = "app.log"


class Effort(BaseModel):
    """The only settings that a page may give. What is left out comes from the study."""

    evaluations: Annotated[int, Field(gt=0)] | None = None
    minutes: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    workers: Annotated[int, Field(ge=0, le=512)] | None = None


class Failure(BaseModel):
    message: str
    is_infeasible: bool = False
    culprits: list[str] = []


class RunRecord(BaseModel):
    study: str | None = None
    """Its path in the workspace. None for a campaign that a command began."""
    name: str = ""
    scenario: str | None = None
    language: Language = "en"
    effort: Effort = Effort()
    started: str = ""
    progress: dict[str, Any] | None = None
    failure: Failure | None = None

    @classmethod
    def read(cls, folder: Path) -> "RunRecord":
        try:
            return cls.model_validate_json((folder / RECORD).read_bytes())
        except (OSError, ValidationError):
            return cls()

    def write(self, folder: Path) -> None:
        write_file(folder / RECORD, self.model_dump_json(indent=1))
