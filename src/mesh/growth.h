/* Has the team's forest grow a tree, and share it out. */
#ifndef AXIL_MESH_GROWTH_H
#define AXIL_MESH_GROWTH_H

#include "mesh/cut.h"
#include "mesh/tree.h"

/* As tree_plant, with the nodes that `splits` asks for and those that balance them. The levels step
 * one after another, so each is shared out by itself, with its excised cells left out of account.
 * Every rank calls it. Fails, leaving no nodes, if memory runs out on any. */
bool growth_grow(struct tree *tree, const struct team *team, const struct cut *cut,
                 quadrant_test *splits, const void *context);

#endif
