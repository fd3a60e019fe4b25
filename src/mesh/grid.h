/* The whole domain at one resolution: where its cells lie, and how its ends are closed. */
#pragma once

#include "mesh/box.h"
#include "mesh/map.h"

#include <stdbool.h>

struct grid {
    struct map map[AXES];
    int cells[AXES];
    /* The cells cover -1 < x < 1. Otherwise they cover 0 < x < 1, and the rest is their mirror
     * image, as it always is in r. */
    bool two_sided[AXES];
    /* The values lie on the inner vertices of cells + 1 intervals, each standing for a cell. The
     * vertices at x = 0 and x = 1 are the first ghost cells. Never on a two-sided axis. */
    bool on_vertices[AXES];
};

enum grid_end {
    END_MIRROR,
    END_INFINITY,
    END_PERIODIC /* joined to the other end */
};

static inline enum grid_end grid_upper_end(const struct grid *grid, int axis) {
    if (grid->map[axis].kind != MAP_CIRCLE)
        return END_INFINITY;
    return grid->two_sided[axis] ? END_PERIODIC : END_MIRROR;
}

static inline enum grid_end grid_lower_end(const struct grid *grid, int axis) {
    return grid->two_sided[axis] ? grid_upper_end(grid, axis) : END_MIRROR;
}

/* The number of cells between x = 0 and x = 1. */
static inline double grid_cells_per_side(const struct grid *grid, int axis) {
    const int intervals = grid->cells[axis] + grid->on_vertices[axis];
    return grid->two_sided[axis] ? intervals / 2.0 : intervals;
}

/* The spacing of the cells at the origin, which is the finest. */
static inline double grid_finest_spacing(const struct grid *grid, int axis) {
    return grid->map[axis].scale / grid_cells_per_side(grid, axis);
}

/* The grid whose cells are halved so many times. */
static inline struct grid grid_refined(const struct grid *grid, int level) {
    struct grid refined = *grid;
    for (int axis = 0; axis < AXES; axis++)
        refined.cells[axis] <<= level;
    return refined;
}

/* Whether a row beyond an end of z is a mirror image, and the stored row that it is an image of. */
bool grid_is_mirrored(const struct grid *grid, int j);
int grid_image_row(const struct grid *grid, int j);

/* The part of a box that lies in the domain, or beyond its periodic boundary. */
struct box grid_clip(const struct grid *grid, struct box box);

/* The map at a place, which counts cells: the centre of cell k is at place k. */
struct map_point grid_point(const struct grid *grid, int axis, double place);

/* The place of any position, or of its image among the cells: from -0.5 to cells - 0.5, or
 * from -1 to cells on vertices. `mirrored` tells whether the image is a mirror image. */
double grid_place(const struct grid *grid, int axis, double position, bool *mirrored);

/* How many of the stored cells have their centres below a position. */
int grid_cells_below(const struct grid *grid, int axis, double position);

/* The size of a cell at a place. */
double grid_spacing(const struct grid *grid, int axis, double place);

/* The length that a cell stands for in an integral. */
double grid_width(const struct grid *grid, int axis, int cell);
