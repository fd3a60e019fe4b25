#include "horizon/measures.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_min.h>
#include <math.h>

/* A function on a surface, whose least value is wanted. */
struct objective {
    const struct slice *slice;
    const struct surface *surface;
    double sign;
};

static double signed_radius(double x, void *context) {
    const struct objective *objective = context;
    return objective->sign * exp(surface_at(objective->surface, x).d[JET_VALUE]);
}

static double signed_sphere_radius(double x, void *context) {
    const struct objective *objective = context;
    const struct slice *slice = objective->slice;
    const struct surface *surface = objective->surface;
    const struct curve_point point = surface_point(surface, x, surface_at(surface, x));
    const double W = slice->geometry(slice->context, point.position).metric[PART_SPHERE];
    return objective->sign * fabs(point.position[AXIS_R]) * sqrt(W);
}

/* The x at which a function is least. Every function here continues smoothly past the ends. */
static double lowest_point(double (*f)(double, void *), struct objective objective,
                           gsl_min_fminimizer *minimizer) {
    const int intervals = objective.surface->count + 1;
    const double spacing = surface_span(objective.surface) / intervals;
    double best = 0;
    double least = INFINITY;
    for (int k = 0; k <= intervals; k++) {
        double value = f(k * spacing, &objective);
        if (value < least) {
            least = value;
            best = k * spacing;
        }
    }
    gsl_function function = {f, &objective};
    int status = gsl_min_fminimizer_set(minimizer, &function, best, best - spacing, best + spacing);
    for (int iteration = 0; status == GSL_SUCCESS && iteration < 12; iteration++) {
        status = gsl_min_fminimizer_iterate(minimizer);
        best = gsl_min_fminimizer_x_minimum(minimizer);
    }
    return best;
}

static void find_extremes(const struct slice *slice, const struct surface *surface,
                          gsl_min_fminimizer *minimizer, struct measures *measures) {
    struct objective plain = {slice, surface, 1};
    struct objective negated = {slice, surface, -1};
    measures->least_radius = signed_radius(lowest_point(signed_radius, plain, minimizer), &plain);
    measures->greatest_radius =
        signed_radius(lowest_point(signed_radius, negated, minimizer), &plain);
    const double x = lowest_point(signed_sphere_radius, negated, minimizer);
    measures->equatorial_radius = signed_sphere_radius(x, &plain);
    measures->widest_z = surface_point(surface, x, surface_at(surface, x)).position[AXIS_Z];
}

/* T_ab l^a l^b, with l = n + s */
static double null_energy(const struct slice_matter *T, const double s[AXES]) {
    double sum = T->nn;
    for (int i = 0; i < AXES; i++)
        sum += s[i] * (2 * T->n[i] + T->space[i] * s[AXIS_R] + T->space[i + 1] * s[AXIS_Z]);
    return sum;
}

/* Along the outgoing rays theta falls at the rate alpha (8 pi G T_ll + shear^2), by Raychaudhuri's
 * equation. Finds the rate at which u must outrun the rays to make up for each cause. */
static void find_advance(struct equation *equation, const struct surface *surface,
                         struct surface advance[CAUSES]) {
    const struct slice *slice = equation->slice;
    double focusing[CAUSES][SURFACE_MAX_MODES];
    for (int node = 0; node < surface->count; node++) {
        const double x = surface_node(surface, node);
        const struct curve_point point = surface_point(surface, x, surface_at(surface, x));
        const struct slice_geometry geometry = slice->geometry(slice->context, point.position);
        const struct slice_matter matter = slice->matter(slice->context, point.position);
        const struct expansion expansion = expansion_at(slice->n, &geometry, &point);
        const double weight = matter.lapse * equation_weight(surface, &point, &expansion);
        focusing[CAUSE_MATTER][node] = weight * null_energy(&matter, expansion.normal);
        focusing[CAUSE_SHEAR][node] = weight * expansion.shear_squared;
    }
    for (int cause = 0; cause < CAUSES; cause++) {
        advance[cause] = *surface;
        equation_solve(equation, focusing[cause], advance[cause].modes);
    }
}

static void integrate(struct equation *equation, const struct surface *surface,
                      const gsl_integration_glfixed_table *rule, struct measures *measures) {
    const struct slice *slice = equation->slice;
    struct surface advance[CAUSES];
    find_advance(equation, surface, advance);
    for (size_t k = 0; k < rule->n; k++) {
        double x;
        double weight;
        gsl_integration_glfixed_point(0, surface_span(surface), k, &x, &weight, rule);
        struct jet basis[SURFACE_MAX_MODES];
        surface_basis(surface, x, basis);
        const struct curve_point point = surface_point(surface, x, surface_sum(surface, basis));
        const struct slice_geometry geometry = slice->geometry(slice->context, point.position);
        const struct expansion expansion = expansion_at(slice->n, &geometry, &point);
        const double area = weight * expansion.speed * pow(expansion.sphere_radius, slice->n);
        measures->area += area;
        measures->polar_length += weight * expansion.speed;
        measures->theta_squared += area * expansion.theta * expansion.theta;
        for (int cause = 0; cause < CAUSES; cause++)
            measures->growth[cause] += area * expansion.mean_curvature * expansion.push *
                                       surface_sum(&advance[cause], basis).d[JET_VALUE];
    }
    measures->theta_squared /= measures->area;
}

/* Other stencils change the area element, and they change theta, which moves the surface. The
 * errors of the two kinds of stencil are unrelated in sign, so nothing is allowed to cancel. */
double horizon_area_error(struct equation *equation, const struct surface *surface) {
    const struct slice *slice = equation->slice;
    double theta_change[SURFACE_MAX_MODES];
    double swelling[SURFACE_MAX_MODES];
    double area = 0;
    double error = 0;
    for (int node = 0; node < surface->count; node++) {
        const double x = surface_node(surface, node);
        const struct curve_point point = surface_point(surface, x, surface_at(surface, x));
        const struct slice_geometry geometry = slice->geometry(slice->context, point.position);
        const struct slice_geometry rough = slice->other_geometry(slice->context, point.position);
        const struct expansion best = expansion_at(slice->n, &geometry, &point);
        const struct expansion other = expansion_at(slice->n, &rough, &point);
        const double element = best.speed * pow(best.sphere_radius, slice->n);
        theta_change[node] =
            fabs((other.theta - best.theta) * equation_weight(surface, &point, &best));
        swelling[node] = element * best.mean_curvature * best.push;
        area += element;
        error += fabs(other.speed * pow(other.sphere_radius, slice->n) - element);
    }
    double shift[SURFACE_MAX_MODES];
    equation_solve(equation, theta_change, shift);
    for (int node = 0; node < surface->count; node++)
        error += fabs(swelling[node] * equation_value(equation, shift, node));
    return error / area;
}

bool measure_horizon(struct equation *equation, const struct surface *surface,
                     struct measures *measures) {
    size_t points = 64; /* GSL has the powers of two in tables */
    while (points < 2 * (size_t)(surface->count - 1))
        points *= 2;
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(points);
    gsl_min_fminimizer *minimizer = gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent);
    const bool allocated = rule && minimizer;
    *measures = (struct measures){0};
    if (allocated) {
        integrate(equation, surface, rule, measures);
        find_extremes(equation->slice, surface, minimizer, measures);
    }
    if (rule)
        gsl_integration_glfixed_table_free(rule);
    gsl_min_fminimizer_free(minimizer);
    return allocated;
}
