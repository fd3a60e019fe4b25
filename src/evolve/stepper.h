/* Time steps, by any method: their length, and where they stop. */
#ifndef AXIL_EVOLVE_STEPPER_H
#define AXIL_EVOLVE_STEPPER_H

#include "evolve/failure.h"

/* The length of the next step, in whose every substep light crosses at most `courant` cells. */
double stepper_time_step(const struct evolution *evolution);

/* Steps until the clock reaches any part of `limit`, which it hits exactly, or until `seconds` of
 * wall time have passed. The steps taken do not depend on `seconds` or on the number of threads or
 * ranks. A refined mesh follows its criteria before each. On failure the evolution keeps its last
 * sound state. */
bool stepper_advance(struct evolution *evolution, struct clock limit, double seconds,
                     struct failure *failure);

#endif
