/* The bound-flipping ratio test, with Harris's tolerance (Koberstein, section 6.2.2).
 *
 * Along the dual step, the objective rises at a slope that starts as the leaving variable's excess over its bound.
 * Where a reduced cost passes zero, its variable has to go to its other bound, which uses up some of that excess. The
 * step goes on until none is left. Breakpoints within the tolerance of each other form a group, and any of them may
 * end the step. The one with the largest entry does, since a small pivot spoils the basis.
 */
#include "state.h"

/* A smaller entry of the pivot row may be a rounding error. */
#define SMALLEST_RATE 1e-9
/* A shorter step is preferred to a pivot that is below 1, and below this share of one that was passed. */
#define GOOD_PIVOT_SHARE 0.1

static int find_breakpoints(State *state, double direction) {
    const Vector *row = &state->pivot_row;
    int count = 0;
    for (int k = 0; k < row->count; k++) {
        int variable = row->nonzeros[k];
        if (state->lower[variable] >= state->upper[variable]) continue;
        double rate = direction * row->value[variable];
        double side = state->status[variable] == AT_UPPER ? -1.0 : 1.0;
        bool is_free = state->status[variable] == AT_LOWER && state->lower[variable] == -INFINITY;
        if (is_free && rate < 0.0) side = -1.0;
        if (side * rate > SMALLEST_RATE) {
            state->breakpoints[count++] = (Breakpoint){variable, side * state->reduced[variable], side * rate};
        }
    }
    return count;
}

/* Moves the nearest group of the breakpoints from `first` on to the front of them, and returns where it ends. */
static int gather_group(Breakpoint *points, int first, int count) {
    double reach = INFINITY;
    for (int k = first; k < count; k++) {
        double allowed = larger(points[k].distance, 0.0) + DUAL_TOLERANCE;
        if (allowed < reach * points[k].rate) reach = allowed / points[k].rate;
    }
    reach *= 1.0 + 1e-15; /* or rounding could leave out the very breakpoint that set it */
    int end = first;
    for (int k = first; k < count; k++) {
        if (points[k].distance > reach * points[k].rate) continue;
        Breakpoint member = points[k];
        points[k] = points[end];
        points[end++] = member;
    }
    return end;
}

static int steepest_of(const Breakpoint *points, int first, int end) {
    int best = first;
    for (int k = first + 1; k < end; k++) {
        if (points[k].rate > points[best].rate) best = k;
    }
    return best;
}

/* `direction` is 1 if the leaving variable is above its upper bound by `excess`, and -1 if it is below its lower. */
DualStep ratio_test(State *state, double direction, double excess) {
    Breakpoint *points = state->breakpoints;
    int *starts = state->group_starts;
    int count = find_breakpoints(state, direction);
    int groups = 0;
    double slope = excess;
    double largest_rate = 0.0;
    starts[0] = 0;
    while (slope > PRIMAL_TOLERANCE) {
        int end = gather_group(points, starts[groups], count);
        if (end == starts[groups]) break;
        for (int k = starts[groups]; k < end; k++) {
            slope -= points[k].rate * (state->upper[points[k].variable] - state->lower[points[k].variable]);
            largest_rate = larger(largest_rate, points[k].rate);
        }
        starts[++groups] = end;
    }
    if (groups == 0 || slope > PRIMAL_TOLERANCE) return (DualStep){.entering = NONE};

    int group = groups - 1;
    int best = steepest_of(points, starts[group], starts[group + 1]);
    while (group > 0 && points[best].rate < 1.0 && points[best].rate < GOOD_PIVOT_SHARE * largest_rate) {
        group--;
        best = steepest_of(points, starts[group], starts[group + 1]);
    }
    double length = larger(points[best].distance, 0.0) / points[best].rate;
    return (DualStep){.entering = points[best].variable, .length = length, .flips = starts[group]};
}
