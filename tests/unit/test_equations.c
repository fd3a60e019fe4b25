/* The reduced equations of src/einstein against the full ones, in Cartesian coordinates
 * (t, z, x^1 .. x^(n+1)), at random points of random spacetimes that solve nothing. */
#include "einstein/curvature.h"
#include "full_geometry.h"
#include "paper/formulations.h"
#include "support.h"

#include <stdio.h>

enum { FULL_T, FULL_Z, FULL_X };
enum { TANGENT = INDICES }; /* a direction along the sphere, after those of t, r and z */

static const double TOLERANCE = 1e-12;

/* A function of (t, r, z), by its Taylor coefficients at the point. */
struct taylor {
    double value, d[INDICES], dd[INDICES][INDICES];
};

struct event {
    struct theory theory;
    struct taylor fields[BUILTIN_FIELDS], H[INDICES];
    double r, kappa, V, dV;

    /* The same in all dimensions. */
    struct jet offset[INDICES];                    /* of (t, r, z) from the point */
    struct jet gradient[INDICES][MOST_DIMENSIONS]; /* of (t, r, z) */
    full_vector direction[TANGENT + 1];
    struct geometry full;
    struct jet phi[2], C[MOST_DIMENSIONS];
    full_matrix stress;
};

static double worst_error;

static void check(const char *name, real lanes, wide expected) {
    for (int lane = 0; lane < LANES; lane++) {
        double error = (double)(fabsl(lanes[lane] - expected) / fmaxl(1, fabsl(expected)));
        if (!(error <= TOLERANCE))
            fail_msg("D = %d: %s is %.17g, not %.17Lg", dimension, name, lanes[lane], expected);
        worst_error = fmax(worst_error, error);
    }
}

static struct taylor random_taylor(void) {
    struct taylor f = {.value = random_between(-1, 1)};
    FOR_INDEX (a)
        f.d[a] = random_between(-1, 1);
    FOR_PAIR (a, b)
        f.dd[a][b] = f.dd[b][a] = random_between(-1, 1);
    return f;
}

/* The shift is often faster than light, as it is inside a black hole. */
static void draw_metric(struct taylor *Y) {
    const double alpha = random_between(0.5, 1.5);
    const double beta_r = random_between(-1, 1);
    const double beta_z = random_between(-1, 1);
    Y[G_RR].value = random_between(0.7, 2);
    Y[G_ZZ].value = random_between(0.7, 2);
    Y[G_RZ].value = random_between(-0.4, 0.4);
    Y[SPHERE_W].value = random_between(0.7, 2);
    Y[G_TR].value = Y[G_RR].value * beta_r + Y[G_RZ].value * beta_z;
    Y[G_TZ].value = Y[G_RZ].value * beta_r + Y[G_ZZ].value * beta_z;
    Y[G_TT].value = Y[G_TR].value * beta_r + Y[G_TZ].value * beta_z - alpha * alpha;
}

/* Places the point in a random direction from the axis. */
static void draw_position(struct event *at) {
    wide x[MOST_DIMENSIONS] = {0};
    wide length = 0;
    for (int i = FULL_X; i < dimension; i++) {
        x[i] = random_between(-1, 1);
        length = hypotl(length, x[i]);
    }
    struct jet coordinate[MOST_DIMENSIONS];
    struct jet r2 = jet_constant(0);
    EACH (mu) {
        coordinate[mu] = jet_coordinate(mu, at->r * x[mu] / length);
        r2 = jet_add(r2, mu >= FULL_X, jet_times(coordinate[mu], coordinate[mu]));
    }
    at->offset[IT] = jet_coordinate(FULL_T, 0);
    at->offset[IR] = jet_power(r2, 0.5L);
    at->offset[IR].value = 0;
    at->offset[IZ] = jet_coordinate(FULL_Z, 0);
    EACH (mu) {
        at->gradient[IT][mu] = jet_constant(mu == FULL_T);
        at->gradient[IZ][mu] = jet_constant(mu == FULL_Z);
        at->gradient[IR][mu] =
            mu < FULL_X ? jet_constant(0) : jet_times(coordinate[mu], jet_power(r2, -0.5L));
        FOR_INDEX (a)
            at->direction[a][mu] = at->gradient[a][mu].value;
        at->direction[TANGENT][mu] = 0;
    }
    at->direction[TANGENT][FULL_X] = x[FULL_X + 1] / hypotl(x[FULL_X], x[FULL_X + 1]);
    at->direction[TANGENT][FULL_X + 1] = -x[FULL_X] / hypotl(x[FULL_X], x[FULL_X + 1]);
}

