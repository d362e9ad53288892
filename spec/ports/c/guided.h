/* The guided decoder's search, result and trace (G.4, G.5, G.7), and embedding with it (4.2).
 * The caller frees every output, after an error too. */
#ifndef GUIDED_H
#define GUIDED_H

#include "plan.h"

/* The trace of one stage. */
typedef struct {
    uint32_t table_sum, size, checksum;
} Stage;

/* `stages` has room for the plan's stage_count. If it is NULL, no trace is computed. */
Status guided_decode(const Plan *plan, uint64_t list_size, const Word *c_0, Word *e, Stage *stages);

Status guided_embed(const Plan *plan, uint64_t list_size, const Word *cover, const Word *message,
                    Word *stego);

#endif
