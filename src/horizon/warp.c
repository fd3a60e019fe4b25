#include "horizon/warp.h"

#include "mesh/bracket.h"

#include <math.h>

enum { SAMPLES_PER_NODE = 4, MOST_SAMPLES = SAMPLES_PER_NODE * SURFACE_MAX_MODES };

/* The warp is blurred over this many nodes, or its own detail would lengthen the series. */
static const double blur = 3;

/* The most that a feature's size may grow per unit of height, so that its skirts get nodes too. */
static const double grading = 1;

/* In this file a height is 2 pi z / circle. */
struct samples {
    int count; /* of equal intervals of x */
    double height[MOST_SAMPLES + 1];
    double size[MOST_SAMPLES + 1];   /* of the features there, as a height */
    double detail[MOST_SAMPLES + 1]; /* how many of them lie between x = 0 and there */
};

static double feature_size(struct jet u, struct jet w) {
    const double climb = 1 + w.d[JET_SLOPE];
    const double bend = u.d[JET_BEND] - u.d[JET_SLOPE] * w.d[JET_BEND] / climb;
    return fabs(climb) / sqrt(climb * climb + u.d[JET_SLOPE] * u.d[JET_SLOPE] + fabs(bend));
}

/* Two laps each way, since z is periodic. */
static void grade(struct samples *samples) {
    const int count = samples->count;
    const double *height = samples->height;
    double *size = samples->size;
    for (int lap = 0; lap < 2; lap++) {
        for (int k = 0; k < count; k++)
            size[k + 1] = fmin(size[k + 1], size[k] + grading * (height[k + 1] - height[k]));
        size[0] = size[count];
        for (int k = count - 1; k >= 0; k--)
            size[k] = fmin(size[k], size[k + 1] + grading * (height[k + 1] - height[k]));
        size[count] = size[0];
    }
}

static void take_samples(const struct surface *cylinder, struct samples *samples) {
    samples->count = SAMPLES_PER_NODE * cylinder->count;
    for (int k = 0; k <= samples->count; k++) {
        const double x = 2 * M_PI * k / samples->count;
        const struct jet w = surface_warp_at(cylinder, x);
        samples->height[k] = x + w.d[JET_VALUE];
        samples->size[k] = feature_size(surface_at(cylinder, x), w);
    }
    grade(samples);
    for (int k = 1; k <= samples->count; k++) {
        const double size = (samples->size[k - 1] + samples->size[k]) / 2;
        samples->detail[k] =
            samples->detail[k - 1] + (samples->height[k] - samples->height[k - 1]) / size;
    }
}

/* The warp at each node that would give every node an equal share of the detail. */
static void share_detail(const struct surface *cylinder, double *warps) {
    struct samples samples = {0};
    take_samples(cylinder, &samples);
    const double *detail = samples.detail;
    for (int node = 0, k = 1; node < cylinder->count; node++) {
        const double x = surface_node(cylinder, node);
        const double wanted = detail[samples.count] * x / (2 * M_PI);
        while (k < samples.count && detail[k] < wanted)
            k++;
        const double part = (wanted - detail[k - 1]) / (detail[k] - detail[k - 1]);
        warps[node] = (1 - part) * samples.height[k - 1] + part * samples.height[k] - x;
    }
}

/* The x at a height, from a guess. */
static double place_of(const struct surface *cylinder, double height, double x) {
    struct bracket bracket = {height - 2 * M_PI, height + 2 * M_PI};
    for (int iteration = 0; iteration < 60; iteration++) {
        const struct jet w = surface_warp_at(cylinder, x);
        const double step = (height - x - w.d[JET_VALUE]) / (1 + w.d[JET_SLOPE]);
        if (!(fabs(step) > 1e-12))
            break;
        x = bracket_step(&bracket, x, step);
    }
    return x;
}

/* A Gaussian blur is an average, so z still rises with x. */
static void smooth(struct surface *cylinder) {
    for (int mode = 1; mode < cylinder->warp_count; mode++) {
        const int waves = (mode + 1) / 2;
        cylinder->warp[mode] *= exp(-pow(waves * blur * 2 * M_PI / cylinder->count, 2) / 2);
    }
}

/* Slides the warp along x until it vanishes at pi. */
static void anchor(struct surface *cylinder) {
    const double slide = place_of(cylinder, M_PI, M_PI) - M_PI;
    cylinder->warp[0] += slide;
    for (int mode = 1, waves = 1; mode + 1 < cylinder->warp_count; mode += 2, waves++) {
        double *pair = cylinder->warp + mode;
        const double c = cos(waves * slide);
        const double s = sin(waves * slide);
        const double even = pair[0] * c + pair[1] * s;
        pair[1] = pair[1] * c - pair[0] * s;
        pair[0] = even;
    }
}

void warp_to_shape(struct surface *cylinder) {
    const int count = cylinder->count;
    double values[SURFACE_MAX_MODES];
    share_detail(cylinder, values);
    struct surface warped = *cylinder;
    warped.warp_count = count;
    surface_fit(&warped, values, warped.warp);
    smooth(&warped);
    anchor(&warped);

    double place = 0;
    for (int node = 0; node < count; node++) {
        const double x = surface_node(&warped, node);
        place = place_of(cylinder, x + surface_warp_at(&warped, x).d[JET_VALUE], place);
        values[node] = surface_at(cylinder, place).d[JET_VALUE];
    }
    surface_fit(&warped, values, warped.modes);
    *cylinder = warped;
}
