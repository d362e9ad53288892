#include "guided.h"

#include "checksum.h"
#include "ranking.h"

#define MAX_LIST_SIZE (UINT32_C(1) << 20) /* G.1 */

/* G.7, for the stage that ends with this move. */
static Stage trace(Beam *beam, const Move *move)
{
    size_t k = beam->plan->code->shape.k, checks_done = move->column + move->check_count;
    Stage stage = {.size = (uint32_t)beam->size};
    Limb word[MAX_LENGTH / 64];
    beam_start_visits(beam, word);
    for (size_t i = 0; i < beam->size; i++) {
        beam_visit(beam, i, word);
        stage.checksum += entry_crc32(word, move->rows_done, k, checks_done);
    }
    while (!move->has_table)
        move--;
    for (size_t x = 0; x < (size_t)1 << move->window; x++)
        stage.table_sum += move->table[x];
    return stage;
}

/* G.4 */
static Status search(Beam *beam, Selection *selection, Stage *stages)
{
    for (size_t i = 0; i < beam->plan->move_count; i++) {
        const Move *move = &beam->plan->moves[i];
        Children children;
        Status status = beam_children(beam, move, &children);
        if (status)
            return status;
        size_t count = rank_and_pick(selection, beam, move->table, &children);
        beam_advance(beam, move, &children, selection->picks, count);
        if (beam->size == 0)
            return ERROR_NOT_FOUND;
        if (stages && move->rows_done)
            *stages++ = trace(beam, move);
    }
    return OK;
}

/* G.5. Of several cheapest candidates, the first is the lexicographically least. */
static void write_result(Beam *beam, Word *e)
{
    size_t best = 0;
    for (size_t i = 1; i < beam->size; i++)
        if (beam->costs[i] < beam->costs[best])
            best = i;
    beam_start_visits(beam, e->limbs);
    beam_visit(beam, best, e->limbs);
}

static Status decode_syndrome(const Plan *plan, uint64_t list_size, const Word *z, Word *e,
                              Stage *stages)
{
    if (list_size < 1 || list_size > MAX_LIST_SIZE)
        return list_size < 1 ? ERROR_PARAMETER : ERROR_LIMIT;
    Beam beam = {0};
    Selection selection;
    Status status = selection_init(&selection, (size_t)list_size);
    if (!status)
        status = beam_init(&beam, plan, (size_t)list_size, z);
    if (!status)
        status = search(&beam, &selection, stages);
    if (!status)
        status = word_init(e, plan->code->shape.n);
    if (!status)
        write_result(&beam, e);
    beam_free(&beam);
    selection_free(&selection);
    return status;
}

Status guided_decode(const Plan *plan, uint64_t list_size, const Word *c_0, Word *e, Stage *stages)
{
    Word z = {0};
    Status status = code_syndrome(plan->code, c_0, &z);
    if (!status)
        status = decode_syndrome(plan, list_size, &z, e, stages);
    word_free(&z);
    return status;
}

/* Clause 4.2 */
Status guided_embed(const Plan *plan, uint64_t list_size, const Word *cover, const Word *message,
                    Word *stego)
{
    Word z = {0};
    Status status = code_target(plan->code, cover, message, &z);
    if (!status)
        status = decode_syndrome(plan, list_size, &z, stego, NULL);
    if (!status)
        limbs_add(stego->limbs, cover->limbs, plan->code->width);
    word_free(&z);
    return status;
}
