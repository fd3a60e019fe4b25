/* The equation theta = 0 at the nodes of a surface, and its linear approximation.
 *
 * The residual is theta over the coefficient of -u'' in it, made a pure number: in flat space it
 * is n + 1 on any round sphere and n on any straight cylinder. */
#pragma once

#include "horizon/expansion.h"

#include <stddef.h>

struct equation {
    const struct slice *slice;
    int count;
    struct jet *basis; /* at each node in turn */
    double *factors;   /* of the shifted Jacobian */
    size_t pivots[SURFACE_MAX_MODES];
    struct jet derivatives[SURFACE_MAX_MODES]; /* of each residual, by u, u' and u'' there */
};

/* Prepares for surfaces with this one's topology and count; fails if memory runs out. Start from
 * an equation that has only its slice, and release it in either case. */
bool equation_prepare(struct equation *equation, const struct surface *surface);
void equation_release(struct equation *equation);

/* The residual over theta. */
double equation_weight(const struct surface *surface, const struct curve_point *point,
                       const struct expansion *expansion);

/* These two fail if a node is where the slice has no geometry. */
bool equation_residuals(const struct equation *equation, const struct surface *surface,
                        double *residuals);
bool equation_linearize(struct equation *equation, const struct surface *surface,
                        const double *residuals);

/* Factors J + shift, and tells whether its lowest eigenvalue is positive. With no shift, that is
 * whether the surface is stable: whether some push outward makes theta positive everywhere. */
bool equation_factor(struct equation *equation, double shift);

/* The modes of the function f with (J + shift) f = values. */
void equation_solve(struct equation *equation, const double *values, double *modes);

/* A series at one node. */
double equation_value(const struct equation *equation, const double *modes, int node);
