#include "initial/seed.h"

#include <math.h>

/* In units of a feature's size: how long a piece may be, and within what distance of it. */
static const double longest_piece = 12;
static const double feature_reach = 2;

static const double grading = 4;

/* A feature along one direction, in the radius or in the transverse coordinate. */
struct span {
    double from, to, size;
};

static void include(struct span *span, double x) {
    span->from = fmin(span->from, x);
    span->to = fmax(span->to, x);
}

static void find_spans(const struct flat_space *space, const struct feature *feature,
                       struct span spans[DIRECTIONS]) {
    spans[RADIAL] = spans[TRANSVERSE] = (struct span){INFINITY, -INFINITY, 0};
    const double heights[] = {feature->z[0], feature->z[1],
                              fmin(fmax(space->centre, feature->z[0]), feature->z[1])};
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 3; j++) {
            double x[DIRECTIONS];
            space_locate(space, feature->r[i], heights[j], x);
            include(&spans[RADIAL], space_radius(space, x[RADIAL]));
            include(&spans[TRANSVERSE], x[TRANSVERSE]);
        }
    const double least = fmin(feature->size_r, feature->size_z);
    const bool circle = space_is_circle(space);
    spans[RADIAL].size = circle ? feature->size_r : least;
    spans[TRANSVERSE].size = circle ? feature->size_z / space->scale : least / spans[RADIAL].to;
}

/* Halves the pieces near a feature until they are short enough. */
static bool close_in(const struct flat_space *space, int direction, struct span span,
                     struct partition *partition) {
    const double reach = feature_reach * span.size;
    for (int k = 0; k < partition->count;) {
        const struct piece piece = partition->pieces[k];
        const double from = direction == RADIAL ? space_radius(space, piece.to) : piece.from;
        const double to = direction == RADIAL ? space_radius(space, piece.from) : piece.to;
        if (from > span.to + reach || to < span.from - reach ||
            to - from <= longest_piece * span.size)
            k++;
        else if (!partition_cut(partition, (piece.from + piece.to) / 2, FEWEST_TERMS))
            return false;
    }
    return true;
}

/* Cuts on both sides of a feature, at distances that grow as its field smooths out. That takes
 * fewer pieces than halving, and transverse nodes are the costly ones. */
static void grade(struct span span, struct partition *partition) {
    const double length = partition->pieces[partition->count - 1].to - partition->pieces[0].from;
    const double nearest = longest_piece * span.size / 3;
    if (!(nearest < length))
        return;
    for (int level = (int)fmin(log(length / nearest) / log(grading), MOST_PIECES); level >= 0;
         level--)
        for (int side = -1; side <= 1; side += 2) {
            const double distance = nearest * pow(grading, level);
            const double x = (side < 0 ? span.from : span.to) + side * distance;
            const struct piece *piece = &partition->pieces[partition_find(partition, x)];
            if (fmin(x - piece->from, piece->to - x) > distance / 2)
                partition_cut(partition, x, FEWEST_TERMS);
        }
}

static bool surround(const struct flat_space *space, const struct feature *feature,
                     struct partition along[DIRECTIONS]) {
    struct span spans[DIRECTIONS];
    find_spans(space, feature, spans);
    bool fits = close_in(space, RADIAL, spans[RADIAL], &along[RADIAL]);
    const int images = space_is_circle(space) && space->two_sided;
    for (int image = -images; image <= images; image++) {
        struct span span = spans[TRANSVERSE];
        span.from += image * 2 * space->half_circle / space->scale;
        span.to += image * 2 * space->half_circle / space->scale;
        grade(span, &along[TRANSVERSE]);
        fits = fits && close_in(space, TRANSVERSE, span, &along[TRANSVERSE]);
    }
    return fits;
}

bool seed_partition(const struct flat_space *space, struct landmarks landmarks,
                    const int most_nodes[DIRECTIONS], struct partition along[DIRECTIONS]) {
    space_partition(space, along);
    /* The field turns from that of a point to that of a string at about the period over 2 pi. */
    const double farthest = fmax(8 * space->half_circle, 4 * space->scale);
    for (int k = 0; space_radius(space, 0.5 * pow(3, -k)) < farthest; k++)
        partition_cut(&along[RADIAL], 0.5 * pow(3, -k), FEWEST_TERMS);
    for (int k = 0; space_is_circle(space) && k < landmarks.crease_count; k++) {
        double x[DIRECTIONS];
        space_locate(space, 0, landmarks.creases[k], x);
        partition_cut(&along[TRANSVERSE], x[TRANSVERSE], FEWEST_TERMS);
    }
    for (int k = 0; k < landmarks.feature_count; k++)
        if (!surround(space, &landmarks.features[k], along))
            return false;
    return along[RADIAL].nodes <= most_nodes[RADIAL] &&
           along[TRANSVERSE].nodes <= most_nodes[TRANSVERSE];
}
