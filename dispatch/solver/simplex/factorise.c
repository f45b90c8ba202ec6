/* Sparse LU factorisation of a basis.
 *
 * Most of a basis is triangular, and is found by taking singletons: first columns, then rows, that have only one active
 * entry. They need no arithmetic and cause no fill. The rest, the nucleus, is eliminated column by column with
 * threshold pivoting: the left-looking method of Gilbert and Peierls (SIAM J. Sci. Stat. Comput. 9, 1988).
 */
#include "factors.h"

/* A column with no larger entry left is taken to depend on the others. */
#define SMALLEST_PIVOT 1e-9
/* In the nucleus, a pivot is at least this share of its column's largest entry, which limits the growth of errors. */
#define PIVOT_THRESHOLD 0.1

enum {
    ROOM_FOR_FILL = 8,     /* times the problem's entries. With more fill, a Markowitz search does better. */
    LEAST_UPDATES = 100,   /* between two factorisations */
    ROWS_PER_UPDATE = 32,  /* one more for so many, as a large basis costs more to factorise */
    ETA_ENTRIES_PER_ROW = 16, /* beyond these, the etas cost the solves more than fresh factors would */
};

Factors new_factors(Arena *arena, const Problem *problem) {
    int size = problem->rows;
    int variables = problem->columns + size;
    Factors factors = {.size = size, .most_entries = ROOM_FOR_FILL * (problem->start[size] + size)};
    factors.basic = TAKE(arena, int, size);
    factors.row_at = TAKE(arena, int, size);
    factors.position_of_row = TAKE(arena, int, size);
    factors.l_columns = new_matrix(arena, size, factors.most_entries);
    factors.l_rows = new_matrix(arena, size, factors.most_entries);
    factors.u_columns = new_matrix(arena, size, factors.most_entries);
    factors.u_rows = new_matrix(arena, size, factors.most_entries);
    factors.inverse_diagonal = TAKE(arena, double, size);

    Etas *etas = &factors.etas;
    etas->most = LEAST_UPDATES + size / ROWS_PER_UPDATE;
    etas->most_entries = ETA_ENTRIES_PER_ROW * size;
    etas->position = TAKE(arena, int, etas->most);
    etas->pivot = TAKE(arena, double, etas->most);
    etas->columns = new_matrix(arena, etas->most, etas->most_entries);
    etas->newest_entry = TAKE(arena, int, size);
    etas->older_entry = TAKE(arena, int, etas->most_entries);
    etas->eta_of_entry = TAKE(arena, int, etas->most_entries);
    etas->products = TAKE(arena, double, etas->most);

    Elimination *work = &factors.elimination;
    work->candidates = TAKE(arena, int, variables);
    work->is_active = TAKE(arena, bool, variables);
    work->column_count = TAKE(arena, int, variables);
    work->row_count = TAKE(arena, int, size);
    work->row_xor = TAKE(arena, int, size);
    work->stack = TAKE(arena, int, variables);
    work->sort_keys = TAKE(arena, int64_t, variables);
    work->column = new_vector(arena, size);
    work->pending = TAKE_ZEROS(arena, Word, words_for(size));
    return factors;
}

/* One factorisation under way. Until it ends, L's entries are numbered by row, as their positions are not known. */
typedef struct {
    Factors *factors;
    Elimination *work;
    const Problem *problem;
    const Matrix *columns;
    int candidates;
    int done; /* the positions that are filled */
    int l_entries;
    int u_entries;
} Progress;

static inline void append(Matrix *matrix, int *entries, int index, double value) {
    matrix->index[*entries] = index;
    matrix->value[*entries] = value;
    ++*entries;
}

/* Gives the next position to a variable and a row. Its columns of L and U are what was appended since the last. */
static inline void close_position(Progress *progress, int variable, int row, double pivot) {
    Factors *factors = progress->factors;
    int position = progress->done++;
    factors->basic[position] = variable;
    factors->row_at[position] = row;
    factors->position_of_row[row] = position;
    factors->inverse_diagonal[position] = 1.0 / pivot;
    factors->l_columns.start[position + 1] = progress->l_entries;
    factors->u_columns.start[position + 1] = progress->u_entries;
    progress->work->is_active[variable] = false;
}

