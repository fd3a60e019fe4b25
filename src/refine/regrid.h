/* Changes the blocks of a mesh, and its excised region. The result depends on the state and the
 * criteria alone. Where these fail, they say why, and the mesh is whole. */
#pragma once

#include "refine/criteria.h"
#include "sample/failure.h"

/* Gives the mesh the blocks of a tree that need only be sorted, or, for NULL, those of level 0.
 * They hold flat space. Fails with FAILURE_NO_TREE unless that tree is whole and balanced. */
bool regrid_to(struct evolution *evolution, const struct tree *blocks, struct failure *failure);

/* Follows the criteria: by one level where the fields ask for it, and all the way for the demands
 * and the excised region. The excision boundary moves to the finest level that any part of it
 * needs. */
bool regrid(struct evolution *evolution, enum look look, struct failure *failure);

/* Moves the excised region as region_follow does, and gives it the blocks that it needs. */
bool regrid_excise(struct evolution *evolution, struct curves must, struct curves may,
                   struct failure *failure);

/* Shares the same blocks out anew, if the excised region has changed how much work they are. */
bool regrid_share(struct evolution *evolution, struct failure *failure);
