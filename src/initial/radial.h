/* Solves (radial part of the Laplacian + eigenvalue) v = source for one transverse mode.
 *
 * The operator acts on v = u / decay, and is multiplied by the factor that leaves the transverse
 * part free of the radius. It is singular at both ends, where being a polynomial is all the
 * boundary condition that v needs. */
#pragma once

#include "initial/space.h"

#include <complex.h>
#include <stddef.h>

enum { RADIAL_TERMS = MOST_TERMS + JOINING_TERMS };

/* What the modes share: at each node, each polynomial and the operator's action on it. */
struct radial_row {
    double value[RADIAL_TERMS], action[RADIAL_TERMS];
    double factor; /* that turns Laplacian(u) / decay into the source */
};

/* One row for each node. NULL without memory; release with free. */
struct radial_row *radial_rows(const struct flat_space *space, const struct partition *partition);

struct radial_solver {
    double complex *numbers; /* for each piece: its LU factors, and its free solution */
    size_t *pivots;
    double *row_scales;
};

/* Fails if memory runs out. Release the solver either way. */
bool radial_init(struct radial_solver *solver, const struct partition *partition,
                 const struct radial_row *rows, double complex eigenvalue);
void radial_release(struct radial_solver *solver);

/* Replaces the source at the nodes by v. */
void radial_solve(const struct radial_solver *solver, const struct partition *partition,
                  const struct radial_row *rows, double complex *values);
