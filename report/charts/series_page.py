"""The page of `check --report`: each series by day and hour, with how it was read."""

from base64 import b64encode
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from ...study import Study
from ...study.checks.overview import series_overview
from ...study.saving import write_file
from .series_charts import carpet_plot


def write_series_page(study: Study, warnings: Sequence[str], file: Path) -> Path:
    from jinja2 import Environment

    origins, series = study.spec.annotations.get("series", {}), []
    for name, row in series_overview(study).to_dict("index").items():
        filled = origins[str(name)].get("filled", [])
        image = b64encode(carpet_plot(study, str(name), row["unit"] or "", filled)).decode()
        series.append({**row, "name": name, "image": image, "filled": bool(filled)})
    template = (files("exerfront.report") / "assets" / "series.html").read_text(encoding="utf-8")
    page = Environment(autoescape=True).from_string(template)
    tables = study.spec.annotations.get("tables", {})
    return write_file(file, page.render(name=study.name, warnings=warnings, series=series, tables=tables).encode())
