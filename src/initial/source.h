/* The f of Laplacian(u) + f = 0, and its values at the nodes.
 *
 * It is a function of r, z, and u with its gradient. It may also read a held copy of u, which
 * equals u, but which each step of Newton's method treats as fixed. */
#pragma once

#include "expr/graph.h"
#include "initial/gradient.h"

enum linearisation { COPY_HELD, COPY_FOLLOWS, LINEARISATIONS };

struct source {
    const struct expr_graph *graph;
    expr_id f, slopes[LINEARISATIONS][JET];
    expr_id u[JET], held[JET], r, z; /* the variables */
    bool reads_gradient, reads_copy;
};

/* The variables are "r", "z", "given" for u, "held", and derivatives such as "given,r". Fails if
 * the graph is full or memory runs out. */
bool source_init(struct source *source, struct expr_graph *graph, expr_id f);

struct source_samples {
    const struct source *source;
    int size;
    struct node *nodes;
    struct gradient gradient;
    double *f, (*slopes)[JET];
    int *uses[LINEARISATIONS];
    double *values; /* of the graph's nodes */
};

/* Fails if memory runs out. Release the samples either way. */
bool source_samples_init(struct source_samples *samples, const struct source *source,
                         const struct flat_space *space, const struct partition along[DIRECTIONS]);
void source_samples_release(struct source_samples *samples);

/* Evaluates f and its slopes for u = decay v, or for u = 0 if v is NULL. Returns the innermost node
 * at which they are not finite, or NULL. */
const struct node *source_sample(struct source_samples *samples, const double *v,
                                 enum linearisation linearisation);

/* The change in f / decay at the nodes, for a small change in v. */
void source_change(const struct source_samples *samples, const double *in_v, double *change);

/* Of f r^n dr dz. */
double source_integral(const struct source_samples *samples);
