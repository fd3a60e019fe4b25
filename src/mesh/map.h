/* Maps from the uniform grid coordinate x in [-1, 1] to a physical coordinate. Those for cells
 * are odd in x, so that a mirror image of the cells is a mirror image in space. */
#pragma once

#include <stdbool.h>

enum map_kind {
    MAP_INFINITE, /* scale sinh(stretch x) / (stretch cos(pi x / 2)); x = 1 is infinity */
    MAP_CIRCLE,   /* half_length x + (scale - half_length) sin(pi x) / pi */
    MAP_RATIONAL  /* scale x / (1 - x). It is not odd, so it serves vertices at x >= 0 alone. */
};

struct map {
    enum map_kind kind;
    double scale; /* the slope at x = 0 */
    double stretch;
    double half_length;
    bool plateau; /* an infinite map departs from scale x by only x^6 times as much */
};

struct map_point {
    double position;
    double slope, curvature; /* its first and second derivatives with respect to x */
};

struct map_point map_at(const struct map *map, double x);

/* The x of a position from 0 to the end of the map's range. */
double map_invert(const struct map *map, double position);
