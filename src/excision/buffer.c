#include "excision/buffer.h"

/* Cells within the excised region: those that are filled, and those that it may give back. */
enum { INNER_WIDTH = 8 };

/* In a step of the level above, four stencils carry a value outward, and a fifth interpolates it.
 * Before that, one brought it up from this level. */
static int outer_width(const struct tree *tree) {
    return (2 * (4 + 1) + 1) * tree->ghosts;
}

bool buffer_meets(const struct excised_region *region, const struct tree *tree,
                  struct quadrant quadrant) {
    const struct box box = box_refined(tree_box(tree, quadrant), region->level - quadrant.level);
    const struct box outer = box_grown(box, outer_width(tree));
    const struct box inner = box_grown(box, INNER_WIDTH);
    return region_span(region, &tree->grid, region->level, outer.begin[AXIS_Z], outer.end[AXIS_Z])
                   .most > greater(outer.begin[AXIS_R], 0) &&
           region_span(region, &tree->grid, region->level, inner.begin[AXIS_Z], inner.end[AXIS_Z])
                   .least < inner.end[AXIS_R];
}

bool buffer_is_covered(const struct excised_region *region, const struct tree *tree) {
    for (const struct node *node = tree->nodes; node < tree->nodes + tree->first[region->level];
         node++)
        if (node->leaf && buffer_meets(region, tree, node->quadrant))
            return false;
    return true;
}

bool buffer_is_split(const struct excised_region *region, const struct tree *tree) {
    for (int node = tree->first[region->level]; node < tree->first[region->level + 1]; node++)
        if (!tree->nodes[node].leaf && buffer_meets(region, tree, tree->nodes[node].quadrant))
            return true;
    return false;
}
