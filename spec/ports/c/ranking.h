/* The ranks of G.4, and the choice of the children that stay. */
#ifndef RANKING_H
#define RANKING_H

#include "selection.h"

/* Puts the children that stay in selection->picks, and returns how many there are. */
size_t rank_and_pick(Selection *selection, const Beam *beam, const uint8_t *table,
                     const Children *children);

#endif
