"""A campaign's results, read from its folder."""

import math
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...study.core.kpi_table import SHARE_KPIS
from ...study.notebook import display_html, study_notes, with_units
from ..archive.case_days import CaseDays
from ..archive.database import FILE, HISTORY, Archive, Row
from ..archive.lock import is_running
from ..archive.state import State
from ..evaluation import KpiFunctions
from ..front.concepts import concepts_of
from ..front.preferences import preferred
from ..front.price_curve import knee, price_curve
from ..search.pareto import ends, minimised, non_dominated
from ..search.polishing import bounded_kpis, enclosed
from ..search.sandwich import band_width
from .case_results import by_period, by_scenario
from .changes import corrected_rules
from .stored_results import StoredResults

_QUANTILES = ("median", "p95", "max")


def open_campaign(folder: str | Path) -> "Campaign":
    """Reads a campaign, finished or running. It needs nothing but the folder.

    Only `result`, `baseline_result` and `attach` write to it, and they only add.

    Args:
        folder: What `run` wrote, or the archive.sqlite in it.
    """
    path = Path(folder)
    return Campaign(path.parent if path.name == FILE else path)


class Campaign(StoredResults):
    """Each table is read when it is first asked for. Open a running campaign again to see what is new."""

    def __init__(self, folder: Path, functions: KpiFunctions | None = None) -> None:
        super().__init__(folder, functions)
        with self._reading() as archive:
            self._columns = archive.get("columns")
            state = archive.state()
            self._bounds = state.polishing.bounds
            self._published = state.polishing.published
            self.info: dict[str, Any] = _info(archive, state, folder)
            """Settings, versions, counts, warnings, and the state: running, interrupted or finished."""
            self.info["warnings"] = corrected_rules(self.study.spec, archive.first_format())
        self.objectives = list(self.study.spec.objectives)
        self._kpis: list[str] = self._columns["k"]

    def __repr__(self) -> str:
        return f"<Campaign {self.study.name!r} in {self.folder}: {self.info['evaluations']:,} designs>"

    def _repr_html_(self) -> str:
        counts = f"{self.info['evaluations']:,} designs tried, {len(self.front):,} on the front"
        best = with_units(self.best.astype(object).T, self.study).rename_axis(columns=None)
        return display_html(
            f"Campaign of {self.study.name}, {self.info['state']}: {counts}",
            {} if self.front.empty else {"The best design for each objective, and the compromise": best},
            [*self.info["warnings"], *study_notes(self.study)],
        )

    @cached_property
    def front(self) -> pd.DataFrame:
        """What front.csv holds, best in the first objective first: the polished designs that no other matches.

        Before they are polished, it is the verified designs that no other dominates.
        """
        with self._reading() as archive:
            ids, kpis = archive.feasible("full", len(self._kpis))
            values = minimised(self.study, kpis)
            kept = non_dominated(values) if self._published is None else np.flatnonzero(np.isin(ids, self._published))
            kept = kept[np.lexsort(values[kept].T[::-1])]
            outcomes = [archive.outcome(int(number), "full") for number in ids[kept]]
            rows = [[*outcome.kpis, *archive.point(outcome.id), outcome.gap] for outcome in outcomes if outcome]
        columns = pd.Index([*self._kpis, *self._columns["x"], "gap"])
        return pd.DataFrame(rows, pd.Index(ids[kept], name="id"), columns, dtype=float)

    @cached_property
    def best(self) -> pd.DataFrame:
        """The front's best design for each objective, and the compromise by the study's weights and aspirations."""
        if self.front.empty:
            return self.front.reset_index()
        values = minimised(self.study, self.front[self._kpis].to_numpy())
        rows = self.front.iloc[[*ends(values), preferred(self.study, self.front).position]].reset_index()
        return rows.set_axis(pd.Index([*self.objectives, "compromise"], name="best"))

    @cached_property
    def choices(self) -> pd.DataFrame:
        """The rows of `best` and the `knee`: `id`, `plants`, and `change.KPI` against the front's cheapest design."""
        front, ids = self.front, self.best["id"].to_dict()
        if (bend := knee(self.exergy_price_curve)) is not None:
            ids.setdefault("knee", bend)
        rows = front.loc[list(ids.values())]
        change = rows[self._kpis] - front.sort_values("cost")[self._kpis].to_numpy()[:1]
        sizes = rows[[f"size.{name}" for name in self.study.design_variables]].to_numpy().tolist()
        plants = [
            len(self.study.built_plants(dict(zip(self.study.design_variables, row, strict=True)))) for row in sizes
        ]
        table = change.add_prefix("change.").reset_index().set_axis(pd.Index(list(ids), name="choice"))
        table.insert(1, "plants", np.array(plants, int))
        return table

    @cached_property
    def exergy_price_curve(self) -> pd.DataFrame:
        """From the cheapest design on, by id: CExC `saved`, `extra_cost`, `marginal_price` and `average_price`."""
        return price_curve(self.front)

    @cached_property
    def concepts(self) -> pd.DataFrame:
        """The front, grouped by what is built. By name: their `plants`, a typical design's `id`, and all `ids`."""
        return concepts_of(self.study, self.front, self.supply)

    @cached_property
    def bounds(self) -> pd.DataFrame:
        """In each row, weights of the linear objectives and a `bound` that no design's weighted sum is below."""
        return pd.DataFrame(self._bounds, columns=pd.Index([*bounded_kpis(self.study), "bound"]), dtype=float)

    @cached_property
    def proven_distance(self) -> float | None:
        """The share of its range by which the front may at most fall short in these objectives. None without proof."""
        if self.bounds.empty or self.front.empty:
            return None
        weights = self.bounds.drop(columns="bound").to_numpy()
        width = band_width(enclosed(self.study, self.front), weights, self.bounds["bound"].to_numpy())
        return width if math.isfinite(width) else None

    @cached_property
    def designs(self) -> pd.DataFrame:
        """Every design, at the highest fidelity that it has. `screened.KPI` is the estimate for a verified one."""
        front, kpis = self.front, self._kpis
        with self._reading() as archive:
            names = ["id", "key", "generation", "origin", *self._columns["x"]]
            points = _table(archive.design_rows(), names)
            # Users' KPIs may be called anything, so they get their names last.
            names = ["id", "fidelity", "status", "failure", "gap", *range(len(kpis))]
            outcomes = _table(archive.outcome_rows(len(kpis)), names)
        repeated, numbers = outcomes.index.duplicated(), outcomes[list(range(len(kpis)))].astype(float)
        best = outcomes.loc[~repeated].sort_index()
        parts = [
            numbers.loc[~repeated].set_axis(kpis, axis=1),
            points[self._columns["x"]].astype(float),
            best[["fidelity", "status", "failure", "gap"]].astype({"gap": float}),
            points[["generation", "origin"]],
            pd.DataFrame({"on_front": best.index.isin(front.index)}, best.index),
            numbers.loc[repeated].set_axis([f"screened.{name}" for name in kpis], axis=1),
        ]
        return pd.concat([part.reindex(best.index) for part in parts], axis=1)

    @cached_property
    def supply(self) -> pd.DataFrame:
        """The yearly energy that each plant supplies, for each design with an operation. Columns: carrier, plant."""
        with self._reading() as archive:
            ids, energies = archive.supplies(len(self._columns["supply"]))
        columns = pd.MultiIndex.from_tuples(list(map(tuple, self._columns["supply"])), names=["carrier", "plant"])
        return pd.DataFrame(energies, pd.Index(ids, name="id", dtype=int), columns)

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """Under uncertainty, each verified design's KPIs, `gap` and `failure`, by `id` and `scenario`. Else empty."""
        with self._reading() as archive:
            return by_scenario(self.study, archive.case_rows())

    @cached_property
    def periods(self) -> pd.DataFrame:
        """On a pathway, the KPIs of each verified design that has an operation, by `id` and `period`. Else empty."""
        with self._reading() as archive:
            return by_period(self.study, archive.case_rows())

    @cached_property
    def history(self) -> pd.DataFrame:
        """The search's progress by generation. Front size and hypervolume are those of the screened front."""
        with self._reading() as archive:
            return _table(archive.history_rows(), list(HISTORY))

    @cached_property
    def screening_error(self) -> pd.DataFrame:
        """How far screening was off on the front, by KPI: a share of the true value, or for shares the difference.

        The `corrected_` columns are for what the search expected of each design just before it was verified.
        """
        front, rows = self.front if self.info["typical_days"] else self.front.iloc[:0], {}
        unknown = [math.nan] * len(self._kpis)
        with self._reading() as archive:
            screened = [archive.outcome(int(number), "screened") for number in front.index]
            raw = [(outcome and outcome.kpis) or unknown for outcome in screened]
            expected = [archive.estimate(int(number)) or unknown for number in front.index]
        estimates = np.array([raw, expected], float).reshape(2, len(front), len(self._kpis))
        for at, name in enumerate(self._kpis):
            true, relative = np.asarray(front[name]), name not in SHARE_KPIS
            scale = np.where(true != 0, np.abs(true), 1.0) if relative else 1.0
            errors = np.abs(estimates[:, :, at] - true) / scale
            if count := int((known := np.isfinite(errors).all(axis=0)).sum()):
                raw, corrected = np.quantile(errors[:, known], [0.5, 0.95, 1.0], axis=1).T
                rows[name] = (count, *raw, relative, *corrected)
        columns = ["designs", *_QUANTILES, "relative", *(f"corrected_{name}" for name in _QUANTILES)]
        return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="kpi"), pd.Index(columns))


