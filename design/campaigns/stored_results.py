"""A campaign's designs with their operation: read from the archive, or else operated once and kept there."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from ...dispatch.model.operation import Steering
from ...kpis.result import Result
from ...study import InputError, Study
from ...study.core.search_settings import SearchSettings
from ..archive.baseline_tables import checksum
from ..archive.database import Archive
from ..archive.operation_table import packed, unpacked
from ..archive.records import seconds_for_a_solve
from ..evaluation import KpiFunctions, evaluate, operate_baseline, result_of
from ..search.space import point_of, prices_of, sizes_of


class StoredResults:
    """The part of a `Campaign` that hands out operations."""

    def __init__(self, folder: Path, functions: KpiFunctions | None = None) -> None:
        self.folder = folder
        self._functions = functions
        with closing(Archive(folder)) as archive, archive.transaction(write=False):
            self._started = archive.get("started")
            self.study: Study = archive.study()
            self._settings = SearchSettings.model_validate(archive.get("settings"))
            self._own_gaps = {int(number): gap for number, gap in archive.state().polishing.own_gaps}

    def result(self, id: int, kpis: KpiFunctions | None = None) -> Result:
        """A design with its operation at full resolution.

        That of a published design is in the archive. Any other is operated now, and kept where the archive can be
        written.

        Args:
            id: The design's, as in `front` or `designs`.
            kpis: The functions of own KPIs to score as well.
        """
        with self._reading() as archive:
            last = archive.last_id()
            if not 1 <= id <= last or id != math.floor(id):
                raise InputError(f"{self.folder}: there is no design {id}. Choose from 1 to {last}.")
            point = archive.point(int(id))
        sizes = dict(zip(self.study.design_variables, sizes_of(point).tolist(), strict=True))
        co2_price, exergy_price = prices_of(point).tolist()
        gap = self._asked_gap(int(id))
        functions = kpis or self._functions

        def operate() -> Result:
            return evaluate(self.study, sizes, co2_price=co2_price, exergy_price=exergy_price, gap=gap, kpis=functions)

        return self._read_or(self.study, operate, point.tolist(), sizes, gap, functions)

    def baseline_result(self) -> Result | None:
        """The study's `baseline`, operated once like any design. None where the study has none."""
        study = self.study.for_baseline
        if study.spec.baseline is None:
            return None
        named = study.spec.designs[study.spec.baseline]
        gap = self._settings.gap
        # A named design may also set sizes that are no design variables.
        point = point_of(study.all_sizes(named.sizes).values(), (named.co2_price, named.exergy_price)).tolist()
        if self.study.baseline_study is not None:
            point.insert(0, checksum(study))
        time_limit = seconds_for_a_solve(study, self._settings)
        return self._read_or(study, lambda: operate_baseline(study, gap, time_limit), point, named.sizes, gap, None)

    @property
    def stored_ids(self) -> list[int]:
        """The designs for which `result` solves nothing."""
        with self._reading() as archive:
            return [number for number, gap in archive.operations.designs() if gap == self._asked_gap(number)]

    def attach(self, name: str, id: int, value: object) -> None:
        """Keeps figures of a design in the archive, under a name. They must be fit for JSON."""
        with closing(Archive(self.folder, write=True)) as archive, archive.transaction():
            self._check_same_campaign(archive)
            archive.operations.attach(name, int(id), value)

    def attached(self, name: str) -> dict[int, Any]:
        """What was attached under this name, by design."""
        with self._reading() as archive:
            return archive.operations.attached(name)

    def _asked_gap(self, number: int) -> float:
        return self._own_gaps.get(number, self._settings.gap)

    def _read_or(
        self,
        study: Study,
        operate: Callable[[], Result],
        point: Sequence[float],
        sizes: Mapping[str, float],
        gap: float,
        functions: KpiFunctions | None,
    ) -> Result:
        with self._reading() as archive:
            stored = archive.operations.get(point, gap)
        if stored:
            found = unpacked(stored, study, sizes, Steering.priced(*point[-2:]))
            return result_of(found, functions)
        result = operate()
        operations = packed(point, gap, result.gap, [case.operation for case in result.cases])
        with suppress(OSError), closing(Archive(self.folder, write=True)) as archive, archive.transaction():
            self._check_same_campaign(archive)
            archive.operations.add(operations)
        return result

    @contextmanager
    def _reading(self) -> Iterator[Archive]:
        with closing(Archive(self.folder)) as archive, archive.transaction(write=False):
            self._check_same_campaign(archive)
            yield archive

    def _check_same_campaign(self, archive: Archive) -> None:
        """Or an operation of the study that was opened would be stored for a design of another."""
        if archive.get("started") != self._started:
            raise InputError(f"{self.folder}: another campaign has begun here since this was opened. Open it again.")
