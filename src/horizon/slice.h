/* All that the finder knows of a time slice: what it can sample at points.
 *
 * The slice's metric is gamma_ij dx^i dx^j + r^2 W dOmega_n^2, with i, j over (r, z). */
#pragma once

#include "mesh/field.h"

/* A symmetric tensor's components: ij is at i + j, and the last is along the sphere. */
enum { PART_RR, PART_RZ, PART_ZZ, PART_SPHERE, PARTS };

struct slice_geometry {
    double metric[PARTS]; /* the last is W */
    double d_metric[AXES][PARTS];
    double extrinsic[PARTS]; /* K_ij, negative in expanding space; the last has one index up */
};

/* T_ab, but for any multiple of the metric, along the normal n and the coordinates. */
struct slice_matter {
    double lapse, nn, n[AXES], space[PART_SPHERE];
};

/* Positions are physical, and z may lie beyond a mirror or a periodic boundary. Where there is
 * nothing to sample, as inside a hole, the values are NaN. */
struct slice {
    int n;
    void *context;
    struct slice_geometry (*geometry)(void *context, const double position[AXES]);
    /* The same by other stencils, so that the difference is of the size of the grid's error. */
    struct slice_geometry (*other_geometry)(void *context, const double position[AXES]);
    struct slice_matter (*matter)(void *context, const double position[AXES]);
    /* The coordinate size of the cell at a position, along one axis. */
    double (*spacing)(void *context, const double position[AXES], int axis);
};
