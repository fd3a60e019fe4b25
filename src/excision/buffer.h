/* The buffer of blocks along the excision boundary. They are kept as leaves of the excision level,
 * so that no other level need know of the excised region: what a coarser step makes of excised
 * cells cannot reach a leaf before the children's values replace it. */
#pragma once

#include "excision/region.h"
#include "mesh/tree.h"

/* Whether a quadrant, of the excision level or a coarser one, holds some of the buffer. */
bool buffer_meets(const struct excised_region *region, const struct tree *tree,
                  struct quadrant quadrant);

/* Whether the tree has all the buffer's blocks, and whether it splits any of them. */
bool buffer_is_covered(const struct excised_region *region, const struct tree *tree);
bool buffer_is_split(const struct excised_region *region, const struct tree *tree);
