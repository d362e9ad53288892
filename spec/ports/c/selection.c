#include "selection.h"

#include <stdlib.h>
#include <string.h>

Status selection_init(Selection *selection, size_t list_size)
{
    *selection = (Selection){.list_size = list_size};
    selection->tiles = calloc(tiles_for(list_size), sizeof(Tile));
    selection->picks = malloc((list_size + LANES) * sizeof(uint32_t));
    for (unsigned byte = 0; byte < 1 << CHILDREN; byte++) {
        uint8_t ones = 0;
        for (unsigned place = 0; place < CHILDREN; place++) {
            selection->places[byte][ones] = (uint8_t)place;
            ones = (uint8_t)(ones + (byte >> place & 1));
        }
        selection->ones[byte] = ones;
    }
    return selection->tiles && selection->picks ? OK : ERROR_LIMIT;
}

void selection_free(Selection *selection)
{
    free(selection->tiles);
    free(selection->picks);
}

static size_t count_up_to(const Tile *tiles, size_t tile_count, uint8_t key)
{
    enum { BATCH = UINT8_MAX / CHILDREN }; /* tiles whose counts fit a byte in each lane */
    uint32_t total = 0;
    for (size_t i = 0; i < tile_count;) {
        uint8_t counts[LANES] = {0};
        for (size_t end = least(i + BATCH, tile_count); i < end; i++)
            for (size_t child = 0; child < CHILDREN; child++)
                for (size_t lane = 0; lane < LANES; lane++)
                    counts[lane] = (uint8_t)(counts[lane] + (tiles[i].keys[child][lane] <= key));
        for (size_t lane = 0; lane < LANES; lane++)
            total += counts[lane];
    }
    return total;
}

/* Strides away from the last threshold, doubling, until the new one is enclosed; then bisects. */
uint8_t selection_threshold(Selection *selection, size_t tile_count)
{
    int low = 0, high = UINT8_MAX, key = selection->threshold;
    selection->ties = selection->list_size;
    for (int stride = 1; low < high; stride *= 2) {
        if (key < low || key >= high)
            key = (low + high) / 2;
        size_t count = count_up_to(selection->tiles, tile_count, (uint8_t)key);
        if (count < selection->list_size) {
            selection->ties = selection->list_size - count;
            low = key + 1;
            key += stride;
        } else {
            high = key;
            key -= stride;
        }
    }
    return selection->threshold = (uint8_t)low;
}

/* Sets bit c of a lane's mark if child c has a key below `bound`. Returns how many have. */
static size_t mark(uint8_t *restrict marks, const Tile *restrict tile, uint8_t bound)
{
    uint32_t total = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        uint8_t byte = 0, count = 0;
        for (size_t child = 0; child < CHILDREN; child++) {
            uint8_t below = tile->keys[child][lane] < bound ? UINT8_MAX : 0;
            byte |= (uint8_t)(below & 1 << child);
            count = (uint8_t)(count - below);
        }
        marks[lane] = byte;
        total += count;
    }
    return total;
}

/* Marks the children of the next tile that stay, and counts down the ties. */
static void mark_staying(Selection *selection, uint8_t *marks, const Tile *tile)
{
    size_t below = mark(marks, tile, selection->threshold), left = selection->ties;
    if (left == 0)
        return;
    uint8_t with_ties[LANES];
    size_t tied = mark(with_ties, tile, (uint8_t)(selection->threshold + 1)) - below, lane = 0;
    selection->ties -= least(tied, left);
    if (tied <= left) {
        memcpy(marks, with_ties, LANES);
        return;
    }
    for (; selection->ones[with_ties[lane] ^ marks[lane]] <= left; lane++) {
        left -= selection->ones[with_ties[lane] ^ marks[lane]];
        marks[lane] = with_ties[lane];
    }
    unsigned first_dropped = selection->places[with_ties[lane] ^ marks[lane]][left];
    marks[lane] |= (uint8_t)(with_ties[lane] & ((1u << first_dropped) - 1));
}

void selection_pick(Selection *selection, size_t tile_count)
{
    const uint64_t each_byte = UINT64_MAX / UINT8_MAX;
    uint32_t *next = selection->picks;
    for (size_t i = 0; i < tile_count; i++) {
        uint8_t marks[LANES], picks[LANES * CHILDREN] = {0}; /* these count from the tile's start */
        size_t count = 0;
        mark_staying(selection, marks, &selection->tiles[i]);
        /* To write eight picks at once and keep only some needs no branch. */
        for (size_t lane = 0; lane < LANES; lane++) {
            uint64_t eight;
            memcpy(&eight, selection->places[marks[lane]], sizeof eight);
            eight += lane * CHILDREN * each_byte;
            memcpy(picks + count, &eight, sizeof eight);
            count += selection->ones[marks[lane]];
        }
        for (size_t done = 0; done < count; done += LANES)
            for (size_t j = 0; j < LANES; j++)
                next[done + j] = (uint32_t)(i * LANES * CHILDREN) + picks[done + j];
        next += count;
    }
}
