/* How well each piece resolves the source and the solution, and where to add nodes. */
#pragma once

#include "initial/expansion.h"
#include "initial/source.h"

/* Beyond these, a solve takes more than a few seconds. */
static const int resolution_most_nodes[DIRECTIONS] = {1536, 288};

/* Only a slow fall-off makes the pieces reach this far out. */
static const double far_nearness = 1e-8;

/* Relative errors, piece by piece. */
struct resolution {
    double errors[DIRECTIONS][MOST_PIECES];
};

/* The errors in the source's integral. A kink harms that, and so the field everywhere, far more
 * than it shows in the series of the solution nearby. */
struct resolution resolution_of_source(const struct source_samples *samples,
                                       const struct partition along[DIRECTIONS]);

/* Adds the errors of a series, relative to its largest u. */
void resolution_add_series(struct resolution *resolution, const struct expansion *series);

double resolution_total(const struct resolution *resolution);

struct piece_index {
    int direction, index;
};

struct piece_index resolution_worst(const struct resolution *resolution);

/* Adds nodes, worst first, to the pieces whose errors exceed both `tolerance` and `share` of the
 * worst. Returns false, with nothing changed, if the worst is good enough or can have no more. */
bool resolution_refine(struct resolution resolution, double tolerance, double share,
                       struct partition along[DIRECTIONS]);
