/* The summed stress tensor, which is all that gravity knows of matter. It is held as it enters the
 * Ricci tensor,
 *     T_ab - g_ab T / (D - 2) = X_ab + 2 U g_ab / (D - 2),
 * where X has no part along the sphere. Without `traced`, the scalar is the only matter. */
#pragma once

#include "einstein/scalar.h"

/* Adds w X_AB, in the frame. */
INLINE void add_stress(struct point p, bool traced, double w, real sum[PAIRS]) {
    add_scalar_stress(p, w, sum);
    if (!traced)
        return;
    real X[PAIRS], in_frame[PAIRS];
    FOR_RANGE (ab, 0, PAIRS)
        X[ab] = get(p, SLOT_X + ab);
    pairs_to_frame(p, X, in_frame);
    FOR_RANGE (AB, 0, PAIRS)
        sum[AB] += w * in_frame[AB];
}

INLINE real isotropic_stress(struct point p, bool traced) {
    return traced ? get(p, SLOT_V) + get(p, SLOT_U) : get(p, SLOT_V);
}
