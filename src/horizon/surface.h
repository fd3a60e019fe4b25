/* A surface of revolution, whose coordinate radius is exp(u) for a Fourier series u(x).
 *
 * On a sphere x is the angle from the +z axis about the centre, from 0 to pi, and the series runs
 * 1, cos x, cos 2x, ... On a cylinder x runs from 0 to 2 pi, the radius is r, and the series runs
 * 1, cos x, sin x, cos 2x, ... There 2 pi z / circle = x + w(x), where the warp w is a second
 * series, which gathers the nodes at the necks. A series of N modes is fixed by its N nodes. */
#pragma once

#include "mesh/field.h"

#include <stdbool.h>

enum { SURFACE_MAX_MODES = 385 };

enum topology { TOPOLOGY_SPHERE, TOPOLOGY_CYLINDER };

struct surface {
    enum topology topology;
    double centre; /* of a sphere */
    double circle; /* of a cylinder */
    int count;
    double modes[SURFACE_MAX_MODES];
    int warp_count; /* 0 on a sphere, and on a cylinder whose nodes are evenly spaced */
    double warp[SURFACE_MAX_MODES];
};

/* A function of x and its first two derivatives. */
enum { JET_VALUE, JET_SLOPE, JET_BEND, JET_SIZE };
struct jet {
    double d[JET_SIZE];
};

/* A point of the curve in the (r, z) plane, and its first two derivatives with respect to x. */
struct curve_point {
    double position[AXES], tangent[AXES], bend[AXES];
    double outward[AXES]; /* the tangent, turned outward by a right angle */
    double by_u[AXES];    /* the derivative of the position with respect to u */
};

/* The end of the range of x. */
double surface_span(const struct surface *surface);

double surface_node(const struct surface *surface, int node);

/* Each mode's function at x. */
void surface_basis(const struct surface *surface, double x, struct jet *basis);

/* The series, from the basis at some x, or from x. */
struct jet surface_sum(const struct surface *surface, const struct jet *basis);
struct jet surface_at(const struct surface *surface, double x);

/* A cylinder's w. */
struct jet surface_warp_at(const struct surface *surface, double x);

struct curve_point surface_point(const struct surface *surface, double x, struct jet u);

/* The series that takes these values at the nodes. */
void surface_fit(const struct surface *surface, const double *values, double *modes);

/* Drops modes, or adds modes that are 0. The count is odd, so that a cylinder has whole pairs. */
void surface_resize(struct surface *surface, int count);

/* The largest mode in the last quarter of the first `count` or beyond: roughly the error in u of
 * a series that long. */
double surface_tail(const struct surface *surface, int count);

/* How far the point midway between a sphere's poles is from its centre, toward +z. */
double surface_offset(const struct surface *surface);

/* Describes the same sphere about that point. Fails, changing nothing, if memory runs out. */
bool surface_recentre(struct surface *surface);
