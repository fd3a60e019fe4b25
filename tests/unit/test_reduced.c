/* The reduced formulation against the appendix of arXiv:0911.2011: gravity in three dimensions with
 * two scalars, computed from the definitions at random points of spacetimes that solve nothing. */
#include "full_geometry.h"
#include "paper/formulations.h"
#include "support.h"

#include <stdio.h>

struct event {
    struct theory theory;
    struct jet r, own[BUILTIN_FIELDS], H[INDICES]; /* as evolved, without their flat powers of r */
    double kappa, V, dV;

    struct geometry reduced;
    struct jet log_radius; /* the appendix's scalar, over sqrt(n (n + 1)) */
    struct jet C[INDICES];
};

static double worst_error;

static void check(const char *name, real lanes, wide expected) {
    double error = (double)(fabsl(lanes[0] - expected) / fmaxl(1, fabsl(expected)));
    if (!(error <= 1e-11))
        fail_msg("%s is %.17g, not %.17Lg", name, lanes[0], expected);
    worst_error = fmax(worst_error, error);
}

static struct jet random_jet(double low, double high) {
    struct jet f = jet_constant(random_between(low, high));
    FOR_INDEX (a)
        f.d[a] = random_between(-1, 1);
    FOR_PAIR (a, b)
        f.dd[a][b] = f.dd[b][a] = random_between(-1, 1);
    return f;
}

static void draw_event(struct event *at, int n) {
    at->theory =
        (struct theory){n, random_between(0.3, 3), random_between(0, 2), FORMULATION_REDUCED};
    at->r = jet_coordinate(IR, exp(random_between(log(0.2), log(5))));
    at->kappa = random_between(0.5, 3);
    at->V = random_between(-1, 1);
    at->dV = random_between(-1, 1);
    for (int k = 0; k < BUILTIN_FIELDS; k++)
        at->own[k] = k == G_TT                ? random_jet(-2, -0.7)
                     : k == G_RR || k == G_ZZ ? random_jet(0.7, 2)
                                              : random_jet(-0.3, 0.3);
    at->log_radius = jet_add(jet_log(at->r), 1, at->own[SPHERE_W]);
    EACH (a)
        EACH (b)
            at->reduced.metric[a][b] =
                jet_times(jet_power(at->r, 2 * n), at->own[pair_index(a, b)]);
    geometry_complete(&at->reduced);
    EACH (a) {
        at->H[a] = random_jet(-1, 1);
        at->C[a] = jet_add(jet_add(at->H[a], n * (a == IR), jet_power(at->r, -1)), 1,
                           geometry_contracted(&at->reduced, a));
    }
}

static wide box(const struct geometry *at, const struct jet *f) {
    full_matrix hessian;
    EACH (a)
        EACH (b) {
            hessian[a][b] = f->dd[a][b];
            EACH (c)
                hessian[a][b] -= at->connection[c][a][b] * f->d[c];
        }
    return geometry_trace(at, hessian);
}

/* By how much each own variable misses its equation, scaled to start with the reduced metric's
 * g^ab d_a d_b. The terms C_a / r, which the formulation leaves out, are taken away here. */
static void find_residuals(const struct event *at, wide residuals[BUILTIN_FIELDS]) {
    const struct geometry *g3 = &at->reduced;
    const wide n = at->theory.n, r = at->r.value;
    const wide radius = expl(at->log_radius.value);
    const wide to_full = powl(radius, -2 * n); /* the full metric over the reduced one */
    const wide potential = at->theory.coupling * at->V * to_full;
    const wide sphere = (n - 1) * to_full / (radius * radius);
    const wide alpha = g3->lapse.value * sqrtl(to_full);
    wide C_up_r = 0, n_dot_C = 0; /* the damping is the full system's, with its n_a */
    EACH (a) {
        C_up_r += g3->inverse[IR][a].value * at->C[a].value;
        n_dot_C -= alpha * g3->inverse[IT][a].value * at->C[a].value;
    }

    FOR_PAIR (a, b) {
        const struct jet *re = &at->own[PHI_RE], *im = &at->own[PHI_IM], *C = at->C;
        const wide metric = g3->metric[a][b].value;
        wide missed = g3->ricci[a][b] -
                      at->theory.coupling * (re->d[a] * re->d[b] + im->d[a] * im->d[b]) -
                      n * (n + 1) * at->log_radius.d[a] * at->log_radius.d[b] -
                      metric * (2 * potential - n * sphere) - (C[a].d[b] + C[b].d[a]) / 2;
        EACH (c)
            missed += g3->connection[c][a][b] * C[c].value;
        missed -= at->kappa / 2 *
                  (alpha * ((a == IT) * C[b].value + (b == IT) * C[a].value) +
                   (n + 1) * at->theory.damping_trace * metric * n_dot_C);
        missed -= n / r * ((a == IR) * C[b].value + (b == IR) * C[a].value);
        residuals[pair_index(a, b)] = -2 * missed / powl(r, 2 * n);
    }
    residuals[SPHERE_W] = box(g3, &at->log_radius) - sphere + 2 * potential / (n + 1) + C_up_r / r +
                          at->kappa / 2 * at->theory.damping_trace * n_dot_C;
    for (int k = PHI_RE; k <= PHI_IM; k++)
        residuals[k] = box(g3, &at->own[k]) - 2 * at->dV * at->own[k].value * to_full;
}

