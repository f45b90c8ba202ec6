"""A change of the unit of power, for systems far from the sizes for which a solver's absolute tolerances are made."""

import math
from dataclasses import dataclass

import numpy as np

from ...study.core.components import Demand, Storage
from ..model.parameters import Design
from ..model.variables import Quantity
from .stencil import Stencil

# A tolerance of 1e-7 is too loose below the first, and drowns in rounding above the second.
_WELL_SCALED = 1.0, 1e5
_LARGEST_CONTENT = 1e8  # likewise, for a storage: it sums up flows, so it drowns first
_AIM = 100.0
COUNTS = ("on", "start", "direction")


def power_unit(design: Design) -> float:
    """What the solver counts as 1, in the study's unit. It is a power of two, so that no digit is lost."""
    demands = [design.demand(part) for part in design.study.spec.components.values() if isinstance(part, Demand)]
    sizes = [peak for demand in demands if (peak := float(np.max(demand))) > 0]
    sizes = sizes or [size for name in design.sizes if (size := design.capacity(name)) > 0] or [_AIM]
    middle = math.sqrt(min(sizes) * max(sizes))
    stores = [name for name, plant in design.study.plants.items() if isinstance(plant, Storage)]
    largest = design.study.all_sizes({name: size.max for name, size in design.study.design_variables.items()})
    holds_much = any(max(design.capacity(name), largest[name]) > _LARGEST_CONTENT for name in stores)
    is_well_scaled = _WELL_SCALED[0] <= middle <= (_AIM if holds_much else _WELL_SCALED[1])
    return 1.0 if is_well_scaled else 2.0 ** round(math.log2(middle / _AIM))


@dataclass(frozen=True)
class Scaling:
    unit: float = 1.0
    counts: frozenset[Quantity] = frozenset()
    """What is no power or energy, and stays as it is."""

    def of(self, quantity: Quantity) -> float:
        return 1.0 if quantity in self.counts else self.unit


def rescale(stencil: Stencil, unit: float) -> Scaling:
    """Counts all but binaries and starts in `unit`, and divides the objective and the rows that hold them by it."""
    if unit == 1:
        return Scaling()
    stencil.constant /= unit
    counts = frozenset(q for q, column in stencil.columns.items() if column.binary or q.kind in COUNTS)
    for quantity, column in stencil.columns.items():
        if quantity in counts:
            column.cost = column.cost / unit
        else:
            column.lower, column.upper = column.lower / unit, column.upper / unit
    for row in stencil.rows.values():
        if any(term.quantity not in counts for term in row.terms):
            row.terms = {t: factor / unit if t.quantity in counts else factor for t, factor in row.terms.items()}
            row.lower, row.upper = row.lower / unit, row.upper / unit
    return Scaling(unit, counts)
