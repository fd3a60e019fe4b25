/* Spaces a cylinder's nodes to suit its shape.
 *
 * Where a thin neck meets a bulge, the radius changes over a small part of the Kaluza-Klein circle.
 * With evenly spaced nodes the series would need thousands of terms. */
#pragma once

#include "horizon/surface.h"

/* Describes the same cylinder, with as many modes, by a new warp. That vanishes at x = pi, and
 * keeps any symmetry under z -> -z. */
void warp_to_shape(struct surface *cylinder);
