/* Has p4est's forest grow a tree, and share it out. */
#pragma once

#include "excision/region.h"
#include "mesh/tree.h"

/* As tree_plant, with the nodes that `splits` asks for and those that balance them. The levels step
 * one after another, so each is shared out by itself, with its excised cells left out of account.
 * Every rank calls it. Fails, leaving no nodes, if memory runs out on any. */
bool growth_grow(struct tree *tree, const struct ranks *ranks, const struct excised_region *region,
                 quadrant_test *splits, const void *context);
