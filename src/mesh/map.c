#include "mesh/map.h"

#include "mesh/bracket.h"

#include <float.h>
#include <math.h>

static struct map_point stretched_at(const struct map *map, double x) {
    const double k = map->stretch;
    const double w = M_PI / 2;
    double factor = map->scale / cos(w * x);
    double tangent = tan(w * x);
    double position = factor * sinh(k * x) / k;
    double slope = factor * cosh(k * x) + w * tangent * position;
    return (struct map_point){position, slope,
                              (k * k + w * w) * position + 2 * w * tangent * slope};
}

static struct map_point infinite_at(const struct map *map, double x) {
    const struct map_point full = stretched_at(map, x);
    if (!map->plateau)
        return full;
    double excess = full.position - map->scale * x;
    double excess_slope = full.slope - map->scale;
    double x4 = x * x * x * x;
    return (struct map_point){map->scale * x + x4 * x * x * excess,
                              map->scale + x4 * x * (6 * excess + x * excess_slope),
                              x4 * (30 * excess + x * (12 * excess_slope + x * full.curvature))};
}

static struct map_point circle_at(const struct map *map, double x) {
    double excess = map->scale - map->half_length;
    return (struct map_point){map->half_length * x + excess * sin(M_PI * x) / M_PI,
                              map->half_length + excess * cos(M_PI * x),
                              -excess * M_PI * sin(M_PI * x)};
}

static struct map_point rational_at(const struct map *map, double x) {
    double slope = map->scale / ((1 - x) * (1 - x));
    return (struct map_point){map->scale * x / (1 - x), slope, 2 * slope / (1 - x)};
}

struct map_point map_at(const struct map *map, double x) {
    return map->kind == MAP_INFINITE ? infinite_at(map, x)
           : map->kind == MAP_CIRCLE ? circle_at(map, x)
                                     : rational_at(map, x);
}

double map_invert(const struct map *map, double position) {
    struct bracket bracket = {0, 1};
    double x = fmin(position / map->scale, 0.5);
    for (int iteration = 0; iteration < 100; iteration++) {
        struct map_point point = map_at(map, x);
        double step = (position - point.position) / point.slope;
        if (fabs(step) <= DBL_EPSILON * x)
            break;
        x = bracket_step(&bracket, x, step);
    }
    return x;
}
