/* The text of the protocol's fields (P.2). Outputs start zeroed, and the caller frees them,
 * after an error too. The printers write to standard output. */
#ifndef FIELDS_H
#define FIELDS_H

#include "plan.h"

Status parse_number(const char *text, uint64_t *number);
Status parse_word(const char *text, Word *word);
Status parse_code(const char *shape, const char *source, Code *code);

/* COSTS as plan_init takes them. `equal` leaves *costs NULL. */
Status parse_costs(const char *text, uint8_t **costs, size_t *count);

void print_hex(const Word *word);
void print_word(const Word *word);
void print_shape(const Shape *shape);

#endif
