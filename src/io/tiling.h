/* The cells of rectangular blocks, as the corners and quadrilaterals of an unstructured mesh. */
#pragma once

#include "io/store.h"

struct tiling {
    size_t blocks;
    size_t edges[2];            /* in each block, along x and y: one more than its cells */
    const double *positions[2]; /* of those edges, block by block */
};

/* Of shape (blocks, corners, 2): x and y, row by row. */
bool store_add_corners(struct store *store, const char *path, struct tiling tiling);

/* Of shape (blocks, cells, 4): indices among all the corners, anticlockwise. */
bool store_add_quadrilaterals(struct store *store, const char *path, struct tiling tiling);
