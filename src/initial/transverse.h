/* The transverse part of the Laplacian, as a matrix on values at the nodes. */
#pragma once

#include "initial/space.h"

/* Its real Schur form, modes triangle modes^T. `modes` is orthogonal; `triangle` is upper
 * triangular but for a block [a b; c a] on the diagonal for each pair of complex eigenvalues.
 * Eigenvectors would be ill conditioned in high dimensions, where they peak sharply on the axis.
 * Fails if memory runs out. */
bool transverse_decompose(const struct flat_space *space, const struct partition *partition,
                          double *modes, double *triangle);
