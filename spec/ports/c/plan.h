/* What the guided decoder knows before it sees a word: costs, stages and tables (G.1 to G.3).
 *
 * The stages are cut into moves. A move decides up to MOVE_BITS bits of one stage at once, as G.6
 * allows, selects, and then pays for up to MOVE_CHECKS checks. Forbidden information bits are in no
 * move, because they change neither a table nor the list. */
#ifndef PLAN_H
#define PLAN_H

#include <stdbool.h>

#include "code.h"

enum { MAX_COST = 127, FORBIDDEN = 255 };
enum { MOVE_BITS = 3, CHILDREN = 1 << MOVE_BITS, MOVE_CHECKS = 8 };

typedef struct {
    size_t bit_count, bits[MOVE_BITS]; /* last bit first: bit b of a child's number is bits[b] */
    size_t column, check_count;        /* the first check, which also starts the window */
    size_t window;                     /* its length; 0 if the move only goes on with checks */
    size_t rows_done;                  /* if it ends a stage, the bits so far; else 0 */
    bool has_table;
    const uint8_t *table; /* T_t of the last bit; the window's first check is the high bit of x */
} Move;

typedef struct {
    const Code *code;
    uint8_t *costs; /* divided by their greatest common divisor */
    size_t move_count, stage_count;
    Move *moves;
    uint8_t *cells; /* of all the tables */
} Plan;

static inline size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Fills a zeroed Plan, which serves any number of words. The code must outlive it. `costs` holds
 * `cost_count` numbers, each 1 to MAX_COST or FORBIDDEN, or is NULL for equal costs. */
Status plan_init(Plan *plan, const Code *code, uint64_t lookahead, const uint8_t *costs,
                 size_t cost_count);
void plan_free(Plan *plan);

#endif
