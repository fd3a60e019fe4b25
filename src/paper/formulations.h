/* The two formulations of arXiv:0911.2011, as changes of variables in einstein/equations.h.
 *
 *     FORMULATION_LAMBDA    g_ab, and lambda = (g_rr - W) / r in the place of W
 *     FORMULATION_REDUCED   W^n g_ab in the place of g_ab, and S = log(W) / 2 in the place of W
 *
 * Those are a formulation's own variables. Each obeys g^cd d_c d_d Y = S_Y too. */
#pragma once

#include "einstein/equations.h"

INLINE void rescale_metric(real y[BUILTIN_FIELDS], real factor) {
    FOR_RANGE (ab, 0, PAIRS)
        y[ab] = factor * y[ab] + (factor - 1) * flat_value(ab);
}

/* Turns the built-in fields into the own variables. Both are differences from flat space. */
INLINE void values_to_own(struct point p, const struct theory *theory, real y[BUILTIN_FIELDS]) {
    if (theory->formulation == FORMULATION_LAMBDA) {
        y[SPHERE_W] = get(p, SLOT_LAMBDA);
    } else {
        rescale_metric(y, nth_power(theory, 1 + y[SPHERE_W]));
        y[SPHERE_W] = 0.5 * VECTOR_MATH(log1p, u10)(y[SPHERE_W]);
    }
}

INLINE void values_from_own(real r, const struct theory *theory, real y[BUILTIN_FIELDS]) {
    if (theory->formulation == FORMULATION_LAMBDA) {
        y[SPHERE_W] = y[G_RR] - r * y[SPHERE_W];
    } else {
        y[SPHERE_W] = VECTOR_MATH(expm1, u10)(2 * y[SPHERE_W]);
        rescale_metric(y, 1 / nth_power(theory, 1 + y[SPHERE_W]));
    }
}

/* Turns d_t of the built-in fields into d_t of the own variables. */
INLINE void rates_to_own(struct point p, const struct theory *theory, real d_t[BUILTIN_FIELDS]) {
    if (theory->formulation == FORMULATION_LAMBDA) {
        d_t[SPHERE_W] = (d_t[G_RR] - d_t[SPHERE_W]) * get(p, SLOT_INVERSE_R);
        return;
    }
    real factor = nth_power(theory, get(p, SLOT_VALUE + SPHERE_W));
    d_t[SPHERE_W] *= 0.5 * get(p, SLOT_INVERSE_W);
    FOR_RANGE (ab, 0, PAIRS)
        d_t[ab] = factor * (d_t[ab] + 2.0 * theory->n * d_t[SPHERE_W] * get(p, SLOT_VALUE + ab));
}

/* The slots of d_a Y hold d_a of the own variables, and are left with that of the built-in fields.
 */
INLINE void derivatives_from_own(struct point p, const struct theory *theory, int a) {
    real own = d(p, a, SPHERE_W);
    if (theory->formulation == FORMULATION_LAMBDA) {
        real d_W = d(p, a, G_RR) - get(p, SLOT_R) * own;
        put(p, slot_d(a, SPHERE_W), a == IR ? d_W - get(p, SLOT_LAMBDA) : d_W);
        return;
    }
    real factor = nth_power(theory, get(p, SLOT_INVERSE_W));
    put(p, slot_d(a, SPHERE_W), 2 * own * get(p, SLOT_VALUE + SPHERE_W));
    FOR_RANGE (ab, 0, PAIRS)
        put(p, slot_d(a, ab),
            factor * d(p, a, ab) - 2.0 * theory->n * own * get(p, SLOT_VALUE + ab));
}

/* d_a u_b */
INLINE real d_axis_vector(struct point p, int a, int b) {
    real change = dg(p, a, b, IR);
    if (b == IR)
        change -= d(p, a, SPHERE_W);
    if (a == IR)
        change -= axis_vector(p, b);
    return change * get(p, SLOT_INVERSE_R);
}

