/* Samples a few expressions at many points that are not known in advance.
 *
 * The expressions are evaluated on the cells, a tile at a time as the points come near, and
 * interpolated two orders above the scheme. So each must have a parity. */
#pragma once

#include "sample/tile.h"

struct probe {
    const struct evolution *evolution; /* which must not change while the probe is in use */
    struct sampler sampler;
    bool compiled;
    const int (*parities)[AXES];
    struct tile *tiles;
    int count, last;
    struct outcome outcome; /* the first failure, after which every value is NaN */
};

/* Release it whether or not its outcome is a failure. */
struct probe probe_new(const struct evolution *evolution, struct expressions expressions,
                       const int (*parities)[AXES]);
void probe_release(struct probe *probe);

/* Expression k goes to values[k]. The position must be finite. Beside cells that are NaN the
 * order falls as far as it must, and among them the values are NaN. */
void probe_at(struct probe *probe, const double position[AXES], double *values);

/* These two take the values that probe_at gave as `best`. The first interpolates at the next lower
 * order, and the second differentiates the interpolant along an axis. */
void probe_roughly_at(struct probe *probe, const double position[AXES], const double *best,
                      double *values);
void probe_slopes_at(struct probe *probe, const double position[AXES], const double *best, int axis,
                     double *slopes);
