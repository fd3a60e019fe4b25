/* Evaluates expressions between the cells of an evolution. */
#pragma once

#include "hierarchy/evolution.h"

/* Positions in the physical (r, z) plane, on either side of the axis and of any reflection. */
struct positions {
    const double *along[AXES];
    int count[AXES];
    bool paired; /* the points are (r[k], z[k]); otherwise every r with every z, row by row */
};

/* Expression k goes to out[k], which must start as zeros. The variables are interpolated on the
 * level of each point's leaf, two orders above the scheme, and the expressions evaluated on the
 * results: a variable has a known parity at the axis, while an expression need not have one. Beside
 * the excision boundary the order falls, and within it they are NaN. */
struct outcome sample_points(const struct evolution *evolution, struct expressions expressions,
                             struct positions positions, double *const *out);