/* Turns the paper's H_a in the slots, and its derivatives, into those that the equations take. */
INLINE void remove_source_excess(struct point p, const struct theory *theory) {
    real inverse_W = get(p, SLOT_INVERSE_W);
    real excess[INDICES];
    FOR_INDEX (a) {
        excess[a] = source_excess(p, theory, a);
        put(p, SLOT_H + a, get(p, SLOT_H + a) - excess[a]);
    }
    FOR_PAIR (a, b) {
        real change = (double)theory->n * (d_axis_vector(p, a, b) + d_axis_vector(p, b, a)) -
                      excess[a] * d(p, b, SPHERE_W) - excess[b] * d(p, a, SPHERE_W);
        const int slot = SLOT_DH + pair_index(a, b);
        put(p, slot, get(p, slot) - inverse_W * change);
    }
}

/* From W = g_rr - r lambda. */
INLINE void lambda_source(struct point p, real S[BUILTIN_FIELDS]) {
    real d_lambda[INDICES], in_frame[INDICES], up[INDICES];
    FOR_INDEX (a)
        d_lambda[a] = d_axis_vector(p, a, IR);
    to_frame(p, d_lambda, in_frame);
    raise_index(p, in_frame, up);
    S[SPHERE_W] = (S[G_RR] - S[SPHERE_W] - 2 * up[IR]) * get(p, SLOT_INVERSE_R);
}

/* The reduced metric is (r^2 W)^n g_ab. Its gauge constraint is the same C_a, so the two systems
 * differ only by multiples of C_a: the reduced one subtracts nabla_(a C_b) with its own connection,
 * and adds nothing to the equation of S. Of that difference the terms C_a / r are left out, since
 * with them the grid's shortest waves grow at the axis at a rate of about 1 / h. The damping
 * stays that of the full system, which the constraints then follow at the axis. */
INLINE void reduced_sources(struct point p, const struct theory *theory,
                            const struct shared_terms *s, real S[BUILTIN_FIELDS]) {
    const double n = theory->n;
    real inverse_W = get(p, SLOT_INVERSE_W);
    real dS[INDICES], in_frame[INDICES], constraint[INDICES];
    FOR_INDEX (a)
        dS[a] = 0.5 * inverse_W * d(p, a, SPHERE_W);
    to_frame(p, dS, in_frame);
    from_frame(p, s->C, constraint);
    real C_dot_dS = dot(p, s->C, in_frame);
    real squared = dot(p, in_frame, in_frame);
    S[SPHERE_W] = 0.5 * inverse_W * S[SPHERE_W] - 2 * squared + C_dot_dS;

    real trace = 2 * n * (S[SPHERE_W] + 2 * n * squared - C_dot_dS);
    real factor = nth_power(theory, get(p, SLOT_VALUE + SPHERE_W));
    FOR_PAIR (a, b) {
        const int ab = pair_index(a, b);
        real d_g[INDICES];
        FOR_INDEX (C)
            d_g[C] = frame_d(p, C, ab);
        real mixed = 2 * dot(p, in_frame, d_g) + dS[a] * constraint[b] + dS[b] * constraint[a];
        S[ab] = factor * (S[ab] + 2 * n * mixed + trace * g(p, a, b));
    }
}

/* S_Y for every own variable. Needs what field_sources does, with the paper's H_a. */
INLINE void own_sources(struct point p, const struct theory *theory, real S[BUILTIN_FIELDS]) {
    real given[INDICES + PAIRS]; /* put back, since a constant source fills its slots only once */
    FOR_RANGE (k, 0, INDICES + PAIRS)
        given[k] = get(p, SLOT_H + k);
    remove_source_excess(p, theory);
    const struct shared_terms s = field_sources(p, theory, false, S);
    FOR_RANGE (k, 0, INDICES + PAIRS)
        put(p, SLOT_H + k, given[k]);
    if (theory->formulation == FORMULATION_LAMBDA)
        lambda_source(p, S);
    else
        reduced_sources(p, theory, &s, S);
}
