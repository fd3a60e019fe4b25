/* The paper's three time levels Y-, Y, Y+ are held as Y and its centred V = (Y+ - Y-) / (2 dt),
 * since the difference equation itself gives A = (Y+ - 2 Y + Y-) / dt^2 from those. So a state is
 * what it is in the default scheme, the first step is like any other, and dt may change.
 *
 *   enter   from the state to the formulation's own variables, and from P to V
 *   leap    to the next level: half = V + A dt / 2, and Y+ = Y + half dt
 *   filter  Y+ and half, which is to filter the levels Y+ and Y
 *   relax   the equation at the new level, V+ = half + A(Y+, V+) dt / 2, for the level after it
 *   leave   back to a state
 *
 * The traced fields go as V does, with their rates for A, which is Crank-Nicolson. */
#include "paper/scheme.h"

#include "evolve/stepper.h"
#include "mesh/boundary.h"
#include "paper/passes.h"
#include "system/barrier.h"
#include "system/crowding.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* A few sweeps show where the relaxation diverges. */
enum { MOST_SWEEPS = 200, SWEEPS_TO_LOCATE = 4 };

#define DECLARE(name, runs) paper_kernel paper_kernel_##name;
KERNELS(DECLARE)

#define CHOOSE(isa, runs)                                                                          \
    if (strcmp(kernel->name, #isa) == 0)                                                           \
        return paper_kernel_##isa;

static paper_kernel *passes_for(const struct kernel *kernel) {
    KERNELS(CHOOSE)
    return paper_kernel_baseline;
}

struct solver {
    const struct stepper *stepper;
    paper_kernel *passes;
    struct paper_step step;
    struct field_table own_fields;
    double equations; /* on the whole grid */
};

static int equations_per_point(const struct evolution *evolution) {
    return evolution->model.fields.count - FIRST_MOMENTUM;
}

static struct solver solver_for(const struct stepper *stepper, double dt) {
    const struct evolution *evolution = stepper->evolution;
    const struct block *block = &evolution->patches->block;
    struct solver solver = {
        .stepper = stepper,
        .passes = passes_for(evolution->kernel),
        .step = {.from = evolution_view(evolution, evolution->patches, PRESENT, evolution->clock.t),
                 .leap = evolution->patches->arrays[NEXT],
                 .level = evolution->patches->arrays[NEXT + 1],
                 .half = evolution->patches->arrays[NEXT + 2],
                 .row_totals = stepper->row_totals,
                 .dt = dt,
                 /* A step that is cut short to meet an observer must not add to the dissipation. */
                 .filter = evolution->dissipation * dt / stepper_time_step(evolution)},
        .own_fields = evolution->model.fields,
    };
    if (evolution->model.theory.formulation == FORMULATION_LAMBDA) {
        solver.own_fields.rows[SPHERE_W].parity[AXIS_R] = -1;
        solver.own_fields.rows[FIRST_MOMENTUM + SPHERE_W].parity[AXIS_R] = -1;
    }
    for (int j = 0; j < block->cells[AXIS_Z]; j++)
        solver.equations += block->cells[AXIS_R] - block->first_cell[j];
    solver.equations *= equations_per_point(evolution);
    return solver;
}

static void fill_edges(const struct view *view, const struct field_table *fields, int first,
                       int end, double *array) {
    for (int j = 0; j < view->block->cells[AXIS_Z]; j++)
        boundary_fill_row(view->block, view->layout, fields->rows + first, end - first,
                          array + first * view->layout->line, j);
}

/* In the reduced formulation S has two conditions at the axis: no slope, and no cone, which is
 * g_rr = exp(2 (n + 1) S) for its metric. Both hold if the next vertex follows S0 + S2 r^2. */
static void expand_about_axis(const struct view *view, double *array) {
    const struct block *block = view->block;
    const ptrdiff_t to_rate = FIRST_MOMENTUM * view->layout->line;
    const double per_log = 0.5 / (view->model->theory.n + 1);
    for (int j = -block->ghosts; j < block->cells[AXIS_Z] + block->ghosts; j++) {
        if (j >= 0 && j < block->cells[AXIS_Z] && block->first_cell[j] > 0)
            continue;
        const double *g_rr = array + layout_index(view->layout, G_RR, -1, j);
        double *S = array + layout_index(view->layout, SPHERE_W, -1, j);
        S[0] = per_log * log1p(g_rr[0]);
        S[to_rate] = per_log * g_rr[to_rate] / (1 + g_rr[0]);
        for (double *series = S; series <= S + to_rate; series += to_rate)
            series[1] = (3 * series[0] + series[2]) / 4;
    }
}

/* The calling thread's share of a pass. Like those below, every thread must call it. */
static void run(const struct solver *solver, enum paper_pass pass) {
    const struct evolution *evolution = solver->stepper->evolution;
    solver->passes(&solver->step, pass, thread_share(patch_cells(evolution->patches)),
                   stepper_scratch(solver->stepper));
    barrier_wait();
}

/* The boundary conditions on the own variables, from field `first` on. */
static void close_own(const struct solver *solver, int first, double *array) {
    const struct view *view = &solver->step.from;
#pragma omp single nowait
    {
        fill_edges(view, &solver->own_fields, first, solver->own_fields.count, array);
        if (view->model->theory.formulation == FORMULATION_REDUCED)
            expand_about_axis(view, array);
    }
    barrier_wait();
}

/* The ghost cells of some fields of the new state. */
static void close_state(const struct solver *solver, int first, int end) {
    const struct evolution *evolution = solver->stepper->evolution;
    const struct field_table *fields = &evolution->model.fields;
#pragma omp single nowait
    {
        fill_edges(&solver->step.from, fields, first, end, solver->step.leap);
        excision_fill(&evolution->patches->excision, &evolution->patches->block, &evolution->layout,
                      fields->rows, first, end, solver->step.leap);
    }
    barrier_wait();
}

static struct relaxation relax(const struct solver *solver, int most_sweeps) {
    const struct evolution *evolution = solver->stepper->evolution;
    struct relaxation relaxation = {INFINITY, 0};
    while (relaxation.residual > evolution->tolerance && relaxation.sweeps < most_sweeps) {
        run(solver, PASS_RELAX_RED);
        run(solver, PASS_RELAX_BLACK);
        double total = 0;
        for (int j = 0; j < evolution->patches->block.cells[AXIS_Z]; j++)
            total += solver->step.row_totals[j];
        relaxation = (struct relaxation){sqrt(total / solver->equations), relaxation.sweeps + 1};
        close_own(solver, FIRST_MOMENTUM, solver->step.level);
    }
    return relaxation;
}

/* Leaves the new state in NEXT. */
static struct relaxation take_step(const struct stepper *stepper, double dt, int most_sweeps,
                                   struct validity *validity) {
    const struct evolution *evolution = stepper->evolution;
    const struct solver solver = solver_for(stepper, dt);
    const struct view result =
        evolution_view(evolution, evolution->patches, NEXT, evolution->clock.t + dt);
    struct relaxation relaxation = {0};
    double light_rate = 0;
    bool valid = true;
#pragma omp parallel num_threads(threads_granted(stepper->threads)) reduction(max : light_rate) reduction(&& : valid)
    {
        run(&solver, PASS_ENTER);
        close_own(&solver, 0, solver.step.level);
        run(&solver, PASS_LEAP);
        close_own(&solver, 0, solver.step.leap);
        run(&solver, PASS_FILTER);
        close_own(&solver, 0, solver.step.level);
        const struct relaxation same_in_each = relax(&solver, most_sweeps);
        if (omp_get_thread_num() == 0)
            relaxation = same_in_each;
        run(&solver, PASS_LEAVE_VALUES);
        close_state(&solver, 0, FIRST_MOMENTUM);
        run(&solver, PASS_LEAVE_MOMENTA);
        close_state(&solver, FIRST_MOMENTUM, evolution->model.fields.count);

        struct validity mine = {0, true};
        evolution->kernel->check(&result, thread_share(patch_cells(evolution->patches)), &mine);
        light_rate = mine.light_rate;
        valid = mine.valid;
    }
    *validity = (struct validity){light_rate, valid};
    return relaxation;
}

static struct attempt attempt_step(const struct stepper *stepper, double dt) {
    const struct evolution *evolution = stepper->evolution;
    struct validity validity;
    const struct relaxation relaxation = take_step(stepper, dt, MOST_SWEEPS, &validity);
    validity.valid = validity.valid && relaxation.residual <= evolution->tolerance;
    const double first = stepper_proper_time_rate(stepper, PRESENT);
    const double last = stepper_proper_time_rate(stepper, NEXT);
    return (struct attempt){dt, dt * (first + last) / 2, last, validity};
}

/* As the last sweep met it. */
static double residual_at(const struct evolution *evolution, int i, int j) {
    if (i < evolution->patches->block.first_cell[j])
        return NAN;
    return sqrt(evolution->patches
                    ->arrays[NEXT + 2][layout_index(&evolution->layout, RESIDUAL_FIELD, i, j)] /
                equations_per_point(evolution));
}

static struct failure unsolved(const struct evolution *evolution, double t) {
    const struct block *block = &evolution->patches->block;
    struct failure failure = {.kind = FAILURE_UNSOLVED, .t = t};
    double largest = 0;
    for (int j = 0; j < block->cells[AXIS_Z]; j++)
        for (int i = 0; i < block->cells[AXIS_R]; i++) {
            if (residual_at(evolution, i, j) > largest) {
                largest = residual_at(evolution, i, j);
                failure.position[AXIS_R] = block->axis[AXIS_R].position[i];
                failure.position[AXIS_Z] = block->axis[AXIS_Z].position[j];
            }
        }
    return failure;
}

/* Repeats a failed step with more and more sweeps, to catch the trouble before it has spread. */
static struct failure trace_failure(const struct stepper *stepper, double dt) {
    const struct evolution *evolution = stepper->evolution;
    const double t = evolution->clock.t;
    const struct view result = evolution_view(evolution, evolution->patches, NEXT, t + dt);
    struct failure failure = {0};
    for (int sweeps = 0; sweeps <= SWEEPS_TO_LOCATE; sweeps++) {
        /* The leap calls the traced functions at the old time, and a sweep at the new one. */
        const struct view before =
            evolution_view(evolution, evolution->patches, PRESENT, sweeps ? t + dt : t);
        struct validity validity;
        take_step(stepper, dt, sweeps, &validity);
        if (!validity.valid && sweeps <= 1)
            return failure_find(evolution, &result, &before);
        if (validity.valid && sweeps >= 1)
            failure = unsolved(evolution, result.t);
    }
    const bool only_too_fast = attempt_step(stepper, dt).validity.valid;
    return only_too_fast ? failure_find(evolution, &result, NULL) : failure;
}

const struct method paper_method = {attempt_step, trace_failure};

bool paper_residual(struct evolution *evolution, struct relaxation *relaxation, double *values) {
    struct stepper stepper;
    if (!stepper_init(&stepper, evolution, &paper_method))
        return false;
    struct validity validity;
    *relaxation = take_step(&stepper, stepper_time_step(evolution), MOST_SWEEPS, &validity);
    stepper_release(&stepper);
    for (int j = 0; j < evolution->patches->block.cells[AXIS_Z]; j++)
        for (int i = 0; i < evolution->patches->block.cells[AXIS_R]; i++)
            *values++ = residual_at(evolution, i, j);
    return true;
}
