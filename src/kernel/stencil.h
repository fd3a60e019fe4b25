/* Centred differences on unit spacing. `ghosts` selects the order, which is 2 (ghosts - 1).
 * The outermost ghost cell serves the dissipation alone. */
#pragma once

#include "expr/vector.h"

#include <stddef.h>

INLINE real odd_part(const double *at, ptrdiff_t offset) {
    return real_load(at + offset) - real_load(at - offset);
}

INLINE real even_part(const double *at, ptrdiff_t offset) {
    return real_load(at + offset) + real_load(at - offset);
}

/* The differences have a leading weight of 1; callers fold these factors into their own. */
INLINE double first_factor(int ghosts) {
    return ghosts == 2 ? 1.0 / 2 : ghosts == 3 ? -1.0 / 12 : 1.0 / 60;
}

INLINE double second_factor(int ghosts) {
    return ghosts == 2 ? 1 : ghosts == 3 ? -1.0 / 12 : 1.0 / 90;
}

INLINE double dissipation_factor(int ghosts) {
    return ghosts == 2 ? -1.0 / 16 : ghosts == 3 ? 1.0 / 64 : -1.0 / 256;
}

INLINE real first_difference(const double *at, ptrdiff_t stride, int ghosts) {
    if (ghosts == 2)
        return odd_part(at, stride);
    if (ghosts == 3)
        return odd_part(at, 2 * stride) - 8 * odd_part(at, stride);
    return odd_part(at, 3 * stride) - 9 * odd_part(at, 2 * stride) + 45 * odd_part(at, stride);
}

/* The second difference is its sides, plus a multiple of the central value. */
INLINE real second_sides(const double *at, ptrdiff_t stride, int ghosts) {
    if (ghosts == 2)
        return even_part(at, stride);
    if (ghosts == 3)
        return even_part(at, 2 * stride) - 16 * even_part(at, stride);
    return even_part(at, 3 * stride) - 13.5 * even_part(at, 2 * stride) +
           135 * even_part(at, stride);
}

INLINE double second_centre(int ghosts) {
    return ghosts == 2 ? -2 : ghosts == 3 ? 30 : -245;
}

/* The Kreiss-Oliger difference, of order 2 * ghosts, has the same two parts. */
INLINE real high_sides(const double *at, ptrdiff_t stride, int ghosts) {
    if (ghosts == 2)
        return even_part(at, 2 * stride) - 4 * even_part(at, stride);
    if (ghosts == 3)
        return even_part(at, 3 * stride) - 6 * even_part(at, 2 * stride) +
               15 * even_part(at, stride);
    return even_part(at, 4 * stride) - 8 * even_part(at, 3 * stride) +
           28 * even_part(at, 2 * stride) - 56 * even_part(at, stride);
}

INLINE double high_centre(int ghosts) {
    return ghosts == 2 ? 6 : ghosts == 3 ? -20 : 70;
}

INLINE real high_difference(const double *at, ptrdiff_t stride, int ghosts) {
    return high_sides(at, stride, ghosts) + high_centre(ghosts) * real_load(at);
}

/* The widest stencil reaches this many cells, or this many whole vectors, to each side. */
enum { REACH = 4, REACH_VECTORS = (REACH + LANES - 1) / LANES };

/* A vector and its neighbours in r, for differences with a stride of LANES. Shuffling them out of
 * whole vectors costs less than loads that straddle two cache lines. */
struct neighbours {
    real at[2 * REACH + 1];
};

INLINE const double *middle(const struct neighbours *line) {
    return (const double *)&line->at[REACH];
}

INLINE struct neighbours neighbours_among(const real whole[2 * REACH_VECTORS + 1]) {
    struct neighbours line;
    FOR_RANGE (k, -REACH, REACH + 1) {
        const int low = (REACH_VECTORS * LANES + k) / LANES;
        const int first = (REACH_VECTORS * LANES + k) % LANES;
        line.at[REACH + k] = real_straddle(whole[low], whole[low + (first > 0)], first);
    }
    return line;
}

/* The differences along one axis, less their central terms, which both axes can share. */
struct sides {
    real first, second, high;
};

INLINE struct sides sides_of(const double *at, ptrdiff_t stride, int ghosts) {
    return (struct sides){first_difference(at, stride, ghosts), second_sides(at, stride, ghosts),
                          high_sides(at, stride, ghosts)};
}

/* Every difference of a field at one vector. Those that a caller ignores cost nothing. */
struct differences {
    real centre;
    struct sides r, z;
    real mixed; /* the first difference in r of that in z */
};

INLINE struct differences differences_at(const double *at, ptrdiff_t row, int ghosts) {
    real whole[2 * REACH_VECTORS + 1], in_z[2 * REACH_VECTORS + 1];
    struct differences d;
    FOR_RANGE (k, -REACH_VECTORS, REACH_VECTORS + 1)
        whole[REACH_VECTORS + k] = real_load(at + (ptrdiff_t)k * LANES);
    const struct neighbours in_r = neighbours_among(whole);
    d.centre = whole[REACH_VECTORS];
    d.r = sides_of(middle(&in_r), LANES, ghosts);
    d.z = sides_of(at, row, ghosts);
    FOR_RANGE (k, -REACH_VECTORS, REACH_VECTORS + 1)
        in_z[REACH_VECTORS + k] = first_difference(at + (ptrdiff_t)k * LANES, row, ghosts);
    const struct neighbours crossed = neighbours_among(in_z);
    d.mixed = first_difference(middle(&crossed), LANES, ghosts);
    return d;
}
