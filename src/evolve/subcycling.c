/* Steps of a refined mesh, after Berger and Oliger: a level takes a step of RK4, the next finer one
 * catches up in one or two, and its cells then replace those that they cover. */
#include "evolve/method.h"
#include "hierarchy/ghosts.h"
#include "system/barrier.h"
#include "system/crowding.h"

#include <omp.h>

/* One thread's part in a step. */
struct cycle {
    const struct stepper *stepper;
    struct attempt attempt;
    struct failure *failure; /* if each stage is to be searched for one */
};

/* A step of one level, and where it lies within that of the level above, which is 1 long. */
struct substep {
    int level;
    int start; /* the array */
    double t, dt;
    double begin, length;
    bool last; /* of the level, in the step of the whole mesh */
};

/* What a stage would have made on the coarse-fine ghost zone, had that been evolved with the block.
 * Each stage is a known series in the derivatives of the solution; those come from the cubic that
 * RK4 passes through a step, but for a term f_y y'' that its two middle slopes differ by
 * (arXiv:1504.07609).
 */
static void stage_weights(const struct substep *step, int stage, double weights[STAGE_STATES]) {
    static const double series[RK_STAGES][4] = {{1. / 2, 0, 0, 0},
                                                {1. / 2, 1. / 4, 1. / 16, -1. / 16},
                                                {1, 1. / 2, 1. / 8, 1. / 8},
                                                {1, 1. / 2, 1. / 6, 0}};
    /* Each slope's share of the cubic: the coefficients of x, x^2 and x^3. */
    static const double cubic[RK_STAGES][3] = {
        {1, -3. / 2, 2. / 3}, {0, 1, -2. / 3}, {0, 1, -2. / 3}, {0, -1. / 2, 2. / 3}};
    static const double f_y_term[RK_STAGES] = {0, -4, 4, 0};
    const double x = step->begin;
    const double h = step->length;
    const double *a = series[stage];
    double of_slope[RK_STAGES];
    for (int k = 0; k < RK_STAGES; k++) {
        const double *c = cubic[k];
        of_slope[k] = x * (c[0] + x * (c[1] + x * c[2])) +
                      a[0] * h * (c[0] + x * (2 * c[1] + 3 * x * c[2])) +
                      a[1] * h * h * (2 * c[1] + 6 * x * c[2]) +
                      h * h * h * (a[2] * 6 * c[2] + a[3] * f_y_term[k]);
    }
    /* The slopes are differences between the stage states. */
    weights[1] = 2 * (of_slope[0] - of_slope[3]);
    weights[2] = 2 * (of_slope[1] - 2 * of_slope[3]);
    weights[3] = of_slope[2] - 2 * of_slope[3];
    weights[4] = 6 * of_slope[3];
    weights[0] = 1 - weights[1] - weights[2] - weights[3] - weights[4];
}

static void run_stage(struct cycle *cycle, const struct substep *step, int s) {
    const struct evolution *evolution = cycle->stepper->evolution;
    const struct level_links *links = &evolution->links->levels[step->level];
    /* A level may have only a few blocks, so threads share them out in parts. */
    const int threads = omp_get_num_threads();
    const int parts = threads == 1 ? 1 : lesser(4, 1 + 4 * threads / (links->active_count + 1));
    const int rows = evolution->tree.shape[AXIS_Z];
#pragma omp for schedule(dynamic) nowait
    for (int k = 0; k < links->active_count * parts; k++) {
        const int node = links->here[k / parts];
        const struct patch *patch = &evolution->patches[node];
        const struct stage stage = rk_stage(evolution, patch, step->start, s, step->t, step->dt);
        struct box box = patch_cells(patch);
        box.begin[AXIS_Z] = rows * (k % parts) / parts;
        box.end[AXIS_Z] = rows * (k % parts + 1) / parts;
        struct validity leaf = {0, true};
        evolution->kernel->advance(&stage, box, stepper_scratch(cycle->stepper), &leaf);
        leaf.light_rate = step->last ? leaf.light_rate : 0;
        if (evolution->tree.nodes[node].leaf)
            evolution_add_validity(evolution, node, leaf, &cycle->attempt.validity);
    }
    barrier_wait();
}

static void count_proper_time(struct cycle *cycle, const struct substep *step, int s) {
    static const double shares[RK_STAGES] = {1. / 6, 1. / 3, 1. / 3, 1. / 6};
    const struct stepper *stepper = cycle->stepper;
    const struct tree *tree = &stepper->evolution->tree;
    if (omp_get_thread_num() > 0 || tree->nodes[stepper->centre_node].quadrant.level != step->level)
        return;
    cycle->attempt.final_rate = stepper_proper_time_rate(stepper, rk_input(step->start, s));
    cycle->attempt.proper_time += shares[s] * step->dt * cycle->attempt.final_rate;
}

