/* Copying, prolongation and restriction of every field on a rectangle of cells. */
#pragma once

#include "mesh/block.h"

/* The last two interpolate, from `ghosts` cells on each side. */
enum transfer_kind { TRANSFER_COPY, TRANSFER_PROLONGATION, TRANSFER_RESTRICTION };

struct transfer {
    enum transfer_kind kind;
    int size[AXES];  /* of the target */
    int upper[AXES]; /* toward finer cells: 1 if the first is the upper half of its coarse cell */
    int fields, ghosts;
};

/* Both pointers are at the first field of the first cell: for the source, that is the lowest cell
 * to overlap the target's first. Only the layouts' strides are used. */
void transfer_run(const struct transfer *transfer, const double *from,
                  const struct layout *from_layout, double *to, const struct layout *to_layout);

/* The target's values with no gaps between them. */
static inline struct layout transfer_packed(const struct transfer *transfer) {
    const ptrdiff_t row = (ptrdiff_t)transfer->size[AXIS_R] * transfer->fields;
    return (struct layout){
        .line = transfer->size[AXIS_R], .row = row, .size = (size_t)(row * transfer->size[AXIS_Z])};
}
