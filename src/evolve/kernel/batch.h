/* The order in which a sweep visits a box, and the batches of vectors that it gathers on the way.
 * A batch fills the slots of one strip, whatever the box's width and wherever the cut lies. */
#ifndef AXIL_EVOLVE_KERNEL_BATCH_H
#define AXIL_EVOLVE_KERNEL_BATCH_H

#include "evolve/kernel/strip.h"

/* A sweep goes down a band of this many rows before it moves outward, so that most of a stencil's
 * rows are still in the first-level cache. */
enum { SWEEP_ROWS = 8 };

struct batch {
    int count;
    struct cursor at[STRIP_VECTORS]; /* of one vector each */
};

struct walk {
    const struct view *view;
    struct box box;
    int band, i, j;
};

INLINE struct walk walk_over(const struct view *view, struct box box) {
    return (struct walk){view, box, box.begin[AXIS_Z], box.begin[AXIS_R], box.begin[AXIS_Z]};
}

/* The batch is empty once the walk is over. */
static void next_batch(struct walk *walk, struct batch *batch) {
    struct walk w = *walk;
    const int *end = w.box.end;
    int count = 0;
    while (count < STRIP_VECTORS && w.band < end[AXIS_Z]) {
        if (w.i + LANES > w.view->block->first_cell[w.j])
            batch->at[count++] =
                (struct cursor){w.i, w.j, 1, layout_index(w.view->layout, 0, w.i, w.j)};
        if (++w.j < w.band + SWEEP_ROWS && w.j < end[AXIS_Z])
            continue;
        w.i += LANES;
        if (w.i >= end[AXIS_R]) {
            w.i = w.box.begin[AXIS_R];
            w.band += SWEEP_ROWS;
        }
        w.j = w.band;
    }
    batch->count = count;
    *walk = w;
}

#endif
