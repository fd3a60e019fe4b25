/* GMRES for an operator known only by its action; GSL's needs a stored matrix. */
#pragma once

enum { GMRES_ITERATIONS = 40 };

typedef void linear_operator(void *context, const double *in, double *out);

/* Replaces the right-hand side by the solution, stopping once the residual has fallen by
 * `reduction`, or after GMRES_ITERATIONS. `basis` holds GMRES_ITERATIONS + 1 vectors. */
void gmres_solve(linear_operator *apply, void *context, int size, double *vector, double reduction,
                 double *basis);
