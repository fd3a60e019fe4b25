/* A function's value and its first and second derivatives at a point, in extended precision. */
#pragma once

#include <math.h>

enum { MOST_DIMENSIONS = 10 };

typedef long double wide;

/* The number of coordinates in use. */
static int dimension;

#define EACH(mu) for (int mu = 0; (mu) < dimension; (mu)++)

struct jet {
    wide value, d[MOST_DIMENSIONS], dd[MOST_DIMENSIONS][MOST_DIMENSIONS];
};

static inline struct jet jet_constant(wide value) {
    return (struct jet){.value = value};
}

static inline struct jet jet_coordinate(int mu, wide value) {
    struct jet x = jet_constant(value);
    x.d[mu] = 1;
    return x;
}

/* a + factor b */
static inline struct jet jet_add(struct jet a, wide factor, struct jet b) {
    a.value += factor * b.value;
    EACH (mu) {
        a.d[mu] += factor * b.d[mu];
        EACH (nu)
            a.dd[mu][nu] += factor * b.dd[mu][nu];
    }
    return a;
}

static inline struct jet jet_times(struct jet a, struct jet b) {
    struct jet product = jet_constant(a.value * b.value);
    EACH (mu) {
        product.d[mu] = a.d[mu] * b.value + a.value * b.d[mu];
        EACH (nu)
            product.dd[mu][nu] = a.dd[mu][nu] * b.value + a.d[mu] * b.d[nu] + a.d[nu] * b.d[mu] +
                                 a.value * b.dd[mu][nu];
    }
    return product;
}

static inline struct jet jet_power(struct jet a, wide p) {
    struct jet power = jet_constant(powl(a.value, p));
    const wide slope = p * power.value / a.value;
    const wide bend = (p - 1) * slope / a.value;
    EACH (mu) {
        power.d[mu] = slope * a.d[mu];
        EACH (nu)
            power.dd[mu][nu] = slope * a.dd[mu][nu] + bend * a.d[mu] * a.d[nu];
    }
    return power;
}

static inline struct jet jet_log(struct jet x) {
    struct jet y = jet_constant(logl(x.value));
    EACH (a) {
        y.d[a] = x.d[a] / x.value;
        EACH (b)
            y.dd[a][b] = (x.dd[a][b] - x.d[a] * x.d[b] / x.value) / x.value;
    }
    return y;
}
