/* The equation on one set of nodes, as v + inverse Laplacian(strength f / decay) = 0 for
 * v = u / decay. Its Jacobian is the identity plus a smoothing term, so GMRES needs few steps. */
#pragma once

#include "initial/expansion.h"
#include "initial/laplacian.h"
#include "initial/source.h"

struct newton {
    struct source_samples samples;
    struct laplacian laplacian;
    double strength;
    double residual; /* of the last solution, relative to its largest u */
    double *v, *accepted, *correction, *basis;
};

/* Starts from the guess, on its space. Fails if memory runs out; release it either way. */
bool newton_init(struct newton *newton, const struct source *source, const struct expansion *guess,
                 const struct partition along[DIRECTIONS]);
void newton_release(struct newton *newton);

/* Tries the guess, and failing that strengthens the source by degrees from flat space. Returns
 * the strength reached, to a hundredth of itself. If that is 1, v and the samples are those of the
 * solution. A source with a held copy of u gets the one try, since a failure then tells nothing of
 * its strength. */
double newton_solve(struct newton *newton);

/* d log(u) / d log(strength) at the solution. An error in the source is magnified as much, which
 * is without bound near the strongest data that have a solution. */
double newton_sensitivity(struct newton *newton);
