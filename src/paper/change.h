/* Between a state and the formulation's own variables. */
#pragma once

#include "paper/formulations.h"
#include "paper/surface.h"

/* The values of the built-in fields at a vector of points, from their own variables in `level`. */
INLINE void load_own_values(const struct view *level, const struct theory *theory, struct cursor at,
                            int v, real y[BUILTIN_FIELDS]) {
    FOR_RANGE (Y, 0, BUILTIN_FIELDS)
        y[Y] = real_load(level->state + at.offset + Y * level->layout->line + (ptrdiff_t)v * LANES);
    values_from_own(radius_at(level, at, v), theory, y);
}

/* beta^i d_i Y for each built-in field of a state. The sampler takes the same differences. */
INLINE void find_advection(const struct view *view, struct cursor at, int v, struct point p,
                           real advection[BUILTIN_FIELDS]) {
    const struct block_axis *axis = view->block->axis;
    const ptrdiff_t lane = (ptrdiff_t)v * LANES;
    real by_r =
        shift(p, IR) * first_factor(GHOSTS) * real_load(axis[AXIS_R].inverse_spacing + at.i + lane);
    real by_z = shift(p, IZ) * (first_factor(GHOSTS) * axis[AXIS_Z].inverse_spacing[at.j]);
    FOR_RANGE (Y, 0, BUILTIN_FIELDS) {
        const double *cell = view->state + at.offset + Y * view->layout->line + lane;
        advection[Y] = by_r * first_difference(cell, 1, GHOSTS) +
                       by_z * first_difference(cell, view->layout->row, GHOSTS);
    }
}

INLINE void copy_traced_fields(const struct view *from, struct cursor at, double *to) {
    for (int f = FIRST_TRACED_FIELD; f < from->model->fields.count; f++)
        for (int v = 0; v < at.vectors; v++) {
            const ptrdiff_t cell = at.offset + f * from->layout->line + (ptrdiff_t)v * LANES;
            real_store(to + cell, real_load(from->state + cell));
        }
}

static void enter_strip(const struct paper_step *step, struct cursor at) {
    const struct view state = step->from;
    const struct theory theory = state.model->theory;
    const ptrdiff_t line = state.layout->line;
    for (int v = 0; v < at.vectors; v++) {
        const ptrdiff_t cell = at.offset + (ptrdiff_t)v * LANES;
        real local[SLOT_D_ADM], y[BUILTIN_FIELDS], d_t[BUILTIN_FIELDS];
        struct point p = {local, 1};
        load_point(&state, at, v, p);
        find_advection(&state, at, v, p, d_t);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS) {
            y[Y] = real_load(state.state + cell + Y * line);
            d_t[Y] += get(p, SLOT_P + Y);
        }
        values_to_own(p, &theory, y);
        rates_to_own(p, &theory, d_t);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS) {
            real_store(step->level + cell + Y * line, y[Y]);
            real_store(step->level + cell + (FIRST_MOMENTUM + Y) * line, d_t[Y]);
        }
    }
    copy_traced_fields(&state, at, step->level);
}

static void leave_values(const struct view *level, struct cursor at, double *state) {
    const struct theory theory = level->model->theory;
    const ptrdiff_t line = level->layout->line;
    for (int v = 0; v < at.vectors; v++) {
        real y[BUILTIN_FIELDS];
        load_own_values(level, &theory, at, v, y);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS)
            real_store(state + at.offset + Y * line + (ptrdiff_t)v * LANES, y[Y]);
    }
    copy_traced_fields(level, at, state);
}

/* The state has its values already, and their ghost cells. */
static void leave_momenta(const struct view *level, struct cursor at, double *state) {
    const struct theory theory = level->model->theory;
    const ptrdiff_t line = level->layout->line;
    struct view result = *level;
    result.state = state;
    for (int v = 0; v < at.vectors; v++) {
        const ptrdiff_t momenta = at.offset + FIRST_MOMENTUM * line + (ptrdiff_t)v * LANES;
        real local[SLOT_D_ADM], advection[BUILTIN_FIELDS];
        struct point p = {local, 1};
        load_point(&result, at, v, p);
        find_advection(&result, at, v, p, advection);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS)
            put(p, slot_d(IT, Y), real_load(level->state + momenta + Y * line));
        derivatives_from_own(p, &theory, IT);
        FOR_RANGE (Y, 0, BUILTIN_FIELDS)
            real_store(state + momenta + Y * line, d(p, IT, Y) - advection[Y]);
    }
}
