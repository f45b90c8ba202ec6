/* What the simplex works on: the problem as A x - s = 0, with bounds on the columns x and on the logicals s. */
#ifndef STATE_H
#define STATE_H

#include "factors.h"

/* How far a value may pass its bound, and a reduced cost zero. Both leave room below what the certificate allows. */
#define PRIMAL_TOLERANCE 1e-8
#define DUAL_TOLERANCE 1e-8

/* A nonbasic variable whose reduced cost reaches zero at some length of the dual step. */
typedef struct {
    int variable;
    double distance; /* of its reduced cost from zero. Within the tolerance, it may be negative. */
    double rate;     /* at which that falls: the size of its entry in the pivot row */
} Breakpoint;

typedef struct {
    const Problem *problem;
    int variables;
    Matrix columns; /* of all variables */
    Factors factors;

    /* Of each variable. Phase 1 has bounds of its own, and the costs may be shifted or perturbed for a while. */
    const double *lower;
    const double *upper;
    double *cost;
    int8_t *status;
    double *primal;
    double *reduced;
    double *weight;      /* for Devex pricing, of the basic ones */
    bool *is_reference;  /* whether it was basic when the weights were last reset */

    Word *infeasible;    /* the positions whose variables are out of bounds */
    double *merit;       /* of each of those, as the one to leave */

    Vector inverse_row;  /* the leaving position's row of B^-1 */
    Vector pivot_row;    /* that row times the matrix, by variable */
    Vector pivot_column; /* B^-1 times the entering column */
    Vector change;       /* of the basic variables, when nonbasic ones move */
    Breakpoint *breakpoints;
    int *group_starts;

    int iterations;
    int stalled; /* the latest iterations in a row that gained nothing */
} State;

/* Adds a multiple of a variable's column to a vector that is on its way to FTRAN. */
static inline void add_column(const State *state, int variable, double multiple, Vector *vector) {
    const Matrix *columns = &state->columns;
    for (int entry = columns->start[variable]; entry < columns->start[variable + 1]; entry++) {
        vector_add(vector, state->factors.position_of_row[columns->index[entry]], multiple * columns->value[entry]);
    }
}

/* To be called whenever the value or the weight at a position has changed. */
static inline void rate_position(State *state, int position) {
    int variable = state->factors.basic[position];
    double value = state->primal[variable];
    double excess = larger(state->lower[variable] - value, value - state->upper[variable]);
    if (excess > PRIMAL_TOLERANCE) {
        state->merit[position] = excess * excess / state->weight[variable];
        set_add(state->infeasible, position);
    } else {
        set_remove(state->infeasible, position);
    }
}

/* state.c. The first is false for a malformed matrix, and for want of memory. */
bool set_up(State *state, Arena *arena, const Problem *problem, Answer *answer);
void compute_duals(State *state);
void compute_primals(State *state);

/* ratio_test.c */
typedef struct {
    int entering;  /* NONE if nothing limits the step */
    double length;
    int flips;     /* The first so many breakpoints are passed, and their variables go to their other bounds. */
} DualStep;

DualStep ratio_test(State *state, double direction, double excess);

/* pivot.c */
typedef enum { PIVOTED, PRIMAL_FEASIBLE, DUAL_UNBOUNDED, INACCURATE } PivotResult;

PivotResult pivot(State *state);

#endif
