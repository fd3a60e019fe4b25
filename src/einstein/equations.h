/* The generalized harmonic equations: each built-in field Y obeys g^cd d_c d_d Y = S_Y.
 * docs/equations.md writes them out in the same notation. */
#pragma once

#include "einstein/connection.h"
#include "einstein/stress.h"

/* What the sources of several fields have in common. Indices are in the frame. */
struct shared_terms {
    real H_up[INDICES], Gamma_up[INDICES], C[INDICES];
    real n_over_rW;
    real trace; /* multiplies g_ab in S_ab, and W in S_W */
};

INLINE struct shared_terms shared_terms_at(struct point p, const struct theory *theory,
                                           const struct connection *c, real U) {
    struct shared_terms s;
    FOR_INDEX (A) {
        real H = along(p, A, get(p, SLOT_H + IT), get(p, SLOT_H + IR), get(p, SLOT_H + IZ));
        real Gamma = contracted_christoffel(p, theory, c, A);
        s.H_up[A] = weight(p, A) * H;
        s.Gamma_up[A] = weight(p, A) * Gamma;
        s.C[A] = H + Gamma;
    }
    const double by_U = 4 * theory->coupling / (theory->n + 1); /* over D - 2 */
    real n_dot_C = -lapse(p) * (s.H_up[IT] + s.Gamma_up[IT]);
    s.trace = -theory->damping_trace * get(p, SLOT_KAPPA) * n_dot_C - by_U * U;
    s.n_over_rW = (double)theory->n * get(p, SLOT_INVERSE_W) * get(p, SLOT_INVERSE_R);
    return s;
}

/* Adds w (x_A y_B + x_B y_A) to a symmetric tensor, but only half as much where A = B. */
INLINE void add_product(real sum[PAIRS], real w, const real x[INDICES], const real y[INDICES]) {
    FOR_INDEX (A)
        FOR_INDEX (B)
            sum[pair_index(A, B)] += w * x[A] * y[B];
}

/* 2 g^CD g^EF (d_E g_CA d_F g_DB - G_ACE G_BDF) + 2 n (u_A u_B - G_A G_B) / W^2.
 * The part of d_E g_CA that is symmetric in C and E is G_ACE + d_A g_CE / 2, and u_A is
 * G_A + d_A W / 2, so each difference of squares is one product. The antisymmetric part remains. */
INLINE void quadratic_terms(struct point p, const struct theory *theory, const struct connection *c,
                            real Q[PAIRS]) {
    real x[INDICES], y[INDICES];
    FOR_RANGE (AB, 0, PAIRS)
        Q[AB] = real_from(0);
    FOR_PAIR (C, E) {
        FOR_INDEX (A) {
            x[A] = d_metric(c, A, C, E);
            y[A] = C == E ? d_metric(c, C, C, A) - 0.25 * x[A]
                          : d_metric(c, E, C, A) + d_metric(c, C, E, A) - 0.5 * x[A];
        }
        add_product(Q, weight(p, C) * weight(p, E), x, y);
    }
    FOR_INDEX (A)
        y[A] = c->u[A] - 0.25 * c->dW[A];
    add_product(Q, (double)theory->n * get(p, SLOT_INVERSE_W) * get(p, SLOT_INVERSE_W), c->dW, y);
    FOR_INDEX (A)
        Q[pair_index(A, A)] *= 2;

    FOR_INDEX (C)
        FOR_RANGE (E, C + 1, INDICES) {
            FOR_INDEX (A)
                x[A] = d_metric(c, E, C, A) - d_metric(c, C, E, A);
            add_square(Q, weight(p, C) * weight(p, E), x);
        }
}

/* Adds the gauge's terms of S_ab that are simplest in the frame, where n_A = (-alpha, 0, 0):
 * 2 H^C G_CAB + kappa (n_A C_B + n_B C_A) */
INLINE void add_gauge_terms(struct point p, const struct connection *c,
                            const struct shared_terms *s, real S[PAIRS]) {
    FOR_INDEX (C)
        FOR_PAIR (A, B)
            S[pair_index(A, B)] += s->H_up[C] * twice_christoffel(c, C, A, B);
    real kappa_n_t = -get(p, SLOT_KAPPA) * lapse(p);
    FOR_INDEX (B)
        S[pair_index(IT, B)] += (B == IT ? 2 : 1) * kappa_n_t * s->C[B];
}

/* S_ab, given its terms from the frame. */
INLINE real metric_source(struct point p, const struct shared_terms *s, real given, int a, int b) {
    real radial = dg(p, IR, a, b);
    if (a == IR)
        radial -= axis_vector(p, b);
    if (b == IR)
        radial -= axis_vector(p, a);
    return given +
           (s->trace * g(p, a, b) - get(p, SLOT_DH + pair_index(a, b)) - s->n_over_rW * radial);
}

INLINE real sphere_source(struct point p, const struct connection *c,
                          const struct shared_terms *s) {
    real gauge = -get(p, SLOT_H + IR) * get(p, SLOT_INVERSE_R);
    FOR_INDEX (A)
        gauge += s->H_up[A] * sphere_christoffel(c, A);
    real over_W = dot(p, c->dW, c->dW) +
                  2 * (dot(p, c->u, c->u) - get(p, SLOT_LAMBDA) * get(p, SLOT_INVERSE_R));
    return over_W * get(p, SLOT_INVERSE_W) - s->n_over_rW * d(p, IR, SPHERE_W) + 2 * gauge +
           s->trace * get(p, SLOT_VALUE + SPHERE_W);
}

/* S_Y for every built-in field. Needs split_metric, first derivatives and the traced functions. */
INLINE struct shared_terms field_sources(struct point p, const struct theory *theory,
                                         bool traced_matter, real S[BUILTIN_FIELDS]) {
    const struct connection c = connection_at(p);
    const struct shared_terms s =
        shared_terms_at(p, theory, &c, isotropic_stress(p, traced_matter));
    real in_frame[PAIRS];
    quadratic_terms(p, theory, &c, in_frame);
    add_stress(p, traced_matter, -2 * theory->coupling, in_frame);
    add_gauge_terms(p, &c, &s, in_frame);
    S[SPHERE_W] = sphere_source(p, &c, &s);
    scalar_sources(p, s.Gamma_up, s.n_over_rW, S);
    pairs_from_frame(p, in_frame, S);
    FOR_PAIR (a, b)
        S[pair_index(a, b)] = metric_source(p, &s, S[pair_index(a, b)], a, b);
    return s;
}

/* With D = d_t - beta^i d_i and P = D Y, the wave equation is
 *     D P = second^ij d_i d_j Y + first^i d_i Y - alpha^2 S_Y,
 * a form that stays well behaved where the shift is faster than light. */
struct wave_operator {
    real second[INDICES][INDICES]; /* alpha^2 gamma^ij */
    real first[INDICES];           /* -D beta^i */
};

INLINE struct wave_operator wave_operator_at(struct point p) {
    struct wave_operator wave = {0};
    struct adm_change D = adm_change_from(p, SLOT_P);
    FOR_SPACE (i) {
        wave.first[i] = -D.beta[i];
        FOR_SPACE (j)
            wave.second[i][j] = lapse(p) * lapse(p) * gamma_inverse(p, i, j);
    }
    return wave;
}
