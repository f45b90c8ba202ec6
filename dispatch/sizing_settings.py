"""The part of `SolverSettings` that serves the search for the best sizes."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SizingSettings:
    # Which method solves the sizing problem

    benders_from_rows: int = 8000
    """Size columns touch every step and make the simplex slow, but up to here it still beats Benders."""
    benders_from_days: int = 21
    """A shorter horizon gives too few blocks."""
    most_indicators: int = 1000
    """Up to this many on/off decisions, branch and bound on sizes and operation together ends in seconds."""
    most_nodes: int = 5000
    """Its effort is counted in nodes, so that a result does not depend on the machine's load."""
    most_rounds: int = 8
    """Of solving, operating the sizes and refining the model. Later rounds seldom gain anything."""
    long_rounds: int = 2
    """On a long horizon, where each takes many passes."""

    # How the gap and the time are shared out

    relaxation_gap_share: float = 0.5
    operation_gap_share: float = 0.3
    polish_gap_share: float = 0.1
    """For dropping slivers and breaking ties, and as much again for the pieces' distance from their curves."""
    search_time_share: float = 0.8
    """The rest is kept for operating the sizes, without which they would be of no use."""

    # From a relaxation's sizes to a design

    margins: tuple[float, ...] = (1e-4, 2e-3, 0.02, 0.2)
    """By how much sizes are enlarged, in turn, where the true model cannot operate those of the relaxation."""
    limit_margin: float = 0.001
    """The share by which limits are tightened if the true model misses one. It doubles with each miss."""
    negligible_size: float = 1e-7
    """A size below this share of its range, or of the peak demand, is the solver's noise."""
    sliver_share: float = 0.02
    """A size this near an end of its range is tried on that end. Interior points leave about 1 % of what is useless."""
    sliver_trials: int = 5
    """Enough to tell two small plants that are needed from those that are not."""
    tie_weights: tuple[float, ...] = (2.0, 0.5)
    """Where cost does not count, what all plant weighs in the objective, in gaps. The second is tried if the first
    gives up too much of the KPI."""
    nearly_unneeded: float = 0.2
    """A plant whose least size among the alternatives is below this share of its best is tried at zero too."""
    retreats: tuple[float, ...] = (0.9, 0.7, 0.4)
    """The shares of the way from the optimum that are tried where an alternative cannot be operated."""

    # On/off decisions on a long horizon

    typical_days: int = 3
    """Beside the extreme days, and at most as many that failed. More make the MILP slow."""
    typical_day_nodes: int = 500
    """That MILP only proposes, and finds its good solutions early."""
    typical_day_rounds: int = 4
    """Each adds the days on which the last sizes failed."""
    last_resort_nodes: int = 20_000
    """Of branch and bound on the whole horizon, unless a time limit is given."""
    last_resort_solutions: int = 3
    """Its first solution is often absurd, and a proof out of reach."""
    last_resort_curve_points: tuple[float, ...] = (0.5, 0.15, 1.0)
    """The shares of the sizes' ranges at which curves that steer the operation are read, in turn, until one works."""

    # Ranges that are out of scale

    out_of_scale: float = 1e5
    """As a multiple of the peak demand. A storage for a whole year is a tenth of this."""
    narrowed_range: float = 1e3
    """The multiple that is searched in its place, and the factor by which that widens where a size reaches it."""

    # Curves

    most_pieces: int = 24
    """Beside those at a curve's own breakpoints. Each piece is a binary."""
    finest_pieces: float = 0.002
    """At first, pieces follow the curves no closer than this gap asks. They are refined where the optimum falls."""
    curve_tolerance: tuple[float, float] = (1e-3, 0.1)
    """Curves that steer the operation are read again once a size has moved by this share: in a whole program, and in
    a decomposed one, which then loses its cuts."""
    curve_effort: int = 60_000
    """Rows times nodes, for branch and bound on such curves: a few seconds."""
    most_curve_nodes: int = 60
    """One smooth curve takes about 15 for a gap of 0.5 %."""
    fewest_curve_nodes: int = 8
    """With fewer, the bound would be too weak to be worth the time."""
    slope_scaling_rounds: int = 6
    """Slope scaling settles within a few LPs, or else cycles."""
    slope_scaling_tolerance: float = 0.02
    """It has settled once no size moves by more than this share, which is within the error of typical days."""
    interior_point_rows: int = 8000
    """A yearly limit ties all days, which slows a cold simplex. Above this size, an interior point is up to three
    times as fast."""

    # The start from typical days

    start_days: int = 8
    """Beside the extreme days. The year corrects the sizes, so they only have to pick the right mix of plants."""
    start_gap: float = 0.01
    """Half of it is asked of the relaxation. More would be lost in the error of typical days."""
    start_rounds: int = 3
    """Of reading the curves that steer the operation."""
    start_iterations: int = 100
    """In each round. A study of 18 sizes takes about 70."""
    start_trust_region: float = 0.5
    """Wider than on the year, since there are no storage levels to keep in step with the sizes."""
    most_start_sizes: int = 30
    """One block gives one cut an iteration, which is too little for more sizes."""
    reference_size: float = 0.03
    """The share of its range at which a plant that is not built is operated, to see what its curves would do."""
    neighbourhood: float = 1.5
    """The factor by which a size may still move once the mix is kept. A tangent is then off by about 2 %."""

    # Benders decomposition

    most_iterations: int = 400
    """A safeguard: the bundled studies need a fraction of it."""
    most_choices: int = 30
    """Of integers, unless a time limit is given. Strong economies of scale can leave thousands to refute."""
    iterations_per_choice: int = 6
    """Between two solves of the master as a MILP, which costs about as much as these."""
    iterations_per_trial: int = 8
    """For dropping slivers or breaking ties, from a solution that is nearly right."""
    most_extreme_steps: int = 40
    """For one end of a size's range among the alternatives."""
    iterations_per_extreme_step: int = 3
    """The first cut of each mostly prices storage levels that no longer fit the sizes."""
    shortfall_gap: float = 0.3
    """For the least shortfall, of which only the sign is a proof."""
    level: float = 0.5
    """Where between the bound and the best value the next point is sought."""
    cut_lifetime: int = 5
    """The iterations for which the master keeps a cut that it does not touch. It is recalled when it is broken."""
    trust_region: float = 0.25
    """How far a linking variable may move in one iteration, as a share of the largest of its kind."""
    least_trust_region: float = 0.005
    """And as a share of its range, so that it can leave zero."""
    coupling_penalty: float = 3.0
    """The first price of missing a target, in units of the dearest energy. Low prices give flat cuts."""
    penalty_growth: tuple[float, float] = (4.0, 8.0)
    """How the prices of a missed target and of unserved energy rise when the optimum still pays them."""
    most_penalty_raises: int = 3
    """In one solve. If they are still paid then, there may be no design at all, which is looked into first."""
    tolerated_violation: float = 0.2
    """The share of the gap that missed targets may cost. A point near the optimum can force a little of it."""
