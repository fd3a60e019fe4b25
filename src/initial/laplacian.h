/* The inverse of the flat Laplacian on the whole of space, by collocation. The transverse part is
 * made triangular, which leaves a radial equation for each of its modes. */
#pragma once

#include "initial/radial.h"

struct laplacian {
    struct partition radial;
    int mode_count;
    double *modes, *triangle;
    struct radial_row *rows;
    struct radial_solver *solvers; /* for each mode but the first of a complex pair */
    double *amplitudes;
    double complex *line;
};

/* Needs two radial pieces or more. Fails if memory runs out; release it either way. */
bool laplacian_init(struct laplacian *laplacian, const struct flat_space *space,
                    const struct partition along[DIRECTIONS]);
void laplacian_release(struct laplacian *laplacian);

/* Replaces Laplacian(u) / decay by u / decay, at the nodes. */
void laplacian_invert(const struct laplacian *laplacian, double *values);