static struct jet expand(const struct event *at, const struct taylor *f) {
    struct jet sum = jet_constant(f->value);
    for (int a = 0; a < INDICES; a++) {
        sum = jet_add(sum, f->d[a], at->offset[a]);
        for (int b = 0; b < INDICES; b++)
            sum = jet_add(sum, f->dd[a][b] / 2, jet_times(at->offset[a], at->offset[b]));
    }
    return sum;
}

static const int METRIC[INDICES][INDICES] = {
    {G_TT, G_TR, G_TZ}, {G_TR, G_RR, G_RZ}, {G_TZ, G_RZ, G_ZZ}};

/* g_ab dx^a dx^b + W (dx^i dx^i - dr^2) */
static void build_metric(struct event *at) {
    struct jet Y[SPHERE_W + 1];
    for (int k = 0; k <= SPHERE_W; k++)
        Y[k] = expand(at, &at->fields[k]);
    EACH (mu)
        EACH (nu) {
            struct jet sphere = jet_add(jet_constant(mu == nu && mu >= FULL_X), -1,
                                        jet_times(at->gradient[IR][mu], at->gradient[IR][nu]));
            struct jet sum = jet_times(Y[SPHERE_W], sphere);
            for (int a = 0; a < INDICES; a++)
                for (int b = 0; b < INDICES; b++) {
                    struct jet basis = jet_times(at->gradient[a][mu], at->gradient[b][nu]);
                    sum = jet_add(sum, 1, jet_times(Y[METRIC[a][b]], basis));
                }
            at->full.metric[mu][nu] = sum;
        }
    geometry_complete(&at->full);
}

/* T_ab = Re(d_a Phi d_b Phi*) - g_ab (|d Phi|^2 / 2 + V) */
static void build_matter(struct event *at) {
    const struct jet re = at->phi[0] = expand(at, &at->fields[PHI_RE]);
    const struct jet im = at->phi[1] = expand(at, &at->fields[PHI_IM]);
    EACH (mu)
        EACH (nu)
            at->stress[mu][nu] = re.d[mu] * re.d[nu] + im.d[mu] * im.d[nu];
    const wide lagrangian = geometry_trace(&at->full, at->stress) / 2 + at->V;
    EACH (mu)
        EACH (nu)
            at->stress[mu][nu] -= at->full.metric[mu][nu].value * lagrangian;
}

static void draw_event(struct event *at) {
    at->theory = (struct theory){dimension - 3, random_between(0.3, 3), 2.0 / (dimension - 2),
                                 FORMULATION_W};
    at->r = exp(random_between(log(0.2), log(20)));
    at->kappa = random_between(0.5, 3);
    at->V = random_between(-1, 1);
    at->dV = random_between(-1, 1);
    for (int k = 0; k < BUILTIN_FIELDS; k++)
        at->fields[k] = random_taylor();
    for (int a = 0; a < INDICES; a++)
        at->H[a] = random_taylor();
    draw_metric(at->fields);
    draw_position(at);
    build_metric(at);
    build_matter(at);
    EACH (mu) {
        at->C[mu] = geometry_contracted(&at->full, mu);
        for (int a = 0; a < INDICES; a++)
            at->C[mu] =
                jet_add(at->C[mu], 1, jet_times(expand(at, &at->H[a]), at->gradient[a][mu]));
    }
}

static wide component(const struct event *at, const full_vector v, int a) {
    wide sum = 0;
    EACH (mu)
        sum += v[mu] * at->direction[a][mu];
    return sum;
}

/* P = (d_t - beta^i d_i) Y, with its first derivatives alone */
static struct jet momentum_of(const struct event *at, int wave) {
    const struct jet Y = expand(at, &at->fields[wave]);
    struct jet P = jet_constant(0);
    EACH (mu) {
        struct jet slope = jet_constant(Y.d[mu]);
        memcpy(slope.d, Y.dd[mu], sizeof slope.d);
        P = jet_add(P, 1, jet_times(jet_add(jet_constant(mu == 0), -1, at->full.shift[mu]), slope));
    }
    return P;
}