/* Keeps the first failure, before the trouble has spread. */
static void search_stage(struct cycle *cycle, const struct substep *step, int s) {
    const struct evolution *evolution = cycle->stepper->evolution;
    const struct search search = {
        .first = evolution->tree.first[step->level],
        .end = evolution->tree.first[step->level + 1],
        .array = rk_output(s),
        .t = step->t + rk_stage_time(s + 1) * step->dt,
        .before = rk_input(step->start, s),
        .t_before = step->t + rk_stage_time(s) * step->dt,
    };
    *cycle->failure = failure_search(evolution, search);
    if (cycle->failure->kind != FAILURE_TOO_FAST)
        cycle->failure = NULL;
}

static void carry_over(const struct evolution *evolution, int level) {
    const struct level_links *links = &evolution->links->levels[level];
#pragma omp single nowait
    for (int k = 0; k < links->here_count; k++)
        patch_swap(&evolution->patches[links->here[k]], NEXT, BETWEEN);
    barrier_wait();
}

/* Leaves the level's new state in NEXT. */
static void advance_level(struct cycle *cycle,
                          const struct substep *step) { // NOLINT(misc-no-recursion)
    const struct evolution *evolution = cycle->stepper->evolution;
    const int below = step->level + 1;
    const bool has_children = step->level < evolution->tree.depth;
    /* Every level starts from PRESENT until it has taken a step, and its parents do so first. */
    const int children_start = step->start;
    if (has_children && children_start == BETWEEN)
        carry_over(evolution, below);
    if (has_children)
        ghosts_start_coarse_fine(evolution, below, step->start, children_start);

    for (int s = 0; s < RK_STAGES; s++) {
        double weights[STAGE_STATES];
        stage_weights(step, s, weights);
        count_proper_time(cycle, step, s);
        run_stage(cycle, step, s);
        ghosts_fill_stage(evolution, step->level, rk_output(s), weights);
        if (has_children)
            exchange_run(&evolution->links->levels[below].coarse_fine, rk_output(s), s + 1);
        if (cycle->failure)
            search_stage(cycle, step, s);
    }
    if (!has_children)
        return;

    const int count =
        evolution_substeps(evolution, below) / evolution_substeps(evolution, step->level);
    for (int k = 0; k < count; k++) {
        if (k > 0)
            carry_over(evolution, below);
        advance_level(cycle, &(struct substep){.level = below,
                                               .start = k > 0 ? BETWEEN : children_start,
                                               .t = step->t + k * step->dt / count,
                                               .dt = step->dt / count,
                                               .begin = (double)k / count,
                                               .length = 1.0 / count,
                                               .last = step->last && k == count - 1});
    }
    ghosts_update_parents(evolution, below, NEXT);
}

static struct cycle run_cycle(const struct stepper *stepper, double dt, struct failure *failure) {
    const struct evolution *evolution = stepper->evolution;
    struct cycle cycle = {stepper, {.validity = {0, true}}, failure};
    advance_level(&cycle, &(struct substep){0, PRESENT, evolution->clock.t, dt, 0, 1, true});
    for (int level = 1; level <= evolution->tree.depth; level++)
        ghosts_start_coarse_fine(evolution, level, NEXT, NEXT);
    return cycle;
}

static struct attempt attempt_step(const struct stepper *stepper, double dt) {
    double light_rate = 0;
    double proper_time = 0;
    double final_rate = 0;
    bool valid = true;
#pragma omp parallel num_threads(threads_granted(stepper->threads)) reduction(&& : valid) reduction(max : light_rate, proper_time, final_rate)
    {
        const struct attempt mine = run_cycle(stepper, dt, NULL).attempt;
        light_rate = mine.validity.light_rate;
        valid = mine.validity.valid;
        proper_time = mine.proper_time;
        final_rate = mine.final_rate;
    }
    double most[] = {light_rate, !valid, proper_time, final_rate};
    stepper->evolution->ranks->combine(most, 4, COMBINE_MAX);
    return (struct attempt){dt, most[2], most[3], {most[0], most[1] == 0}};
}

static struct failure trace_failure(const struct stepper *stepper, double dt) {
    const struct evolution *evolution = stepper->evolution;
    struct failure failure;
    if (!run_cycle(stepper, dt, &failure).failure)
        return failure;
    return failure_search(evolution, (struct search){0, evolution->tree.count, NEXT,
                                                     evolution->clock.t + dt, NO_ARRAY, 0});
}

const struct method subcycling_method = {attempt_step, trace_failure};
