#include "initial/constraint.h"

#include "initial/newton.h"
#include "initial/resolution.h"

#include <math.h>

enum { MOST_SOLVES = 8, CHEAP_NODES = 12000 };

/* A rough solve gives the first guess, and finds out cheaply if there is no solution. */
static const double rough_tolerance = 1e-4;
static const double hopeless_error = 1e-2;
static const double wanted_error = 5e-8;

struct solver {
    const struct source *source;
    struct expansion *solution;
    struct partition along[DIRECTIONS];
    struct resolution resolution;
    struct constraint_result result;
};

static int node_count(const struct solver *solver) {
    return solver->along[RADIAL].nodes * solver->along[TRANSVERSE].nodes;
}

/* For each piece. Where digits are cheap it asks for more, because differences on a fine grid
 * magnify the steps between pieces. */
static double fine_tolerance(const struct solver *solver) {
    const double needed = wanted_error / (10 * solver->result.sensitivity);
    return node_count(solver) < CHEAP_NODES ? fmin(needed, 1e-10) : needed;
}

/* The strongest node of the worst piece. */
static void locate_worst(struct solver *solver, const struct source_samples *samples) {
    const struct piece_index worst = resolution_worst(&solver->resolution);
    const struct piece *piece = &solver->along[worst.direction].pieces[worst.index];
    const int nr = solver->along[RADIAL].nodes;
    double strongest = -1;
    for (int k = 0; k < samples->size; k++) {
        const int index = (worst.direction == RADIAL ? k % nr : k / nr) - piece->first;
        if (index >= 0 && index < piece->count && fabs(samples->f[k]) > strongest) {
            strongest = fabs(samples->f[k]);
            solver->result.r = samples->nodes[k].r;
            solver->result.z = samples->nodes[k].z;
        }
    }
    if (worst.direction == RADIAL && piece->to < far_nearness)
        solver->result.r = INFINITY;
}

/* Measures the source in flat space, which needs no solve. */
static enum constraint_status examine_source(struct solver *solver) {
    struct source_samples samples;
    enum constraint_status status = CONSTRAINT_NO_MEMORY;
    if (source_samples_init(&samples, solver->source, &solver->solution->space, solver->along)) {
        const struct node *invalid = source_sample(&samples, NULL, COPY_HELD);
        status = invalid ? CONSTRAINT_NOT_FINITE : CONSTRAINT_SOLVED;
        if (invalid) {
            solver->result.r = invalid->r;
            solver->result.z = invalid->z;
        } else {
            solver->resolution = resolution_of_source(&samples, solver->along);
            solver->result.error = resolution_total(&solver->resolution);
            locate_worst(solver, &samples);
        }
    }
    source_samples_release(&samples);
    return status;
}

static enum constraint_status resolve_source(struct solver *solver, bool roughly) {
    enum constraint_status status;
    do {
        status = examine_source(solver);
    } while (status == CONSTRAINT_SOLVED &&
             resolution_refine(solver->resolution,
                               roughly ? rough_tolerance : fine_tolerance(solver), 0.03,
                               solver->along));
    return status == CONSTRAINT_SOLVED && !(solver->result.error < hopeless_error)
               ? CONSTRAINT_UNRESOLVED
               : status;
}

static void assess(struct solver *solver, struct newton *newton) {
    struct constraint_result *result = &solver->result;
    solver->resolution = resolution_of_source(&newton->samples, solver->along);
    resolution_add_series(&solver->resolution, solver->solution);
    locate_worst(solver, &newton->samples);
    result->integral = source_integral(&newton->samples);
    result->sensitivity = fmax(newton_sensitivity(newton), 1);
    result->error =
        result->sensitivity * (resolution_total(&solver->resolution) + newton->residual);
}

static enum constraint_status solve(struct solver *solver) {
    struct newton newton;
    enum constraint_status status = CONSTRAINT_NO_MEMORY;
    if (newton_init(&newton, solver->source, solver->solution, solver->along)) {
        solver->result.strength = newton_solve(&newton);
        if (solver->result.strength < 1) {
            status = CONSTRAINT_TOO_STRONG;
        } else if (expansion_fit(solver->solution, solver->along, newton.v)) {
            status = CONSTRAINT_SOLVED;
            assess(solver, &newton);
        }
    }
    newton_release(&newton);
    return status;
}

/* Whether finer pieces could not change the verdict of the rough solve. */
static bool is_settled(const struct constraint_result *result) {
    if (result->status == CONSTRAINT_TOO_STRONG)
        return result->strength < 0.95 - 10 * result->error;
    return result->status != CONSTRAINT_SOLVED;
}

static bool needs_more(const struct solver *solver) {
    return solver->result.status == CONSTRAINT_SOLVED &&
           (solver->result.error > wanted_error || node_count(solver) < CHEAP_NODES);
}

struct constraint_result constraint_solve(const struct source *source, struct landmarks landmarks,
                                          struct expansion *solution) {
    struct solver solver = {source, solution, .result = {.sensitivity = 1}};
    struct constraint_result *result = &solver.result;
    if (!seed_partition(&solution->space, landmarks, resolution_most_nodes, solver.along))
        return (struct constraint_result){.status = CONSTRAINT_TOO_NARROW};

    result->status = resolve_source(&solver, true);
    if (result->status == CONSTRAINT_SOLVED)
        result->status = solve(&solver);
    if (is_settled(result))
        return *result;
    if (result->status == CONSTRAINT_SOLVED)
        resolution_refine(solver.resolution, 10 * fine_tolerance(&solver), 0, solver.along);
    result->status = resolve_source(&solver, false);
    for (int solves = 1; result->status == CONSTRAINT_SOLVED; solves++) {
        result->status = solve(&solver);
        if (solves == MOST_SOLVES || !needs_more(&solver) ||
            !resolution_refine(solver.resolution, fine_tolerance(&solver), 1e-4, solver.along))
            break;
    }
    return *result;
}
