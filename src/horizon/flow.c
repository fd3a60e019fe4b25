#include "horizon/flow.h"

#include "horizon/warp.h"

#include <math.h>
#include <string.h>

enum { FEWEST_MODES = 17, MOST_STEPS = 150, MOST_INFLATIONS = 20 };
enum { FEWEST_TO_WARP = 33 }; /* modes: a shorter series has nothing sharp in it */
enum { MOST_CRAWLS = 24 };    /* tries at a step with less than the crawling stride */

/* Bounds on the change in u in one step. */
static const double first_stride = 0.1, longest_stride = 0.25, crawling_stride = 0.02,
                    shortest_stride = 1e-4;
/* Bounds on the residual: near enough to be worth more modes, and solved. */
static const double near_residual = 1e-3, solved_residual = 1e-9;
/* Bounds on the tail while the surface is on its way: good enough, and beyond repair. */
static const double rough_tail = 3e-4, torn_tail = 3e-2;
/* A surface nearer than this to its centre or its axis, in cells, has closed up. */
static const double fewest_cells = 1;

struct flow {
    struct equation *equation;
    struct surface surface;
    double residuals[SURFACE_MAX_MODES];
    double stride;
    int rough_modes, crawls;
    bool warped; /* since the series last grew, or the surface moved far */
    bool out_of_memory;
};

static double largest_of(const double *values, int count) {
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, fabs(values[k]));
    return largest;
}

/* 17, 25, 33, 49, 65, ... */
static int more_modes(int count) {
    int intervals = count - 1;
    return count + intervals / (intervals % 3 == 0 ? 3 : 2);
}

/* A long series is costly, so it has to be needed more. */
static double fine_tail(int count) {
    return 1e-8 * pow((double)count / FEWEST_MODES, 3);
}

struct size_in_cells {
    double length, least_radius;
};

static struct size_in_cells size_in_cells(const struct flow *flow) {
    const struct surface *surface = &flow->surface;
    const struct slice *slice = flow->equation->slice;
    struct size_in_cells size = {0, INFINITY};
    for (int node = 0; node < surface->count; node++) {
        const double x = surface_node(surface, node);
        const struct curve_point point = surface_point(surface, x, surface_at(surface, x));
        const double dr = slice->spacing(slice->context, point.position, AXIS_R);
        const double dz = slice->spacing(slice->context, point.position, AXIS_Z);
        const double height =
            surface->topology == TOPOLOGY_SPHERE ? point.position[AXIS_Z] - surface->centre : 0;
        size.length += hypot(point.tangent[AXIS_R] / dr, point.tangent[AXIS_Z] / dz) *
                       surface_span(surface) / surface->count;
        size.least_radius =
            fmin(size.least_radius, hypot(point.position[AXIS_R] / dr, height / dz));
    }
    return size;
}

/* Takes up a surface that has been redrawn. One that enters a hole grows until it is clear. */
static bool restart(struct flow *flow) {
    if (!equation_prepare(flow->equation, &flow->surface)) {
        flow->out_of_memory = true;
        return false;
    }
    for (int inflation = 0; inflation < MOST_INFLATIONS; inflation++) {
        if (equation_residuals(flow->equation, &flow->surface, flow->residuals))
            return true;
        flow->surface.modes[0] += first_stride;
    }
    return false;
}

/* Tries one step of the length that the stride allows. Returns how far the new residuals are from
 * their linear forecast, relative to the old ones, or infinity if there is no such step. */
static double try_step(struct flow *flow, struct surface *next, double *residuals) {
    struct equation *equation = flow->equation;
    const int count = equation->count;
    const double shift = largest_of(flow->residuals, count) / flow->stride; /* 1 / dtau */
    if (!equation_factor(equation, shift))
        return INFINITY;
    double retreat[SURFACE_MAX_MODES];
    equation_solve(equation, flow->residuals, retreat);
    for (int mode = 0; mode < count; mode++)
        next->modes[mode] = flow->surface.modes[mode] - retreat[mode];
    if (!equation_residuals(equation, next, residuals))
        return INFINITY;

    double miss = 0;
    double size = 0;
    for (int node = 0; node < count; node++) {
        double moved = equation_value(equation, retreat, node);
        if (!(fabs(moved) < 2 * flow->stride))
            return INFINITY;
        miss += pow(residuals[node] - shift * moved, 2);
        size += pow(flow->residuals[node], 2);
    }
    return sqrt(miss / size);
}

