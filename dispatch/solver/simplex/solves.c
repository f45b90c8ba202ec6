/* Solves with the basis matrix, and its update after a pivot.
 *
 * One step of an energy system touches few others, so nearly all entries of a result are zero: the solves are
 * hyper-sparse (Hall and McKinnon, Computational Optimization and Applications 32, 2005). They visit only the entries
 * in the vector's set. A triangular matrix adds members only ahead of the one in hand, so one walk meets them all.
 */
#include "factors.h"

/* One step of substitution: an entry becomes final, and its multiples leave the others. No diagonal means ones. */
static inline void substitute(const Matrix *matrix, const double *inverse_diagonal, int position, Vector *vector) {
    double known = vector->value[position];
    if (fabs(known) <= NEGLIGIBLE) {
        vector->value[position] = 0.0;
        return;
    }
    if (inverse_diagonal != NULL) {
        known *= inverse_diagonal[position];
        vector->value[position] = known;
    }
    int end = matrix->start[position + 1];
    for (int entry = matrix->start[position]; entry < end; entry++) {
        vector_add(vector, matrix->index[entry], -known * matrix->value[entry]);
    }
}

static inline void solve_forwards(const Matrix *matrix, const double *inverse_diagonal, Vector *vector) {
    int words = vector->words;
    for (int word = 0; word < words; word++) {
        Word left = vector->touched[word];
        while (left != 0) {
            int bit = lowest_bit(left);
            substitute(matrix, inverse_diagonal, word * WORD_BITS + bit, vector);
            Word above = ~(Word)1 << bit;
            left = vector->touched[word] & above;
        }
    }
}

static inline void solve_backwards(const Matrix *matrix, const double *inverse_diagonal, Vector *vector) {
    for (int word = vector->words - 1; word >= 0; word--) {
        Word left = vector->touched[word];
        while (left != 0) {
            int bit = highest_bit(left);
            substitute(matrix, inverse_diagonal, word * WORD_BITS + bit, vector);
            Word below = bit_of(bit) - 1;
            left = vector->touched[word] & below;
        }
    }
}

void ftran(const Factors *factors, Vector *vector) {
    const Etas *etas = &factors->etas;
    solve_forwards(&factors->l_columns, NULL, vector);
    solve_backwards(&factors->u_columns, factors->inverse_diagonal, vector);
    for (int eta = 0; eta < etas->count; eta++) {
        int position = etas->position[eta];
        if (fabs(vector->value[position]) <= NEGLIGIBLE) continue;
        double known = vector->value[position] / etas->pivot[eta];
        vector->value[position] = known;
        int end = etas->columns.start[eta + 1];
        for (int entry = etas->columns.start[eta]; entry < end; entry++) {
            vector_add(vector, etas->columns.index[entry], -known * etas->columns.value[entry]);
        }
    }
    vector_list(vector);
}

/* Keeps each eta's product with a vector up to date, when the vector changes at one position. */
static inline void add_to_products(Etas *etas, int position, double change) {
    for (int entry = etas->newest_entry[position]; entry != NONE; entry = etas->older_entry[entry]) {
        etas->products[etas->eta_of_entry[entry]] += change * etas->columns.value[entry];
    }
}

/* A transposed eta changes only the entry at its own position, by its column's product with the vector. */
static void solve_transposed_etas(Etas *etas, Vector *vector) {
    memset(etas->products, 0, sizeof(double) * (size_t)etas->count);
    for (int word = 0; word < vector->words; word++) {
        for (Word left = vector->touched[word]; left != 0; left &= left - 1) {
            int position = word * WORD_BITS + lowest_bit(left);
            add_to_products(etas, position, vector->value[position]);
        }
    }
    for (int eta = etas->count - 1; eta >= 0; eta--) {
        int position = etas->position[eta];
        double before = vector->value[position];
        if (before == 0.0 && fabs(etas->products[eta]) <= NEGLIGIBLE) continue;
        double after = (before - etas->products[eta]) / etas->pivot[eta];
        vector->value[position] = after;
        set_add(vector->touched, position);
        add_to_products(etas, position, after - before);
    }
}

void btran(Factors *factors, Vector *vector) {
    if (factors->etas.count > 0) solve_transposed_etas(&factors->etas, vector);
    solve_forwards(&factors->u_rows, factors->inverse_diagonal, vector);
    solve_backwards(&factors->l_rows, NULL, vector);
    vector_list(vector);
}

bool has_room_for_update(const Factors *factors) {
    const Etas *etas = &factors->etas;
    return etas->count < etas->most && etas->columns.start[etas->count] + factors->size <= etas->most_entries;
}

void replace_basic(Factors *factors, int position, int variable, const Vector *column) {
    Etas *etas = &factors->etas;
    int eta = etas->count++;
    int entry = etas->columns.start[eta];
    for (int k = 0; k < column->count; k++) {
        int other = column->nonzeros[k];
        if (other == position) continue;
        etas->columns.index[entry] = other;
        etas->columns.value[entry] = column->value[other];
        etas->eta_of_entry[entry] = eta;
        etas->older_entry[entry] = etas->newest_entry[other];
        etas->newest_entry[other] = entry;
        entry++;
    }
    etas->columns.start[eta + 1] = entry;
    etas->position[eta] = position;
    etas->pivot[eta] = column->value[position];
    factors->basic[position] = variable;
}
