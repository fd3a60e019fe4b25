/* Christoffel symbols and the gauge constraint. */
#pragma once

#include "einstein/point.h"

/* u_a = (g_ar - delta_ar W) / r */
INLINE real axis_vector(struct point p, int a) {
    return a == IR ? get(p, SLOT_LAMBDA) : g(p, a, IR) * get(p, SLOT_INVERSE_R);
}

/* n u_a / W. The equations measure H_a against the flat connection. The paper's formulations
 * subtract only n / r from H_r, which leaves their H_a greater by this. */
INLINE real source_excess(struct point p, const struct theory *theory, int a) {
    return (double)theory->n * get(p, SLOT_INVERSE_W) * axis_vector(p, a);
}

/* The first derivatives of the whole metric, with every index in the frame. */
struct connection {
    real dg[INDICES][PAIRS]; /* d_C g_AB, which is e_C^c e_A^a e_B^b d_c g_ab */
    real dW[INDICES], u[INDICES];
};

INLINE struct connection connection_at(struct point p) {
    struct connection c;
    FOR_INDEX (C) {
        real d_g[PAIRS];
        FOR_RANGE (ab, 0, PAIRS)
            d_g[ab] = frame_d(p, C, ab);
        pairs_to_frame(p, d_g, c.dg[C]);
        c.dW[C] = frame_d(p, C, SPHERE_W);
        c.u[C] = along(p, C, axis_vector(p, IT), axis_vector(p, IR), axis_vector(p, IZ));
    }
    return c;
}

/* d_C g_AB */
INLINE real d_metric(const struct connection *c, int C, int A, int B) {
    return c->dg[C][pair_index(A, B)];
}

/* 2 G_abc = d_b g_ac + d_c g_ab - d_a g_bc, in any basis, leaving out terms that cancel */
INLINE real twice_christoffel(const struct connection *of, int a, int b, int c) {
    if (a == b || a == c)
        return d_metric(of, b + c - a, a, a);
    return d_metric(of, b, a, c) + d_metric(of, c, a, b) - d_metric(of, a, b, c);
}

/* G_A = u_A - d_A W / 2, which is G_Aww for a direction w along the sphere */
INLINE real sphere_christoffel(const struct connection *c, int A) {
    return c->u[A] - 0.5 * c->dW[A];
}

/* Gamma_A = g^BC G_ABC + n G_A / W. The gauge constraint is C_A = H_A + Gamma_A. */
INLINE real contracted_christoffel(struct point p, const struct theory *theory,
                                   const struct connection *c, int A) {
    real twice = weight(p, IT) * twice_christoffel(c, A, IT, IT);
    FOR_SPACE (B)
        twice += weight(p, B) * twice_christoffel(c, A, B, B);
    return 0.5 * twice + (double)theory->n * get(p, SLOT_INVERSE_W) * sphere_christoffel(c, A);
}
