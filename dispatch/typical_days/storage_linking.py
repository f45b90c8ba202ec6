"""Coupling the storages of typical days across the year.

Each typical day starts from a level of its own. What it adds to a storage is then added, for every day that it
stands for, to a chain of levels that runs through the real order of days (after Kotzur et al., 2018).

With k(d) the share of a content that day d does not lose, the level L at the start of a real day follows

    L(d + 1) = k(d) L(d) + end(d) - k(d) start(d)

where start and end are those of its typical day. Only every second or seventh L is a column, and bounded by the size.
A storage that is small beside its carrier's daily demand is not linked: it ends each day as it began.
"""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from ...study import Study
from ...study.core.components import Demand, Storage
from ..compiler.builder import ProgramBuilder
from ..compiler.indicators import Indices
from ..compiler.program import Layout, Program
from ..compiler.stencil import Lagged
from ..model.parameters import Design
from ..model.variables import Quantity
from .clustering import TypicalDays

_LINKED_STORAGE_DAYS = 2.0
"""A storage that holds this many days of demand is linked across days. Typical days are smoother than real ones, so a
link would credit a smaller one with more than it can do."""
_WEEKLY_STORAGE_DAYS = 10.0
"""Where all linked storages hold this many days, a week cannot fill them, so one level a week is enough."""


class InterDayStorage:
    def __init__(self, study: Study, days: TypicalDays) -> None:
        self._order, self._count = np.array(days.order), len(days.days)
        # A day that stands for itself alone starts from a level of the chain.
        self._lone = np.flatnonzero(np.bincount(self._order)[self._order] == 1)
        design, daily = Design.of(study, {}), defaultdict(float)
        for part in study.spec.components.values():
            if isinstance(part, Demand):
                daily[study.spec.buses[part.bus].carrier] += design.yearly(design.demand(part)) / 365
        self._daily_demand = {
            name: daily[study.spec.buses[part.bus].carrier]
            for name, part in study.spec.components.items()
            if isinstance(part, Storage)
        }

    def link(
        self, layout: Layout, program: Program, design: Design
    ) -> tuple[Program, dict[Hashable, tuple[Indices, Indices]]]:
        """In `program`, each typical day wraps round to itself. Also returns the columns and rows added, by name."""
        builder, added, levels = ProgramBuilder(program), {}, {}
        balances = {
            term.quantity: key
            for key, row in layout.stencil.rows.items()
            for term in row.terms
            if term.quantity.kind == "content" and term.lag
        }
        held = {q: design.capacity(q.name) / (self._daily_demand[q.name] or 1e-12) for q in balances}
        linked = [content for content in balances if held[content] >= _LINKED_STORAGE_DAYS]
        stride = 7 if all(held[content] >= _WEEKLY_STORAGE_DAYS for content in linked) else 2
        firsts = np.union1d(np.arange(0, len(self._order), stride), self._lone)
        for content in linked:
            added[content, stride] = self._chain(layout, builder, design, content, balances[content], firsts)
            levels[content] = added[content, stride][0]
        for key, row in layout.stencil.rows.items():
            # Rows on contents and sizes alone, such as a tank's shared volume, hold for the chain's levels too.
            stepwise = [term for term in row.terms if term.quantity.per_step]
            if not row.yearly and stepwise and all(not term.lag and term.quantity in levels for term in stepwise):
                rows = builder.rows(len(firsts) + self._count, np.min(row.lower), np.max(row.upper))
                added[key, stride] = np.empty(0, int), rows
                for term, factor in row.terms.items():
                    columns = levels[term.quantity] if term.quantity.per_step else layout.columns_of(term.quantity)
                    builder.add_entries(rows, columns, float(np.mean(factor)))
        return builder.program(), added

    def _chain(
        self, layout: Layout, builder: ProgramBuilder, design: Design, content: Quantity, balance: str, firsts: Indices
    ) -> tuple[Indices, Indices]:
        """`firsts` are the days at whose start the chain has a level."""
        order, per_day = self._order, layout.steps // self._count
        column, terms = layout.stencil.columns[content], layout.stencil.rows[balance].terms
        lower, upper = (np.full(len(firsts) + self._count, end) for end in (np.min(column.lower), np.max(column.upper)))
        spec = design.study.spec
        if not spec.time.cyclic:  # it may begin with less, since its size may still be free
            storage = spec.components[content.name]
            assert isinstance(storage, Storage)
            lower[0], upper[0] = 0.0, (storage.initial_level or 0.0) * design.capacity(content.name)
        columns = builder.columns(len(lower), lower, upper)
        level, start = columns[: len(firsts)], columns[len(firsts) :].copy()
        start[order[self._lone]] = level[np.searchsorted(firsts, self._lone)]
        end = layout.columns_of(content)[per_day - 1 :: per_day]

        before = np.broadcast_to(terms[Lagged(content, 1)], layout.steps)
        first_rows = layout.rows_of(balance)[::per_day]
        builder.add_entries(first_rows, start, before[::per_day])
        builder.add_entries(first_rows, end, -before[::per_day])

        kept = np.maximum((-before / terms[Lagged(content)]).reshape(self._count, per_day).prod(axis=1), 1e-12)[order]
        lost_by = np.cumsum(np.log(kept))
        span = np.searchsorted(firsts, np.arange(len(order)), "right") - 1
        left = np.exp(lost_by[np.append(firsts[1:], len(order)) - 1][span] - lost_by)  # of a day's end, at its span's
        rows = builder.rows(len(firsts), 0.0, 0.0)
        final = level[:1] if spec.time.cyclic else builder.columns(1, lower[-1], upper[-1])
        builder.add_entries(rows, np.append(level[1:], final), -1.0)
        builder.add_entries(rows, level, (left * kept)[firsts])
        builder.add_entries(rows[span], end[order], left)
        builder.add_entries(rows[span], start[order], -left * kept)
        return columns, rows