/* The kernel's way from the own variables to the slots, and back. */
static void load(const struct event *at, struct point p) {
    const struct theory *theory = &at->theory;
    const double r = (double)at->r.value;
    real y[BUILTIN_FIELDS], d_t[BUILTIN_FIELDS];
    FOR_RANGE (k, 0, BUILTIN_FIELDS)
        y[k] = real_from((double)at->own[k].value - (k < PAIRS ? flat_value(k) : 0));
    values_from_own(real_from(r), theory, y);
    FOR_RANGE (k, 0, BUILTIN_FIELDS)
        put(p, SLOT_VALUE + k, y[k] + flat_value(k));
    put(p, SLOT_R, real_from(r));
    put(p, SLOT_INVERSE_R, real_from(1 / r));
    put(p, SLOT_LAMBDA, (y[G_RR] - y[SPHERE_W]) / r);
    put(p, SLOT_KAPPA, real_from(at->kappa));
    put(p, SLOT_V, real_from(at->V));
    put(p, SLOT_DV, real_from(at->dV));
    split_metric(p);
    FOR_INDEX (a) {
        FOR_RANGE (k, 0, BUILTIN_FIELDS)
            put(p, slot_d(a, k), real_from((double)at->own[k].d[a]));
        derivatives_from_own(p, theory, a);
        put(p, SLOT_H + a, real_from((double)at->H[a].value));
    }
    FOR_PAIR (a, b)
        put(p, SLOT_DH + pair_index(a, b), real_from((double)(at->H[a].d[b] + at->H[b].d[a])));
    FOR_RANGE (k, 0, BUILTIN_FIELDS) {
        put(p, SLOT_P + k, along(p, IT, d(p, IT, k), d(p, IR, k), d(p, IZ, k)));
        d_t[k] = d(p, IT, k);
    }

    values_to_own(p, theory, y);
    rates_to_own(p, theory, d_t);
    FOR_RANGE (k, 0, BUILTIN_FIELDS) {
        check("a value", y[k] + (k < PAIRS ? flat_value(k) : 0), at->own[k].value);
        check("a rate", d_t[k], at->own[k].d[IT]);
    }
}

static void check_event(struct event *at) {
    real slots[EINSTEIN_SLOTS], S[BUILTIN_FIELDS];
    wide residuals[BUILTIN_FIELDS];
    for (int k = 0; k < EINSTEIN_SLOTS; k++)
        slots[k] = real_from(NAN);
    const struct point p = {slots, 1};
    load(at, p);
    own_sources(p, &at->theory, S);
    find_residuals(at, residuals);
    const wide to_reduced = expl(2 * at->theory.n * at->log_radius.value);
    for (int k = 0; k < BUILTIN_FIELDS; k++)
        check("S_Y", S[k],
              to_reduced * (geometry_trace(&at->reduced, at->own[k].dd) - residuals[k]));
}

static void reduced_equations_hold_in_4_to_10_dimensions(void **state) {
    (void)state;
    static struct event at;
    dimension = INDICES;
    for (int n = 1; n <= 7; n++)
        for (int k = 0; k < 100; k++) {
            draw_event(&at, n);
            check_event(&at);
        }
    printf("the worst relative error at 700 points is %.2g\n", worst_error);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reduced_equations_hold_in_4_to_10_dimensions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
