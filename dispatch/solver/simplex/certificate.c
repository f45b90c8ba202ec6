/* Checks an answer against the problem as it was given. It uses nothing of the simplex, so no fault there can pass.
 *
 * Take any duals y, and let d = cost - A' y. Every x has cost x = d x + y (A x). In a feasible x, each term of that is
 * at least what it is at the bound that its sign favours. The sum of those is therefore a lower bound on the optimum:
 * weak duality. A feasible x that costs no more than this bound is optimal.
 *
 * Each test is written so that a number that is not defined fails it.
 */
#include <math.h>

#include "simplex.h"

/* How far a bound may be passed, and how large a reduced cost may be that favours a missing bound. As in HiGHS. */
#define TOLERANCE 1e-7
/* How far the cost may be from the bound, as a share of all that is paid and earned. */
#define GAP 1e-9

/* Computes A x and d. */
static void complete(const Problem *problem, Answer *answer) {
    for (int column = 0; column < problem->columns; column++) answer->reduced[column] = problem->cost[column];
    for (int row = 0; row < problem->rows; row++) {
        double dual = answer->reduced[problem->columns + row];
        double activity = 0.0;
        for (int entry = problem->start[row]; entry < problem->start[row + 1]; entry++) {
            activity += problem->value[entry] * answer->primal[problem->index[entry]];
            answer->reduced[problem->index[entry]] -= problem->value[entry] * dual;
        }
        answer->primal[problem->columns + row] = activity;
    }
}

bool certify(const Problem *problem, Answer *answer) {
    complete(problem, answer);
    double bound = 0.0;
    for (int variable = 0; variable < problem->columns + problem->rows; variable++) {
        double value = answer->primal[variable];
        double reduced = answer->reduced[variable];
        double lower = problem->lower[variable];
        double upper = problem->upper[variable];
        if (!(value >= lower - TOLERANCE && value <= upper + TOLERANCE)) return false;
        double favoured = reduced > 0.0 ? lower : upper;
        if (isinf(favoured)) {
            if (!(fabs(reduced) <= TOLERANCE)) return false;
            favoured = value;
        }
        bound += reduced * favoured;
    }
    double cost = 0.0;
    double turnover = 0.0;
    for (int column = 0; column < problem->columns; column++) {
        cost += problem->cost[column] * answer->primal[column];
        turnover += fabs(problem->cost[column] * answer->primal[column]);
    }
    answer->bound = bound;
    return isfinite(cost) && fabs(cost - bound) <= TOLERANCE + GAP * turnover;
}
