/* The band of blocks along the edge of the cut. They are kept as leaves of the cut's level, so that
 * no other level need know of the cut: what a coarser step makes of excised cells cannot reach a
 * leaf before the children's values replace it. */
#ifndef AXIL_MESH_BAND_H
#define AXIL_MESH_BAND_H

#include "mesh/cut.h"
#include "mesh/tree.h"

/* Whether a quadrant, of the cut's level or a coarser one, holds some of the band. */
bool band_meets(const struct cut *cut, const struct tree *tree, struct quadrant quadrant);

/* Whether the tree has all the band's blocks, and whether it splits any of them. */
bool band_is_covered(const struct cut *cut, const struct tree *tree);
bool band_is_split(const struct cut *cut, const struct tree *tree);

#endif