static void set(struct point p, int slot, wide value) {
    put(p, slot, real_from((double)value));
}

/* What the kernels hand to the equations. Every other slot starts as NaN. */
static struct point load(const struct event *at) {
    enum { STRIDE = 3 };
    static real slots[EINSTEIN_SLOTS * STRIDE];
    for (int k = 0; k < EINSTEIN_SLOTS * STRIDE; k++)
        slots[k] = real_from(NAN);
    const struct point p = {slots, STRIDE};
    for (int k = 0; k < BUILTIN_FIELDS; k++) {
        const struct taylor *Y = &at->fields[k];
        const struct jet P = momentum_of(at, k);
        set(p, SLOT_VALUE + k, Y->value);
        set(p, SLOT_P + k, P.value);
        FOR_INDEX (a)
            set(p, slot_d(a, k), Y->d[a]);
        FOR_SPACE (i) {
            set(p, slot_d_p(i, k), component(at, P.d, i));
            FOR_SPACE (j)
                set(p, slot_dd(i, j, k), Y->dd[i][j]);
        }
    }
    FOR_INDEX (a)
        set(p, SLOT_H + a, at->H[a].value);
    FOR_PAIR (a, b)
        set(p, SLOT_DH + METRIC[a][b], at->H[a].d[b] + at->H[b].d[a]);
    set(p, SLOT_R, at->r);
    set(p, SLOT_INVERSE_R, 1 / at->r);
    set(p, SLOT_LAMBDA, (at->fields[G_RR].value - at->fields[SPHERE_W].value) / at->r);
    set(p, SLOT_KAPPA, at->kappa);
    set(p, SLOT_V, at->V);
    for (int slot = SLOT_X; slot <= SLOT_U; slot++)
        set(p, slot, 0);
    set(p, SLOT_DV, at->dV);
    split_metric(p);
    return p;
}

/* R_ab minus what it equals where G_ab = source_ab */
static void ricci_residual(const struct event *at, full_matrix source, full_matrix residual) {
    const wide trace = geometry_trace(&at->full, source) / (dimension - 2);
    EACH (mu)
        EACH (nu)
            residual[mu][nu] =
                at->full.ricci[mu][nu] - source[mu][nu] + at->full.metric[mu][nu].value * trace;
}

/* The component of a tensor that belongs to a field of the metric. */
static wide component_for(const struct event *at, full_matrix tensor, int wave) {
    static const int first[] = {IT, IT, IT, IR, IR, IZ, TANGENT};
    static const int second[] = {IT, IR, IZ, IR, IZ, IZ, TANGENT};
    return contract(tensor, at->direction[first[wave]], at->direction[second[wave]]);
}

/* By how much each field misses its equation, scaled to start with g^ab d_a d_b Y. The metric's
 * is R_ab - nabla_(a C_b) = the trace reversal of 8 pi G T_ab - kappa n_(a C_b). */
static void field_residuals(const struct event *at, wide residuals[BUILTIN_FIELDS]) {
    const struct geometry *full = &at->full;
    full_matrix source, tensor;
    EACH (mu)
        EACH (nu) {
            wide n_C = -full->lapse.value *
                       ((mu == FULL_T) * at->C[nu].value + (nu == FULL_T) * at->C[mu].value) / 2;
            source[mu][nu] = at->theory.coupling * at->stress[mu][nu] - at->kappa * n_C;
        }
    ricci_residual(at, source, tensor);
    EACH (mu)
        EACH (nu) {
            tensor[mu][nu] -= (at->C[mu].d[nu] + at->C[nu].d[mu]) / 2;
            EACH (s)
                tensor[mu][nu] += full->connection[s][mu][nu] * at->C[s].value;
        }
    for (int k = 0; k <= SPHERE_W; k++)
        residuals[k] = -2 * component_for(at, tensor, k);

    for (int part = 0; part < 2; part++) {
        const struct jet *phi = &at->phi[part];
        EACH (mu)
            EACH (nu) {
                tensor[mu][nu] = phi->dd[mu][nu];
                EACH (s)
                    tensor[mu][nu] -= full->connection[s][mu][nu] * phi->d[s];
            }
        residuals[PHI_RE + part] = geometry_trace(full, tensor) - 2 * at->dV * phi->value;
    }
}

