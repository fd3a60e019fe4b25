/* What the unit tests share: cmocka, seeded random numbers and a comparison that fails on NaN. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* The same sequence on every machine. */
static inline double random_between(double low, double high) {
    static uint64_t state = 2011;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(state >> 11), -53);
}

static inline int random_below(int count) {
    return (int)random_between(0, count);
}

#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double actual_ = (actual), expected_ = (expected);                                   \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                                           \
            fail_msg("%s is %.17g, not %.17g", #actual, actual_, expected_);                       \
    } while (0)
