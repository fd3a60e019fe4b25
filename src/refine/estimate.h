/* An estimate of the error that a block's cells make, from the present state alone.
 *
 * It is the leading error of a first difference at the scheme's order: for a wave of amplitude a
 * and wavenumber k, a (k h)^4 / 30 or a (k h)^6 / 140. The metric's is relative, and any other
 * field's is multiplied by its weight. It fades in the far zone, which is there to absorb waves. */
#pragma once

#include "hierarchy/evolution.h"

/* Gives each cell of a block on this rank its estimate, row by row, and returns the largest. It is
 * 0 beside the excision boundary and within it. */
double estimate_error(const struct evolution *evolution, int node, double *values);
