/* Excises the inside of black holes from a block.
 *
 * The kernels skip what lies before block->first_cell, and keep their centred stencils. The excised
 * cells under those stencils are filled by extrapolation, which needs no boundary condition: no
 * signal leaves the excision boundary. */
#pragma once

#include "excision/region.h"

enum { RUN_LENGTH = 8 };

/* Cells in use, side by side in one row of the grid, and their weights in a fill. */
struct run {
    int i, j;
    bool mirrored; /* in z */
    double weight[RUN_LENGTH];
};

/* One excised cell of the block, and how many runs it is extrapolated from. */
struct fill {
    int i, j;
    int runs;
};

struct excision {
    int count, run_count;
    struct fill *fills;
    struct run *runs; /* of one fill after another */
    struct box reach; /* the cells of the grid that they read */
};

/* Plans the fills of a block on the excision level; `base` is the grid of level 0. With `squares`,
 * the corners of the stencils are filled too. Fails, changing nothing, if memory runs out. */
bool excision_plan(struct excision *excision, const struct excised_region *region,
                   const struct grid *base, const struct block *block, bool squares);
void excision_release(struct excision *excision);

/* Fills the excised cells of a state for the fields from `first` up to `end`. `known` holds the
 * cells of the plan's reach, and its layout counts them as the grid does. */
void excision_extrapolate(const struct excision *excision, const struct field *fields, int first,
                          int end, const double *known, const struct layout *known_layout,
                          double *state, const struct layout *layout);

/* The same for a block that is the whole grid, with the images of those cells across its edges.
 * Threads can share the work by fields. */
void excision_fill(const struct excision *excision, const struct block *block,
                   const struct layout *layout, const struct field *fields, int first, int end,
                   double *state);
