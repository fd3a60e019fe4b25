/* Steps of classical RK4. */
#include "evolve/method.h"

#include "mesh/boundary.h"
#include "system/barrier.h"
#include "system/crowding.h"

#include <omp.h>

/* A box is swept in tiles. They are narrow so that a stencil's rows stay in the second-level cache,
 * and short so that their rows are still in a cache when the ghost cells are filled. */
enum { TILE_WIDTH = 128, TILE_ROWS = 16 };

static struct stage stage_of(const struct evolution *evolution, int s, double dt) {
    return rk_stage(evolution, evolution->patches, PRESENT, s, evolution->clock.t, dt);
}

static void advance_rows(const struct evolution *evolution, const struct stage *stage,
                         struct box rows, double *scratch, struct validity *validity) {
    const struct field_table *fields = &evolution->model.fields;
    struct box tile = rows;
    for (int i = rows.begin[AXIS_R]; i < rows.end[AXIS_R]; i = tile.end[AXIS_R]) {
        const bool is_last = rows.end[AXIS_R] - i < 2 * TILE_WIDTH;
        tile.begin[AXIS_R] = i;
        tile.end[AXIS_R] = is_last ? rows.end[AXIS_R] : i + TILE_WIDTH;
        evolution->kernel->advance(stage, tile, scratch, validity);
    }
    for (int j = rows.begin[AXIS_Z]; j < rows.end[AXIS_Z]; j++)
        boundary_fill_row(&evolution->patches->block, &evolution->layout, fields->rows,
                          fields->count, stage->out, j);
}

/* The calling thread's part in a stage; all of it, outside a parallel region. */
static void run_stage(const struct stepper *stepper, const struct stage *stage,
                      struct validity *validity) {
    const struct box cells = patch_cells(stepper->evolution->patches);
    struct box rows;
    row_queues_offer(stepper->queues, cells);
    while (row_queues_take(stepper->queues, cells, TILE_ROWS, &rows))
        advance_rows(stepper->evolution, stage, rows, stepper_scratch(stepper), validity);
}

/* Fills the calling thread's share of the fields. */
static void fill_excised(const struct evolution *evolution, double *state) {
    const struct field_table *fields = &evolution->model.fields;
    struct box mine = thread_share((struct box){{0, 0}, {1, fields->count}});
    excision_fill(&evolution->patches->excision, &evolution->patches->block, &evolution->layout,
                  fields->rows, mine.begin[AXIS_Z], mine.end[AXIS_Z], state);
}

static struct attempt attempt_step(const struct stepper *stepper, double dt) {
    const struct evolution *evolution = stepper->evolution;
    double rates[RK_STAGES];
    double light_rate = 0;
    bool valid = true;
#pragma omp parallel num_threads(threads_granted(stepper->threads)) reduction(max : light_rate) reduction(&& : valid)
    {
        struct validity validity = {0, true};
        for (int s = 0; s < RK_STAGES; s++) {
            struct stage stage = stage_of(evolution, s, dt);
            if (omp_get_thread_num() == 0)
                rates[s] = stepper_proper_time_rate(stepper, rk_input(PRESENT, s));
            run_stage(stepper, &stage, &validity);
            if (evolution->patches->excision.count > 0) {
                barrier_wait();
                fill_excised(evolution, stage.out);
            }
            if (s < RK_STAGES - 1)
                barrier_wait();
        }
        light_rate = validity.light_rate;
        valid = validity.valid;
    }
    double proper_time = dt * (rates[0] + 2 * rates[1] + 2 * rates[2] + rates[3]) / 6;
    return (struct attempt){dt, proper_time, rates[3], {light_rate, valid}};
}

/* Repeats a failed step stage by stage, to catch the trouble before it has spread. */
static struct failure trace_failure(const struct stepper *stepper, double dt) {
    const struct evolution *evolution = stepper->evolution;
    const struct box box = patch_cells(evolution->patches);
    for (int s = 0;; s++) {
        const bool last = s == RK_STAGES - 1;
        struct stage stage = stage_of(evolution, s, dt);
        double t = evolution->clock.t + rk_stage_time(s + 1) * dt;
        struct view result = evolution_view(evolution, evolution->patches, rk_output(s), t);
        struct validity validity = {0, true};
        run_stage(stepper, &stage, &validity);
        fill_excised(evolution, stage.out);
        evolution->kernel->check(&result, box, &validity);
        if (last || !validity.valid)
            return failure_find(evolution, &result, &stage.from);
    }
}

const struct method runge_kutta_method = {attempt_step, trace_failure};
