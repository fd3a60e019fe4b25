#include "refine/growth.h"

#include <stdlib.h>

/* Of a block that takes steps, over one that only holds its children's values. */
enum { FULL_WEIGHT = 16 };

static int weight_of(const struct tree *tree, const struct excised_region *region, int node) {
    const struct quadrant quadrant = tree->nodes[node].quadrant;
    const struct box box = tree_box(tree, quadrant);
    const struct region_span span =
        region_span(region, &tree->grid, quadrant.level, box.begin[AXIS_Z], box.end[AXIS_Z]);
    const bool idle = !tree->nodes[node].active || span.least >= box.end[AXIS_R];
    return idle ? 1 : FULL_WEIGHT;
}

/* The node of a level that has a leaf in its lower corner, if there is one. */
static int node_led_by(const struct tree *tree, struct quadrant leaf, int level) {
    const int depth = leaf.level - level;
    if (depth < 0 || depth > TREE_MAX_LEVEL ||
        (leaf.at[AXIS_R] | leaf.at[AXIS_Z]) % (1 << depth) != 0)
        return NO_NODE;
    return tree_find(
        tree, (struct quadrant){level, {leaf.at[AXIS_R] >> depth, leaf.at[AXIS_Z] >> depth}});
}

static bool share_levels(struct tree *tree, const struct ranks *ranks,
                         const struct excised_region *region, struct forest *forest) {
    int count;
    const struct quadrant *leaves = ranks->leaves(forest, &count);
    int *weights = calloc(2 * (size_t)count, sizeof *weights);
    const bool allocated = ranks_agree(ranks, weights != NULL);
    for (int level = 0; allocated && level <= tree->depth; level++) {
        int *owners = weights + count;
        for (int k = 0; k < count; k++) {
            const int node = node_led_by(tree, leaves[k], level);
            weights[k] = node == NO_NODE ? 0 : weight_of(tree, region, node);
        }
        ranks->share(forest, weights, owners);
        leaves = ranks->leaves(forest, &count);
        for (int k = 0; k < count; k++)
            if (weights[k] > 0)
                tree->nodes[node_led_by(tree, leaves[k], level)].owner = owners[k];
    }
    free(weights);
    return allocated;
}

bool growth_grow(struct tree *tree, const struct ranks *ranks, const struct excised_region *region,
                 quadrant_test *splits, const void *context) {
    tree->nodes = NULL;
    struct forest *forest = ranks->grow(tree_roots(tree), splits, context);
    if (!forest)
        return false;
    int count;
    const struct quadrant *leaves = ranks->leaves(forest, &count);
    const bool grown = ranks_agree(ranks, tree_plant(tree, leaves, count)) &&
                       (ranks->size == 1 || share_levels(tree, ranks, region, forest));
    ranks->release(forest);
    if (!grown)
        tree_release(tree);
    return grown;
}
