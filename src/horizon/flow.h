/* Moves a surface to the nearest stable horizon by the flow du/dtau = -theta of arXiv:0911.2011.
 *
 * The steps in tau are implicit, and grow as theta falls, so that the last ones are Newton's. The
 * flow leads away from inner and unstable marginal surfaces, and one that starts outside every
 * horizon stops at the outermost. */
#pragma once

#include "horizon/equation.h"

enum flow_result { FLOW_FOUND, FLOW_NOTHING, FLOW_NO_MEMORY };

/* Chooses the number of modes and a cylinder's warp, and keeps a sphere's centre midway between its
 * poles. The equation needs only its slice, and is left factored at the horizon with no shift. A
 * surface that needs more than `rough_modes` on its way, one of 17, 25, 33, 49, 65, ..., is taken
 * to be pinching off, unless that is SURFACE_MAX_MODES. */
enum flow_result flow_to_horizon(struct equation *equation, struct surface *surface,
                                 int rough_modes);
