/* Moves the fields from the blocks of one tree to those of another. */
#pragma once

#include "hierarchy/evolution.h"

/* Takes over a tree. With `interpolate`, a block that is new gets its parent's values, and the tree
 * must have no grandchild of a leaf; without, all hold flat space. Call evolution_refresh
 * afterwards. Fails, changing nothing and releasing the tree, if memory runs out. */
bool migrate(struct evolution *evolution, struct tree tree, bool interpolate);
