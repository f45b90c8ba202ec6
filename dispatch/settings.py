"""The solver's thresholds and tuned numbers. They change how long a solve takes, never what its gap proves."""

from dataclasses import dataclass, field, replace

from .sizing_settings import SizingSettings


@dataclass(frozen=True, kw_only=True)
class SolverSettings:
    """Effort is counted in rounds and nodes, never in seconds, so that a result does not depend on a machine's load."""

    # Blocks

    decompose_from_rows: int = 4000
    """Up to this many rows, the simplex on the whole horizon is fastest."""
    fewest_blocks: int = 4
    """With fewer, setting the blocks up costs more than it saves."""
    block_steps: int | None = None
    """The length of a block. By default it follows from the next two."""
    block_rows: int = 2500
    """About the size at which a block's simplex costs as much as handing it to HiGHS."""
    largest_week_rows: int = 15_000
    """One design is solved in whole weeks up to this size, since each seam between blocks loosens the bound."""
    chains: int = 2
    """Runs of blocks that can be solved at once. Each begins with a cold start, and may add a seam to repair."""
    threads: int = 1
    """For the chains. It changes no result."""
    aggregated_steps_per_day: int = 4
    """Six-hour means keep day and night apart, which is what prices a storage's level at midnight."""
    refined_steps_per_day: int = 12
    """Where six-hour means leave the gap open. It takes half the time of the whole LP, and mostly ends near it."""
    peak_rounds: int = 8
    """Cutting-plane rounds for the peaks in the Lagrangian bound. Each costs a pass over the blocks."""
    peak_gap_share: float = 0.1
    """The share of the gap that those rounds may leave open."""

    # The rolling horizon

    deviation_penalties: tuple[float, ...] = (0.15, 1.0, 20.0)
    """What a block pays for leaving the estimated levels, as a share of their price. The lowest gives the best
    operations. The others are tried in turn if it gives none."""
    closing_penalty: float = 400.0
    """The last block pays this many times more, since it has to meet the level that the first began with. The factor
    falls with the cube of the blocks left, so that only the last seven feel it."""
    least_price_share: float = 0.3
    """A level whose estimated price is zero is still held, at this share of the median price."""

    # Diving

    dive_rounds: int = 40
    """Most dives end within five rounds. What is left after this many goes to branch and bound."""
    free_dive_rounds: int = 3
    """After these, every unit keeps its state, or a fractional load would only move on from step to step."""
    least_run_steps: float = 2.0
    """A stretch in which a unit is never half on is still run if it adds up to this many steps."""
    decision_spacing: int = 12
    """The steps between two decisions of one round, of whichever units."""
    split_from: float = 0.3
    """A long stretch that is on by this share somewhere takes several decisions a round."""
    commitment_solves: int = 20
    """A safeguard, with one more for each binary. A week of unit commitment takes about a dozen."""

    # Fix-and-optimise windows

    repair_days: tuple[int, ...] = (1, 3, 9)
    """How far the window reaches on each side of a violation, in turn."""
    repair_steps: int = 4
    """The steps on each side of a violation whose units may change state in the first, cheap attempt."""
    repair_gap: float = 0.01
    """A repair has to be feasible, not good: it touches a few days of a year."""
    failures_per_proof: int = 12
    """After each so many failed repairs, one is tried as a proof that there is no operation. A design that fails all
    summer would else take minutes, and one that fails on fewer days is mended elsewhere, for a truer message."""
    peak_windows: int = 150
    """For lowering a peak. With more days over it than this, a pass with another estimate is the better hope."""
    peak_days: tuple[int, ...] = (1, 2, 4)
    """How far those windows reach on each side. The wider is tried where fixed ends may hold the peak up."""
    peak_search_days: int = 50
    """How many of their days may go to branch and bound, at about a tenth of a second each."""
    peak_tightenings: int = 2
    """How often the blocks run again after a peak's lower bound has risen."""
    window_steps: int | None = None
    """The length of the windows that tighten the gap. By default they are days, and then pairs of days."""
    window_nodes: int = 200
    """HiGHS closes most windows at the root. One that needs more nodes than this seldom repays them."""
    window_gap_share: float = 0.3
    """The share of the gap that all windows together may leave open."""
    trial_windows: int = 8
    """After this many windows, the rest are given up if their rate of progress..."""
    hopeless_share: float = 0.7
    """...would close less than this share of what is missing."""

    # The hull of the units' states

    hull_days: int = 7
    """The length of its windows. Each end loosens the bound, and the LP's time grows faster than its length."""
    hull_units: int = 3
    """Each doubles the states, and so the LP."""
    hull_reach: int = 6
    """The steps on each side of a fractional one that are taken too, or the LP would move its fractions there."""
    hull_limiting_share: float = 0.5
    """A flow that never comes to this share of its upper bound does without that bound."""
    hull_effort: int = 1_000_000
    """For the weeks of one design, in simplex iterations: about half a minute. Lowering its peaks has as much again."""
    hull_trials: int = 4
    """The windows after which their rate of progress counts, as that of `trial_windows` does."""
    probing_share: float = 0.1
    """What a decision may cost without being tried the other way, as a share of what there is to gain."""

    # Branch and bound on the whole horizon

    first_operation_gap: float = 0.05
    """Where it runs only because nothing else found an operation, any decent one will do."""
    tie_nodes: int = 1000
    """For the best of several optima, where a gap of 0 is asked for. The optimum itself is proven by then."""
    diagnosis_nodes: int = 1000
    """For the least shortfall of an infeasible design, which goes into a message and needs no proof."""

    sizing: SizingSettings = field(default_factory=SizingSettings)

    # Typical days, and screening on them. These shape an estimate, which is never published

    days_per_typical_day: int = 3
    """The least that a horizon must have. With fewer, screening saves less than verification costs."""
    weight_of_other_series: float = 0.3
    """What prices, efficiencies and the like weigh together in clustering, as a share of the mean demand. They
    change what a flow costs, but move less energy than demands and yields do."""
    weight_of_daily_course: float = 0.5
    """What a day's course weighs beside its mean. Storages even out the course, but not the energy."""
    twin_correlation: float = 0.85
    """Series that correlate above this, such as the yields of several roofs, count as one larger series."""
    linked_storage_days: float = 2.0
    """A storage that holds this many days of demand is linked across days. Typical days are smoother than real ones,
    so a link would credit a smaller one with more than it can do."""
    weekly_storage_days: float = 10.0
    """Where all linked storages hold this many days, a week cannot fill them, so one level a week is enough."""
    screening_violation_share: float = 0.03
    """Screening rounds its LP only where more than this share of the switched flow breaks an on/off rule. Below it,
    the minimum-load cuts have priced the rules in."""
    screening_dive_rounds: int = 4
    """Of that rounding. Each costs one more LP, and the first few fix most steps."""
    screening_shortfall_share: float = 0.002
    """A design counts as infeasible if rounding leaves it short by more than this share of the switched flow."""

    def shared_by(self, scenarios: int) -> "SolverSettings":
        """For each scenario of a design, so that a hard design takes no longer for having many."""
        return replace(self, hull_effort=self.hull_effort // max(scenarios, 1))


DEFAULT_SETTINGS = SolverSettings()
