#include "shape.h"

#include <stdlib.h>
#include <string.h>

Status shape_append(Shape *shape, uint64_t k, uint64_t n, uint64_t count)
{
    if (k < 1 || n < 1 || count < 1)
        return ERROR_SHAPE;
    if (k > MAX_LENGTH || n > MAX_LENGTH || count > (MAX_LENGTH - shape->n) / (k + n))
        return ERROR_LIMIT;
    /* A block has two bits or more, so this is room for any shape. */
    if (!shape->blocks && !(shape->blocks = malloc(MAX_LENGTH / 2 * sizeof *shape->blocks)))
        return ERROR_LIMIT;
    while (count--) {
        shape->blocks[shape->v++] = (Block){(size_t)k, (size_t)n, shape->k, shape->r};
        shape->k += (size_t)k;
        shape->r += (size_t)n;
    }
    shape->n = shape->k + shape->r;
    return OK;
}

/* Some systems' headers define min and max as macros. */
static long smaller(long a, long b)
{
    return a < b ? a : b;
}

static long larger(long a, long b)
{
    return a > b ? a : b;
}

static uint64_t part(long total, long j, long count)
{
    return (uint64_t)((j + 1) * total / count - j * total / count);
}

/* Clause 3.9. The arithmetic is signed, because two of its differences can be negative. */
Status shape_for_size(Shape *shape, uint64_t n, uint64_t r)
{
    if (n > MAX_LENGTH)
        return ERROR_LIMIT;
    if (r < 1 || r > n || n > 20 * r || 5 * r > 4 * n)
        return ERROR_PARAMETER;
    long k = (long)(n - r);
    long n_1 = larger(1, (long)r - 4 * (k - 1));
    long rest = (long)r - n_1;
    long k_1 = larger(1, smaller(larger(14, (long)(4 * n / r)), k - (rest + 1) / 2));
    long count = smaller(k - k_1, rest);
    Status status = shape_append(shape, (uint64_t)k_1, (uint64_t)n_1, 1);
    for (long j = 0; j < count && !status; j++)
        status = shape_append(shape, part(k - k_1, j, count), part(rest, j, count), 1);
    return status;
}

/* Clause 3.10 */
Status shape_for_size2(Shape *shape, uint64_t n, uint64_t r)
{
    if (n > MAX_LENGTH)
        return ERROR_LIMIT;
    if (r < 1 || r >= n)
        return ERROR_PARAMETER;
    uint64_t k = n - r;
    for (uint64_t j = 0; j < r; j++) {
        uint64_t rows = 4 + (k * (j + 8) + r + 1) / (r + 2);
        rows = rows < k ? rows : k;
        if (rows == shape->k) { /* the column joins the last block */
            shape->blocks[shape->v - 1].n++;
            shape->r++;
            shape->n++;
        } else if (shape_append(shape, rows - shape->k, 1, 1)) {
            return ERROR_LIMIT;
        }
    }
    return OK;
}

void shape_free(Shape *shape)
{
    free(shape->blocks);
    *shape = (Shape){0};
}

/* Clause 3.6 */
const char *shape_preset(const char *name)
{
    static const struct {
        const char *name, *shape;
    } presets[] = {
        {"1000-343", "15:1,1:2x328"}, {"1501-509", "14:2,1:2x495"},
        {"1001-507", "14:1,1:1x493"}, {"1501-757", "14:1,1:1x743"},
        {"999-603", "12:2,3:2x197"},  {"1499-903", "12:2,3:2x297"},
        {"1002-672", "14:1,2:1x329"}, {"1500-1004", "14:1,2:1x495"},
        {"1003-755", "14:1,3:1x247"}, {"1503-1130", "14:1,3:1x372"},
        {"1000-802", "14:1,4:1x197"}, {"1500-1202", "14:1,4:1x297"},
    };
    for (size_t i = 0; i < sizeof presets / sizeof *presets; i++)
        if (strcmp(name, presets[i].name) == 0)
            return presets[i].shape;
    return NULL;
}
