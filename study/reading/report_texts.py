"""The section `report` of a study by itself, without the time that reading its series takes."""

from pathlib import Path

from ..core.errors import InputError
from ..core.spec import ReportTexts
from .bundled import find_study
from .document import read_document
from .logo import read_logo


def report_texts(source: str | Path) -> ReportTexts:
    draft, _ = read_document(find_study(source))
    read_logo(draft)
    texts = draft.parse(ReportTexts, draft.data.get("report") or {}, ("report",))
    if draft.problems or texts is None:
        raise InputError(draft.problems)
    return texts