def _table(rows: list[Row], names: list[Any]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=pd.Index(names)).set_index(names[0])


def _info(archive: Archive, state: State, folder: Path) -> dict[str, Any]:
    settings, days, exact = map(archive.get, ("settings", "days", "exact"))
    polishing, objectives = state.polishing, archive.get("spec")["objectives"]
    is_cut_short = state.early is not None
    return {
        "format": archive.format(),
        "state": "finished" if state.finished or is_cut_short else "running" if is_running(folder) else "interrupted",
        "ended": "time" if is_cut_short else state.ended,
        "started": archive.get("started"),
        "seconds": state.seconds,
        "evaluations": state.search.evaluated + (state.early or 0),
        "target": settings["evaluations"],
        "verified": archive.count_verified() if is_cut_short else state.verification.verified,
        "candidates_feasible": 1 - state.verification.refuted / state.verification.verified
        if days and state.verification.verified
        else None,
        "typical_days": CaseDays.from_stored(days).count(state.verification.extra_days) if days else None,
        "added_days": state.verification.extra_days,
        "distance_from_exact": exact["distance"] if exact and exact["evaluations"] == state.search.evaluated else None,
        "polished": polishing.added,
        "tolerances": dict(zip(objectives, polishing.tolerances, strict=False)) if polishing.published else None,
        "worker_seconds": state.worker_seconds,
        "seed": settings["seed"],
        "gap": settings["gap"],
        "settings": settings,
        "versions": archive.get("versions"),
    }
