/* The loops over points of the paper's scheme. They are compiled once for each kernel. */
#pragma once

#include "kernel/kernel.h"

/* A step of the paper's scheme; paper/scheme.c describes the passes. Their arrays are laid out as
 * a state, but hold the formulation's own variables, with d_t in place of each momentum. */
struct paper_step {
    struct view from;
    double *level;      /* the middle one of the three, with its centred d_t */
    double *leap;       /* at first the unfiltered leap, and at last the new state */
    double *half;       /* d_t and the traced fields at the half step; see RESIDUAL_FIELD */
    double *row_totals; /* of the squared residuals */
    double dt, filter;
};

/* The field of `half` that holds each point's sum of squared residuals. */
enum { RESIDUAL_FIELD = 0 };

enum paper_pass {
    PASS_ENTER,
    PASS_LEAP,
    PASS_FILTER,
    PASS_RELAX_RED,
    PASS_RELAX_BLACK,
    PASS_LEAVE_VALUES,
    PASS_LEAVE_MOMENTA
};

/* The box holds whole rows. `scratch` has the slots, and then room for one row of a state. */
typedef void paper_kernel(const struct paper_step *step, enum paper_pass pass, struct box box,
                          double *scratch);
