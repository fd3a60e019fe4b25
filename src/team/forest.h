/* The forest of struct team, on p4est. mesh/team.h says what each function does. */
#ifndef AXIL_TEAM_FOREST_H
#define AXIL_TEAM_FOREST_H

#include "mesh/team.h"

#include <mpi.h>

/* Once, after MPI has started. */
void forest_start(void);

struct forest *forest_grow(struct roots roots, quadrant_test *splits, const void *context);
const struct quadrant *forest_leaves(const struct forest *forest, int *count);
void forest_share(struct forest *forest, MPI_Comm ranks, const int *weights, int *owners);
void forest_release(struct forest *forest);

#endif
