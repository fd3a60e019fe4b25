#include "initial/resolution.h"

#include <math.h>
#include <stddef.h>

enum { TAIL_TERMS = 3, MOST_NODES = 60000, TERMS_PER_DIGIT = 2 };

/* Values this small have lost their digits, and do not matter. */
static const double underflow = 1e-250;

/* However weak the far field is, its own relative error counts this much: charges are read there.
 */
static const double far_field_weight = 1e-3;

/* A slow fall-off puts much of the integral beyond the last node, where no series can show it. */
static const double unseen_factor = 10;

/* So that the powers of the largest radius stay finite. */
static const double least_nearness = 1e-18;

static double tail_of(const double *values, int count) {
    double analysis[MOST_TERMS * MOST_TERMS];
    chebyshev_analysis(count, analysis);
    double tail = 0;
    for (int k = count - TAIL_TERMS; k < count; k++) {
        double coefficient = 0;
        for (int j = 0; j < count; j++)
            coefficient += analysis[k * count + j] * values[j];
        tail = fmax(tail, fabs(coefficient));
    }
    return tail;
}

/* The integral of the source over the nodes that have one index in a direction. */
static double layer(const struct source_samples *samples, const struct partition along[DIRECTIONS],
                    int direction, int index) {
    const int strides[DIRECTIONS] = {1, along[RADIAL].nodes};
    const int other = 1 - direction;
    double sum = 0;
    for (int k = 0; k < along[other].nodes; k++) {
        const int at = index * strides[direction] + k * strides[other];
        sum += samples->f[at] * samples->nodes[at].volume;
    }
    return sum;
}

struct resolution resolution_of_source(const struct source_samples *samples,
                                       const struct partition along[DIRECTIONS]) {
    struct resolution resolution = {0};
    double total = underflow;
    for (int k = 0; k < samples->size; k++)
        total += fabs(samples->f[k]) * samples->nodes[k].volume;
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (int k = 0; k < along[direction].count; k++) {
            const struct piece *piece = &along[direction].pieces[k];
            double density[MOST_TERMS] = {0};
            for (int j = 0; j < piece->count; j++)
                density[j] = layer(samples, along, direction, piece->first + j) /
                             chebyshev_weight(j, piece->count);
            resolution.errors[direction][k] = tail_of(density, piece->count) / total;
        }
    resolution.errors[RADIAL][0] *= along[RADIAL].pieces[0].to < far_nearness ? unseen_factor : 1;
    return resolution;
}

/* The largest coefficient of a pair of pieces, from the given terms on. */
static double largest_from(const struct expansion *series, const struct piece *radial,
                           const struct piece *transverse, int radial_term, int transverse_term) {
    const ptrdiff_t stride = series->along[RADIAL].nodes;
    const double *part = series->coefficients + transverse->first * stride + radial->first;
    double largest = 0;
    for (int l = transverse_term; l < transverse->count; l++)
        for (int k = radial_term; k < radial->count; k++)
            largest = fmax(largest, fabs(part[l * stride + k]));
    return largest;
}

/* For each radial piece, what turns a coefficient into a relative error. */
static void find_weights(const struct expansion *series, double *weights) {
    const struct partition *along = series->along;
    double fields[MOST_PIECES] = {0};
    int strongest = 0;
    for (int k = 0; k < along[RADIAL].count; k++) {
        const struct piece *radial = &along[RADIAL].pieces[k];
        double size = underflow;
        for (int l = 0; l < along[TRANSVERSE].count; l++)
            size = fmax(size, largest_from(series, radial, &along[TRANSVERSE].pieces[l], 0, 0));
        weights[k] = 1 / size;
        fields[k] = size * space_decay(&series->space, (radial->from + radial->to) / 2);
        strongest = fields[k] > fields[strongest] ? k : strongest;
    }
    for (int k = 0; k < along[RADIAL].count; k++) {
        const double share = fields[k] / fmax(fields[strongest], underflow);
        weights[k] *= k < strongest ? fmax(share, far_field_weight) : share;
    }
}

void resolution_add_series(struct resolution *resolution, const struct expansion *series) {
    const struct partition *along = series->along;
    double weights[MOST_PIECES] = {0};
    find_weights(series, weights);
    struct resolution tails = {0};
    for (int k = 0; k < along[RADIAL].count; k++)
        for (int l = 0; l < along[TRANSVERSE].count; l++) {
            const struct piece *a = &along[RADIAL].pieces[k];
            const struct piece *b = &along[TRANSVERSE].pieces[l];
            const double radial = largest_from(series, a, b, a->count - TAIL_TERMS, 0);
            const double transverse = largest_from(series, a, b, 0, b->count - TAIL_TERMS);
            tails.errors[RADIAL][k] = fmax(tails.errors[RADIAL][k], weights[k] * radial);
            tails.errors[TRANSVERSE][l] =
                fmax(tails.errors[TRANSVERSE][l], weights[k] * transverse);
        }
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (int k = 0; k < along[direction].count; k++)
            resolution->errors[direction][k] += tails.errors[direction][k];
}

double resolution_total(const struct resolution *resolution) {
    double total = 0;
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (int k = 0; k < MOST_PIECES; k++)
            total += resolution->errors[direction][k];
    return total;
}

struct piece_index resolution_worst(const struct resolution *resolution) {
    struct piece_index worst = {RADIAL, 0};
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (int k = 0; k < MOST_PIECES; k++)
            if (resolution->errors[direction][k] > resolution->errors[worst.direction][worst.index])
                worst = (struct piece_index){direction, k};
    return worst;
}

/* Lengthens a piece's series to gain some digits, or cuts it in two if that is too long. */
static bool improve(struct partition along[DIRECTIONS], int direction, struct piece piece,
                    double digits) {
    struct partition *partition = &along[direction];
    const int wanted = piece.count + 2 + (int)ceil(TERMS_PER_DIGIT * fmin(digits, 7));
    const bool region = wanted > MOST_TERMS;
    const int count = region ? wanted * 9 / 16 : wanted;
    const int nodes = partition->nodes - piece.count + (region ? 2 * count : count);
    if (nodes > resolution_most_nodes[direction] || nodes * along[1 - direction].nodes > MOST_NODES)
        return false;
    const double middle = (piece.from + piece.to) / 2;
    if (!region) {
        partition_set_count(partition, partition_find(partition, middle), count);
        return true;
    }
    if (direction == RADIAL && piece.from == 0)
        return piece.to > least_nearness && partition_cut(partition, piece.to / 4, count);
    return partition_cut(partition, middle, count);
}

bool resolution_refine(struct resolution resolution, double tolerance, double share,
                       struct partition along[DIRECTIONS]) {
    const struct partition before[DIRECTIONS] = {along[RADIAL], along[TRANSVERSE]};
    double threshold = tolerance;
    for (bool refined = false;; refined = true) {
        const struct piece_index worst = resolution_worst(&resolution);
        double *error = &resolution.errors[worst.direction][worst.index];
        if (!(*error > threshold) ||
            !improve(along, worst.direction, before[worst.direction].pieces[worst.index],
                     log10(*error / tolerance)))
            return refined;
        threshold = fmax(threshold, share * *error);
        *error = 0;
    }
}
