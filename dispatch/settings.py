"""What callers choose of the solver's work. It changes how long a solve takes, never what its gap proves.

The tuned numbers that no caller changes stand beside the code that they steer.
"""

from dataclasses import dataclass, field, replace

from .sizing_settings import SizingSettings


@dataclass(frozen=True, kw_only=True)
class SolverSettings:
    """Effort is counted in rounds and nodes, never in seconds, so that a result does not depend on a machine's load."""

    threads: int = 1
    """For the chains of blocks. It changes no result."""

    decompose_from_rows: int = 4000
    """Up to this many rows, the simplex on the whole horizon is fastest."""
    fewest_blocks: int = 4
    """With fewer, setting the blocks up costs more than it saves."""
    block_steps: int | None = None
    """The length of a block. By default it is whole weeks, or two days in a large system."""
    window_steps: int | None = None
    """The length of the windows that tighten the gap. By default they are days, and then pairs of days."""

    hull_units: int = 3
    """The units that the hull of the units' states takes in. Each doubles the states, and so the LP."""
    hull_effort: int = 1_000_000
    """For the weeks of one design, in simplex iterations: about half a minute. Lowering its peaks has as much again."""

    sizing: SizingSettings = field(default_factory=SizingSettings)

    def shared_by(self, scenarios: int) -> "SolverSettings":
        """For each scenario of a design, so that a hard design takes no longer for having many."""
        return replace(self, hull_effort=self.hull_effort // max(scenarios, 1))


DEFAULT_SETTINGS = SolverSettings()
