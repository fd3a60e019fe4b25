#include "mesh/block.h"

#include "system/aligned.h"

#include <math.h>
#include <stdlib.h>

static ptrdiff_t padded(ptrdiff_t count) {
    return (count + BLOCK_PADDING - 1) / BLOCK_PADDING * BLOCK_PADDING;
}

/* The usual rate, one over the cell's size, suits waves that the cells resolve. Toward infinity
 * none are, and the rate rises to that of the finest cell, to absorb them before they reflect. */
static double damping_at(const struct grid *grid, int axis, int cell, double inverse_spacing) {
    if (grid->map[axis].kind != MAP_INFINITE)
        return inverse_spacing;
    double x = (cell + 0.5 - grid->cells[axis]) / grid_cells_per_side(grid, axis) + 1;
    double far = x * x * x * x;
    return (1 - far) * inverse_spacing + far / grid_finest_spacing(grid, axis);
}

static bool axis_init(struct block *block, int axis) {
    ptrdiff_t length = padded(block->cells[axis]);
    double *storage = aligned_zeros(4 * (size_t)length, sizeof *storage);
    if (!storage)
        return false;
    struct block_axis *along = &block->axis[axis];
    *along =
        (struct block_axis){storage, storage + length, storage + 2 * length, storage + 3 * length};
    for (int i = 0; i < length; i++) {
        /* The padding repeats the last cell, so that spare vector lanes stay finite. */
        int cell = block->origin[axis] + (i < block->cells[axis] ? i : block->cells[axis] - 1);
        cell = wrapped(cell, block->grid.cells[axis]);
        struct map_point point = grid_point(&block->grid, axis, cell);
        along->position[i] = point.position;
        along->inverse_spacing[i] = grid_cells_per_side(&block->grid, axis) / point.slope;
        along->bending[i] = -point.curvature / (point.slope * point.slope);
        along->damping[i] = damping_at(&block->grid, axis, cell, along->inverse_spacing[i]);
        block->fastest_damping = fmax(block->fastest_damping, along->damping[i]);
    }
    return true;
}

bool block_init(struct block *block, const struct grid *grid, struct box box, int ghosts) {
    *block = (struct block){.grid = *grid, .ghosts = ghosts};
    for (int axis = 0; axis < AXES; axis++) {
        block->origin[axis] = box.begin[axis];
        block->cells[axis] = box.end[axis] - box.begin[axis];
    }
    block->first_cell = calloc((size_t)block->cells[AXIS_Z], sizeof *block->first_cell);
    if (block->first_cell && axis_init(block, AXIS_R) && axis_init(block, AXIS_Z))
        return true;
    block_release(block);
    return false;
}

void block_release(struct block *block) {
    for (int axis = 0; axis < AXES; axis++)
        aligned_free(block->axis[axis].position);
    free(block->first_cell);
    *block = (struct block){0};
}

struct box block_stored_rows(const struct block *block, struct box box, int j) {
    const int nz = block->cells[AXIS_Z];
    const int first = wrapped(j, nz);
    const int end = first + box.end[AXIS_Z] - j;
    box.begin[AXIS_Z] = first;
    box.end[AXIS_Z] = end < nz ? end : nz;
    return box;
}

struct layout block_layout(const int cells[AXES], int ghosts, int field_count) {
    struct layout layout;
    layout.line = padded(cells[AXIS_R]) + BLOCK_PADDING;
    /* An odd number of cache lines per row keeps the rows of a stencil in different cache sets. */
    layout.row = (layout.line * field_count) | BLOCK_PADDING;
    layout.first = ghosts * layout.row + BLOCK_PADDING;
    layout.size = (size_t)((cells[AXIS_Z] + 2 * ghosts) * layout.row) + (size_t)3 * BLOCK_PADDING;
    return layout;
}
