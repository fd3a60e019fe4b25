#include "mesh/band.h"

/* Cells within the cut: those that are filled, and those that it may give back. */
enum { INNER_WIDTH = 8 };

/* In a step of the level above, four stencils carry a value outward, and a fifth interpolates it.
 * Before that, one brought it up from this level. */
static int outer_width(const struct tree *tree) {
    return (2 * (4 + 1) + 1) * tree->ghosts;
}

bool band_meets(const struct cut *cut, const struct tree *tree, struct quadrant quadrant) {
    const struct box box = box_refined(tree_box(tree, quadrant), cut->level - quadrant.level);
    const struct box outer = box_grown(box, outer_width(tree));
    const struct box inner = box_grown(box, INNER_WIDTH);
    return cut_span(cut, &tree->grid, cut->level, outer.begin[AXIS_Z], outer.end[AXIS_Z]).most >
               greater(outer.begin[AXIS_R], 0) &&
           cut_span(cut, &tree->grid, cut->level, inner.begin[AXIS_Z], inner.end[AXIS_Z]).least <
               inner.end[AXIS_R];
}

bool band_is_covered(const struct cut *cut, const struct tree *tree) {
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->first[cut->level];
         node++)
        if (node->leaf && band_meets(cut, tree, node->quadrant))
            return false;
    return true;
}

bool band_is_split(const struct cut *cut, const struct tree *tree) {
    for (int node = tree->first[cut->level]; node < tree->first[cut->level + 1]; node++)
        if (!tree->nodes[node].leaf && band_meets(cut, tree, tree->nodes[node].quadrant))
            return true;
    return false;
}
