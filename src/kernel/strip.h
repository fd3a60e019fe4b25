/* Loading a strip of cells, part of one row, into slots. */
#pragma once

#include "einstein/point.h"
#include "expr/machine.h"
#include "kernel/kernel.h"
#include "kernel/stencil.h"

#include <math.h>

/* A loop over vectors that is compiled apart, so that it has all the registers to itself. */
#define LOOP static __attribute__((noinline))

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

INLINE lane_mask within(int i, int begin, int end) {
    return (lane_indices(i) >= (double)begin) & (lane_indices(i) < (double)end);
}

INLINE real radius_at(const struct view *view, struct cursor at, int v) {
    return real_load(view->block->axis[AXIS_R].position + at.i + (ptrdiff_t)v * LANES);
}

/* Fills the coordinates, the built-in fields and split_metric's slots, given the fields'
 * differences from flat space. */
INLINE void fill_point(const struct view *view, struct cursor at, real r,
                       const real y[BUILTIN_FIELDS], struct point p) {
    real inverse_r = 1 / r;
    put(p, SLOT_R, r);
    put(p, SLOT_Z, real_from(view->block->axis[AXIS_Z].position[at.j]));
    put(p, SLOT_INVERSE_R, inverse_r);
    put(p, SLOT_LAMBDA, (y[G_RR] - y[SPHERE_W]) * inverse_r);
    FOR_RANGE (Y, 0, BUILTIN_FIELDS)
        put(p, SLOT_VALUE + Y, y[Y] + flat_value(Y));
    split_metric(p);
}

/* As fill_point, from a state, and with the momenta. */
INLINE void load_point(const struct view *view, struct cursor at, int v, struct point p) {
    const double *cell = view->state + at.offset + (ptrdiff_t)v * LANES;
    const ptrdiff_t line = view->layout->line;
    real r = radius_at(view, at, v);
    real y[BUILTIN_FIELDS];
    FOR_RANGE (Y, 0, BUILTIN_FIELDS)
        y[Y] = real_load(cell + Y * line);
    FOR_RANGE (Y, 0, BUILTIN_FIELDS)
        put(p, SLOT_P + Y, real_load(cell + (FIRST_MOMENTUM + Y) * line));
    fill_point(view, at, r, y, p);
}

/* Where differentiate_field puts its results; a NULL d_rr skips the second derivatives. */
struct derivative_slots {
    real *d_r, *d_z, *d_rr, *d_rz, *d_zz;
};

/* Turns the differences at the cursor's vector v into derivatives. */
INLINE void put_derivatives(const struct block *block, struct cursor at, int v, int ghosts,
                            const struct differences *f, struct derivative_slots to) {
    const struct block_axis *r = &block->axis[AXIS_R];
    const struct block_axis *z = &block->axis[AXIS_Z];
    const ptrdiff_t i = at.i + (ptrdiff_t)v * LANES;
    const double per_z = z->inverse_spacing[at.j];
    real per_r = real_load(r->inverse_spacing + i);
    real d_r = first_factor(ghosts) * per_r * f->r.first;
    real d_z = first_factor(ghosts) * per_z * f->z.first;
    to.d_r[v] = d_r;
    to.d_z[v] = d_z;
    if (!to.d_rr)
        return;
    real second_r = f->r.second + second_centre(ghosts) * f->centre;
    real second_z = f->z.second + second_centre(ghosts) * f->centre;
    to.d_rr[v] = second_factor(ghosts) * per_r * per_r * second_r + real_load(r->bending + i) * d_r;
    to.d_zz[v] = second_factor(ghosts) * per_z * per_z * second_z + z->bending[at.j] * d_z;
    to.d_rz[v] = first_factor(ghosts) * first_factor(ghosts) * per_z * per_r * f->mixed;
}

INLINE void differentiate_field(const struct view *view, struct cursor at, int field, int ghosts,
                                struct derivative_slots to) {
    const double *cells = view->state + at.offset + field * view->layout->line;
    for (int v = 0; v < at.vectors; v++) {
        const struct differences f =
            differences_at(cells + (ptrdiff_t)v * LANES, view->layout->row, ghosts);
        put_derivatives(view->block, at, v, ghosts, &f, to);
    }
}

INLINE struct derivative_slots traced_derivative_slots(struct point p, int field, unsigned needs) {
    real *base = p.slots + slot_traced(field, 0) * p.stride;
    return (struct derivative_slots){base + TRACED_D_R * p.stride, base + TRACED_D_Z * p.stride,
                                     needs & NEED_TRACED_SECOND ? base + TRACED_D_RR * p.stride
                                                                : NULL,
                                     base + TRACED_D_RZ * p.stride, base + TRACED_D_ZZ * p.stride};
}

INLINE void load_traced_fields(const struct view *view, struct cursor at, int ghosts,
                               unsigned needs, strip *slots) {
    const struct field_table *fields = &view->model->fields;
    for (int f = FIRST_TRACED_FIELD; f < fields->count; f++) {
        const double *cells = view->state + at.offset + f * view->layout->line;
        for (int v = 0; v < at.vectors; v++)
            slots[slot_traced(f, TRACED_VALUE)][v] =
                real_load(cells + (ptrdiff_t)v * LANES) + fields->rows[f].at_infinity;
        differentiate_field(view, at, f, ghosts,
                            traced_derivative_slots(point_in(slots, 0), f, needs));
    }
}

LOOP void add_adm(const struct theory *theory, unsigned needs, int vectors, strip *restrict slots) {
    for (int v = 0; needs & NEED_ADM && v < vectors; v++) {
        if (needs & NEED_D_SHIFT)
            differentiate_adm(point_in(slots, v), theory, true);
        else
            differentiate_adm(point_in(slots, v), theory, false);
    }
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