/* A step must be well forecast, or it could leap the thin trapped shell of a young horizon. */
static bool step(struct flow *flow) {
    if (!equation_linearize(flow->equation, &flow->surface, flow->residuals))
        return false;
    struct surface next = flow->surface;
    double residuals[SURFACE_MAX_MODES];
    while (flow->stride >= shortest_stride) {
        flow->crawls += flow->stride < crawling_stride;
        double miss = try_step(flow, &next, residuals);
        if (miss < 0.4) {
            flow->surface = next;
            memcpy(flow->residuals, residuals, (size_t)next.count * sizeof *residuals);
            if (miss < 0.15)
                flow->stride = fmin(2 * flow->stride, longest_stride);
            return true;
        }
        flow->stride /= 2;
    }
    return false;
}

static bool is_coarse(const struct surface *surface, bool near) {
    return surface_tail(surface, surface->count) > (near ? fine_tail(surface->count) : rough_tail);
}

/* Better places for the nodes cost less than more of them. */
static bool wants_warp(const struct flow *flow, bool near) {
    const struct surface *surface = &flow->surface;
    return surface->topology == TOPOLOGY_CYLINDER && surface->count >= FEWEST_TO_WARP &&
           !flow->warped && is_coarse(surface, near);
}

/* More nodes than one in two cells would only trace the grid's own error. */
static bool wants_modes(const struct flow *flow, bool near, double length_in_cells) {
    const int count = flow->surface.count;
    if (count >= (near ? SURFACE_MAX_MODES : flow->rough_modes) || count > length_in_cells / 2)
        return false;
    return is_coarse(&flow->surface, near);
}

static bool wants_centre(const struct surface *surface, bool near) {
    return fabs(surface_offset(surface)) > (near ? 1e-6 : 0.1) * exp(surface->modes[0]);
}

/* A neck that pinches off soon outruns any series, or brings the flow to a crawl. */
static bool is_torn(const struct flow *flow, bool near) {
    const int count = flow->surface.count;
    const bool pinching = !near && count == flow->rough_modes && count < SURFACE_MAX_MODES;
    return surface_tail(&flow->surface, count) > (pinching ? rough_tail : torn_tail) ||
           (!near && flow->crawls > MOST_CRAWLS);
}

static bool is_stable(struct flow *flow) {
    return equation_linearize(flow->equation, &flow->surface, flow->residuals) &&
           equation_factor(flow->equation, 0);
}

static bool run(struct flow *flow) {
    struct surface *surface = &flow->surface;
    int centrings = 0;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const struct size_in_cells size = size_in_cells(flow);
        if (!(size.least_radius > fewest_cells))
            return false;
        const double residual = largest_of(flow->residuals, surface->count);
        const bool near = residual < near_residual;
        const bool warp = wants_warp(flow, near);
        if (warp || wants_modes(flow, near, size.length)) {
            if (warp)
                warp_to_shape(surface);
            else
                surface_resize(surface, more_modes(surface->count));
            flow->warped = warp;
            if (!restart(flow))
                return false;
            step(flow); /* the new modes look needless until a step has set them */
        } else if (is_torn(flow, near)) {
            return false;
        } else if (wants_centre(surface, near && centrings < 2)) {
            centrings += near; /* on rough data the poles move with the nodes, for ever */
            flow->out_of_memory = !surface_recentre(surface);
            if (flow->out_of_memory || !restart(flow))
                return false;
        } else if (residual < solved_residual || !step(flow)) {
            /* Beside a hole the samples have small jumps, which can stop the last digits. */
            return near && is_stable(flow);
        } else if (!near) {
            flow->warped = false;
        }
    }
    return false;
}

enum flow_result flow_to_horizon(struct equation *equation, struct surface *surface,
                                 int rough_modes) {
    struct flow flow = {.equation = equation,
                        .surface = *surface,
                        .stride = first_stride,
                        .rough_modes = rough_modes};
    int count = FEWEST_MODES;
    while (count < surface->count && surface_tail(surface, count) > fine_tail(count))
        count = more_modes(count);
    surface_resize(&flow.surface, count);

    const bool found = restart(&flow) && run(&flow);
    if (found)
        *surface = flow.surface;
    return found ? FLOW_FOUND : flow.out_of_memory ? FLOW_NO_MEMORY : FLOW_NOTHING;
}
