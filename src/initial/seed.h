/* The first partition of space: fine enough that some node sees every feature of the source. */
#pragma once

#include "initial/space.h"

/* A rectangle, perhaps a point, in which the source varies over as little as the given sizes. */
struct feature {
    double r[2], z[2];
    double size_r, size_z;
};

struct landmarks {
    const struct feature *features;
    const double *creases; /* with periodic z, each z at which the source is not smooth */
    int feature_count, crease_count;
};

/* Fails if that takes more than `most_nodes` in a direction. */
bool seed_partition(const struct flat_space *space, struct landmarks landmarks,
                    const int most_nodes[DIRECTIONS], struct partition along[DIRECTIONS]);
