/* Flat space in coordinates that separate its Laplacian and bring infinity near.
 *
 * The radius is r when z is a circle, and the distance from the centre when z is a line. The
 * radial coordinate is the nearness, scale / (radius + scale). The transverse one is
 * (z - centre) / scale with periodic z, and the angle from the axis with non-compact z. */
#pragma once

#include "initial/partition.h"

enum { RADIAL, TRANSVERSE, DIRECTIONS };

struct flat_space {
    int n;              /* D - 3 */
    double half_circle; /* 0 if z is a line */
    double scale;
    double centre;  /* a place on the axis */
    bool two_sided; /* otherwise everything is symmetric about z = centre */
};

static inline bool space_is_circle(const struct flat_space *space) {
    return space->half_circle > 0;
}

/* The power of 1 / radius in a monopole. */
static inline int space_fall_off(const struct flat_space *space) {
    return space_is_circle(space) ? space->n - 1 : space->n;
}

static inline double space_radius(const struct flat_space *space, double nearness) {
    return space->scale * (1 - nearness) / nearness;
}

/* A function is held as u = decay v, with the monopole's fall-off in `decay`, so that the far
 * field keeps its relative accuracy in any dimension. */
double space_decay(const struct flat_space *space, double nearness);

/* The coordinates of a point, or of its image among those that are held. */
void space_locate(const struct flat_space *space, double r, double z, double x[DIRECTIONS]);

/* Each direction as one piece. */
void space_partition(const struct flat_space *space, struct partition along[DIRECTIONS]);

struct node {
    double r, z, decay;
    double volume; /* its share of the integral of r^n dr dz over all of space */
};

/* Every radial node with every transverse one, the radial index running fastest. NULL without
 * memory; release with free. */
struct node *space_nodes(const struct flat_space *space, const struct partition along[DIRECTIONS]);
