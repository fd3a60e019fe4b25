/* Extrapolation across a jagged edge, by a weighted least-squares polynomial in two dimensions.
 * Polynomials along grid lines are unstable above degree 3 where the edge runs diagonally. */
#pragma once

#include "mesh/grid.h"

enum {
    EXTRAPOLATION_DEGREE = 5,
    FIT_REACH = 12, /* cells from the target, which is in the middle */
    FIT_SIDE = 2 * FIT_REACH + 1
};

/* The cells around a target. Both arrays are indexed by row, then by column. */
struct surroundings {
    bool known[FIT_SIDE][FIT_SIDE];
    double weight[FIT_SIDE][FIT_SIDE];
};

/* Sets the weights that give the target's value from the known cells on its nearest side. The
 * degree is lowered where they are too few. At least one must lie within 4 cells. */
void extrapolation_weigh(struct surroundings *around);
