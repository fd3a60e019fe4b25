#include "mesh/growth.h"

#include <stdlib.h>

/* Of a block that takes steps, over one that only holds its children's values. */
enum { FULL_WEIGHT = 16 };

static int weight_of(const struct tree *tree, const struct cut *cut, int node) {
    const struct quadrant quadrant = tree->nodes[node].quadrant;
    const struct box box = tree_box(tree, quadrant);
    const struct cut_span span =
        cut_span(cut, &tree->grid, quadrant.level, box.begin[AXIS_Z], box.end[AXIS_Z]);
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

static bool share_levels(struct tree *tree, const struct team *team, const struct cut *cut,
                         struct forest *forest) {
    int count;
    const struct quadrant *leaves = team->leaves(forest, &count);
    int *weights = calloc(2 * (size_t)count, sizeof *weights);
    const bool allocated = team_agrees(team, weights != NULL);
    for (int level = 0; allocated && level <= tree->depth; level++) {
        int *owners = weights + count;
        for (int k = 0; k < count; k++) {
            const int node = node_led_by(tree, leaves[k], level);
            weights[k] = node == NO_NODE ? 0 : weight_of(tree, cut, node);
        }
        team->share(forest, weights, owners);
        leaves = team->leaves(forest, &count);
        for (int k = 0; k < count; k++)
            if (weights[k] > 0)
                tree->nodes[node_led_by(tree, leaves[k], level)].owner = owners[k];
    }
    free(weights);
    return allocated;
}

bool growth_grow(struct tree *tree, const struct team *team, const struct cut *cut,
                 quadrant_test *splits, const void *context) {
    tree->nodes = NULL;
    struct forest *forest = team->grow(tree_roots(tree), splits, context);
    if (!forest)
        return false;
    int count;
    const struct quadrant *leaves = team->leaves(forest, &count);
    const bool grown = team_agrees(team, tree_plant(tree, leaves, count)) &&
                       (team->size == 1 || share_levels(tree, team, cut, forest));
    team->release(forest);
    if (!grown)
        tree_release(tree);
    return grown;
}
