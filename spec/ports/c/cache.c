#include "cache.h"

#include <stdlib.h>
#include <string.h>

#include "fields.h"

static bool same(const char *kept, const char *field)
{
    return kept && strcmp(kept, field) == 0;
}

/* NULL if memory runs out, which only makes the next request miss. */
static char *copy(const char *field)
{
    char *kept = malloc(strlen(field) + 1);
    return kept ? strcpy(kept, field) : NULL;
}

static void forget_plan(Cache *cache)
{
    plan_free(&cache->plan);
    free(cache->lookahead);
    free(cache->costs);
    cache->lookahead = cache->costs = NULL;
}

void cache_free(Cache *cache)
{
    forget_plan(cache);
    code_free(&cache->code);
    free(cache->shape);
    free(cache->source);
    cache->shape = cache->source = NULL;
}

Status cache_code(Cache *cache, const char *shape, const char *source)
{
    if (same(cache->shape, shape) && same(cache->source, source))
        return OK;
    cache_free(cache);
    Status status = parse_code(shape, source, &cache->code);
    if (!status) {
        cache->shape = copy(shape);
        cache->source = copy(source);
    }
    return status;
}

Status cache_plan(Cache *cache, const char *lookahead, const char *costs)
{
    if (same(cache->lookahead, lookahead) && same(cache->costs, costs))
        return OK;
    forget_plan(cache);
    uint64_t depth;
    uint8_t *numbers = NULL;
    size_t count = 0;
    Status status = parse_number(lookahead, &depth);
    if (!status)
        status = parse_costs(costs, &numbers, &count);
    if (!status)
        status = plan_init(&cache->plan, &cache->code, depth, numbers, count);
    if (!status) {
        cache->lookahead = copy(lookahead);
        cache->costs = copy(costs);
    }
    free(numbers);
    return status;
}