/* g^ab d_a d_b Y, over (t, r, z) */
static wide principal_part(const struct event *at, int wave) {
    full_matrix tensor = {0};
    EACH (mu)
        EACH (nu)
            for (int a = 0; a < INDICES; a++)
                for (int b = 0; b < INDICES; b++)
                    tensor[mu][nu] +=
                        at->fields[wave].dd[a][b] * at->direction[a][mu] * at->direction[b][nu];
    return geometry_trace(&at->full, tensor);
}

static void check_wave_equations(const struct event *at) {
    static const char *const names[BUILTIN_FIELDS] = {"S_tt", "S_tr", "S_tz", "S_rr", "S_rz",
                                                      "S_zz", "S_W",  "S_re", "S_im"};
    const struct point p = load(at);
    const struct wave_operator wave = wave_operator_at(p);
    const wide alpha = at->full.lapse.value;
    real S[BUILTIN_FIELDS];
    wide residuals[BUILTIN_FIELDS];
    field_sources(p, &at->theory, false, S);
    field_residuals(at, residuals);
    for (int k = 0; k < BUILTIN_FIELDS; k++) {
        check(names[k], S[k], principal_part(at, k) - residuals[k]);

        real spatial = real_from(0);
        FOR_SPACE (i) {
            spatial += wave.first[i] * at->fields[k].d[i];
            FOR_SPACE (j)
                spatial += wave.second[i][j] * at->fields[k].dd[i][j];
        }
        const struct jet P = momentum_of(at, k);
        wide D_P = 0;
        EACH (mu)
            D_P += alpha * at->full.normal[mu] * P.d[mu];
        check("the wave operator", spatial, D_P + alpha * alpha * principal_part(at, k));
    }
}

/* The paper's H_a is greater by n u_a / W, and its lambda = u_r obeys the difference of two
 * equations. Here u_a = (g_ar - delta_ar W) / r. */
static void check_lambda_formulation(struct event *at) {
    const struct point p = load(at);
    const struct jet W = expand(at, &at->fields[SPHERE_W]);
    const struct jet inverse_r = jet_power(jet_add(jet_constant(at->r), 1, at->offset[IR]), -1);
    struct jet u[INDICES], H[INDICES];
    FOR_INDEX (a) {
        u[a] = jet_times(jet_add(expand(at, &at->fields[METRIC[a][IR]]), -(a == IR), W), inverse_r);
        H[a] = jet_add(expand(at, &at->H[a]), at->theory.n, jet_times(u[a], jet_power(W, -1)));
        set(p, SLOT_H + a, H[a].value);
    }
    full_matrix dd_lambda = {0};
    FOR_INDEX (a)
        FOR_INDEX (b) {
            set(p, SLOT_DH + METRIC[a][b], component(at, H[a].d, b) + component(at, H[b].d, a));
            const wide second = contract(u[IR].dd, at->direction[a], at->direction[b]);
            EACH (mu)
                EACH (nu)
                    dd_lambda[mu][nu] += second * at->direction[a][mu] * at->direction[b][nu];
        }

    struct theory theory = at->theory;
    theory.formulation = FORMULATION_LAMBDA;
    real S[BUILTIN_FIELDS];
    wide residuals[BUILTIN_FIELDS];
    own_sources(p, &theory, S);
    field_residuals(at, residuals);
    for (int k = 0; k < BUILTIN_FIELDS; k++)
        check("the paper's S_Y", S[k],
              k != SPHERE_W ? principal_part(at, k) - residuals[k]
                            : geometry_trace(&at->full, dd_lambda) -
                                  (residuals[G_RR] - residuals[SPHERE_W]) / at->r);
    derive_first_order(p, &theory);
    full_vector C;
    EACH (mu)
        C[mu] = at->C[mu].value;
    FOR_INDEX (a)
        check("the paper's C_a", get(p, SLOT_C + a), component(at, C, a));
}

