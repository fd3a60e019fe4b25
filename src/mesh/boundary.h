/* Ghost cells at the edges of the domain. Across the axis and the planes of reflection they
 * follow each field's parity; past infinity, the difference from flat space is odd; across the
 * periodic boundary they repeat the cells at the other end.
 *
 * On vertices the first ghost cell is the vertex at the edge. There an odd field vanishes, an even
 * one has no slope by a one-sided difference, and infinity is flat. In r the map must be
 * MAP_RATIONAL, and the block must span it. */
#pragma once

#include "mesh/block.h"

/* Sets the ghost cells that are images of row j, so that threads can share the work by rows.
 * The vertices at an end of z follow two rows, which one thread must fill. */
void boundary_fill_row(const struct block *block, const struct layout *layout,
                       const struct field *fields, int field_count, double *state, int j);

/* For a block among others, once they have filled the ghost cells that lie within the domain. */
void boundary_fill(const struct block *block, const struct layout *layout,
                   const struct field *fields, int field_count, double *state);
