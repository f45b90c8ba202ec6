"""What has happened so far."""

import numpy as np

from ...study.core.values import Array
from ..model.variables import Quantity
from .site_model import SiteModel
from .step_table import StepTable


class Logbook:
    """The true state, in the columns and units of the table that holds the true series."""

    def __init__(self, site: SiteModel, table: StepTable) -> None:
        self.table = table
        self.now = 0
        """The next step to be operated."""
        self.peaks = np.zeros(len(table.peaks))
        self.used = np.zeros(len(site.outlook.limits))
        """Of each yearly limit."""
        # The model itself holds the start state, so the steps before the horizon are empty.
        self._lines = np.zeros((table.reach + table.steps, table.width))
        self._uses = np.array([table.column[each.limit.use] for each in site.outlook.limits], np.intp)
        scheduled = [each for each in table.column if each.kind == "on" and each._replace(kind="start") in table.column]
        scheduled = [each for each in scheduled if f"components.{each.name}.start" in table.row_keys]
        self._on = np.array([table.column[each] for each in scheduled], np.intp)
        self._starts = np.array([table.column[each._replace(kind="start")] for each in scheduled], np.intp)
        components = site.design.study.spec.components
        plants = [components.get(each.name) or components[each.name.rpartition("[")[0]] for each in scheduled]
        self._was_on = np.array([getattr(plant, "initially_on", False) for plant in plants], float)

    def past(self) -> Array:
        """The steps that the next one can look back at."""
        return self._lines[self.now : self.now + self.table.reach]

    def past_for(self, other: StepTable) -> Array:
        """The same in the columns of another table of the site, all of which keep the state."""
        past = np.zeros((other.reach, other.width))
        steps = min(other.reach, self.table.reach)
        for quantity, column in other.column.items():
            if quantity.per_step and quantity in self.table.column:
                past[other.reach - steps :, column] = self.past()[
                    self.table.reach - steps :, self.table.column[quantity]
                ]
        return past

    def enter(self, lines: Array) -> None:
        """Takes the next steps as done."""
        first = self.table.reach + self.now
        entered = self._lines[first : first + len(lines)]
        entered[:] = lines
        if len(self._on):
            # A start that costs nothing may be entered where none took place, and would then hold the unit on.
            on = np.round(lines[:, self._on])
            entered[:, self._on] = on
            entered[:, self._starts] = np.maximum(on - np.vstack([self._was_on, on[:-1]]), 0.0)
            self._was_on = on[-1]
        if len(self._uses):
            self.used += lines[:, self._uses].sum(axis=0)
        self.now += len(lines)

    def note_peaks(self, since: int) -> None:
        """Raises the peaks to what the steps from `since` on have drawn."""
        lines = self._lines[self.table.reach + since : self.table.reach + self.now]
        self.peaks = np.maximum(self.peaks, self.table.peaks_needed(since, lines))

    def values(self) -> dict[Quantity, Array]:
        self.note_peaks(0)
        return self.table.values(self._lines[self.table.reach :], self.peaks)
