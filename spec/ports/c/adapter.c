/* The adapter protocol: one reply line for each request line. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cache.h"
#include "decoder.h"
#include "fields.h"
#include "guided.h"

#define MAX_LINE (UINT32_C(1) << 20) /* P.1, with the LF */
enum { MAX_FIELDS = 8 };             /* those of `embed`, with its name */

/* One request's fields and everything allocated for it, which `answer` frees. */
typedef struct {
    char *fields[MAX_FIELDS];
    Cache *cache; /* outlives the request */
    Shape shape;
    Parameters parameters;
    Word input, message, result;
    Step *steps;
    Stage *stages;
} Request;

/* Reads SHAPE SOURCE. */
static Status load_code(Request *request)
{
    return cache_code(request->cache, request->fields[1], request->fields[2]);
}

/* Reads SHAPE SOURCE L W1 WB and the word after them. */
static Status parse_decoder_fields(Request *request)
{
    char **fields = request->fields;
    if (parse_number(fields[3], &request->parameters.list_size) ||
        parse_number(fields[4], &request->parameters.start_limit) ||
        parse_number(fields[5], &request->parameters.round_limit))
        return ERROR_ENCODING;
    Status status = parse_word(fields[6], &request->input);
    return status ? status : load_code(request);
}

/* Reads SHAPE SOURCE L D COSTS and the word after them. */
static Status parse_guided_fields(Request *request)
{
    char **fields = request->fields;
    Status status = parse_number(fields[3], &request->parameters.list_size);
    if (!status)
        status = parse_word(fields[6], &request->input);
    if (!status)
        status = load_code(request);
    return status ? status : cache_plan(request->cache, fields[4], fields[5]);
}

/* The operations of P.3. Each prints its reply on success, and nothing on an error. */

static Status run_hello(Request *request)
{
    fputs(strcmp(request->fields[1], "1") == 0 ? "ok 1" : "skip", stdout);
    return OK;
}

static Status run_preset(Request *request)
{
    const char *shape = shape_preset(request->fields[1]);
    if (!shape)
        return ERROR_PRESET;
    printf("ok %s", shape);
    return OK;
}

static Status reply_with_result(const Request *request, Status status)
{
    if (!status) {
        fputs("ok ", stdout);
        print_word(&request->result);
    }
    return status;
}

static Status run_matrix(Request *request)
{
    Status status = load_code(request);
    if (!status)
        status = code_flat(&request->cache->code, &request->result);
    if (!status && 2 * word_byte_count(&request->result) + strlen("ok 1234567:\n") > MAX_LINE)
        status = ERROR_LIMIT; /* the reply would not fit a line */
    return reply_with_result(request, status);
}

static Status run_digest(Request *request)
{
    Status status = load_code(request);
    if (!status)
        status = code_digest(&request->cache->code, &request->result);
    if (!status) {
        fputs("ok ", stdout);
        print_hex(&request->result);
    }
    return status;
}

static Status run_extract(Request *request)
{
    Status status = load_code(request);
    if (!status)
        status = parse_word(request->fields[3], &request->input);
    if (!status)
        status = code_syndrome(&request->cache->code, &request->input, &request->result);
    return reply_with_result(request, status);
}

static Status run_embed(Request *request)
{
    Status status = parse_decoder_fields(request);
    if (!status)
        status = parse_word(request->fields[7], &request->message);
    if (!status)
        status = embed(&request->cache->code, request->parameters, &request->input,
                       &request->message, &request->result);
    return reply_with_result(request, status);
}

/* Item `index` of a field of numbers (P.2). */
static void print_item(size_t index, uint32_t number)
{
    printf("%c%" PRIu32, index ? ',' : ' ', number);
}

static Status run_decode(Request *request)
{
    Status status = parse_decoder_fields(request);
    if (status)
        return status;
    size_t v = request->cache->code.shape.v;
    Step *steps = request->steps = malloc(v * sizeof *steps);
    if (!steps)
        return ERROR_LIMIT;
    status = decode(&request->cache->code, request->parameters, &request->input, &request->result,
                    steps);
    if (status)
        return status;
    reply_with_result(request, OK);
    for (size_t i = 0; i < v; i++)
        print_item(i, steps[i].limit);
    for (size_t i = 0; i < v; i++)
        print_item(i, steps[i].size);
    for (size_t i = 0; i < v; i++)
        print_item(i, steps[i].checksum);
    return OK;
}

static Status run_guided_embed(Request *request)
{
    Status status = parse_guided_fields(request);
    if (!status)
        status = parse_word(request->fields[7], &request->message);
    if (!status)
        status = guided_embed(&request->cache->plan, request->parameters.list_size, &request->input,
                              &request->message, &request->result);
    return reply_with_result(request, status);
}

