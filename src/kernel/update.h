/* All of a stage's change to one vector of cells that comes from differences. */
#pragma once

#include "einstein/equations.h"
#include "kernel/batch.h"

/* What multiplies each difference of a built-in field, and is the same for all of them. */
struct weights {
    real step, to_d_r, to_d_z;
    real Y_rr, Y_rz, Y_zz, Y_centre, d_r, d_z, P_r, P_z; /* in the change of P */
};

INLINE struct weights weights_at(const struct stage *stage, struct cursor at, int ghosts,
                                 struct point p) {
    const struct block_axis *r = &stage->from.block->axis[AXIS_R];
    const struct block_axis *z = &stage->from.block->axis[AXIS_Z];
    const struct wave_operator wave = wave_operator_at(p);
    const real per_r = real_load(r->inverse_spacing + at.i);
    const real per_z = real_from(z->inverse_spacing[at.j]);
    const double step = stage->step;

    struct weights w;
    w.step = real_from(step);
    w.to_d_r = first_factor(ghosts) * per_r;
    w.to_d_z = first_factor(ghosts) * per_z;
    w.Y_rr = step * second_factor(ghosts) * per_r * per_r * wave.second[IR][IR];
    w.Y_rz = 2 * step * w.to_d_r * w.to_d_z * wave.second[IR][IZ];
    w.Y_zz = step * second_factor(ghosts) * per_z * per_z * wave.second[IZ][IZ];
    w.Y_centre = second_centre(ghosts) * (w.Y_rr + w.Y_zz);
    w.d_r = step * (wave.first[IR] + real_load(r->bending + at.i) * wave.second[IR][IR]);
    w.d_z = step * (wave.first[IZ] + z->bending[at.j] * wave.second[IZ][IZ]);
    w.P_r = step * w.to_d_r * shift(p, IR);
    w.P_z = step * w.to_d_z * shift(p, IZ);
    return w;
}

/* The processor cannot foresee so many streams as there are fields, so the sweep asks for them. The
 * vectors of a cache line share out the arrays. */
enum { ARRAYS = 4, FETCHES = ARRAYS / LINE_VECTORS };

/* A stage's operands at one vector, copied to where the compiler can see that no store changes
 * them. */
struct update {
    const double *from, *start, *second;
    double *out;
    const double *soon[FETCHES];
    ptrdiff_t line, row;
    real damping_r, damping_z, damping_centre;
};

INLINE struct update update_at(const struct stage *stage, const struct batch *batch, int v,
                               int ghosts, bool last) {
    const struct cursor at = batch->at[v];
    const struct layout *layout = stage->from.layout;
    const struct block_axis *axis = stage->from.block->axis;
    const double damping = stage->step * stage->dissipation * dissipation_factor(ghosts);
    struct update u = {
        .from = stage->from.state + at.offset,
        .start = stage->start + at.offset,
        .second = last ? stage->second + at.offset : NULL,
        .out = stage->out + at.offset,
        .line = layout->line,
        .row = layout->row,
        .damping_r = damping * real_load(axis[AXIS_R].damping + at.i),
        .damping_z = damping * real_from(axis[AXIS_Z].damping[at.j]),
    };
    u.damping_centre = high_centre(ghosts) * (u.damping_r + u.damping_z);
    const double *arrays[ARRAYS] = {stage->from.state + ghosts * layout->row + BLOCK_PADDING,
                                    stage->start, stage->out, last ? stage->second : stage->out};
    FOR_RANGE (k, 0, FETCHES)
        u.soon[k] =
            arrays[(unsigned)at.i / LANES % LINE_VECTORS * FETCHES + (unsigned)k] + batch->ahead[v];
    return u;
}

INLINE struct differences differences_of(const struct update *u, ptrdiff_t field, int ghosts) {
    FOR_RANGE (k, 0, FETCHES)
        __builtin_prefetch(u->soon[k] + field);
    return differences_at(u->from + field, u->row, ghosts);
}

/* A field's new value, but for the part of its change that the equations give. In terms of the
 * stages, RK4's result is (Y1 + 2 Y2 + Y3 - Y0) / 3 + dt k4 / 6, which needs no running sum. */
INLINE real damped_start(const struct update *u, ptrdiff_t field, const struct differences *f,
                         bool last) {
    real start = real_load(u->start + field);
    if (last)
        start = (real_load(u->out + field) - start + f->centre + 2 * real_load(u->second + field)) *
                (1.0 / 3);
    return start + u->damping_centre * f->centre + u->damping_z * f->z.high +
           u->damping_r * f->r.high;
}

/* Advances so many Y, and their P but for the sources. Leaves d_a Y in the slots. */
INLINE void advance_builtin_fields(const struct update *u, const struct weights *w, int count,
                                   int ghosts, bool last, struct point p) {
    real change[BUILTIN_FIELDS];
#pragma GCC unroll 1
    for (int Y = 0; Y < count; Y++) {
        const ptrdiff_t field = Y * u->line;
        const struct differences f = differences_of(u, field, ghosts);
        real d_z = w->to_d_z * f.z.first;
        real d_r = w->to_d_r * f.r.first;
        real d_t = get(p, SLOT_P + Y) + shift(p, IZ) * d_z + shift(p, IR) * d_r;
        real new_Y = damped_start(u, field, &f, last) + w->step * d_t;
        change[Y] = w->Y_centre * f.centre + w->Y_zz * f.z.second + w->d_z * d_z +
                    w->Y_rr * f.r.second + w->d_r * d_r + w->Y_rz * f.mixed;
        put(p, slot_d(IT, Y), d_t);
        put(p, slot_d(IR, Y), d_r);
        put(p, slot_d(IZ, Y), d_z);
        real_store(u->out + field, new_Y);
    }
#pragma GCC unroll 1
    for (int Y = 0; Y < count; Y++) {
        const ptrdiff_t field = (FIRST_MOMENTUM + Y) * u->line;
        const struct differences f = differences_of(u, field, ghosts);
        real advected = change[Y] + w->P_z * f.z.first + w->P_r * f.r.first;
        real_store(u->out + field, damped_start(u, field, &f, last) + advected);
    }
    for (int Y = count; Y < BUILTIN_FIELDS; Y++) {
        real_store(u->out + Y * u->line, real_from(0));
        real_store(u->out + (FIRST_MOMENTUM + Y) * u->line, real_from(0));
    }
}

/* Advances the traced fields but for their rates. Leaves them and their derivatives in slots. */
INLINE void advance_traced_fields(const struct view *view, struct cursor at, const struct update *u,
                                  int ghosts, bool last, struct point p) {
    const struct field_table *fields = &view->model->fields;
    for (int k = FIRST_TRACED_FIELD; k < fields->count; k++) {
        const ptrdiff_t field = k * u->line;
        const struct differences f = differences_of(u, field, ghosts);
        real_store(u->out + field, damped_start(u, field, &f, last));
        put(p, slot_traced(k, TRACED_VALUE), f.centre + fields->rows[k].at_infinity);
        put_derivatives(view->block, at, 0, ghosts, &f,
                        traced_derivative_slots(p, k, view->model->needs));
    }
}
