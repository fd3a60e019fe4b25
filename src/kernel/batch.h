/* The order in which a sweep visits a box, and the batches of vectors that it gathers on the way.
 * A batch fills the slots of one strip, whatever the box's width and wherever the excised region
 * lies. */
#pragma once

#include "kernel/strip.h"

/* A sweep goes down a band of rows, one cache line wide, before it moves outward. Most of a stencil
 * is then still in the first-level cache, and no line has to be brought there twice. */
enum { SWEEP_ROWS = 8, LINE_VECTORS = BLOCK_PADDING / LANES, ROWS_AHEAD = 2 };

struct batch {
    int count;
    struct cursor at[STRIP_VECTORS]; /* of one vector each */
    ptrdiff_t ahead[STRIP_VECTORS];  /* the offset of a line that the sweep will soon reach */
};

struct walk {
    const struct view *view;
    struct box box;
    int band, i, j; /* the band's first row, and the next line's first cell */
};

INLINE struct walk walk_over(const struct view *view, struct box box) {
    return (struct walk){view, box, box.begin[AXIS_Z], box.begin[AXIS_R], box.begin[AXIS_Z]};
}

INLINE void walk_on(struct walk *w) {
    if (++w->j < lesser(w->band + SWEEP_ROWS, w->box.end[AXIS_Z]))
        return;
    w->i += BLOCK_PADDING;
    if (w->i >= w->box.end[AXIS_R]) {
        w->i = w->box.begin[AXIS_R];
        w->band += SWEEP_ROWS;
    }
    w->j = w->band;
}

INLINE bool walk_is_over(const struct walk *w) {
    return w->band >= w->box.end[AXIS_Z];
}

/* The batch is empty once the walk is over. */
static void next_batch(struct walk *walk, struct batch *restrict batch) {
    const struct layout layout = *walk->view->layout;
    const int *first_cell = walk->view->block->first_cell;
    struct walk w = *walk, scout = w;
    FOR_RANGE (k, 0, ROWS_AHEAD)
        walk_on(&scout);
    int count = 0;
    for (; count + LINE_VECTORS <= STRIP_VECTORS && !walk_is_over(&w); walk_on(&w)) {
        const ptrdiff_t offset = layout_index(&layout, 0, w.i, w.j);
        const ptrdiff_t ahead =
            walk_is_over(&scout) ? offset : layout_index(&layout, 0, scout.i, scout.j);
        FOR_RANGE (v, 0, LINE_VECTORS) {
            const int i = w.i + v * LANES;
            if (i + LANES <= first_cell[w.j] || i >= w.box.end[AXIS_R])
                continue;
            batch->at[count] = (struct cursor){i, w.j, 1, offset + (ptrdiff_t)v * LANES};
            batch->ahead[count++] = ahead;
        }
        walk_on(&scout);
    }
    batch->count = count;
    *walk = w;
}
