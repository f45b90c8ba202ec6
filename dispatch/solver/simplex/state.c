/* Sets the simplex up, and computes its primal and dual values afresh from a basis. */
#include "state.h"

/* Transposes A, without its zeros, and appends -I. False if an entry is out of range or stands twice. */
static bool fill_columns(const Problem *problem, Matrix *columns) {
    int *start = columns->start;
    for (int row = 0; row < problem->rows; row++) {
        if (problem->start[row] > problem->start[row + 1]) return false;
    }
    for (int entry = 0; entry < problem->start[problem->rows]; entry++) {
        if (problem->index[entry] < 0 || problem->index[entry] >= problem->columns) return false;
        start[problem->index[entry] + 2] += problem->value[entry] != 0.0;
    }
    for (int column = 2; column < problem->columns + 2; column++) start[column] += start[column - 1];
    for (int row = 0; row < problem->rows; row++) {
        for (int entry = problem->start[row]; entry < problem->start[row + 1]; entry++) {
            if (problem->value[entry] == 0.0) continue;
            int place = start[problem->index[entry] + 1]++;
            columns->index[place] = row;
            columns->value[place] = problem->value[entry];
        }
    }
    for (int column = 0; column < problem->columns; column++) {
        for (int entry = start[column] + 1; entry < start[column + 1]; entry++) {
            if (columns->index[entry] == columns->index[entry - 1]) return false;
        }
    }
    for (int row = 0; row < problem->rows; row++) {
        int place = start[problem->columns + row];
        columns->index[place] = row;
        columns->value[place] = -1.0;
        start[problem->columns + row + 1] = place + 1;
    }
    return true;
}

bool set_up(State *state, Arena *arena, const Problem *problem, Answer *answer) {
    int rows = problem->rows;
    int variables = problem->columns + rows;
    *state = (State){.problem = problem, .variables = variables, .lower = problem->lower, .upper = problem->upper};
    state->status = answer->status;
    state->primal = answer->primal;
    state->reduced = answer->reduced;
    state->columns = new_matrix(arena, variables, problem->start[rows] + rows);
    state->factors = new_factors(arena, problem);
    state->cost = TAKE(arena, double, variables);
    state->weight = TAKE(arena, double, variables);
    state->is_reference = TAKE(arena, bool, variables);
    state->infeasible = TAKE_ZEROS(arena, Word, words_for(rows));
    state->merit = TAKE(arena, double, rows);
    state->inverse_row = new_vector(arena, rows);
    state->pivot_row = new_vector(arena, variables);
    state->pivot_column = new_vector(arena, rows);
    state->change = new_vector(arena, rows);
    state->breakpoints = TAKE(arena, Breakpoint, variables);
    state->group_starts = TAKE(arena, int, variables + 1);
    return !arena->failed && fill_columns(problem, &state->columns);
}

/* The duals y solve B' y = the basic costs, and the reduced costs are cost - [A, -I]' y. */
void compute_duals(State *state) {
    const Problem *problem = state->problem;
    Factors *factors = &state->factors;
    Vector *duals = &state->inverse_row;
    for (int position = 0; position < factors->size; position++) {
        double cost = state->cost[factors->basic[position]];
        if (cost != 0.0) vector_add(duals, position, cost);
    }
    btran(factors, duals);
    memcpy(state->reduced, state->cost, sizeof(double) * (size_t)state->variables);
    for (int k = 0; k < duals->count; k++) {
        int row = factors->row_at[duals->nonzeros[k]];
        double dual = duals->value[duals->nonzeros[k]];
        for (int entry = problem->start[row]; entry < problem->start[row + 1]; entry++) {
            state->reduced[problem->index[entry]] -= dual * problem->value[entry];
        }
        state->reduced[problem->columns + row] += dual;
    }
    vector_clear(duals);
    for (int position = 0; position < factors->size; position++) state->reduced[factors->basic[position]] = 0.0;
}

/* The nonbasic variables stand where their statuses say, or at 0 if they are free. The basic ones balance them. */
void compute_primals(State *state) {
    Factors *factors = &state->factors;
    Vector *basics = &state->change;
    for (int variable = 0; variable < state->variables; variable++) {
        if (state->status[variable] == BASIC) continue;
        double bound = state->status[variable] == AT_UPPER ? state->upper[variable] : state->lower[variable];
        double value = isfinite(bound) ? bound : 0.0;
        state->primal[variable] = value;
        if (value != 0.0) add_column(state, variable, -value, basics);
    }
    ftran(factors, basics);
    for (int position = 0; position < factors->size; position++) {
        state->primal[factors->basic[position]] = basics->value[position];
        rate_position(state, position);
    }
    vector_clear(basics);
}
