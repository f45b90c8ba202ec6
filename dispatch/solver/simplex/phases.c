/* From any basis to the optimum.
 *
 * A variable with two bounds can always stand at the one that its reduced cost favours. Where another variable cannot,
 * phase 1 looks for a better basis. Phase 2 then pivots to the optimum. Both may change costs a little on their way,
 * and gather rounding errors. So they are repeated from the true costs until the answer passes its check.
 */
#include "state.h"

enum {
    MOST_ROUNDS = 8,      /* The first mostly suffices. An unbounded problem may use them all. */
    LONGEST_STALL = 100,  /* After so many pivots that gain nothing, the costs are perturbed. */
};
/* The ratio test leaves reduced costs on the wrong side by its tolerance, so only more than that is mended. */
#define WRONG_SIDE (4 * DUAL_TOLERANCE)
/* As a share of a cost: far above the tolerance, and below the differences that matter. */
#define PERTURBATION 5e-7
/* A free variable's box in phase 1. It is wide, as such a variable belongs in the basis. */
#define FREE_BOX 1000.0

static void restore_costs(State *state) {
    const Problem *problem = state->problem;
    memcpy(state->cost, problem->cost, sizeof(double) * (size_t)problem->columns);
    memset(state->cost + problem->columns, 0, sizeof(double) * (size_t)problem->rows);
}

/* Gives each nonbasic variable the bound that its reduced cost favours, and counts those that lack that bound.
 * With `shifts`, their costs are shifted so that they favour none. */
static int choose_bounds(State *state, bool shifts) {
    int lacking = 0;
    for (int variable = 0; variable < state->variables; variable++) {
        if (state->status[variable] == BASIC) continue;
        double reduced = state->reduced[variable];
        bool has_lower = state->lower[variable] > -INFINITY;
        bool has_upper = state->upper[variable] < INFINITY;
        bool favours_lower = reduced > WRONG_SIDE;
        bool favours_upper = reduced < -WRONG_SIDE;
        bool stays_upper = state->status[variable] == AT_UPPER && !favours_lower;
        state->status[variable] = has_upper && (!has_lower || favours_upper || stays_upper) ? AT_UPPER : AT_LOWER;
        if ((favours_lower && !has_lower) || (favours_upper && !has_upper)) {
            lacking++;
            if (shifts) {
                state->cost[variable] -= reduced;
                state->reduced[variable] = 0.0;
            }
        }
    }
    return lacking;
}

/* Moves each nonbasic reduced cost away from zero by an amount of its own, which ends the ties that stall the method.
 * The fractions of the golden ratio's multiples are as good for that as random numbers. */
static void perturb_costs(State *state) {
    for (int variable = 0; variable < state->variables; variable++) {
        bool is_free = state->lower[variable] == -INFINITY && state->upper[variable] == INFINITY;
        if (state->status[variable] == BASIC || is_free) continue;
        double multiple = 0.6180339887498949 * variable;
        double amount = PERTURBATION * (1.0 + fabs(state->cost[variable])) * (1.0 + multiple - (int)multiple);
        if (state->status[variable] == AT_UPPER) amount = -amount;
        state->cost[variable] += amount;
        state->reduced[variable] += amount;
    }
    state->stalled = 0;
}

static void reset_weights(State *state) {
    for (int variable = 0; variable < state->variables; variable++) {
        state->weight[variable] = 1.0;
        state->is_reference[variable] = state->status[variable] == BASIC;
    }
}

/* Factorises anew, which also clears the errors that the updates have gathered. */
static bool refresh(State *state) {
    if (!factorise(&state->factors, state->problem, &state->columns, state->status)) return false;
    compute_duals(state);
    choose_bounds(state, true);
    compute_primals(state);
    return true;
}

/* From a dual feasible basis whose bounds are chosen. */
static Outcome iterate(State *state, int most_iterations) {
    reset_weights(state);
    compute_primals(state);
    while (state->iterations < most_iterations) {
        if (!has_room_for_update(&state->factors) && !refresh(state)) return GAVE_UP;
        if (state->stalled >= LONGEST_STALL) perturb_costs(state);
        PivotResult result = pivot(state);
        if (result == PRIMAL_FEASIBLE) return OPTIMAL;
        if (result == PIVOTED) continue;
        bool is_fresh = state->factors.etas.count == 0;
        if (is_fresh) return result == DUAL_UNBOUNDED ? SEEMS_INFEASIBLE : GAVE_UP;
        if (!refresh(state)) return GAVE_UP;
    }
    return GAVE_UP;
}

/* The subproblem approach (Koberstein, section 4.2). Each true bound becomes 0, and each missing one 1 or -1. Then
 * every basis is dual feasible, and its objective is minus the sum of the reduced costs that favour a missing bound.
 * So the optimal basis is dual feasible in the true problem, if any is. `box` has room for both bounds. */
static bool phase_one(State *state, double *box, int most_iterations) {
    const Problem *problem = state->problem;
    double *lower = box;
    double *upper = box + state->variables;
    for (int variable = 0; variable < state->variables; variable++) {
        bool has_lower = problem->lower[variable] > -INFINITY;
        bool has_upper = problem->upper[variable] < INFINITY;
        double reach = has_lower || has_upper ? 1.0 : FREE_BOX;
        lower[variable] = has_lower ? 0.0 : -reach;
        upper[variable] = has_upper ? 0.0 : reach;
    }
    state->lower = lower;
    state->upper = upper;
    choose_bounds(state, false);
    Outcome outcome = iterate(state, most_iterations);
    state->lower = problem->lower;
    state->upper = problem->upper;
    choose_bounds(state, true);
    return outcome == OPTIMAL;
}

static Outcome optimise(State *state, double *box, int most_iterations, Answer *answer) {
    if (!factorise(&state->factors, state->problem, &state->columns, state->status)) return GAVE_UP;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        int before = state->iterations;
        restore_costs(state);
        compute_duals(state);
        bool is_dual_feasible = choose_bounds(state, false) == 0;
        if (!is_dual_feasible && !phase_one(state, box, most_iterations)) return GAVE_UP;
        Outcome outcome = iterate(state, most_iterations);
        if (outcome != OPTIMAL) return outcome;
        if (certify(state->problem, answer)) return OPTIMAL;
        if (state->iterations == before) return GAVE_UP;
    }
    return GAVE_UP;
}

Outcome solve_lp(const Problem *problem, int most_iterations, Answer *answer) {
    Arena arena = {.count = 0};
    State state;
    Outcome outcome = GAVE_UP;
    double *box = TAKE(&arena, double, 2 * (problem->columns + problem->rows));
    if (set_up(&state, &arena, problem, answer)) outcome = optimise(&state, box, most_iterations, answer);
    answer->iterations = state.iterations;
    arena_free(&arena);
    return outcome;
}
