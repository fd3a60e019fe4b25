/* An estimate of the error that a block's cells make, from the present state alone.
 *
 * It is the leading error of a first difference at the scheme's order: for a wave of amplitude a
 * and wavenumber k, a (k h)^4 / 30 or a (k h)^6 / 140. The metric's is relative, and the scalar's
 * is in units in which 8 pi G = 1. It fades in the far zone, which is there to absorb waves. */
#ifndef AXIL_EVOLVE_ESTIMATE_H
#define AXIL_EVOLVE_ESTIMATE_H

#include "evolve/evolution.h"

/* Gives each cell of a block on this rank its estimate, row by row, and returns the largest. It is
 * 0 beside the cut and within it. */
double estimate_error(const struct evolution *evolution, int node, double *values);

#endif
