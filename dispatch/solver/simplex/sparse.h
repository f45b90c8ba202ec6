/* Sparse matrices and vectors, and the memory that they live in. */
#ifndef SPARSE_H
#define SPARSE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* An entry of a computed vector below this is what rounding has left of a zero. */
#define NEGLIGIBLE 1e-14

/* All memory of one call, which is freed at once. Its blocks are separate, so that a sanitiser sees their ends. */
enum { MOST_BLOCKS = 96 };
typedef struct {
    void *blocks[MOST_BLOCKS];
    int count;
    bool failed;
} Arena;

void *arena_take(Arena *arena, size_t bytes, bool zeroed);
void arena_free(Arena *arena);
#define TAKE(arena, type, count) ((type *)arena_take(arena, sizeof(type) * (size_t)(count), false))
#define TAKE_ZEROS(arena, type, count) ((type *)arena_take(arena, sizeof(type) * (size_t)(count), true))

/* A set of small integers, as one bit each. To walk it in order takes a step for each member and each 64 others. */
typedef uint64_t Word;
enum { WORD_BITS = 64 };

static inline int words_for(int size) { return size / WORD_BITS + 1; }
static inline Word bit_of(int member) { return (Word)1 << ((unsigned)member % WORD_BITS); }
static inline void set_add(Word *set, int member) { set[(unsigned)member / WORD_BITS] |= bit_of(member); }
static inline void set_remove(Word *set, int member) { set[(unsigned)member / WORD_BITS] &= ~bit_of(member); }

#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(Word word) {
    unsigned long bit;
    _BitScanForward64(&bit, word);
    return (int)bit;
}
static inline int highest_bit(Word word) {
    unsigned long bit;
    _BitScanReverse64(&bit, word);
    return (int)bit;
}
#else
static inline int lowest_bit(Word word) { return __builtin_ctzll(word); }
static inline int highest_bit(Word word) { return WORD_BITS - 1 - __builtin_clzll(word); }
#endif

/* Compressed lines, which are its columns or its rows. Line k has the entries from start[k] up to start[k + 1]. */
typedef struct {
    int *start;
    int *index;
    double *value;
} Matrix;

Matrix new_matrix(Arena *arena, int lines, int entries);
void transpose_square(const Matrix *matrix, int size, Matrix *transposed);

/* A vector is filled by `vector_add`, then listed by `vector_list`, read by its list, and cleared for its next use. */
typedef struct {
    double *value; /* of every entry, zero or not */
    Word *touched; /* while it is filled, the entries that may be other than zero */
    int words;
    int *nonzeros; /* once it is listed, those that are, in order */
    int count;
} Vector;

Vector new_vector(Arena *arena, int size);
void vector_list(Vector *vector);
void vector_clear(Vector *vector);

static inline void vector_add(Vector *vector, int entry, double amount) {
    vector->value[entry] += amount;
    set_add(vector->touched, entry);
}

static inline double larger(double one, double other) { return one > other ? one : other; }

#endif
