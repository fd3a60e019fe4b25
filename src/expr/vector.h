/* The type `real`: as many doubles as one register of the instruction set that this file is
 * compiled for, or GENERIC_LANES of them in several of the baseline's registers. Arithmetic works
 * lane by lane, and a plain number stands for all lanes. */
#pragma once

#include <stdint.h>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#else
#error "axil needs an x86-64 or ARM64 processor"
#endif
#include <sleef.h>

/* In SLEEF's finz and cinz functions, unlike its plain ones, no lane depends on the others. */
#if defined(__AVX512F__)
#define REGISTER_LANES 8
#define REGISTER_SQRT _mm512_sqrt_pd
#define REGISTER_MATH(name, accuracy) Sleef_finz_##name##d8_##accuracy##avx512f
#elif defined(__AVX2__)
#define REGISTER_LANES 4
#define REGISTER_SQRT _mm256_sqrt_pd
#define REGISTER_MATH(name, accuracy) Sleef_finz_##name##d4_##accuracy##avx2
#elif defined(__x86_64__)
#define REGISTER_LANES 2
#define REGISTER_SQRT _mm_sqrt_pd
#define REGISTER_MATH(name, accuracy) Sleef_cinz_##name##d2_##accuracy##sse2
#else
#define REGISTER_LANES 2
#define REGISTER_SQRT vsqrtq_f64
#define REGISTER_MATH(name, accuracy) Sleef_finz_##name##d2_##accuracy##advsimd
#endif

#ifdef GENERIC_LANES
#define LANES GENERIC_LANES
#else
#define LANES REGISTER_LANES
#endif

typedef double real __attribute__((vector_size(8 * LANES)));
typedef double unaligned_real __attribute__((vector_size(8 * LANES), aligned(8)));
typedef int64_t lane_mask __attribute__((vector_size(8 * LANES))); /* from comparing reals */

/* Tensors stay in registers only if every loop over them is unrolled and every helper inlined. */
#define INLINE static inline __attribute__((always_inline))
#define FOR_RANGE(k, from, end) _Pragma("GCC unroll 16") for (int k = (from); k < (end); k++)

INLINE real real_from(double x) {
    return x - (real){0};
}

INLINE real real_load(const double *from) {
    return *(const unaligned_real *)from;
}

INLINE void real_store(double *to, real x) {
    *(unaligned_real *)to = x;
}

/* The lanes from `first` on, of two vectors side by side. `first` is a constant below LANES. */
INLINE real real_straddle(real low, real high, int first) {
#if LANES > REGISTER_LANES
    const real both[2] = {low, high};
    return real_load((const double *)both + first);
#elif LANES == 8
#define STRADDLE(k)                                                                                \
    case k:                                                                                        \
        return (real)_mm512_alignr_epi64((__m512i)high, (__m512i)low, k)
    switch (first) {
        STRADDLE(1);
        STRADDLE(2);
        STRADDLE(3);
        STRADDLE(4);
        STRADDLE(5);
        STRADDLE(6);
        STRADDLE(7);
    default:
        return low;
    }
#undef STRADDLE
#elif LANES == 4
    real middle = _mm256_permute2f128_pd(low, high, 0x21);
    if (first % 2 == 0)
        return first ? middle : low;
    return first == 1 ? _mm256_shuffle_pd(low, middle, 5) : _mm256_shuffle_pd(middle, high, 5);
#else
    return first ? (real){low[1], high[0]} : low;
#endif
}

INLINE real real_select(lane_mask condition, real yes, real no) {
    return (real)((condition & (lane_mask)yes) | (~condition & (lane_mask)no));
}

INLINE real real_abs(real x) {
    return (real)((lane_mask)x & INT64_MAX);
}

INLINE real real_max(real a, real b) {
    return real_select(a > b, a, b);
}

/* VECTOR_MATH(name, accuracy) is SLEEF's function of that name, for a `real`. */
#if LANES == REGISTER_LANES
#define VECTOR_MATH REGISTER_MATH
INLINE real real_sqrt(real x) {
    return REGISTER_SQRT(x);
}
#else
#include "expr/generic.h"
#endif
