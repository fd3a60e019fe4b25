#include "horizon/surface.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>

double surface_span(const struct surface *surface) {
    return surface->topology == TOPOLOGY_SPHERE ? M_PI : 2 * M_PI;
}

double surface_node(const struct surface *surface, int node) {
    return surface_span(surface) * (node + 0.5) / surface->count;
}

static void basis_of(enum topology topology, int count, double x, struct jet *basis) {
    const double turn_cos = cos(x);
    const double turn_sin = sin(x);
    double c = 1;
    double s = 0;
    basis[0] = (struct jet){{1, 0, 0}};
    for (int k = 1, mode = 1; mode < count; k++) {
        double next = c * turn_cos - s * turn_sin;
        s = s * turn_cos + c * turn_sin;
        c = next;
        basis[mode++] = (struct jet){{c, -k * s, -k * k * c}};
        if (topology == TOPOLOGY_CYLINDER && mode < count)
            basis[mode++] = (struct jet){{s, k * c, -k * k * s}};
    }
}

void surface_basis(const struct surface *surface, double x, struct jet *basis) {
    basis_of(surface->topology, surface->count, x, basis);
}

static struct jet sum_of(const double *modes, int count, const struct jet *basis) {
    struct jet sum = {{0}};
    for (int mode = 0; mode < count; mode++)
        for (int order = 0; order < JET_SIZE; order++)
            sum.d[order] += modes[mode] * basis[mode].d[order];
    return sum;
}

struct jet surface_sum(const struct surface *surface, const struct jet *basis) {
    return sum_of(surface->modes, surface->count, basis);
}

struct jet surface_at(const struct surface *surface, double x) {
    struct jet basis[SURFACE_MAX_MODES];
    surface_basis(surface, x, basis);
    return surface_sum(surface, basis);
}

struct jet surface_warp_at(const struct surface *surface, double x) {
    struct jet basis[SURFACE_MAX_MODES];
    basis_of(TOPOLOGY_CYLINDER, surface->warp_count, x, basis);
    return sum_of(surface->warp, surface->warp_count, basis);
}

struct curve_point surface_point(const struct surface *surface, double x, struct jet u) {
    const double radius = exp(u.d[JET_VALUE]);
    const double slope = radius * u.d[JET_SLOPE];
    const double bend = radius * u.d[JET_BEND] + slope * u.d[JET_SLOPE];
    if (surface->topology == TOPOLOGY_CYLINDER) {
        const double pitch = surface->circle / (2 * M_PI);
        const struct jet w = surface_warp_at(surface, x);
        const double climb = pitch * (1 + w.d[JET_SLOPE]);
        return (struct curve_point){
            {radius, pitch * (x + w.d[JET_VALUE])},
            {slope, climb},
            {bend, pitch * w.d[JET_BEND]},
            {climb, -slope},
            {radius, 0},
        };
    }
    const double s = sin(x);
    const double c = cos(x);
    const double dr = slope * s + radius * c;
    const double dz = slope * c - radius * s;
    return (struct curve_point){
        {radius * s, surface->centre + radius * c},
        {dr, dz},
        {(bend - radius) * s + 2 * slope * c, (bend - radius) * c - 2 * slope * s},
        {-dz, dr},
        {radius * s, radius * c},
    };
}

void surface_fit(const struct surface *surface, const double *values, double *modes) {
    const int count = surface->count;
    for (int mode = 0; mode < count; mode++)
        modes[mode] = 0;
    for (int node = 0; node < count; node++) {
        struct jet basis[SURFACE_MAX_MODES];
        surface_basis(surface, surface_node(surface, node), basis);
        for (int mode = 0; mode < count; mode++)
            modes[mode] += (mode > 0 ? 2 : 1) * values[node] * basis[mode].d[JET_VALUE] / count;
    }
}

void surface_resize(struct surface *surface, int count) {
    for (int mode = surface->count; mode < count; mode++)
        surface->modes[mode] = 0;
    surface->count = count;
}

double surface_tail(const struct surface *surface, int count) {
    double largest = 0;
    for (int mode = count - count / 4; mode < surface->count; mode++)
        largest = fmax(largest, fabs(surface->modes[mode]));
    return largest;
}

double surface_offset(const struct surface *surface) {
    if (surface->topology != TOPOLOGY_SPHERE)
        return 0;
    return (exp(surface_at(surface, 0).d[JET_VALUE]) -
            exp(surface_at(surface, M_PI).d[JET_VALUE])) /
           2;
}

/* A ray from a new centre, and the distance along it to the point last tried. */
struct ray {
    const struct surface *surface;
    double centre, angle, distance;
};

static double angle_from_ray(double x, void *context) {
    struct ray *ray = context;
    struct curve_point point = surface_point(ray->surface, x, surface_at(ray->surface, x));
    double height = point.position[AXIS_Z] - ray->centre;
    ray->distance = hypot(point.position[AXIS_R], height);
    return atan2(point.position[AXIS_R], height) - ray->angle;
}

static double distance_along(struct ray ray, gsl_root_fsolver *solver) {
    gsl_function function = {angle_from_ray, &ray};
    int status = gsl_root_fsolver_set(solver, &function, 0, M_PI);
    for (int iteration = 0; status == GSL_SUCCESS && iteration < 60; iteration++) {
        status = gsl_root_fsolver_iterate(solver);
        if (gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) < 1e-10)
            break;
    }
    return ray.distance;
}

bool surface_recentre(struct surface *surface) {
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return false;
    struct surface moved = {.topology = TOPOLOGY_SPHERE,
                            .centre = surface->centre + surface_offset(surface),
                            .count = surface->count};
    double u[SURFACE_MAX_MODES];
    for (int node = 0; node < moved.count; node++) {
        struct ray ray = {surface, moved.centre, surface_node(&moved, node), 0};
        u[node] = log(distance_along(ray, solver));
    }
    surface_fit(&moved, u, moved.modes);
    gsl_root_fsolver_free(solver);
    *surface = moved;
    return true;
}
