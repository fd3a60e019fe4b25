/* Fills the ghost cells of a refined mesh, whose links must be there, and keeps parents in step
 * with their children. In a parallel region, every thread must call these; they leave together. */
#pragma once

#include "hierarchy/links.h"

/* After a stage. The coarse-fine ghost zones become a sum over their stage states, with the given
 * weights. */
void ghosts_fill_stage(const struct evolution *evolution, int level, int array,
                       const double weights[STAGE_STATES]);

/* Sets the first moment of a level's coarse-fine ghost zones from an array of the level above, and
 * puts it in place in an array of its own. */
void ghosts_start_coarse_fine(const struct evolution *evolution, int level, int from, int to);

/* Replaces the cells of the level above a level with their children's, and mends its ghosts. */
void ghosts_update_parents(const struct evolution *evolution, int level, int array);

/* All the ghost cells of the present state, from its cells alone. It starts its own threads. */
void ghosts_fill_all(const struct evolution *evolution);
