/* The curvature of any metric, straight from the definitions. It assumes no symmetry and shares
 * nothing with src/einstein. Coordinate 0 is the time. */
#pragma once

#include "jet.h"

#include <string.h>

typedef wide full_vector[MOST_DIMENSIONS];
typedef full_vector full_matrix[MOST_DIMENSIONS];
typedef full_matrix full_rank3[MOST_DIMENSIONS];
typedef full_rank3 full_rank4[MOST_DIMENSIONS];

struct geometry {
    struct jet metric[MOST_DIMENSIONS][MOST_DIMENSIONS]; /* given; the rest follows */
    struct jet inverse[MOST_DIMENSIONS][MOST_DIMENSIONS];
    struct jet spatial_determinant, lapse, shift[MOST_DIMENSIONS];
    full_vector normal;      /* n^a */
    full_rank3 connection;   /* Gamma^a_bc */
    full_rank4 d_connection; /* d_e Gamma^a_bc, with e last */
    full_rank4 riemann;      /* R^a_bce */
    full_matrix ricci;
};

/* Gauss-Jordan elimination in place. With the time last, no pivot can vanish. */
static inline void invert_metric(struct geometry *at) {
    struct jet(*m)[MOST_DIMENSIONS] = at->inverse;
    memcpy(m, at->metric, sizeof at->metric);
    at->spatial_determinant = jet_constant(1);
    for (int k = dimension - 1; k >= 0; k--) {
        if (k > 0)
            at->spatial_determinant = jet_times(at->spatial_determinant, m[k][k]);
        const struct jet reciprocal = jet_power(m[k][k], -1);
        m[k][k] = jet_constant(1);
        EACH (b)
            m[k][b] = jet_times(m[k][b], reciprocal);
        EACH (a) {
            if (a == k)
                continue;
            const struct jet factor = m[a][k];
            m[a][k] = jet_constant(0);
            EACH (b)
                m[a][b] = jet_add(m[a][b], -1, jet_times(factor, m[k][b]));
        }
    }
}

static inline void find_slicing(struct geometry *at) {
    at->lapse = jet_power(jet_add(jet_constant(0), -1, at->inverse[0][0]), -0.5L);
    EACH (a) {
        at->normal[a] = -at->lapse.value * at->inverse[0][a].value;
        at->shift[a] = jet_times(jet_times(at->lapse, at->lapse), at->inverse[0][a]);
    }
    at->shift[0] = jet_constant(0);
}

static inline void find_connection(struct geometry *at) {
    struct jet(*m)[MOST_DIMENSIONS] = at->metric;
    memset(at->connection, 0, sizeof at->connection);
    memset(at->d_connection, 0, sizeof at->d_connection);
    EACH (a)
        EACH (b)
            EACH (c)
                EACH (s) {
                    const struct jet *up = &at->inverse[a][s];
                    const wide lower = (m[s][b].d[c] + m[s][c].d[b] - m[b][c].d[s]) / 2;
                    at->connection[a][b][c] += up->value * lower;
                    EACH (e)
                        at->d_connection[a][b][c][e] +=
                            up->d[e] * lower +
                            up->value * (m[s][b].dd[c][e] + m[s][c].dd[b][e] - m[b][c].dd[s][e]) /
                                2;
                }
}

static inline void find_curvature(struct geometry *at) {
    memset(at->ricci, 0, sizeof at->ricci);
    EACH (a)
        EACH (b)
            EACH (c)
                EACH (e) {
                    wide sum = at->d_connection[a][b][e][c] - at->d_connection[a][b][c][e];
                    EACH (s)
                        sum += at->connection[a][c][s] * at->connection[s][b][e] -
                               at->connection[a][e][s] * at->connection[s][b][c];
                    at->riemann[a][b][c][e] = sum;
                    at->ricci[b][e] += a == c ? sum : 0;
                }
}

static inline void geometry_complete(struct geometry *at) {
    invert_metric(at);
    find_slicing(at);
    find_connection(at);
    find_curvature(at);
}

static inline wide geometry_trace(const struct geometry *at, full_matrix tensor) {
    wide sum = 0;
    EACH (a)
        EACH (b)
            sum += at->inverse[a][b].value * tensor[a][b];
    return sum;
}

/* Gamma_a = g_ab g^ce Gamma^b_ce, with its first derivatives alone */
static inline struct jet geometry_contracted(const struct geometry *at, int a) {
    struct jet sum = jet_constant(0);
    EACH (b) {
        struct jet upper = jet_constant(0);
        EACH (c)
            EACH (e) {
                const struct jet *up = &at->inverse[c][e];
                upper.value += up->value * at->connection[b][c][e];
                EACH (s)
                    upper.d[s] += up->d[s] * at->connection[b][c][e] +
                                  up->value * at->d_connection[b][c][e][s];
            }
        sum = jet_add(sum, 1, jet_times(at->metric[a][b], upper));
    }
    return sum;
}

/* R^ab_ce R^ce_ab */
static inline wide geometry_kretschmann(const struct geometry *at) {
    wide sum = 0;
    EACH (a)
        EACH (b)
            EACH (c)
                EACH (e) {
                    wide first = 0;
                    wide second = 0;
                    EACH (s) {
                        first += at->inverse[b][s].value * at->riemann[a][s][c][e];
                        second += at->inverse[e][s].value * at->riemann[c][s][a][b];
                    }
                    sum += first * second;
                }
    return sum;
}

static inline wide contract(full_matrix tensor, const full_vector u, const full_vector v) {
    wide sum = 0;
    EACH (a)
        EACH (b)
            sum += tensor[a][b] * u[a] * v[b];
    return sum;
}
