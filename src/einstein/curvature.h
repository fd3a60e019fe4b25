/* Derived quantities: the matter's density, curvature scalars and the constraints. */
#pragma once

#include "einstein/connection.h"
#include "einstein/stress.h"

/* Fills rho, the Ricci scalar (from the matter, by Einstein's equations) and C_a. */
static inline void derive_first_order(struct point p, const struct theory *theory) {
    real X[PAIRS] = {0};
    add_stress(p, true, 1, X);
    real kinetic = -weight(p, IT) * X[G_TT];
    real gradient = real_from(0);
    FOR_SPACE (A)
        gradient += weight(p, A) * X[pair_index(A, A)];
    real U = isotropic_stress(p, true);
    const double D = theory->n + 3;
    put(p, SLOT_RHO, (kinetic + gradient) / 2 + U);
    put(p, SLOT_RICCI, theory->coupling * (gradient - kinetic + 2 * D / (D - 2) * U));
    const struct connection connection = connection_at(p);
    real in_frame[INDICES], Gamma[INDICES];
    FOR_INDEX (A)
        in_frame[A] = contracted_christoffel(p, theory, &connection, A);
    from_frame(p, in_frame, Gamma);
    FOR_INDEX (a) {
        real C = get(p, SLOT_H + a) + Gamma[a];
        put(p, SLOT_C + a,
            theory->formulation == FORMULATION_W ? C : C - source_excess(p, theory, a));
    }
}

/* The Riemann tensor in the orthonormal frame, with w and w' along the sphere. */
struct riemann {
    real plane[INDICES][INDICES]; /* R_ABCD, each antisymmetric pair numbered A + B - 1 */
    real mixed[INDICES][INDICES]; /* R_AwBw */
    real sphere;                  /* R_ww'ww' */
};

/* What the curvature is built from, in coordinate components. */
struct second_order {
    real dd[METRIC_FIELDS][INDICES][INDICES];                           /* d_a d_b Y */
    real G[INDICES][INDICES][INDICES], G_up[INDICES][INDICES][INDICES]; /* G_abc, G^a_bc */
    real e[INDICES][INDICES];                                           /* unit vectors e_A^a */
};

static inline void fill_second_order(struct point p, struct second_order *s) {
    FOR_SPACE (i) {
        struct adm_change change = adm_change_from(p, slot_d(i, G_TT));
        for (int Y = 0; Y < METRIC_FIELDS; Y++) {
            real d_t = get(p, slot_d_p(i, Y));
            FOR_SPACE (j) {
                s->dd[Y][i][j] = get(p, slot_dd(i, j, Y));
                d_t += change.beta[j] * d(p, j, Y) + shift(p, j) * s->dd[Y][i][j];
            }
            s->dd[Y][IT][i] = s->dd[Y][i][IT] = d_t;
            s->dd[Y][IT][IT] = real_from(0); /* unknown; see impose_evolution */
        }
    }
    struct connection in_coordinates;
    FOR_INDEX (c)
        FOR_RANGE (ab, 0, PAIRS)
            in_coordinates.dg[c][ab] = d(p, c, ab);
    FOR_PAIR (b, c) {
        real lower[INDICES], in_frame[INDICES], upper[INDICES];
        FOR_INDEX (a)
            lower[a] = 0.5 * twice_christoffel(&in_coordinates, a, b, c);
        to_frame(p, lower, in_frame);
        raise_index(p, in_frame, upper);
        FOR_INDEX (a) {
            s->G[a][b][c] = s->G[a][c][b] = lower[a];
            s->G_up[a][b][c] = s->G_up[a][c][b] = upper[a];
        }
    }
    FOR_INDEX (A) {
        real norm = real_sqrt(real_abs(weight(p, A)));
        FOR_INDEX (a)
            s->e[A][a] =
                norm * along(p, A, real_from(a == IT), real_from(a == IR), real_from(a == IZ));
    }
}

/* tensor_ab becomes basis_A^a basis_B^b tensor_ab */
static inline void change_basis(real basis[INDICES][INDICES], real tensor[INDICES][INDICES]) {
    for (int pass = 0; pass < 2; pass++) {
        real turned[INDICES][INDICES] = {0};
        FOR_INDEX (A)
            FOR_INDEX (a)
                FOR_INDEX (b)
                    turned[b][A] += basis[A][a] * tensor[a][b];
        FOR_INDEX (a)
            FOR_INDEX (b)
                tensor[a][b] = turned[a][b];
    }
}

static inline void plane_riemann(const struct second_order *s, real R[INDICES][INDICES]) {
    static const int first[INDICES] = {IT, IT, IR};
    static const int second[INDICES] = {IR, IZ, IZ};
    real bivectors[INDICES][INDICES];
    FOR_INDEX (m)
        FOR_INDEX (k) {
            const int a = first[m], b = second[m], c = first[k], f = second[k];
            R[m][k] = 0.5 * (s->dd[pair_index(a, f)][b][c] + s->dd[pair_index(b, c)][a][f] -
                             s->dd[pair_index(a, c)][b][f] - s->dd[pair_index(b, f)][a][c]);
            FOR_INDEX (h)
                R[m][k] += s->G_up[h][b][c] * s->G[h][a][f] - s->G_up[h][b][f] * s->G[h][a][c];
            bivectors[m][k] = s->e[a][c] * s->e[b][f] - s->e[a][f] * s->e[b][c];
        }
    change_basis(bivectors, R);
}

