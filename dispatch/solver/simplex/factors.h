/* The basis matrix B as a product L U E1 E2 ..., with one eta matrix E for each pivot since it was factorised.
 *
 * Rows and basic variables are both numbered by their position, which is the order of elimination. So L and U are
 * triangular as they stand, and a solve has no permutation to apply.
 */
#ifndef FACTORS_H
#define FACTORS_H

#include "simplex.h"
#include "sparse.h"

enum { NONE = -1 };

/* The product form of the inverse. An eta matrix is the identity, but for one column. */
typedef struct {
    int count;
    int most;
    int most_entries;
    int *position;  /* of each one's column */
    double *pivot;  /* the diagonal entry of that column */
    Matrix columns; /* its other entries */
    /* The same entries as a linked list for each position, so that BTRAN need look only at those that it meets. */
    int *newest_entry;
    int *older_entry;
    int *eta_of_entry;
    double *products;
} Etas;

/* What factorising needs for a while. A row or a candidate for the basis is active until it has a position. */
typedef struct {
    int *candidates;
    bool *is_active;  /* of each variable */
    int *column_count; /* its entries in active rows */
    int *row_count;    /* of each row, its entries in active columns */
    int *row_xor;      /* the exclusive or of these columns, which is the column itself once only one is left */
    int *stack;
    int64_t *sort_keys;
    Vector column; /* by row */
    Word *pending; /* the positions whose columns of L have yet to be applied to it */
} Elimination;

typedef struct {
    int size;
    int *basic;           /* the variable at each position */
    int *row_at;          /* the row at each position */
    int *position_of_row;
    int most_entries;     /* of L, and of U */
    Matrix l_columns;     /* without the diagonal, which is 1 */
    Matrix l_rows;
    Matrix u_columns;     /* without the diagonal */
    Matrix u_rows;
    double *inverse_diagonal;
    Etas etas;
    Elimination elimination;
} Factors;

Factors new_factors(Arena *arena, const Problem *problem);

/* Factorises the variables whose status is BASIC, however many they are. Those that depend on others lose that status,
 * and logicals fill what is missing. `columns` holds those of all variables. False if the factors do not fit. */
bool factorise(Factors *factors, const Problem *problem, const Matrix *columns, int8_t *status);

/* Each takes a filled vector v, and leaves a listed one: B^-1 v for FTRAN, and B^-T v for BTRAN. */
void ftran(const Factors *factors, Vector *vector);
void btran(Factors *factors, Vector *vector);

/* Puts a variable at a position of the basis. `column` is the FTRAN of its column. */
void replace_basic(Factors *factors, int position, int variable, const Vector *column);
bool has_room_for_update(const Factors *factors);

#endif
