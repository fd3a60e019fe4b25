/* The values of some expressions on a rectangle of one level's cells, whatever blocks it lies in,
 * and between those cells. */
#pragma once

#include "mesh/interpolation.h"
#include "sample/sampler.h"

struct tile {
    int level;
    struct box box; /* which may reach across the periodic boundary */
    int count;
    const int (*parities)[AXES]; /* of each expression */
    double *values;              /* one expression after another; the caller frees them */
};

/* Completes a tile. Every rank gets the memory, and the one named gets the values; they are NaN on
 * excised cells. Cells that are farther than a block from a leaf of the level may be wrong. Fails
 * if memory runs out. */
bool tile_evaluate(struct tile *tile, const struct evolution *evolution,
                   const struct sampler *sampler, int rank);

/* Interpolates at a position, given its stencils, which must lie in the tile. Beside cells that are
 * NaN the order falls as far as it must, and among them the values are NaN. */
void tile_interpolate(const struct tile *tile, const struct tree *tree, const double position[AXES],
                      const struct interpolation *r, const struct interpolation *z, double *values);
