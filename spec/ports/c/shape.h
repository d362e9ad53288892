/* Shapes (clause 3.1), the presets (3.6) and a shape for any size (3.9). */
#ifndef SHAPE_H
#define SHAPE_H

#include <stddef.h>
#include <stdint.h>

#include "status.h"

enum { MAX_LENGTH = 16384 }; /* the limit on n, clause 7.1 */

typedef struct {
    size_t k, n;        /* k_i and n_i */
    size_t row, column; /* K_(i-1) and N_(i-1): where B_i starts in P */
} Block;

/* A zeroed Shape is empty. Blocks count from 0 here, and from 1 in the specification. */
typedef struct {
    size_t v, k, r, n;
    Block *blocks;
} Shape;

/* Appends `count` blocks (k, n). */
Status shape_append(Shape *shape, uint64_t k, uint64_t n, uint64_t count);

/* Fill an empty shape for n cover bits and r message bits, by version 1 or 2 of the size rule. */
Status shape_for_size(Shape *shape, uint64_t n, uint64_t r);
Status shape_for_size2(Shape *shape, uint64_t n, uint64_t r);

void shape_free(Shape *shape);

/* A preset's shape as text, or NULL for an unknown name. */
const char *shape_preset(const char *name);

#endif
