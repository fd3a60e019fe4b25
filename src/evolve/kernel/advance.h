/* One stage of RK4, in a single sweep. Each batch of vectors goes through four short loops, so that
 * each loop's work fits the registers and what passes between them stays in the cache:
 * the geometry, the differences, the traced functions, the sources. */
#ifndef AXIL_EVOLVE_KERNEL_ADVANCE_H
#define AXIL_EVOLVE_KERNEL_ADVANCE_H

#include "einstein/equations.h"
#include "evolve/kernel/batch.h"
#include "evolve/kernel/survey.h"

/* What multiplies each difference in the change of P over the stage. */
struct coefficients {
    real to_d_r, to_d_z; /* turn first differences into d_r and d_z */
    real Y_rr, Y_rz, Y_zz, d_r, d_z, P_r, P_z;
};

INLINE struct coefficients coefficients_at(const struct stage *stage, struct cursor at, int ghosts,
                                           struct point p) {
    const struct block_axis *axis = stage->from.block->axis;
    const double step = stage->step;
    const struct wave_operator wave = wave_operator_at(p);
    real per_r = real_load(axis[AXIS_R].inverse_spacing + at.i);
    real per_z = real_from(axis[AXIS_Z].inverse_spacing[at.j]);
    real to_d_r = first_factor(ghosts) * per_r;
    real to_d_z = first_factor(ghosts) * per_z;
    return (struct coefficients){
        .to_d_r = to_d_r,
        .to_d_z = to_d_z,
        .Y_rr = step * second_factor(ghosts) * per_r * per_r * wave.second[IR][IR],
        .Y_rz = 2 * step * to_d_r * to_d_z * wave.second[IR][IZ],
        .Y_zz = step * second_factor(ghosts) * per_z * per_z * wave.second[IZ][IZ],
        .d_r =
            step * (wave.first[IR] + real_load(axis[AXIS_R].bending + at.i) * wave.second[IR][IR]),
        .d_z = step * (wave.first[IZ] + axis[AXIS_Z].bending[at.j] * wave.second[IZ][IZ]),
        .P_r = step * to_d_r * shift(p, IR),
        .P_z = step * to_d_z * shift(p, IZ),
    };
}

/* A stage's operands at one vector, copied to where the compiler can see that no store changes
 * them. */
struct update {
    const double *from, *start, *second;
    double *out;
    ptrdiff_t line, row;
    real step, damping_r, damping_z;
};

INLINE struct update update_at(const struct stage *stage, struct cursor at, int ghosts, bool last) {
    const struct block_axis *axis = stage->from.block->axis;
    const double damping = stage->step * stage->dissipation * dissipation_factor(ghosts);
    return (struct update){
        .from = stage->from.state + at.offset,
        .start = stage->start + at.offset,
        .second = last ? stage->second + at.offset : NULL,
        .out = stage->out + at.offset,
        .line = stage->from.layout->line,
        .row = stage->from.layout->row,
        .step = real_from(stage->step),
        .damping_r = damping * real_load(axis[AXIS_R].damping + at.i),
        .damping_z = real_from(damping * axis[AXIS_Z].damping[at.j]),
    };
}

/* A field's new value, but for the part of its change that the equations give. In terms of the
 * stages, RK4's result is (Y1 + 2 Y2 + Y3 - Y0) / 3 + dt k4 / 6, which needs no running sum. */
INLINE real damped_start(const struct update *u, ptrdiff_t at, const struct neighbours *in_r,
                         int ghosts, bool last) {
    real start = real_load(u->start + at);
    if (last)
        start = (real_load(u->out + at) - start + real_load(u->from + at) +
                 2 * real_load(u->second + at)) *
                (1.0 / 3);
    return start + u->damping_r * high_difference(middle(in_r), LANES, ghosts) +
           u->damping_z * high_difference(u->from + at, u->row, ghosts);
}

/* Advances each Y, and each P but for its source. Leaves d_a Y in the slots. */
INLINE void advance_waves(const struct stage *stage, struct cursor at, int ghosts, bool last,
                          struct point p) {
    const struct update u = update_at(stage, at, ghosts, last);
    const struct coefficients c = coefficients_at(stage, at, ghosts, p);
    const real beta_r = shift(p, IR), beta_z = shift(p, IZ);
#pragma GCC unroll 1
    for (int Y = 0; Y < WAVES; Y++) {
        const ptrdiff_t at_Y = Y * u.line, at_P = (FIRST_MOMENTUM + Y) * u.line;
        const struct neighbours Y_in_r = neighbours_of(u.from + at_Y);
        real d_r = c.to_d_r * first_difference(middle(&Y_in_r), LANES, ghosts);
        real d_z = c.to_d_z * first_difference(u.from + at_Y, u.row, ghosts);
        real d_t = real_load(u.from + at_P) + beta_r * d_r + beta_z * d_z;
        real new_Y = damped_start(&u, at_Y, &Y_in_r, ghosts, last) + u.step * d_t;
        real change = c.Y_rr * second_difference(middle(&Y_in_r), LANES, ghosts) +
                      c.Y_zz * second_difference(u.from + at_Y, u.row, ghosts) + c.d_r * d_r +
                      c.d_z * d_z + c.Y_rz * mixed_difference(u.from + at_Y, u.row, ghosts);
        put(p, slot_d(IT, Y), d_t);
        put(p, slot_d(IR, Y), d_r);
        put(p, slot_d(IZ, Y), d_z);
        real_store(u.out + at_Y, new_Y);

        const struct neighbours P_in_r = neighbours_of(u.from + at_P);
        change += c.P_r * first_difference(middle(&P_in_r), LANES, ghosts);
        change += c.P_z * first_difference(u.from + at_P, u.row, ghosts);
        real_store(u.out + at_P, damped_start(&u, at_P, &P_in_r, ghosts, last) + change);
    }
}

