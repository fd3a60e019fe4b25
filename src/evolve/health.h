/* What a run's health is judged from: the largest values outside the horizons, in the near zone. */
#ifndef AXIL_EVOLVE_HEALTH_H
#define AXIL_EVOLVE_HEALTH_H

#include "evolve/evolution.h"

struct peak {
    double value;
    double at[AXES];
};

/* These follow the peaks of the expressions. Each is the highest difference that the stencils can
 * take, over the cell's width: the dissipation and the truncation error are both of its size. */
enum { ROUGH_SCALAR, ROUGH_SCALAR_MOMENTUM, ROUGH_METRIC, ROUGH_METRIC_MOMENTUM, ROUGHNESSES };

/* Fills expressions.count + ROUGHNESSES peaks. The near zone ends where the base grid's cells have
 * grown to the widths `far`: no wave is resolved on its way to infinity, so values count by half
 * there, and soon after not at all. NaN does not count. */
struct outcome health_peaks(const struct evolution *evolution, struct expressions expressions,
                            struct curves horizons, const double far[AXES], struct peak *peaks);

#endif
