/* What a run's health is judged from: the largest values outside the horizons, in the near zone. */
#pragma once

#include "hierarchy/evolution.h"

struct peak {
    double value;
    double at[AXES];
};

/* Fills a peak for each expression, and then one for the roughness of the scalar's momentum. That
 * is the highest difference that the stencils can take, over the cell's width: the dissipation and
 * the truncation error are both of its size.
 *
 * The near zone ends where the base grid's cells have grown to the widths `far`. No wave is
 * resolved on its way to infinity, so values count by half there, and soon after not at all. NaN
 * does not count. */
struct outcome health_peaks(const struct evolution *evolution, struct expressions expressions,
                            struct curves horizons, const double far[AXES], struct peak *peaks);
