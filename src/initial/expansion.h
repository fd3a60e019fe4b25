/* A function on flat space as a double Chebyshev series on each pair of pieces, which can be
 * evaluated on any mesh. */
#pragma once

#include "initial/space.h"

struct expansion {
    struct flat_space space;
    struct partition along[DIRECTIONS];
    double *coefficients; /* of u / decay, laid out as the nodes are; NULL for u = 0 */
};

/* Replaces the series by the one through u / decay at the nodes. Fails if memory runs out. */
bool expansion_fit(struct expansion *expansion, const struct partition along[DIRECTIONS],
                   const double *values);
void expansion_release(struct expansion *expansion);

double expansion_evaluate(const struct expansion *expansion, double r, double z);
