/* The pieces are eliminated in turn. Those before an excised region leave one condition there,
 * slope = stiffness value + drive. With it, a piece's solution is a driven part that vanishes at
 * its upper end, plus a multiple of a free part that is 1 there. */
#include "initial/radial.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

static void fill_row(const struct flat_space *space, const struct piece *piece, int i,
                     struct radial_row *row) {
    const double p = space_fall_off(space);
    const double s = piece_node(piece, i);
    const double length = space_is_circle(space) ? space->scale : space_radius(space, s);
    const double common = s * s * s * (length / space->scale) * (length / space->scale);
    struct chebyshev_term T[RADIAL_TERMS];
    piece_terms(piece, chebyshev_node(i, piece->count), T);
    row->factor = length * length;
    for (int m = 0; m < piece->count + JOINING_TERMS; m++) {
        row->value[m] = T[m].value;
        row->action[m] = common * (s * T[m].second +
                                   (p + 1) * ((1 - 2 * s) * T[m].first - p * T[m].value) / (1 - s));
    }
}

struct radial_row *radial_rows(const struct flat_space *space, const struct partition *partition) {
    struct radial_row *rows = calloc((size_t)partition->nodes, sizeof *rows);
    for (int k = 0; rows && k < partition->count; k++)
        for (int i = 0; i < partition->pieces[k].count; i++)
            fill_row(space, &partition->pieces[k], i, &rows[partition->pieces[k].first + i]);
    return rows;
}

/* One piece's share of a solver. */
struct system {
    size_t size;
    double complex *matrix, *free_part;
    size_t *pivots;
    double *row_scales;
};

static size_t terms_of(const struct piece *piece) {
    return (size_t)piece->count + JOINING_TERMS;
}

static struct system system_of(const struct radial_solver *solver,
                               const struct partition *partition, int k) {
    size_t numbers = 0;
    size_t rows = 0;
    for (int before = 0; before < k; before++) {
        const size_t size = terms_of(&partition->pieces[before]);
        numbers += size * (size + 1);
        rows += size;
    }
    const size_t size = terms_of(&partition->pieces[k]);
    return (struct system){size, solver->numbers + numbers, solver->numbers + numbers + size * size,
                           solver->pivots + rows, solver->row_scales + rows};
}

/* Rows are scaled to one size, so that pivoting compares like with like. */
static void factor(struct system system) {
    for (size_t i = 0; i < system.size; i++) {
        double complex *row = system.matrix + i * system.size;
        double sum = 0;
        for (size_t m = 0; m < system.size; m++)
            sum += fabs(creal(row[m])) + fabs(cimag(row[m]));
        system.row_scales[i] = 1 / sum;
        for (size_t m = 0; m < system.size; m++)
            row[m] *= system.row_scales[i];
    }
    gsl_matrix_complex_view matrix =
        gsl_matrix_complex_view_array((double *)system.matrix, system.size, system.size);
    gsl_permutation permutation = {system.size, system.pivots};
    int sign;
    gsl_linalg_complex_LU_decomp(&matrix.matrix, &permutation, &sign);
}

static void substitute(struct system system, double complex *vector) {
    for (size_t i = 0; i < system.size; i++)
        vector[i] *= system.row_scales[i];
    gsl_matrix_complex_view matrix =
        gsl_matrix_complex_view_array((double *)system.matrix, system.size, system.size);
    gsl_vector_complex_view view = gsl_vector_complex_view_array((double *)vector, system.size);
    gsl_permutation permutation = {system.size, system.pivots};
    gsl_linalg_complex_LU_svx(&matrix.matrix, &permutation, &view.vector);
}

static double complex upper_slope(const struct piece *piece, const double complex *series) {
    double complex sum = 0;
    for (int m = 0; m < piece->count + JOINING_TERMS; m++)
        sum += m * m * series[m];
    return sum * 2 / (piece->to - piece->from);
}

/* The last two rows hold the conditions at the lower and the upper end. At an end of the whole
 * partition there is none, and the highest term is dropped instead. */
static void set_conditions(const struct partition *partition, int k, double complex stiffness,
                           struct system system) {
    struct chebyshev_term T[RADIAL_TERMS];
    piece_terms(&partition->pieces[k], -1, T);
    double complex *lower = system.matrix + (system.size - 2) * system.size;
    double complex *upper = lower + system.size;
    for (size_t m = 0; m < system.size; m++) {
        const double is_highest = m == system.size - 1;
        lower[m] = k == 0 ? is_highest : T[m].first - stiffness * T[m].value;
        upper[m] = k == partition->count - 1 ? is_highest : 1;
    }
}

bool radial_init(struct radial_solver *solver, const struct partition *partition,
                 const struct radial_row *rows, double complex eigenvalue) {
    const size_t terms = (size_t)partition->nodes + (size_t)partition->count * JOINING_TERMS;
    *solver = (struct radial_solver){calloc(terms * (RADIAL_TERMS + 1), sizeof(double complex)),
                                     calloc(terms, sizeof(size_t)), calloc(terms, sizeof(double))};
    if (!solver->numbers || !solver->pivots || !solver->row_scales)
        return false;
    double complex stiffness = 0;
    for (int k = 0; k < partition->count; k++) {
        const struct piece *piece = &partition->pieces[k];
        const struct radial_row *part = rows + piece->first;
        struct system system = system_of(solver, partition, k);
        for (size_t i = 0; i < (size_t)piece->count; i++)
            for (size_t m = 0; m < system.size; m++)
                system.matrix[i * system.size + m] =
                    part[i].action[m] + eigenvalue * part[i].value[m];
        set_conditions(partition, k, stiffness, system);
        factor(system);
        system.free_part[system.size - 1] = 1;
        substitute(system, system.free_part);
        stiffness = upper_slope(piece, system.free_part);
    }
    return true;
}

void radial_release(struct radial_solver *solver) {
    free(solver->numbers);
    free(solver->pivots);
    free(solver->row_scales);
    *solver = (struct radial_solver){0};
}

void radial_solve(const struct radial_solver *solver, const struct partition *partition,
                  const struct radial_row *rows, double complex *values) {
    double complex series[MOST_PIECES][RADIAL_TERMS];
    double complex drive = 0;
    for (int k = 0; k < partition->count; k++) {
        const struct piece *piece = &partition->pieces[k];
        for (int i = 0; i < piece->count; i++)
            series[k][i] = values[piece->first + i];
        series[k][piece->count] = drive;
        series[k][piece->count + 1] = 0;
        substitute(system_of(solver, partition, k), series[k]);
        drive = upper_slope(piece, series[k]);
    }
    double complex at_boundary = 0;
    for (int k = partition->count - 1; k >= 0; k--) {
        const struct piece *piece = &partition->pieces[k];
        const struct system system = system_of(solver, partition, k);
        double complex below = 0;
        for (size_t m = 0; m < system.size; m++) {
            series[k][m] += at_boundary * system.free_part[m];
            below += m % 2 ? -series[k][m] : series[k][m];
        }
        at_boundary = below;
        for (int i = piece->first; i < piece->first + piece->count; i++) {
            values[i] = 0;
            for (size_t m = 0; m < system.size; m++)
                values[i] += rows[i].value[m] * series[k][m];
        }
    }
}