static void check_slicing(const struct event *at) {
    static const char *const names[ADMS] = {"alpha", "beta_r", "beta_z", "det_gamma"};
    struct jet adm[ADMS] = {[ADM_ALPHA] = at->full.lapse,
                            [ADM_BETA_Z] = at->full.shift[FULL_Z],
                            [ADM_DET_GAMMA] = at->full.spatial_determinant};
    EACH (mu)
        adm[ADM_BETA_R] =
            jet_add(adm[ADM_BETA_R], 1, jet_times(at->full.shift[mu], at->gradient[IR][mu]));
    const struct point p = load(at);
    differentiate_adm(p, &at->theory, true);
    for (int k = 0; k < ADMS; k++) {
        check(names[k], get(p, SLOT_ADM + k), adm[k].value);
        FOR_INDEX (a)
            check(names[k], get(p, slot_d_adm(a, k)), component(at, adm[k].d, a));
    }
}

static void check_constraints(struct event *at) {
    const struct point p = load(at);
    derive_first_order(p, &at->theory);
    derive_second_order(p, &at->theory);

    struct geometry *full = &at->full;
    const wide scalar = geometry_trace(full, full->ricci);
    full_matrix missed; /* G_ab - 8 pi G T_ab */
    full_vector C;
    EACH (mu) {
        C[mu] = at->C[mu].value;
        EACH (nu)
            missed[mu][nu] = full->ricci[mu][nu] - full->metric[mu][nu].value * scalar / 2 -
                             at->theory.coupling * at->stress[mu][nu];
    }
    FOR_INDEX (a)
        check("C_a", get(p, SLOT_C + a), component(at, C, a));
    check("rho", get(p, SLOT_RHO), contract(at->stress, full->normal, full->normal));
    /* The Ricci scalar is reported as it would be if nothing were missed. */
    check("ricci", get(p, SLOT_RICCI), scalar + 2 * geometry_trace(full, missed) / (dimension - 2));
    check("hamiltonian", get(p, SLOT_HAMILTONIAN), contract(missed, full->normal, full->normal));
    check("momentum_r", get(p, SLOT_MOMENTUM_R), contract(missed, full->normal, at->direction[IR]));
    check("momentum_z", get(p, SLOT_MOMENTUM_Z), contract(missed, full->normal, at->direction[IZ]));
}

static void einstein_residual(const struct event *at, full_matrix residual) {
    full_matrix source;
    EACH (mu)
        EACH (nu)
            source[mu][nu] = at->theory.coupling * at->stress[mu][nu];
    ricci_residual(at, source, residual);
}

/* The grid holds no d_t d_t g_ij, so the Kretschmann scalar is that of the spacetime in which
 * they satisfy the spatial Einstein equations. R_ij holds them as -g^tt d_t d_t g_ij / 2. */
static void check_kretschmann(struct event *at) {
    const struct point p = load(at);
    derive_first_order(p, &at->theory);
    derive_second_order(p, &at->theory);

    full_matrix residual;
    einstein_residual(at, residual);
    for (int k = G_RR; k <= SPHERE_W; k++)
        at->fields[k].dd[IT][IT] +=
            (double)(2 * component_for(at, residual, k) / at->full.inverse[0][0].value);
    build_metric(at);
    einstein_residual(at, residual);
    for (int i = 1; i < dimension; i++)
        for (int j = 1; j < dimension; j++)
            assert_near((double)residual[i][j], 0, TOLERANCE);
    check("kretschmann", get(p, SLOT_KRETSCHMANN), geometry_kretschmann(&at->full));
}

static void check_dimension(int count, int points) {
    static struct event at;
    dimension = count;
    worst_error = 0;
    for (int k = 0; k < points; k++) {
        draw_event(&at);
        check_slicing(&at);
        check_wave_equations(&at);
        check_lambda_formulation(&at);
        check_constraints(&at);
        check_kretschmann(&at);
    }
    printf("D = %d: the worst relative error at %d points is %.2g\n", count, points, worst_error);
}

static void equations_hold_in_4_5_and_6_dimensions(void **state) {
    (void)state;
    for (int count = 4; count <= 6; count++)
        check_dimension(count, 100);
}

static void equations_hold_in_7_to_10_dimensions(void **state) {
    (void)state;
    for (int count = 7; count <= MOST_DIMENSIONS; count++)
        check_dimension(count, 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equations_hold_in_4_5_and_6_dimensions),
        cmocka_unit_test(equations_hold_in_7_to_10_dimensions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