static Status run_guided_decode(Request *request)
{
    Status status = parse_guided_fields(request);
    if (status)
        return status;
    const Plan *plan = &request->cache->plan;
    Stage *stages = request->stages = malloc(plan->stage_count * sizeof *stages);
    if (!stages)
        return ERROR_LIMIT;
    status = guided_decode(plan, request->parameters.list_size, &request->input, &request->result,
                           stages);
    if (status)
        return status;
    reply_with_result(request, OK);
    for (size_t i = 0; i < plan->stage_count; i++)
        print_item(i, stages[i].table_sum);
    for (size_t i = 0; i < plan->stage_count; i++)
        print_item(i, stages[i].size);
    for (size_t i = 0; i < plan->stage_count; i++)
        print_item(i, stages[i].checksum);
    return OK;
}

static Status run_size(Request *request)
{
    uint64_t n, r;
    if (parse_number(request->fields[1], &n) || parse_number(request->fields[2], &r))
        return ERROR_ENCODING;
    bool is_second = strcmp(request->fields[0], "size2") == 0;
    Status status = (is_second ? shape_for_size2 : shape_for_size)(&request->shape, n, r);
    if (!status) {
        fputs("ok ", stdout);
        print_shape(&request->shape);
    }
    return status;
}

static const struct {
    const char *name;
    size_t fields; /* with the name */
    Status (*run)(Request *);
} operations[] = {
    {"hello", 2, run_hello},
    {"preset", 2, run_preset},
    {"matrix", 3, run_matrix},
    {"digest", 3, run_digest},
    {"extract", 4, run_extract},
    {"embed", 8, run_embed},
    {"decode", 7, run_decode},
    {"guided-embed", 8, run_guided_embed},
    {"guided-decode", 7, run_guided_decode},
    {"size", 3, run_size},
    {"size2", 3, run_size},
};

/* Cuts the line at its spaces and counts the fields, of which it keeps the first MAX_FIELDS.
 * Returns 0 if one is empty (P.1). */
static size_t split(char *line, char **fields)
{
    for (size_t count = 0;; count++) {
        size_t length = strcspn(line, " ");
        if (length == 0)
            return 0;
        if (count < MAX_FIELDS)
            fields[count] = line;
        if (!line[length])
            return count + 1;
        line[length] = '\0';
        line += length + 1;
    }
}

static Status dispatch(char *line, Request *request)
{
    size_t count = split(line, request->fields);
    if (count == 0)
        return ERROR_ENCODING;
    for (size_t i = 0; i < sizeof operations / sizeof *operations; i++)
        if (strcmp(request->fields[0], operations[i].name) == 0)
            return count == operations[i].fields ? operations[i].run(request) : ERROR_ENCODING;
    fputs("skip", stdout); /* P.4; this covers `theorem1` and `reveal` */
    return OK;
}

static Status answer(char *line, Cache *cache)
{
    Request request = {.cache = cache};
    Status status = dispatch(line, &request);
    shape_free(&request.shape);
    word_free(&request.input);
    word_free(&request.message);
    word_free(&request.result);
    free(request.steps);
    free(request.stages);
    return status;
}

/* Reads one whole line, even a bad one, and drops its LF. Returns false at the end of input. */
static bool read_line(char *line, Status *status)
{
    size_t length = 0;
    int c;
    *status = OK;
    while ((c = getchar()) != EOF && c != '\n') {
        if (length == MAX_LINE - 1) {
            *status = ERROR_LIMIT;
            continue;
        }
        if (c < ' ' || c > '~')
            *status = ERROR_ENCODING;
        line[length++] = (char)c;
    }
    line[length] = '\0';
    return c != EOF || length > 0;
}

int main(void)
{
    static const char *const classes[] = {
        [ERROR_ENCODING] = "encoding", [ERROR_SHAPE] = "shape",   [ERROR_MATRIX] = "matrix",
        [ERROR_PRESET] = "preset",     [ERROR_LENGTH] = "length", [ERROR_PARAMETER] = "parameter",
        [ERROR_RADIUS] = "radius",     [ERROR_LIMIT] = "limit",   [ERROR_NOT_FOUND] = "not-found",
    };
    static char line[MAX_LINE];
    static Cache cache;
    Status status;
    while (read_line(line, &status)) {
        if (!status)
            status = answer(line, &cache);
        if (status)
            printf("error %s", classes[status]);
        if (putchar('\n') == EOF || fflush(stdout) == EOF)
            return EXIT_FAILURE;
    }
    cache_free(&cache);
    return ferror(stdin) ? EXIT_FAILURE : EXIT_SUCCESS;
}
