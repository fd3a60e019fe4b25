/* The cells that are excised. Holes lie on the axis, so they are the first few of some rows.
 *
 * The excised region is drawn on one level of the mesh. A finer cell is excised if it lies in an
 * excised one, and a coarser cell if it holds any. Each `grid` here is that of level 0. */
#pragma once

#include "mesh/block.h"

/* So many cells next to infinity always stay. */
enum { REGION_LAST_CELLS = 8 };

struct region_row {
    int j, cells;
};

/* All zero is no excised region. */
struct excised_region {
    int level;
    int count, capacity;
    struct region_row *rows; /* ascending, and none is empty */
};

/* A line in the (r, z) plane, from the axis to the axis or once around the Kaluza-Klein circle. */
struct curve {
    const double *r, *z;
    int count;
};

struct curves {
    const struct curve *each;
    int count;
};

void region_release(struct excised_region *region);

/* The same excised region on another level. `to` starts empty, and is to be released in any case.
 * This and the next fail only if memory runs out. */
bool region_redraw(struct excised_region *to, const struct excised_region *from,
                   const struct grid *grid, int level);

/* An excised region that takes in the cells within the curves `must`, and keeps those of `old` that
 * are within `may`. It uncovers only cells next to those in use: they hold values extrapolated by
 * one cell, which are as good as the stencils'. `to` starts empty, and is to be released in any
 * case. */
bool region_follow(struct excised_region *to, const struct excised_region *old,
                   const struct grid *grid, struct curves must, struct curves may);

bool region_equals(const struct excised_region *a, const struct excised_region *b);

/* The number of excised cells in a row of any level, which may lie beyond a mirror or a periodic
 * boundary. */
int region_cells(const struct excised_region *region, const struct grid *grid, int level, int j);

/* The fewest and the most excised cells among the rows from `begin` up to `end` of a level. */
struct region_span {
    int least, most;
};
struct region_span region_span(const struct excised_region *region, const struct grid *grid,
                               int level, int begin, int end);

/* Sets the first cell in use of each row of a block. */
void region_apply(const struct excised_region *region, const struct grid *grid, int level,
                  struct block *block);