/* No earlier column of L touches a singleton's column, so its entries go into L and U as they are. */
static void take_singleton(Progress *progress, int variable, int pivot_row, double pivot) {
    Factors *factors = progress->factors;
    const Matrix *columns = progress->columns;
    for (int entry = columns->start[variable]; entry < columns->start[variable + 1]; entry++) {
        int row = columns->index[entry];
        int position = factors->position_of_row[row];
        if (position != NONE) {
            append(&factors->u_columns, &progress->u_entries, position, columns->value[entry]);
        } else if (row != pivot_row) {
            append(&factors->l_columns, &progress->l_entries, row, columns->value[entry] / pivot);
        }
    }
    close_position(progress, variable, pivot_row, pivot);
}

/* The basic logicals are singletons from the start. The basic columns become the candidates. */
static void take_logicals(Progress *progress, const int8_t *status) {
    const Problem *problem = progress->problem;
    for (int row = 0; row < problem->rows; row++) {
        progress->factors->position_of_row[row] = NONE;
        if (status[problem->columns + row] == BASIC) close_position(progress, problem->columns + row, row, -1.0);
    }
    for (int column = 0; column < problem->columns; column++) {
        progress->work->is_active[column] = status[column] == BASIC;
        progress->work->candidates[progress->candidates] = column;
        progress->candidates += status[column] == BASIC;
    }
}

static void take_column_singletons(Progress *progress) {
    const Problem *problem = progress->problem;
    const Matrix *columns = progress->columns;
    const int *position_of_row = progress->factors->position_of_row;
    Elimination *work = progress->work;
    int waiting = 0;
    for (int k = 0; k < progress->candidates; k++) {
        int column = work->candidates[k];
        int count = 0;
        for (int entry = columns->start[column]; entry < columns->start[column + 1]; entry++) {
            count += position_of_row[columns->index[entry]] == NONE;
        }
        work->column_count[column] = count;
        if (count == 1) work->stack[waiting++] = column;
    }
    while (waiting > 0) {
        int column = work->stack[--waiting];
        if (work->column_count[column] != 1) continue;
        int own = columns->start[column];
        while (position_of_row[columns->index[own]] != NONE) own++;
        if (fabs(columns->value[own]) < SMALLEST_PIVOT) continue;
        int row = columns->index[own];
        take_singleton(progress, column, row, columns->value[own]);
        for (int entry = problem->start[row]; entry < problem->start[row + 1]; entry++) {
            int other = problem->index[entry];
            if (!work->is_active[other] || problem->value[entry] == 0.0) continue;
            if (--work->column_count[other] == 1) work->stack[waiting++] = other;
        }
    }
}

static void count_rows(Progress *progress) {
    const Matrix *columns = progress->columns;
    Elimination *work = progress->work;
    memset(work->row_count, 0, sizeof(int) * (size_t)progress->factors->size);
    memset(work->row_xor, 0, sizeof(int) * (size_t)progress->factors->size);
    for (int k = 0; k < progress->candidates; k++) {
        int column = work->candidates[k];
        if (!work->is_active[column]) continue;
        for (int entry = columns->start[column]; entry < columns->start[column + 1]; entry++) {
            work->row_count[columns->index[entry]]++;
            work->row_xor[columns->index[entry]] ^= column;
        }
    }
}

static void take_row_singletons(Progress *progress) {
    const Matrix *columns = progress->columns;
    const int *position_of_row = progress->factors->position_of_row;
    Elimination *work = progress->work;
    int waiting = 0;
    for (int row = 0; row < progress->factors->size; row++) {
        if (work->row_count[row] == 1 && position_of_row[row] == NONE) work->stack[waiting++] = row;
    }
    while (waiting > 0) {
        int row = work->stack[--waiting];
        if (work->row_count[row] != 1) continue;
        int column = work->row_xor[row];
        int own = columns->start[column];
        while (columns->index[own] != row) own++;
        if (fabs(columns->value[own]) < SMALLEST_PIVOT) continue;
        take_singleton(progress, column, row, columns->value[own]);
        for (int entry = columns->start[column]; entry < columns->start[column + 1]; entry++) {
            int other = columns->index[entry];
            work->row_xor[other] ^= column;
            if (--work->row_count[other] == 1 && position_of_row[other] == NONE) work->stack[waiting++] = other;
        }
    }
}

