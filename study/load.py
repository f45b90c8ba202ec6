"""From a file to a Study, stage by stage."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .bundled import find_study
from .document import read_document
from .draft import Draft
from .errors import InputError
from .exergy import resolve_exergy
from .fit import resolve_fits
from .places import expand_places
from .regulation import expand_regulation
from .scenarios import apply_scenario
from .schema import Spec
from .series import read_series
from .study import Study
from .technologies import expand_technologies
from .timeline import Time
from .units import Units


def load_study(
    source: str | Path, *, scenario: str | None = None, overrides: Mapping[str, Any] | None = None
) -> Study:
    """Reads a study file, a folder that holds `study.yaml`, or a bundled study by name.

    `overrides` maps dotted keys, such as `components.grid.price`, to new values. Raises InputError with every problem.
    """
    file = find_study(source)
    text = file.read_text()
    draft = read_document(file)
    apply_scenario(draft, scenario, overrides or {})
    draft.data.setdefault("name", file.parent.name if file.name == "study.yaml" else file.stem)
    draft.time = draft.parse(Time, draft.data.get("time"), ("time",))
    draft.units = draft.parse(Units, draft.data.get("units", {}), ("units",)) or Units()
    for stage in (read_series, expand_places, expand_technologies, expand_regulation, resolve_fits, resolve_exergy):
        stage(draft)
    spec = draft.parse(Spec, draft.data, ())
    if draft.problems or spec is None:
        raise InputError(dict.fromkeys(draft.problems))
    return Study(spec, draft.arrays, text, tuple(map(str, draft.warnings)))
