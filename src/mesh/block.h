/* A rectangle of cells with ghost cells around it: the unit that kernels work on.
 *
 * A state holds every field of one block. It is stored row by row in z, then field by field,
 * with r contiguous, so that the few rows under a stencil lie together in the cache. */
#pragma once

#include "mesh/box.h"
#include "mesh/grid.h"

#include <stdbool.h>
#include <stddef.h>

/* Lines are padded to the widest vector. One more vector between lines holds their ghost cells. */
enum { BLOCK_PADDING = 8 };

/* One entry per cell along an axis. With s counting cells and q the physical coordinate,
 * d/dq = inverse_spacing d/ds and d^2/dq^2 = inverse_spacing^2 d^2/ds^2 + bending d/dq. */
struct block_axis {
    double *position, *inverse_spacing, *bending;
    double *damping; /* the rate of Kreiss-Oliger dissipation, at unit strength */
};

struct block {
    struct grid grid;
    int origin[AXES]; /* of cell (0, 0) in the grid */
    int cells[AXES];
    int ghosts;
    struct block_axis axis[AXES];
    double fastest_damping;
    int *first_cell; /* of each row; the cells before it are excised */
};

/* Where a block's values lie in a state with a given number of fields. */
struct layout {
    ptrdiff_t line; /* from one field to the next */
    ptrdiff_t row;  /* from one z to the next */
    ptrdiff_t first;
    size_t size;
};

/* The box may reach across the periodic boundary. Fails, leaving nothing to release, if memory runs
 * out. */
bool block_init(struct block *block, const struct grid *grid, struct box box, int ghosts);
void block_release(struct block *block);

/* The cells of the grid that a block holds. */
static inline struct box block_box(const struct block *block) {
    const int *origin = block->origin;
    return (struct box){{origin[0], origin[1]},
                        {origin[0] + block->cells[0], origin[1] + block->cells[1]}};
}

/* The stored cells that stand for the rows of a box from row j on, as far as the next periodic
 * boundary. */
struct box block_stored_rows(const struct block *block, struct box box, int j);

struct layout block_layout(const int cells[AXES], int ghosts, int field_count);

static inline ptrdiff_t layout_index(const struct layout *layout, int field, int i, int j) {
    return layout->first + j * layout->row + field * layout->line + i;
}