/* With the areal radius X = r sqrt(W): R_awbw = -(nabla_a nabla_b X) / X, and
 * R_ww'ww' = (1 - |dX|^2) / X^2, written so that nothing large cancels near the axis. */
static inline void sphere_riemann(struct point p, struct second_order *s, struct riemann *R) {
    real inverse_r = get(p, SLOT_INVERSE_R);
    real inverse_W = get(p, SLOT_INVERSE_W);
    real dS[INDICES]; /* of S = log(W) / 2 */
    FOR_INDEX (a)
        dS[a] = 0.5 * inverse_W * d(p, a, SPHERE_W);
    FOR_INDEX (a)
        FOR_INDEX (b) {
            real singular =
                (double)(a == IR) * dS[b] + (double)(b == IR) * dS[a] - s->G_up[IR][a][b];
            real hessian =
                0.5 * inverse_W * s->dd[SPHERE_W][a][b] - dS[a] * dS[b] + inverse_r * singular;
            FOR_INDEX (c)
                hessian -= s->G_up[c][a][b] * dS[c];
            R->mixed[a][b] = -hessian;
        }
    change_basis(s->e, R->mixed);

    real u[INDICES], in_frame[INDICES], u_up[INDICES], dS_up[INDICES];
    FOR_INDEX (a)
        u[a] = axis_vector(p, a);
    to_frame(p, u, in_frame);
    raise_index(p, in_frame, u_up); /* r u^r = 1 - W g^rr */
    to_frame(p, dS, in_frame);
    raise_index(p, in_frame, dS_up);
    R->sphere = inverse_r * (inverse_W * u_up[IR] - 2 * dS_up[IR]) - dot(p, in_frame, in_frame);
}

/* 8 pi G X_AB in the orthonormal frame */
static inline real matter_ricci(struct point p, const struct theory *theory, const real X[PAIRS],
                                int A, int B) {
    real norm = real_sqrt(real_abs(weight(p, A) * weight(p, B)));
    return theory->coupling * norm * X[pair_index(A, B)];
}

/* Second time derivatives enter R_titj and R_twtw alone. They are not stored, so those
 * components are taken from the spatial Einstein equations, which is what evolves them. */
static inline void impose_evolution(struct point p, const struct theory *theory,
                                    const real X[PAIRS], struct riemann *R) {
    const double n = theory->n;
    real potential = 2 * theory->coupling / (n + 1) * isotropic_stress(p, true);
    FOR_SPACE (A)
        FOR_SPACE (B) {
            real tidal = n * R->mixed[A][B] - matter_ricci(p, theory, X, A, B);
            R->plane[A - 1][B - 1] = A == B ? tidal + R->plane[2][2] - potential : tidal;
        }
    R->mixed[IT][IT] = R->mixed[IR][IR] + R->mixed[IZ][IZ] + (n - 1) * R->sphere - potential;
}

static inline real kretschmann(const struct theory *theory, const struct riemann *R) {
    const double n = theory->n;
    real sum = 2 * n * (n - 1) * R->sphere * R->sphere;
    FOR_INDEX (a)
        FOR_INDEX (b) {
            /* Each time index brings a minus sign; only the last pair, rz, has none. */
            double plane_sign = (a == 2) == (b == 2) ? 1 : -1;
            double mixed_sign = (a == IT) == (b == IT) ? 1 : -1;
            sum += 4 * plane_sign * R->plane[a][b] * R->plane[a][b] +
                   4 * n * mixed_sign * R->mixed[a][b] * R->mixed[a][b];
        }
    return sum;
}

/* Fills n^a n^b and n^a of (G_ab - 8 pi G T_ab), and the Kretschmann scalar. Needs second
 * derivatives and derive_first_order. */
static inline void derive_second_order(struct point p, const struct theory *theory) {
    const double n = theory->n;
    struct second_order s;
    struct riemann R;
    real X[PAIRS] = {0};
    add_stress(p, true, 1, X);
    fill_second_order(p, &s);
    plane_riemann(&s, R.plane);
    sphere_riemann(p, &s, &R);

    real einstein_nn =
        R.plane[2][2] + n * (R.mixed[IR][IR] + R.mixed[IZ][IZ]) + n * (n - 1) / 2 * R.sphere;
    put(p, SLOT_HAMILTONIAN, einstein_nn - theory->coupling * get(p, SLOT_RHO));

    real along_r = R.plane[1][2] + n * R.mixed[IT][IR] - matter_ricci(p, theory, X, IT, IR);
    real along_z = -R.plane[0][2] + n * R.mixed[IT][IZ] - matter_ricci(p, theory, X, IT, IZ);
    real momentum_z = along_z / s.e[IZ][IZ];
    put(p, SLOT_MOMENTUM_Z, momentum_z);
    put(p, SLOT_MOMENTUM_R, (along_r - s.e[IR][IZ] * momentum_z) / s.e[IR][IR]);

    impose_evolution(p, theory, X, &R);
    put(p, SLOT_KRETSCHMANN, kretschmann(theory, &R));
}
