/* The logarithm, which the default gauge takes at every point. SLEEF's costs twice as much. */
#pragma once

#include "expr/vector.h"

#include <float.h>
#include <math.h>

typedef uint64_t real_bits __attribute__((vector_size(8 * LANES)));

INLINE lane_mask is_positive_normal(real x) {
    return (x >= DBL_MIN) & (x <= DBL_MAX);
}

/* With x = 2^e m and m within a factor sqrt(2) of 1, log m = 2 atanh(s) for s = (m - 1) / (m + 1).
 * As s^2 < 0.03, ten terms of that series reach round-off. */
INLINE real log_of_positive_normal(real x) {
    const real_bits one = (real_bits)real_from(1), least_m = (real_bits)real_from(M_SQRT1_2);
    const real_bits biased = ((real_bits)x + (one - least_m)) >> 52;
    const real m = (real)((real_bits)x + one - (biased << 52));
    const real e = (real)(biased | (real_bits)real_from(0x1p52)) - (0x1p52 + 1023);
    const real s = (m - 1) / (m + 1);
    real series = real_from(2.0 / 19);
    FOR_RANGE (k, 0, 8)
        series = series * (s * s) + 2.0 / (17 - 2 * k);
    return e * M_LN2 + s * (series * (s * s) + 2);
}

/* `out` may be `x`. No lane's result depends on the other lanes. */
INLINE void logarithms(const real *x, real *out, int count) {
    lane_mask usual = is_positive_normal(x[0]);
    for (int v = 1; v < count; v++)
        usual &= is_positive_normal(x[v]);
    int64_t all_usual = -1;
    FOR_RANGE (lane, 0, LANES)
        all_usual &= usual[lane];
    for (int v = 0; v < count; v++) {
        const real given = x[v];
        out[v] = log_of_positive_normal(given);
        for (int lane = 0; !all_usual && lane < LANES; lane++)
            if (!is_positive_normal(given)[lane])
                out[v][lane] = log(given[lane]);
    }
}
