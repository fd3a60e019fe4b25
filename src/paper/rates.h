/* The difference equations, solved for d_t d_t of each own variable and d_t of each traced field.
 */
#pragma once

#include "paper/change.h"

/* One row of rates is laid out as a row of a state, each rate in the place of what it changes.
 * The places of the values are free, and two of them hold these. */
enum {
    ROW_G_UP_TT, /* g^tt, which multiplies d_t d_t Y in the equations */
    ROW_COUPLING /* multiplies the difference of the neighbours in r in the rate of d_t Y */
};

/* d_t d_t Y = alpha^2 (g^ij d_i d_j Y + 2 g^ti d_i d_t Y - S_Y) */
struct principal_part {
    real rr, rz, zz, tr, tz;
};

INLINE struct principal_part principal_part_at(struct point p) {
    real alpha2 = lapse(p) * lapse(p);
    return (struct principal_part){
        .rr = alpha2 * gamma_inverse(p, IR, IR) - shift(p, IR) * shift(p, IR),
        .rz = 2 * (alpha2 * gamma_inverse(p, IR, IZ) - shift(p, IR) * shift(p, IZ)),
        .zz = alpha2 * gamma_inverse(p, IZ, IZ) - shift(p, IZ) * shift(p, IZ),
        .tr = 2 * shift(p, IR),
        .tz = 2 * shift(p, IZ),
    };
}

/* Starts each rate with its principal part. Leaves d_a of the own variables in the slots. */
INLINE void difference_builtin_fields(const struct view *level, struct cursor at,
                                      const struct strip_surface *surface,
                                      const struct principal_part *c, strip *restrict slots,
                                      double *restrict rates) {
    const ptrdiff_t line = level->layout->line;
    for (int Y = 0; Y < BUILTIN_FIELDS; Y++) {
        strip rr, rz, zz, tr, tz;
        const struct derivative_slots of_Y = {slots[slot_d(IR, Y)], slots[slot_d(IZ, Y)], rr, rz,
                                              zz};
        const struct derivative_slots of_rate = {.d_r = tr, .d_z = tz};
        differentiate_field(level, at, Y, GHOSTS, of_Y);
        differentiate_field(level, at, FIRST_MOMENTUM + Y, GHOSTS, of_rate);
        if (surface->count > 0) {
            differentiate_on_surface(level, surface, Y, of_Y);
            differentiate_on_surface(level, surface, FIRST_MOMENTUM + Y, of_rate);
        }
        for (int v = 0; v < at.vectors; v++) {
            const ptrdiff_t rate = (FIRST_MOMENTUM + Y) * line + (ptrdiff_t)v * LANES;
            slots[slot_d(IT, Y)][v] = real_load(level->state + at.offset + rate);
            real_store(rates + rate, c[v].rr * rr[v] + c[v].rz * rz[v] + c[v].zz * zz[v] +
                                         c[v].tr * tr[v] + c[v].tz * tz[v]);
        }
    }
}

INLINE void difference_traced_fields(const struct view *level, struct cursor at,
                                     const struct strip_surface *surface, strip *slots) {
    load_traced_fields(level, at, GHOSTS, level->model->needs, slots);
    for (int f = FIRST_TRACED_FIELD; surface->count > 0 && f < level->model->fields.count; f++) {
        strip *base = slots + slot_traced(f, 0);
        differentiate_on_surface(level, surface, f,
                                 (struct derivative_slots){base[TRACED_D_R], base[TRACED_D_Z],
                                                           base[TRACED_D_RR], base[TRACED_D_RZ],
                                                           base[TRACED_D_ZZ]});
    }
}

static __attribute__((noinline)) void subtract_sources(const struct view *level, int vectors,
                                                       strip *restrict slots,
                                                       double *restrict rates) {
    const struct theory theory = level->model->theory;
    const ptrdiff_t line = level->layout->line;
    for (int v = 0; v < vectors; v++) {
        struct point p = point_in(slots, v);
        real S[BUILTIN_FIELDS];
        own_sources(p, &theory, S);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS) {
            double *rate = rates + (FIRST_MOMENTUM + Y) * line + (ptrdiff_t)v * LANES;
            real_store(rate, real_load(rate) - lapse(p) * lapse(p) * S[Y]);
        }
    }
}

/* `rates` points at the strip's first cell in its row. */
static void find_rates(const struct view *level, struct cursor at, strip *restrict slots,
                       double *restrict rates) {
    const struct model *model = level->model;
    const struct theory theory = model->theory;
    const ptrdiff_t line = level->layout->line;
    struct strip_surface surface;
    plan_surface(level, at, &surface);

    struct principal_part c[STRIP_VECTORS];
    for (int v = 0; v < at.vectors; v++) {
        const ptrdiff_t lane = (ptrdiff_t)v * LANES;
        struct point p = point_in(slots, v);
        real y[BUILTIN_FIELDS];
        load_own_values(level, &theory, at, v, y);
        fill_point(level, at, radius_at(level, at, v), y, p);
        c[v] = principal_part_at(p);
        real per_r = real_load(level->block->axis[AXIS_R].inverse_spacing + at.i + lane);
        real_store(rates + ROW_G_UP_TT * line + lane, weight(p, IT));
        real_store(rates + ROW_COUPLING * line + lane, first_factor(GHOSTS) * per_r * c[v].tr);
    }
    difference_builtin_fields(level, at, &surface, c, slots, rates);
    for (int v = 0; v < at.vectors; v++) {
        struct point p = point_in(slots, v);
        FOR_INDEX (a)
            derivatives_from_own(p, &theory, a);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS)
            put(p, SLOT_P + Y, along(p, IT, d(p, IT, Y), d(p, IR, Y), d(p, IZ, Y)));
    }

    add_adm(&theory, model->needs, at.vectors, slots);
    difference_traced_fields(level, at, &surface, slots);
    machine_run(&model->program, slots);
    for (int f = FIRST_TRACED_FIELD; f < model->fields.count; f++)
        for (int v = 0; v < at.vectors; v++)
            real_store(rates + f * line + (ptrdiff_t)v * LANES,
                       slots[slot_traced(f, TRACED_RATE)][v]);
    subtract_sources(level, at.vectors, slots, rates);
}
