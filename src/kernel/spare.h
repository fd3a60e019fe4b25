/* The first and the last vector of a row may take in excised cells or padding. Those spare lanes
 * are advanced like the others, and then given back what they held. Otherwise they would reach
 * coarser levels by restriction, with values that depend on the width of a vector and that no
 * checkpoint holds. */
#pragma once

#include "kernel/batch.h"

struct spare_lanes {
    int count;
    struct partial_vector {
        double *out;
        lane_mask in_use;
        real held[MAX_FIELDS];
    } vectors[STRIP_VECTORS];
};

static void hold_spare_lanes(const struct stage *stage, struct box box, const struct batch *batch,
                             struct spare_lanes *restrict spare) {
    const struct view *view = &stage->from;
    spare->count = 0;
    for (const struct cursor *at = batch->at; at < batch->at + batch->count; at++) {
        if (at->i >= view->block->first_cell[at->j] && at->i + LANES <= box.end[AXIS_R])
            continue;
        struct partial_vector *vector = &spare->vectors[spare->count++];
        vector->out = stage->out + at->offset;
        vector->in_use = within(at->i, view->block->first_cell[at->j], box.end[AXIS_R]);
        for (int f = 0; f < view->model->fields.count; f++)
            vector->held[f] = real_load(vector->out + f * view->layout->line);
    }
}

static void restore_spare_lanes(const struct view *view, const struct spare_lanes *spare) {
    const int fields = view->model->fields.count;
    const ptrdiff_t line = view->layout->line;
    for (int v = 0; v < spare->count; v++) {
        const struct partial_vector *vector = &spare->vectors[v];
        for (int f = 0; f < fields; f++) {
            double *cells = vector->out + f * line;
            real_store(cells, real_select(vector->in_use, real_load(cells), vector->held[f]));
        }
    }
}
