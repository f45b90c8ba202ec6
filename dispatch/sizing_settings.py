"""The part of `SolverSettings` that serves the search for the best sizes."""

import os
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SizingSettings:
    """Which method is taken, and how much effort it gets. Effort is counted in rounds and nodes, never in seconds."""

    workers: int | None = None
    """Threads for the blocks and the cases. By default, one for each core. It changes no result."""

    benders_from_rows: int = 8000
    """Size columns touch every step and make the simplex slow, but up to here it still beats Benders."""
    benders_from_days: int = 21
    """A shorter horizon gives too few blocks."""
    most_indicators: int = 1000
    """Up to this many on/off decisions in a case, branch and bound on sizes and operation together ends in seconds."""
    interior_point_rows: int = 8000
    """Sizes and yearly limits tie all days, which slows a cold simplex. Above this, an interior point is faster."""

    most_rounds: int = 8
    """Of solving, operating the sizes and refining the model. Later rounds seldom gain anything."""
    sliver_trials: int = 5
    """Enough to tell two small plants that are needed from those that are not."""
    typical_day_rounds: int = 4
    """With on/off decisions on a few days. Each round adds the days on which the last sizes failed."""
    most_curve_nodes: int = 60
    """For branch and bound on curves that steer the operation. One smooth curve takes about 15 for a gap of 0.5 %."""

    start_days: int = 8
    """Beside the extreme days. The year corrects the sizes, so they only have to pick the right mix of plants."""
    start_rounds: int = 3
    """Of reading the curves that steer the operation, on those days."""
    start_iterations: int = 100
    """In each round. A study of 18 sizes takes about 70."""

    most_iterations: int = 400
    """Of Benders decomposition. A safeguard: the bundled studies need a fraction of it."""
    iterations_per_trial: int = 8
    """For dropping slivers or breaking ties, from a solution that is nearly right."""
    cut_lifetime: int = 5
    """The iterations for which the master keeps a cut that it does not touch. It is recalled when it is broken."""
    trust_region: float = 0.25
    """How far a linking variable may move in one iteration, as a share of the largest of its kind."""

    @property
    def threads(self) -> int:
        return self.workers or os.cpu_count() or 1
