/* The last code and the last plan, which the adapter keeps while requests repeat their fields. */
#ifndef CACHE_H
#define CACHE_H

#include "plan.h"

/* A zeroed Cache is empty. */
typedef struct {
    char *shape, *source; /* the fields that gave `code` */
    Code code;
    char *lookahead, *costs; /* the fields that gave `plan`, with that code */
    Plan plan;
} Cache;

/* Each makes the cache hold what the fields say. Call cache_plan after cache_code has succeeded. */
Status cache_code(Cache *cache, const char *shape, const char *source);
Status cache_plan(Cache *cache, const char *lookahead, const char *costs);

void cache_free(Cache *cache);

#endif
