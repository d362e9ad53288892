#include "beam.h"

#include <stdlib.h>
#include <string.h>

#define MAX_PATH_BYTES (UINT32_C(1) << 30) /* this port's own limit, which G.1 allows */

/* The place of the lowest 1, by a de Bruijn sequence. */
static size_t lowest_one(uint64_t bits)
{
    static const uint8_t places[64] = {
        0,  1,  48, 2,  57, 49, 28, 3,  61, 58, 50, 42, 38, 29, 17, 4,  62, 55, 59, 36, 53, 51,
        43, 22, 45, 39, 33, 30, 24, 18, 12, 5,  63, 47, 56, 27, 60, 41, 37, 16, 54, 35, 52, 21,
        44, 32, 23, 11, 46, 26, 40, 15, 34, 20, 31, 10, 25, 14, 19, 9,  13, 8,  7,  6};
    return places[(bits & -bits) * UINT64_C(0x03f79d71b4cb0a89) >> 58];
}

void beam_start_visits(Beam *beam, Limb *word)
{
    const Code *code = beam->plan->code;
    memset(word, 0, code->width * sizeof(Limb));
    bits_add_range(word, code->shape.k, beam->z->limbs, 0, code->shape.r);
    for (size_t i = 0; i <= beam->epoch; i++)
        beam->epochs[i].visited = UINT64_MAX << CHOICE_BITS; /* no change, and no one's ancestor */
}

/* A visit that keeps only `count` limbs of the word up to date, from `first`. It adds the rows in
 * which the candidate differs from the last one visited; between neighbours they are few. */
static inline void visit(Beam *beam, size_t index, Limb *restrict word, size_t first, size_t count)
{
    uint64_t path = beam->candidates[index].path;
    for (Epoch *epoch = &beam->epochs[beam->epoch];; epoch--) {
        uint64_t difference = path ^ epoch->visited;
        epoch->visited = path;
        for (uint64_t bits = difference % (UINT64_C(1) << CHOICE_BITS); bits; bits &= bits - 1)
            limbs_add(word + first, epoch->rows[lowest_one(bits)] + first, count);
        if (difference >> CHOICE_BITS == 0 || epoch == beam->epochs)
            return;
        path = epoch[-1].paths[path >> CHOICE_BITS];
    }
}

void beam_visit(Beam *beam, size_t index, Limb *word)
{
    visit(beam, index, word, 0, beam->plan->code->width);
}

/* The checks of u || s, or of a row of G, that `near` holds. Those past the last are 0. */
static uint64_t near_part(const Beam *beam, const Limb *word)
{
    const Shape *shape = &beam->plan->code->shape;
    size_t count = least(64, shape->r - beam->epoch_column);
    return bits_get(word, shape->k + beam->epoch_column, count) << (64 - count);
}

Status beam_init(Beam *beam, const Plan *plan, size_t list_size, const Word *z)
{
    size_t room = tiles_for(list_size) * LANES;
    *beam = (Beam){.plan = plan, .z = z, .size = 1};
    beam->candidates = calloc(room, sizeof(Candidate));
    beam->spare_candidates = calloc(room, sizeof(Candidate));
    beam->costs = calloc(room, sizeof(uint32_t));
    beam->spare_costs = calloc(room, sizeof(uint32_t));
    beam->epochs = malloc(plan->move_count * sizeof(Epoch));
    if (!beam->candidates || !beam->spare_candidates || !beam->costs || !beam->spare_costs ||
        !beam->epochs)
        return ERROR_LIMIT;
    beam->candidates[0].near = z->limbs[0];
    return OK;
}

void beam_free(Beam *beam)
{
    for (size_t i = 0; i < beam->epoch; i++)
        free(beam->epochs[i].paths);
    free(beam->epochs);
    free(beam->candidates);
    free(beam->spare_candidates);
    free(beam->costs);
    free(beam->spare_costs);
}

static Status next_epoch(Beam *beam, size_t column)
{
    const Code *code = beam->plan->code;
    size_t bytes = beam->size * sizeof(uint64_t), first = (code->shape.k + column) / 64;
    uint64_t *paths = beam->epoch < MAX_PATH_BYTES / bytes ? malloc(bytes) : NULL;
    if (!paths)
        return ERROR_LIMIT;
    Limb word[MAX_LENGTH / 64];
    beam_start_visits(beam, word);
    beam->epoch_column = column;
    for (size_t i = 0; i < beam->size; i++) {
        if (first + 1 < code->width)
            visit(beam, i, word, first, 2);
        else
            visit(beam, i, word, first, 1);
        paths[i] = beam->candidates[i].path;
        beam->candidates[i] = (Candidate){near_part(beam, word), (uint64_t)i << CHOICE_BITS};
    }
    beam->epochs[beam->epoch++].paths = paths;
    beam->epoch_moves = 0;
    return OK;
}

/* How far to shift `near` down to end at the last of `count` checks from the move's first. */
static size_t shift_for(const Beam *beam, const Move *move, size_t count)
{
    return count ? 64 - (move->column - beam->epoch_column) - count : 0;
}

Status beam_children(Beam *beam, const Move *move, Children *children)
{
    size_t reach = move->window > move->check_count ? move->window : move->check_count;
    if (beam->epoch_moves == EPOCH_MOVES || move->column + reach > beam->epoch_column + 64)
        if (next_epoch(beam, move->column))
            return ERROR_LIMIT;
    *children = (Children){.count = 1,
                           .shift = shift_for(beam, move, move->window),
                           .mask = ((size_t)1 << move->window) - 1};
    for (size_t b = 0; b < move->bit_count; b++, children->count *= 2) {
        size_t place = beam->epoch_moves * MOVE_BITS + b, t = move->bits[b];
        const Limb *row = beam->epochs[beam->epoch].rows[place] = code_row(beam->plan->code, t);
        Candidate change = {near_part(beam, row), UINT64_C(1) << place};
        for (size_t c = 0; c < children->count; c++) {
            children->changes[children->count + c] = changed(children->changes[c], change);
            children->costs[children->count + c] = children->costs[c] + beam->plan->costs[t];
        }
    }
    beam->epoch_moves++;
    return OK;
}

/* G.4: the picked children become the list, and pay for the move's checks. */
void beam_advance(Beam *beam, const Move *move, const Children *children, const uint32_t *picks,
                  size_t count)
{
    const uint8_t *parity_costs = beam->plan->costs + beam->plan->code->shape.k + move->column;
    uint32_t prices[1 << MOVE_CHECKS]; /* of each word on those checks */
    size_t words = 1, forbidden = 0, shift = shift_for(beam, move, move->check_count);
    prices[0] = 0;
    for (size_t j = move->check_count; j-- > 0; words *= 2) {
        for (size_t x = 0; x < words; x++)
            prices[words + x] = prices[x] + parity_costs[j];
        if (parity_costs[j] == FORBIDDEN)
            forbidden |= words;
    }

    Candidate *candidates = beam->spare_candidates, *parents = beam->candidates;
    uint32_t *costs = beam->spare_costs, *parent_costs = beam->costs;
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size_t parent = picks[i] / CHILDREN, c = picks[i] % CHILDREN;
        Candidate child = changed(parents[parent], children->changes[c]);
        size_t unmet = (size_t)(child.near >> shift) & (words - 1);
        costs[size] = parent_costs[parent] + children->costs[c] + prices[unmet];
        candidates[size] = child;
        size += !forbidden || !(unmet & forbidden);
    }
    beam->size = size;
    beam->candidates = candidates;
    beam->costs = costs;
    beam->spare_candidates = parents;
    beam->spare_costs = parent_costs;
}
