#include "excision/extrapolation.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

enum {
    NORMAL_REACH = 7, /* the known cells within this distance define the normal to the edge */
    MOST_TERMS = (EXTRAPOLATION_DEGREE + 1) * (EXTRAPOLATION_DEGREE + 2) / 2,
    MOST_SAMPLES = 128
};

/* Weights that magnify errors more than this show a poorly placed fit. */
static const double largest_gain = 2500;

struct edge {
    double normal[AXES]; /* a unit vector, toward the known cells */
    double distance;     /* from the target to the last unknown cells */
};

struct sample {
    double *result;
    double importance;
    double terms[MOST_TERMS];
};

static struct edge nearest_edge(const struct surroundings *around) {
    int nearest = NORMAL_REACH * NORMAL_REACH;
    double r = 0;
    double z = 0;
    for (int dj = -NORMAL_REACH; dj <= NORMAL_REACH; dj++)
        for (int di = -NORMAL_REACH; di <= NORMAL_REACH; di++) {
            int squared = di * di + dj * dj;
            if (squared < NORMAL_REACH * NORMAL_REACH &&
                around->known[FIT_REACH + dj][FIT_REACH + di]) {
                nearest = squared < nearest ? squared : nearest;
                r += di;
                z += dj;
            }
        }
    double length = hypot(r, z);
    return (struct edge){{length > 0 ? r / length : 1, length > 0 ? z / length : 0},
                         sqrt(nearest) - 1};
}

/* The monomials up to a degree, in units that keep the fit well conditioned. */
static int monomials(double beyond_edge, double along_edge, int degree, double *terms) {
    int count = 0;
    double power = 1;
    for (int a = 0; a <= degree; a++) {
        terms[count++] = power;
        for (int b = 1; a + b <= degree; b++, count++)
            terms[count] = terms[count - 1] * along_edge / 3;
        power *= beyond_edge / 3 - 1;
    }
    return count;
}

/* The known cells in half an ellipse on the edge. The nearest count the most. */
static int take_samples(struct surroundings *around, struct edge edge, int degree,
                        struct sample *samples) {
    const double depth = degree + 2.5;
    const double width = degree / 2.0 + 2;
    int count = 0;
    for (int dj = -FIT_REACH; dj <= FIT_REACH; dj++)
        for (int di = -FIT_REACH; di <= FIT_REACH && count < MOST_SAMPLES; di++) {
            double ahead = di * edge.normal[AXIS_R] + dj * edge.normal[AXIS_Z];
            double along = dj * edge.normal[AXIS_R] - di * edge.normal[AXIS_Z];
            double beyond = ahead - edge.distance;
            double inside = 1 - beyond * beyond / (depth * depth) - along * along / (width * width);
            if (inside <= 0 || ahead < -0.9 || !around->known[FIT_REACH + dj][FIT_REACH + di])
                continue;
            samples[count].result = &around->weight[FIT_REACH + dj][FIT_REACH + di];
            samples[count].importance = pow(inside, 5);
            monomials(beyond, along, degree, samples[count++].terms);
        }
    return count;
}

/* Solves the fit's normal equations, with the target's monomials as their right-hand side. */
static bool solve(const struct sample *samples, int count, size_t terms, double *target) {
    double products[MOST_TERMS * MOST_TERMS] = {0};
    for (const struct sample *s = samples; s < samples + count; s++)
        for (size_t a = 0; a < terms; a++)
            for (size_t b = 0; b <= a; b++)
                products[a * terms + b] += s->importance * s->terms[a] * s->terms[b];

    size_t order[MOST_TERMS];
    gsl_permutation pivots = {terms, order};
    gsl_matrix_view matrix = gsl_matrix_view_array(products, terms, terms);
    gsl_vector_view vector = gsl_vector_view_array(target, terms);
    gsl_linalg_pcholesky_decomp(&matrix.matrix, &pivots);
    if (!(products[terms * terms - 1] > 1e-11 * products[0]))
        return false;
    gsl_linalg_pcholesky_svx(&matrix.matrix, &pivots, &vector.vector);
    return true;
}

static bool weigh_at_degree(struct surroundings *around, struct edge edge, int degree) {
    struct sample samples[MOST_SAMPLES];
    double target[MOST_TERMS];
    const int count = take_samples(around, edge, degree, samples);
    const int terms = monomials(-edge.distance, 0, degree, target);
    memset(around->weight, 0, sizeof around->weight);
    if (count < terms || !solve(samples, count, (size_t)terms, target))
        return false;
    double gain = 0;
    for (const struct sample *s = samples; s < samples + count; s++) {
        for (int a = 0; a < terms; a++)
            *s->result += s->importance * s->terms[a] * target[a];
        gain += fabs(*s->result);
    }
    return gain < largest_gain;
}

static void copy_nearest(struct surroundings *around) {
    double *nearest = &around->weight[FIT_REACH][FIT_REACH];
    int least = FIT_SIDE * FIT_SIDE;
    for (int dj = -FIT_REACH; dj <= FIT_REACH; dj++)
        for (int di = -FIT_REACH; di <= FIT_REACH; di++)
            if (around->known[FIT_REACH + dj][FIT_REACH + di] && di * di + dj * dj < least) {
                least = di * di + dj * dj;
                nearest = &around->weight[FIT_REACH + dj][FIT_REACH + di];
            }
    memset(around->weight, 0, sizeof around->weight);
    *nearest = 1;
}

void extrapolation_weigh(struct surroundings *around) {
    const struct edge edge = nearest_edge(around);
    for (int degree = EXTRAPOLATION_DEGREE; degree > 0; degree--)
        if (weigh_at_degree(around, edge, degree))
            return;
    copy_nearest(around);
}
