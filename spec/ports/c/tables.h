/* The guided decoder's tables (G.3). */
#ifndef TABLES_H
#define TABLES_H

#include "plan.h"

/* min(255, cell + cost), in a form that stays within bytes. FORBIDDEN gives 255, as in G.3. */
static inline uint8_t plus(uint8_t cell, uint8_t cost)
{
    uint8_t room = (uint8_t)(UINT8_MAX - cost);
    return (uint8_t)((cell < room ? cell : room) + cost);
}

/* Gives each move of the plan its table. No window is longer than `lookahead`. */
Status tables_build(Plan *plan, size_t lookahead);

#endif
