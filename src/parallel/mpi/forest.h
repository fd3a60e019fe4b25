/* The forest of struct ranks, on p4est. mesh/ranks.h says what each function does. */
#pragma once

#include "mesh/ranks.h"

#include <mpi.h>

/* Once, after MPI has started. */
void forest_start(void);

struct forest *forest_grow(struct roots roots, quadrant_test *splits, const void *context);
const struct quadrant *forest_leaves(const struct forest *forest, int *count);
void forest_share(struct forest *forest, MPI_Comm communicator, const int *weights, int *owners);
void forest_release(struct forest *forest);
