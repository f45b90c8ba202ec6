/* One iteration of the dual simplex.
 *
 * The basis is dual feasible: each nonbasic variable is at the bound that its reduced cost favours. A basic variable
 * that is out of bounds leaves for the bound that it breaks. The ratio test picks the one to enter so that the basis
 * stays dual feasible, and the objective does not fall. Once no variable is out of bounds, the basis is optimal.
 */
#include "state.h"

/* The pivot is computed twice, in its row and in its column. They may differ by this share. */
#define PIVOT_AGREEMENT 1e-7

static int choose_leaving_position(const State *state) {
    int best = NONE;
    double best_merit = -1.0;
    int words = words_for(state->factors.size);
    for (int word = 0; word < words; word++) {
        for (Word left = state->infeasible[word]; left != 0; left &= left - 1) {
            int position = word * WORD_BITS + lowest_bit(left);
            if (state->merit[position] > best_merit) {
                best_merit = state->merit[position];
                best = position;
            }
        }
    }
    return best;
}

/* For the nonbasic variables. */
static void compute_pivot_row(State *state, int position) {
    const Problem *problem = state->problem;
    const int8_t *status = state->status;
    Vector *inverse_row = &state->inverse_row;
    Vector *pivot_row = &state->pivot_row;
    vector_clear(pivot_row);
    vector_add(inverse_row, position, 1.0);
    btran(&state->factors, inverse_row);
    for (int k = 0; k < inverse_row->count; k++) {
        int row = state->factors.row_at[inverse_row->nonzeros[k]];
        double multiple = inverse_row->value[inverse_row->nonzeros[k]];
        for (int entry = problem->start[row]; entry < problem->start[row + 1]; entry++) {
            int column = problem->index[entry];
            if (status[column] != BASIC) vector_add(pivot_row, column, multiple * problem->value[entry]);
        }
        if (status[problem->columns + row] != BASIC) vector_add(pivot_row, problem->columns + row, -multiple);
    }
    vector_clear(inverse_row);
    vector_list(pivot_row);
}

static void update_duals(State *state, int leaving, int entering, double step) {
    const Vector *row = &state->pivot_row;
    for (int k = 0; k < row->count; k++) {
        int variable = row->nonzeros[k];
        state->reduced[variable] -= step * row->value[variable];
    }
    /* A reduced cost that was a little on the wrong side would need a step back. Its cost is shifted instead. */
    if (step == 0.0) state->cost[entering] -= state->reduced[entering];
    state->reduced[entering] = 0.0;
    state->reduced[leaving] = -step;
}

static void move_basics(State *state, const Vector *change, double multiple) {
    for (int k = 0; k < change->count; k++) {
        int position = change->nonzeros[k];
        state->primal[state->factors.basic[position]] -= multiple * change->value[position];
        rate_position(state, position);
    }
}

static void flip_bounds(State *state, int flips) {
    for (int k = 0; k < flips; k++) {
        int variable = state->breakpoints[k].variable;
        bool rises = state->status[variable] != AT_UPPER;
        double bound = rises ? state->upper[variable] : state->lower[variable];
        add_column(state, variable, bound - state->primal[variable], &state->change);
        state->primal[variable] = bound;
        state->status[variable] = rises ? AT_UPPER : AT_LOWER;
    }
    ftran(&state->factors, &state->change);
    move_basics(state, &state->change, 1.0);
    vector_clear(&state->change);
}

/* Devex (Forrest and Goldfarb, Mathematical Programming 57, 1992). A weight estimates the squared length of its row of
 * the tableau, counted in the reference variables alone. That of the pivot row is at hand, and so is taken exactly. */
static void update_weights(State *state, int leaving, int entering, double pivot_value) {
    const Vector *row = &state->pivot_row;
    const Vector *column = &state->pivot_column;
    double length = state->is_reference[leaving];
    for (int k = 0; k < row->count; k++) {
        int variable = row->nonzeros[k];
        length += state->is_reference[variable] * row->value[variable] * row->value[variable];
    }
    double weight = larger(length, 1.0) / (pivot_value * pivot_value);
    for (int k = 0; k < column->count; k++) {
        int position = column->nonzeros[k];
        double *own = &state->weight[state->factors.basic[position]];
        *own = larger(*own, weight * column->value[position] * column->value[position]);
    }
    state->weight[entering] = larger(weight, 1.0);
}

PivotResult pivot(State *state) {
    int position = choose_leaving_position(state);
    if (position == NONE) return PRIMAL_FEASIBLE;
    int leaving = state->factors.basic[position];
    bool is_above = state->primal[leaving] > state->upper[leaving];
    double bound = is_above ? state->upper[leaving] : state->lower[leaving];
    double direction = is_above ? 1.0 : -1.0;

    compute_pivot_row(state, position);
    DualStep step = ratio_test(state, direction, fabs(state->primal[leaving] - bound));
    if (step.entering == NONE) return DUAL_UNBOUNDED;

    Vector *column = &state->pivot_column;
    vector_clear(column);
    add_column(state, step.entering, 1.0, column);
    ftran(&state->factors, column);
    double pivot_value = column->value[position];
    double disagreement = fabs(pivot_value - state->pivot_row.value[step.entering]);
    if (!(disagreement <= PIVOT_AGREEMENT * fabs(pivot_value))) return INACCURATE;

    update_duals(state, leaving, step.entering, direction * step.length);
    update_weights(state, leaving, step.entering, pivot_value);
    if (step.flips > 0) flip_bounds(state, step.flips);
    double primal_step = (state->primal[leaving] - bound) / pivot_value;
    move_basics(state, column, primal_step);
    state->primal[step.entering] += primal_step;
    state->primal[leaving] = bound;

    state->status[leaving] = is_above ? AT_UPPER : AT_LOWER;
    state->status[step.entering] = BASIC;
    replace_basic(&state->factors, position, step.entering, column);
    rate_position(state, position);
    state->iterations++;
    state->stalled = step.length > 0.0 ? 0 : state->stalled + 1;
    return PIVOTED;
}
