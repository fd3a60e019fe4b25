/* How outgoing light spreads from one point of a surface. */
#pragma once

#include "horizon/slice.h"
#include "horizon/surface.h"

struct expansion {
    double theta;          /* of the null normal l = n + s; NaN where the slice has no geometry */
    double mean_curvature; /* D_i s^i */
    double shear_squared;  /* of l, if theta is 0 */
    double normal[AXES];   /* s^i */
    double speed;          /* proper length per unit of x */
    double sphere_radius;  /* r sqrt(W) */
    double push;           /* how far the surface moves along s, per unit of u */
};

struct expansion expansion_at(int n, const struct slice_geometry *geometry,
                              const struct curve_point *point);
