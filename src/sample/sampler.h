/* Evaluates expressions on the cells of an evolution. */
#pragma once

#include "hierarchy/evolution.h"

/* Expressions, compiled for the equations now in force. It involves no other rank. */
struct sampler {
    const struct kernel *kernel;
    struct expr_program program;
    unsigned needs;
    int first_slot, count;
};

/* Release it only if that was done. With `given`, the variable of that name is allowed. */
struct outcome sampler_init(struct sampler *sampler, const struct evolution *evolution,
                            struct expressions expressions, bool given);
void sampler_release(struct sampler *sampler);

/* One expression after another goes to `out`, row by row over a box of the view's cells, which may
 * reach across the periodic boundary. Excised cells get the value `excised`. Fails if memory runs
 * out. */
bool sampler_run(const struct sampler *sampler, struct view view, struct box box, double excised,
                 double *out);

/* Expression k on a node's cells goes to out[k], on rank 0. Excised cells get NaN. */
struct outcome sample_block(const struct evolution *evolution, struct expressions expressions,
                            int node, double *const *out);

/* Sets field fields[k] to expression k on every cell, all from the present state. */
struct outcome assign_fields(struct evolution *evolution, struct expressions expressions,
                             const int *fields);

/* The same on one block, with a value of the variable "given" for each cell. Call evolution_refresh
 * after the last block. */
struct outcome assign_block(struct evolution *evolution, struct expressions expressions,
                            const int *fields, int node, const double *given);

static inline struct outcome outcome_of(bool had_memory) {
    return (struct outcome){had_memory ? OUTCOME_DONE : OUTCOME_NO_MEMORY, NULL};
}
