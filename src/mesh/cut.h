/* The cells that are excised. Holes lie on the axis, so they are the first few of some rows.
 *
 * The cut is drawn on one level of the mesh. A finer cell is excised if it lies in an excised one,
 * and a coarser cell if it holds any. Each `grid` here is that of level 0. */
#ifndef AXIL_MESH_CUT_H
#define AXIL_MESH_CUT_H

#include "mesh/block.h"

/* So many cells next to infinity always stay. */
enum { CUT_LAST_CELLS = 8 };

struct cut_row {
    int j, cells;
};

/* All zero is no cut. */
struct cut {
    int level;
    int count, capacity;
    struct cut_row *rows; /* ascending, and none is empty */
};

/* A line in the (r, z) plane, from the axis to the axis or once around the circle. */
struct curve {
    const double *r, *z;
    int count;
};

struct curves {
    const struct curve *each;
    int count;
};

void cut_release(struct cut *cut);

/* The same cut on another level. `to` starts empty, and is to be released in any case. This and
 * the next fail only if memory runs out. */
bool cut_redraw(struct cut *to, const struct cut *from, const struct grid *grid, int level);

/* A cut that takes in the cells within the curves `must`, and keeps those of `old` that are within
 * `may`. It uncovers only cells next to those in use: they hold values extrapolated by one cell,
 * which are as good as the stencils'. `to` starts empty, and is to be released in any case. */
bool cut_follow(struct cut *to, const struct cut *old, const struct grid *grid, struct curves must,
                struct curves may);

bool cut_equals(const struct cut *a, const struct cut *b);

/* The number of excised cells in a row of any level, which may lie beyond a mirror or a seam. */
int cut_cells(const struct cut *cut, const struct grid *grid, int level, int j);

/* The fewest and the most excised cells among the rows from `begin` up to `end` of a level. */
struct cut_span {
    int least, most;
};
struct cut_span cut_span(const struct cut *cut, const struct grid *grid, int level, int begin,
                         int end);

/* Sets the first cell in use of each row of a block. */
void cut_apply(const struct cut *cut, const struct grid *grid, int level, struct block *block);

#endif
