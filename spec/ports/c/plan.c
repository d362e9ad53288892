#include "plan.h"

#include <stdlib.h>

#include "tables.h"

#define MAX_CELLS (UINT64_C(1) << 28) /* G.1 */
enum { MAX_LOOKAHEAD = 20 };          /* G.1 */
enum { STAGE_LENGTH = 5 };            /* G.2 */

static unsigned gcd(unsigned a, unsigned b)
{
    return b ? gcd(b, a % b) : a;
}

/* G.1 */
static Status reduce_costs(uint8_t *costs, size_t count)
{
    unsigned divisor = 0;
    for (size_t i = 0; i < count; i++) {
        if (costs[i] == FORBIDDEN)
            continue;
        if (costs[i] < 1 || costs[i] > MAX_COST)
            return costs[i] < 1 ? ERROR_PARAMETER : ERROR_LIMIT;
        if (divisor != 1)
            divisor = gcd(costs[i], divisor);
    }
    for (size_t i = 0; i < count && divisor > 1; i++)
        if (costs[i] != FORBIDDEN)
            costs[i] = (uint8_t)(costs[i] / divisor);
    return OK;
}

static Move *add_move(Plan *plan, Move move)
{
    plan->moves[plan->move_count] = move;
    return &plan->moves[plan->move_count++];
}

/* G.2: the moves of a stage that is given as one block. */
static void add_stage(Plan *plan, Block stage, size_t lookahead)
{
    size_t window = least(lookahead, plan->code->shape.r - stage.column);
    const Move empty = {.column = stage.column, .window = window, .has_table = true};
    Move *move = add_move(plan, empty);
    for (size_t t = stage.row; t < stage.row + stage.k; t++) {
        if (plan->costs[t] == FORBIDDEN)
            continue;
        if (move->bit_count == MOVE_BITS)
            move = add_move(plan, empty);
        for (size_t b = move->bit_count++; b > 0; b--)
            move->bits[b] = move->bits[b - 1];
        move->bits[0] = t;
    }
    for (size_t done = 0; done < stage.n; done += MOVE_CHECKS) {
        if (done)
            move = add_move(plan, (Move){.column = stage.column + done});
        move->check_count = least(MOVE_CHECKS, stage.n - done);
    }
    move->rows_done = stage.row + stage.k;
    plan->stage_count++;
}

/* G.2 */
static void add_stages(Plan *plan, size_t lookahead)
{
    const Shape *shape = &plan->code->shape;
    for (size_t i = 0; i < shape->v;) {
        Block stage = shape->blocks[i++];
        for (; i < shape->v && stage.k + stage.n < STAGE_LENGTH; i++) {
            stage.k += shape->blocks[i].k;
            stage.n += shape->blocks[i].n;
        }
        add_stage(plan, stage, lookahead);
    }
}

Status plan_init(Plan *plan, const Code *code, uint64_t lookahead, const uint8_t *costs,
                 size_t cost_count)
{
    const Shape *shape = &code->shape;
    if (lookahead > MAX_LOOKAHEAD)
        return ERROR_LIMIT;
    size_t window = least((size_t)lookahead, shape->r);
    if ((uint64_t)shape->n << window > MAX_CELLS)
        return ERROR_LIMIT;
    if (costs && cost_count != shape->n)
        return ERROR_LENGTH;
    plan->code = code;
    plan->costs = malloc(shape->n);
    plan->moves = malloc((shape->v + shape->k / MOVE_BITS + shape->r / MOVE_CHECKS) * sizeof(Move));
    if (!plan->costs || !plan->moves)
        return ERROR_LIMIT;
    for (size_t i = 0; i < shape->n; i++)
        plan->costs[i] = costs ? costs[i] : 1;
    Status status = reduce_costs(plan->costs, shape->n);
    if (status)
        return status;
    add_stages(plan, window);
    return tables_build(plan, window);
}

void plan_free(Plan *plan)
{
    free(plan->costs);
    free(plan->moves);
    free(plan->cells);
    *plan = (Plan){0};
}
