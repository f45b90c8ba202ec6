#include "sparse.h"

void *arena_take(Arena *arena, size_t bytes, bool zeroed) {
    void *block = NULL;
    if (arena->count < MOST_BLOCKS) {
        size_t size = bytes > 0 ? bytes : 1;
        block = zeroed ? calloc(size, 1) : malloc(size);
        arena->blocks[arena->count++] = block;
    }
    if (block == NULL) arena->failed = true;
    return block;
}

void arena_free(Arena *arena) {
    while (arena->count > 0) free(arena->blocks[--arena->count]);
}

Matrix new_matrix(Arena *arena, int lines, int entries) {
    Matrix matrix;
    matrix.start = TAKE_ZEROS(arena, int, lines + 2); /* transposing needs one more than the matrix does */
    matrix.index = TAKE(arena, int, entries);
    matrix.value = TAKE(arena, double, entries);
    return matrix;
}

/* A counting sort. Each line's start is first put one place late, and moves to its end as the line is filled. */
void transpose_square(const Matrix *matrix, int size, Matrix *transposed) {
    int *start = transposed->start;
    memset(start, 0, sizeof(int) * (size_t)(size + 2));
    for (int entry = 0; entry < matrix->start[size]; entry++) start[matrix->index[entry] + 2]++;
    for (int line = 2; line < size + 2; line++) start[line] += start[line - 1];
    for (int line = 0; line < size; line++) {
        for (int entry = matrix->start[line]; entry < matrix->start[line + 1]; entry++) {
            int place = start[matrix->index[entry] + 1]++;
            transposed->index[place] = line;
            transposed->value[place] = matrix->value[entry];
        }
    }
}

Vector new_vector(Arena *arena, int size) {
    Vector vector;
    vector.value = TAKE_ZEROS(arena, double, size);
    vector.words = words_for(size);
    vector.touched = TAKE_ZEROS(arena, Word, vector.words);
    vector.nonzeros = TAKE(arena, int, size);
    vector.count = 0;
    return vector;
}

void vector_list(Vector *vector) {
    int count = 0;
    for (int word = 0; word < vector->words; word++) {
        if (vector->touched[word] == 0) continue;
        for (Word left = vector->touched[word]; left != 0; left &= left - 1) {
            int entry = word * WORD_BITS + lowest_bit(left);
            if (fabs(vector->value[entry]) > NEGLIGIBLE) {
                vector->nonzeros[count++] = entry;
            } else {
                vector->value[entry] = 0.0;
            }
        }
        vector->touched[word] = 0;
    }
    vector->count = count;
}

void vector_clear(Vector *vector) {
    for (int k = 0; k < vector->count; k++) vector->value[vector->nonzeros[k]] = 0.0;
    vector->count = 0;
}