INLINE void advance_gauge_fields(const struct stage *stage, struct cursor at, int ghosts, bool last,
                                 struct point p) {
    const struct update u = update_at(stage, at, ghosts, last);
    for (int f = FIRST_GAUGE_FIELD; f < stage->from.model->fields.count; f++) {
        const struct neighbours in_r = neighbours_of(u.from + f * u.line);
        real_store(u.out + f * u.line, damped_start(&u, f * u.line, &in_r, ghosts, last) +
                                           u.step * get(p, slot_gauge(f, GAUGE_RATE)));
    }
}

/* Asks for a vector of each wave field and momentum. The processor cannot foresee so many streams,
 * so each loop fetches a share of what the next batch will need. */
INLINE void fetch(const struct stage *stage, const double *cell) {
    FOR_RANGE (Y, 0, WAVES) {
        __builtin_prefetch(cell + Y * stage->from.layout->line, 0, 2);
        __builtin_prefetch(cell + (FIRST_MOMENTUM + Y) * stage->from.layout->line, 0, 2);
    }
}

static __attribute__((noinline)) void add_sources(const struct stage *stage,
                                                  const struct batch *batch,
                                                  const struct batch *next, strip *restrict slots) {
    const struct theory theory = stage->from.model->theory;
    const ptrdiff_t line = stage->from.layout->line;
    const double step = stage->step;
    for (int v = 0; v < batch->count; v++) {
        double *restrict momenta = stage->out + batch->at[v].offset + FIRST_MOMENTUM * line;
        struct point p = point_in(slots, v);
        if (v < next->count) {
            fetch(stage, stage->out + next->at[v].offset);
            fetch(stage, stage->start + next->at[v].offset);
        }
        real S[WAVES];
        wave_sources(p, &theory, S);
        real factor = step * lapse(p) * lapse(p);
        FOR_RANGE (Y, 0, WAVES)
            real_store(momenta + Y * line, real_load(momenta + Y * line) - factor * S[Y]);
    }
}

static __attribute__((noinline)) void load_points(const struct stage *stage,
                                                  const struct batch *batch,
                                                  const struct batch *next, strip *restrict slots) {
    for (int v = 0; v < batch->count; v++) {
        if (v < next->count && stage->second)
            fetch(stage, stage->second + next->at[v].offset);
        load_point(&stage->from, batch->at[v], 0, point_in(slots, v));
    }
}

INLINE void advance_batch(const struct stage *stage, const struct batch *batch,
                          const struct batch *next, int ghosts, bool last, strip *slots) {
    const struct model *model = stage->from.model;
    const bool has_gauge_fields = model->fields.count > FIRST_GAUGE_FIELD;
    load_points(stage, batch, next, slots);
    for (int v = 0; v < batch->count; v++) {
        if (v < next->count)
            fetch(stage, stage->from.state + next->at[v].offset + ghosts * stage->from.layout->row +
                             BLOCK_PADDING);
        advance_waves(stage, batch->at[v], ghosts, last, point_in(slots, v));
    }
    if (model->needs & NEED_ADM)
        add_adm(&model->theory, batch->count, slots);
    for (int v = 0; has_gauge_fields && v < batch->count; v++)
        load_gauge_fields(&stage->from, batch->at[v], ghosts, model->needs, point_in(slots, v));
    machine_run(&model->program, slots);
    for (int v = 0; has_gauge_fields && v < batch->count; v++)
        advance_gauge_fields(stage, batch->at[v], ghosts, last, point_in(slots, v));
    add_sources(stage, batch, next, slots);
}

static void advance_box(const struct stage *stage, struct box box, double *scratch,
                        struct survey *survey) {
    strip *slots = (strip *)scratch;
    const bool last = stage->second != NULL;
    const bool order_4 = stage->from.block->ghosts == 3;
    struct view result = stage->from;
    result.state = stage->out;
    expr_program_prepare(&stage->from.model->program, stage->from.t, scratch, STRIP_LENGTH);
    warm_up_log();
    unsigned mode = flush_subnormals();

    struct walk walk = walk_over(&stage->from, box);
    struct batch batches[2];
    next_batch(&walk, &batches[0]);
    for (int b = 0; batches[b].count > 0; b = !b) {
        const struct batch *batch = &batches[b];
        struct batch *next = &batches[!b];
        next_batch(&walk, next);
        if (order_4 && !last)
            advance_batch(stage, batch, next, 3, false, slots);
        else if (order_4)
            advance_batch(stage, batch, next, 3, true, slots);
        else if (!last)
            advance_batch(stage, batch, next, 4, false, slots);
        else
            advance_batch(stage, batch, next, 4, true, slots);
        if (last)
            survey_batch(&result, box, batch, survey);
    }
    restore_subnormals(mode);
}

#endif
