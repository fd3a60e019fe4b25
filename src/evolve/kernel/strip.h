/* Loading a strip of cells, part of one row, into slots. */
#ifndef AXIL_EVOLVE_KERNEL_STRIP_H
#define AXIL_EVOLVE_KERNEL_STRIP_H

#include "einstein/point.h"
#include "evolve/kernel.h"
#include "evolve/kernel/stencil.h"
#include "expr/machine.h"

#include <math.h>

struct cursor {
    int i, j;         /* the first cell */
    int vectors;      /* how many hold cells */
    ptrdiff_t offset; /* of the first cell's first field in a state */
};

INLINE struct cursor cursor_at(const struct view *view, struct box box, int i, int j) {
    int vectors = (box.end[AXIS_R] - i + LANES - 1) / LANES;
    return (struct cursor){i, j, vectors < STRIP_VECTORS ? vectors : STRIP_VECTORS,
                           layout_index(view->layout, 0, i, j)};
}

/* Where a row's first strip starts: at the vector that holds its first cell in use. */
INLINE int row_start(const struct view *view, struct box box, int j) {
    int first = view->block->first_cell[j] - view->block->first_cell[j] % LANES;
    return first > box.begin[AXIS_R] ? first : box.begin[AXIS_R];
}

INLINE struct point point_in(strip *slots, int v) {
    return (struct point){&slots[0][v], STRIP_VECTORS};
}

/* The index in r of each lane of a vector. */
INLINE real lane_indices(int first) {
    real lanes;
    FOR_RANGE (lane, 0, LANES)
        lanes[lane] = lane;
    return lanes + (double)first;
}

INLINE real radius_at(const struct view *view, struct cursor at, int v) {
    return real_load(view->block->axis[AXIS_R].position + at.i + (ptrdiff_t)v * LANES);
}

/* Fills the coordinates, the wave fields and split_metric's slots, given the fields' differences
 * from flat space. */
INLINE void fill_point(const struct view *view, struct cursor at, real r, const real y[WAVES],
                       struct point p) {
    real inverse_r = 1 / r;
    put(p, SLOT_R, r);
    put(p, SLOT_Z, real_from(view->block->axis[AXIS_Z].position[at.j]));
    put(p, SLOT_INVERSE_R, inverse_r);
    put(p, SLOT_LAMBDA, (y[G_RR] - y[SPHERE_W]) * inverse_r);
    FOR_RANGE (Y, 0, WAVES)
        put(p, SLOT_VALUE + Y, y[Y] + wave_fields[Y].at_infinity);
    split_metric(p);
}

/* As fill_point, from a state, and with the momenta. */
INLINE void load_point(const struct view *view, struct cursor at, int v, struct point p) {
    const double *cell = view->state + at.offset + (ptrdiff_t)v * LANES;
    const ptrdiff_t line = view->layout->line;
    real r = radius_at(view, at, v);
    real y[WAVES];
    FOR_RANGE (Y, 0, WAVES)
        y[Y] = real_load(cell + Y * line);
    FOR_RANGE (Y, 0, WAVES)
        put(p, SLOT_P + Y, real_load(cell + (FIRST_MOMENTUM + Y) * line));
    fill_point(view, at, r, y, p);
}

/* Where differentiate_field puts its results; a NULL d_rr skips the second derivatives. */
struct derivative_slots {
    real *d_r, *d_z, *d_rr, *d_rz, *d_zz;
};

INLINE void differentiate_vector(const struct view *view, struct cursor at, int v, int field,
                                 int ghosts, struct derivative_slots to) {
    const struct block_axis *r = &view->block->axis[AXIS_R];
    const struct block_axis *z = &view->block->axis[AXIS_Z];
    const ptrdiff_t row = view->layout->row;
    const ptrdiff_t lane = (ptrdiff_t)v * LANES;
    const double *cell = view->state + at.offset + field * view->layout->line + lane;
    const double per_z = z->inverse_spacing[at.j];
    real per_r = real_load(r->inverse_spacing + at.i + lane);
    real d_r = first_factor(ghosts) * per_r * first_difference(cell, 1, ghosts);
    real d_z = first_factor(ghosts) * per_z * first_difference(cell, row, ghosts);
    to.d_r[v] = d_r;
    to.d_z[v] = d_z;
    if (!to.d_rr)
        return;
    to.d_rr[v] = second_factor(ghosts) * per_r * per_r * second_difference(cell, 1, ghosts) +
                 real_load(r->bending + at.i + lane) * d_r;
    to.d_zz[v] = second_factor(ghosts) * per_z * per_z * second_difference(cell, row, ghosts) +
                 z->bending[at.j] * d_z;
    to.d_rz[v] = first_factor(ghosts) * first_factor(ghosts) * per_z * per_r *
                 mixed_difference(cell, row, ghosts);
}

INLINE void differentiate_field(const struct view *view, struct cursor at, int field, int ghosts,
                                struct derivative_slots to) {
    for (int v = 0; v < at.vectors; v++)
        differentiate_vector(view, at, v, field, ghosts, to);
}

/* The cursor's vectors go to the point and those after it. */
INLINE void load_gauge_fields(const struct view *view, struct cursor at, int ghosts, unsigned needs,
                              struct point first) {
    const struct field_table *fields = &view->model->fields;
    for (int f = FIRST_GAUGE_FIELD; f < fields->count; f++) {
        real *own[GAUGE_SLOTS];
        FOR_RANGE (k, 0, GAUGE_SLOTS)
            own[k] = first.slots + slot_gauge(f, k) * first.stride;
        const double *cells = view->state + at.offset + f * view->layout->line;
        for (int v = 0; v < at.vectors; v++)
            own[GAUGE_VALUE][v] =
                real_load(cells + (ptrdiff_t)v * LANES) + fields->rows[f].at_infinity;
        struct derivative_slots to = {own[GAUGE_D_R], own[GAUGE_D_Z],
                                      needs & NEED_GAUGE_SECOND ? own[GAUGE_D_RR] : NULL,
                                      own[GAUGE_D_RZ], own[GAUGE_D_ZZ]};
        differentiate_field(view, at, f, ghosts, to);
    }
}

static __attribute__((noinline)) void add_adm(const struct theory *theory, int vectors,
                                              strip *restrict slots) {
    for (int v = 0; v < vectors; v++)
        differentiate_adm(point_in(slots, v), theory);
}

/* SLEEF's log loads one constant under a mask that only infinity sets. Until that has brought the
 * constant's page in, each such load costs an AMD Zen 5 several times the rest of the call. */
INLINE void warm_up_log(void) {
    volatile real unused = VECTOR_MATH(log, u35)(real_from(INFINITY));
    (void)unused;
}

/* The tails of a Gaussian are subnormal numbers, on which some processors are a hundred times
 * slower. Returns the setting to restore. */
INLINE unsigned flush_subnormals(void) {
#if defined(__x86_64__)
    unsigned before = _mm_getcsr();
    _mm_setcsr(before | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return before;
#else
    return 0;
#endif
}

INLINE void restore_subnormals(unsigned before) {
#if defined(__x86_64__)
    _mm_setcsr(before);
#else
    (void)before;
#endif
}

#endif