/* Leaves L^-1 times a variable's column in `work->column`. Only the nucleus's part of L, from `first` on, meets it. */
static void apply_l(Progress *progress, int variable, int first) {
    const Matrix *columns = progress->columns;
    const Matrix *l = &progress->factors->l_columns;
    const int *position_of_row = progress->factors->position_of_row;
    Elimination *work = progress->work;
    for (int entry = columns->start[variable]; entry < columns->start[variable + 1]; entry++) {
        int row = columns->index[entry];
        vector_add(&work->column, row, columns->value[entry]);
        work->row_count[row]--;
        if (position_of_row[row] >= first) set_add(work->pending, position_of_row[row]);
    }
    for (int word = first / WORD_BITS; word < words_for(progress->done); word++) {
        while (work->pending[word] != 0) {
            int position = word * WORD_BITS + lowest_bit(work->pending[word]);
            set_remove(work->pending, position);
            double multiple = work->column.value[progress->factors->row_at[position]];
            for (int entry = l->start[position]; entry < l->start[position + 1]; entry++) {
                int row = l->index[entry];
                vector_add(&work->column, row, -multiple * l->value[entry]);
                if (position_of_row[row] != NONE) set_add(work->pending, position_of_row[row]);
            }
        }
    }
    vector_list(&work->column);
}

/* Of the active rows whose entry is large enough, the one that the fewest columns to come will meet. */
static int pivot_row_of(const Progress *progress, const Vector *column) {
    const int *position_of_row = progress->factors->position_of_row;
    const int *row_count = progress->work->row_count;
    double least = SMALLEST_PIVOT;
    for (int k = 0; k < column->count; k++) {
        int row = column->nonzeros[k];
        if (position_of_row[row] == NONE) least = larger(least, PIVOT_THRESHOLD * fabs(column->value[row]));
    }
    int best = NONE;
    for (int k = 0; k < column->count; k++) {
        int row = column->nonzeros[k];
        if (position_of_row[row] != NONE || fabs(column->value[row]) < least) continue;
        if (best == NONE || row_count[row] < row_count[best]) best = row;
    }
    return best;
}

static int compare_keys(const void *one, const void *other) {
    int64_t difference = *(const int64_t *)one - *(const int64_t *)other;
    return (difference > 0) - (difference < 0);
}

/* Short columns go first, as they cause the least fill. */
static bool take_nucleus(Progress *progress, int8_t *status) {
    Factors *factors = progress->factors;
    Elimination *work = progress->work;
    Vector *column = &work->column;
    int64_t columns = progress->problem->columns;
    int first = progress->done;
    int count = 0;
    for (int k = 0; k < progress->candidates; k++) {
        int variable = work->candidates[k];
        if (work->is_active[variable]) work->sort_keys[count++] = work->column_count[variable] * columns + variable;
    }
    qsort(work->sort_keys, (size_t)count, sizeof(int64_t), compare_keys);
    for (int next = 0; next < count; next++) {
        if (progress->l_entries + progress->u_entries + factors->size > factors->most_entries) return false;
        int variable = (int)(work->sort_keys[next] % columns);
        apply_l(progress, variable, first);
        int pivot_row = pivot_row_of(progress, column);
        if (pivot_row == NONE) {
            status[variable] = AT_LOWER;
        } else {
            double pivot = column->value[pivot_row];
            for (int k = 0; k < column->count; k++) {
                int row = column->nonzeros[k];
                int position = factors->position_of_row[row];
                if (position != NONE) {
                    append(&factors->u_columns, &progress->u_entries, position, column->value[row]);
                } else if (row != pivot_row) {
                    append(&factors->l_columns, &progress->l_entries, row, column->value[row] / pivot);
                }
            }
            close_position(progress, variable, pivot_row, pivot);
        }
        vector_clear(column);
    }
    return true;
}

bool factorise(Factors *factors, const Problem *problem, const Matrix *columns, int8_t *status) {
    Progress progress = {.factors = factors, .work = &factors->elimination, .problem = problem, .columns = columns};
    take_logicals(&progress, status);
    take_column_singletons(&progress);
    count_rows(&progress);
    take_row_singletons(&progress);
    if (!take_nucleus(&progress, status)) return false;
    for (int row = 0; row < factors->size; row++) {
        if (factors->position_of_row[row] != NONE) continue;
        status[problem->columns + row] = BASIC;
        close_position(&progress, problem->columns + row, row, -1.0);
    }

    int *l_index = factors->l_columns.index;
    for (int entry = 0; entry < progress.l_entries; entry++) l_index[entry] = factors->position_of_row[l_index[entry]];
    transpose_square(&factors->l_columns, factors->size, &factors->l_rows);
    transpose_square(&factors->u_columns, factors->size, &factors->u_rows);
    factors->etas.count = 0;
    for (int position = 0; position < factors->size; position++) factors->etas.newest_entry[position] = NONE;
    return true;
}
