/* "Keep the L children of least rank" (G.4), without a sort.
 *
 * The candidates stand in lexicographic order, and so do the children of each. So it is enough to
 * find the rank of the last child that stays, and to pick in one pass all below that threshold and
 * the first that equal it. */
#ifndef SELECTION_H
#define SELECTION_H

#include "beam.h"

/* A byte for each child of LANES candidates, laid out so that loops over lanes are vectorised. */
typedef struct {
    uint8_t keys[CHILDREN][LANES];
} Tile;

typedef struct {
    size_t list_size, ties; /* L, and how many stay of those that equal the threshold */
    uint8_t threshold;
    Tile *tiles;     /* keys in the order of the ranks; UINT8_MAX never stays */
    uint32_t *picks; /* those that stay, in order, each as CHILDREN * parent + child */
    uint8_t ones[1 << CHILDREN];             /* how many ones each byte has */
    uint8_t places[1 << CHILDREN][CHILDREN]; /* and where they are */
} Selection;

Status selection_init(Selection *selection, size_t list_size);
void selection_free(Selection *selection);

/* Finds, keeps and returns the least key with L keys at or below it, or else UINT8_MAX. */
uint8_t selection_threshold(Selection *selection, size_t tile_count);

/* Fills `picks`, once a threshold below UINT8_MAX is found. */
void selection_pick(Selection *selection, size_t tile_count);

#endif
