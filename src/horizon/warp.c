#include "horizon/warp.h"

#include <math.h>

enum { SAMPLES_PER_NODE = 4, MOST_SAMPLES = SAMPLES_PER_NODE * SURFACE_MAX_MODES };

/* The warp is blurred over this many nodes, or its own detail would lengthen the series. */
static const double blur = 3;

/* In this file a height is 2 pi z / circle. */
struct samples {
    int count; /* of equal intervals of x */
    double height[MOST_SAMPLES + 1];
    double detail[MOST_SAMPLES + 1]; /* the integral of detail_at, from x = 0 */
};

/* How fast the shape changes, per unit of x: by the height, by u, or by its bend. */
static double detail_at(const struct surface *cylinder, double x) {
    const struct jet u = surface_at(cylinder, x);
    const struct jet w = surface_warp_at(cylinder, x);
    const double climb = 1 + w.d[JET_SLOPE];
    const double bend = u.d[JET_BEND] - u.d[JET_SLOPE] * w.d[JET_BEND] / climb;
    return sqrt(climb * climb + u.d[JET_SLOPE] * u.d[JET_SLOPE] + fabs(bend));
}

static void take_samples(const struct surface *cylinder, struct samples *samples) {
    samples->count = SAMPLES_PER_NODE * cylinder->count;
    const double step = 2 * M_PI / samples->count;
    for (int k = 0; k <= samples->count; k++) {
        samples->height[k] = k * step + surface_warp_at(cylinder, k * step).d[JET_VALUE];
        samples->detail[k] =
            k > 0 ? samples->detail[k - 1] + step * detail_at(cylinder, (k - 0.5) * step) : 0;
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

/* The x at a height: Newton's method, falling back on bisection when it leaves the bracket. */
static double place_of(const struct surface *cylinder, double height, double x) {
    double low = height - 2 * M_PI;
    double high = height + 2 * M_PI;
    for (int iteration = 0; iteration < 60; iteration++) {
        const struct jet w = surface_warp_at(cylinder, x);
        const double step = (height - x - w.d[JET_VALUE]) / (1 + w.d[JET_SLOPE]);
        if (!(fabs(step) > 1e-12))
            break;
        if (step > 0)
            low = x;
        else
            high = x;
        x = x + step > low && x + step < high ? x + step : (low + high) / 2;
    }
    return x;
}

void warp_to_shape(struct surface *cylinder) {
    const int count = cylinder->count;
    double values[SURFACE_MAX_MODES];
    share_detail(cylinder, values);
    struct surface warped = *cylinder;
    warped.warp_count = count;
    surface_fit(&warped, values, warped.warp);
    /* A Gaussian blur is an average, so z still rises with x. */
    for (int mode = 1; mode < count; mode++) {
        const int waves = (mode + 1) / 2;
        warped.warp[mode] *= exp(-pow(waves * blur * 2 * M_PI / count, 2) / 2);
    }
    warped.warp[0] -= surface_warp_at(&warped, M_PI).d[JET_VALUE];

    double place = 0;
    for (int node = 0; node < count; node++) {
        const double x = surface_node(&warped, node);
        place = place_of(cylinder, x + surface_warp_at(&warped, x).d[JET_VALUE], place);
        values[node] = surface_at(cylinder, place).d[JET_VALUE];
    }
    surface_fit(&warped, values, warped.modes);
    *cylinder = warped;
}
