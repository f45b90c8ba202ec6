/* A dual simplex for small sparse LPs that are solved again and again from a good basis.
 *
 * It keeps nothing between calls but the caller's basis, uses no clock and no shared state, and so gives the same
 * answer to the same call on any thread. It neither scales nor presolves. Whatever it cannot solve and prove is left
 * to the caller, who has a complete solver.
 *
 * The method is the one of Koberstein, "The dual simplex method: techniques for a fast and stable implementation"
 * (thesis, Paderborn, 2005). Read phases.c, pivot.c and ratio_test.c for the simplex, factorise.c and solves.c for its
 * linear algebra, and certificate.c for why an answer can be trusted.
 */
#ifndef SIMPLEX_H
#define SIMPLEX_H

#include <stdbool.h>
#include <stdint.h>

/* Minimise cost x, with lower <= (x, A x) <= upper. The variables are the columns, and then the rows' activities,
 * which are called logicals. A is given by rows. */
typedef struct {
    int rows;
    int columns;
    const int *start;
    const int *index;
    const double *value;
    const double *cost;  /* of each column */
    const double *lower; /* of each variable */
    const double *upper;
} Problem;

enum { AT_LOWER, BASIC, AT_UPPER };

/* The caller owns the arrays. Each has an entry for every variable. */
typedef struct {
    int8_t *status;  /* On entry, any guess at a basis. On return, the last basis. */
    double *primal;
    double *reduced; /* The reduced costs. Those of the logicals are the rows' duals. */
    double bound;    /* What the duals prove of the optimum. */
    int iterations;
} Answer;

typedef enum {
    OPTIMAL,          /* and checked */
    SEEMS_INFEASIBLE, /* which is no proof */
    GAVE_UP,          /* on an unbounded or malformed problem, on rounding errors, or for want of memory or pivots */
} Outcome;

Outcome solve_lp(const Problem *problem, int most_iterations, Answer *answer);

/* Whether the answer's columns and rows' duals are optimal. Fills in the rest of it from those. */
bool certify(const Problem *problem, Answer *answer);

#endif
