/* The scheme of arXiv:0911.2011, beyond the steps that evolve/stepper.h takes with it. */
#pragma once

#include "evolve/method.h"

extern const struct method paper_method;

struct relaxation {
    double residual; /* that the last sweep met: its root mean square over equations and points */
    int sweeps;
};

/* Solves the next step's equations without taking the step. `values` gets the residual of each
 * point, row by row, and NaN where it is excised. Fails if memory runs out. */
bool paper_residual(struct evolution *evolution, struct relaxation *relaxation, double *values);
