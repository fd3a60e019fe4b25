/* The built-in matter: a complex scalar, with Box Phi = 2 Phi dV / d|Phi|^2. */
#pragma once

#include "einstein/point.h"

/* Adds w Re(d_A Phi d_B Phi*), which is its X_AB. Its U is the potential V. */
INLINE void add_scalar_stress(struct point p, double w, real sum[PAIRS]) {
    FOR_RANGE (part, PHI_RE, PHI_IM + 1) {
        real d_phi[INDICES];
        FOR_INDEX (A)
            d_phi[A] = frame_d(p, A, part);
        add_square(sum, real_from(w), d_phi);
    }
}

INLINE void scalar_sources(struct point p, const real Gamma_up[INDICES], real n_over_rW,
                           real S[BUILTIN_FIELDS]) {
    FOR_RANGE (part, PHI_RE, PHI_IM + 1) {
        S[part] = 2 * get(p, SLOT_DV) * get(p, SLOT_VALUE + part) - n_over_rW * d(p, IR, part);
        FOR_INDEX (A)
            S[part] += Gamma_up[A] * frame_d(p, A, part);
    }
}
