/* Lagrange interpolation along one axis of the grid, at any physical position. */
#pragma once

#include "mesh/block.h"

enum { INTERPOLATION_MAX_WIDTH = 8 };

/* The value is the sum of weight[k] times cell first + k. Mirror images are folded into the
 * weights, and each parity has its own. Only at the periodic boundary does a stencil leave the
 * grid, by up to half its width: cell -1 is then the last cell, as in a state's ghost cells. */
struct interpolation {
    int first, count;
    double even[INTERPOLATION_MAX_WIDTH], odd[INTERPOLATION_MAX_WIDTH];
};

/* `width` is even, and at most the number of cells. */
struct interpolation interpolation_at(const struct grid *grid, int axis, double position,
                                      int width);

static inline const double *interpolation_weights(const struct interpolation *at, int parity) {
    return parity > 0 ? at->even : at->odd;
}

/* Interpolates values[j * stride + i], which is cell (i, j) counted from the stencils' first. */
double interpolate(const struct interpolation *r, const struct interpolation *z,
                   const int parity[AXES], const double *values, ptrdiff_t stride);
