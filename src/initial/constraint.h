/* Solves Laplacian(u) + f = 0 on flat space, with u > -1 and u -> 0 at infinity. For
 * conformally flat data, 1 + u is a power of the conformal factor and this is the Hamiltonian
 * constraint. */
#pragma once

#include "initial/expansion.h"
#include "initial/seed.h"
#include "initial/source.h"

enum constraint_status {
    CONSTRAINT_SOLVED,
    CONSTRAINT_TOO_STRONG,
    CONSTRAINT_NOT_FINITE,
    CONSTRAINT_TOO_NARROW, /* a feature is too small for its distance from the centre */
    CONSTRAINT_UNRESOLVED, /* the source is too rough for a solve to mean anything */
    CONSTRAINT_NO_MEMORY
};

struct constraint_result {
    enum constraint_status status;
    double integral;    /* of f r^n dr dz */
    double error;       /* an estimate, relative to the integral and to the largest u */
    double sensitivity; /* by which the equation magnifies errors; `error` includes it */
    double strength;    /* if too strong: the largest multiple of f that had a solution */
    /* Where f is not finite, or else is worst resolved; r is infinite for its fall-off. */
    double r, z;
};

/* Adds nodes until the series have converged, or are as long as they may be. The caller sets
 * solution->space, and releases the solution whatever the status. */
struct constraint_result constraint_solve(const struct source *source, struct landmarks landmarks,
                                          struct expansion *solution);
