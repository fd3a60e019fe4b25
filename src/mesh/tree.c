#include "mesh/tree.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Smaller blocks spend their time on ghost cells, and larger ones refine more than is asked. */
enum { BEST_SIZE = 32, MOST_CELLS = 1 << 30 };

int tree_block_size(int cells, int ghosts) {
    int best = cells;
    for (int size = 8 * ghosts; size < cells; size++)
        if (cells % size == 0 && abs(size - BEST_SIZE) < abs(best - BEST_SIZE))
            best = size;
    return best;
}

int tree_deepest(const struct grid *grid) {
    const int *cells = grid->cells;
    const int most = cells[AXIS_R] > cells[AXIS_Z] ? cells[AXIS_R] : cells[AXIS_Z];
    int level = TREE_MAX_LEVEL;
    while (most > MOST_CELLS >> level)
        level--;
    return level;
}

struct roots tree_roots(const struct tree *tree) {
    const int *cells = tree->grid.cells;
    return (struct roots){
        {cells[AXIS_R] / tree->shape[AXIS_R], cells[AXIS_Z] / tree->shape[AXIS_Z]},
        grid_upper_end(&tree->grid, AXIS_Z) == END_PERIODIC};
}

static int compare_nodes(const void *first, const void *second) {
    const struct quadrant *a = &((const struct node *)first)->quadrant;
    const struct quadrant *b = &((const struct node *)second)->quadrant;
    return a->level != b->level             ? a->level - b->level
           : a->at[AXIS_Z] != b->at[AXIS_Z] ? a->at[AXIS_Z] - b->at[AXIS_Z]
                                            : a->at[AXIS_R] - b->at[AXIS_R];
}

void tree_sort(struct tree *tree) {
    qsort(tree->nodes, (size_t)tree->count, sizeof *tree->nodes, compare_nodes);
    tree->depth = tree->nodes[tree->count - 1].quadrant.level;
    for (int level = 0, node = 0; level <= TREE_MAX_LEVEL + 1; level++) {
        while (node < tree->count && tree->nodes[node].quadrant.level < level)
            node++;
        tree->first[level] = node;
    }
}

/* What a step does to a cell depends on four stencils' reach around it. A block whose neighbours
 * are all split lies at least half a block from any leaf of its level. */
static bool is_active(const struct tree *tree, int node) {
    bool active = lesser(tree->shape[AXIS_R], tree->shape[AXIS_Z]) / 2 < 4 * tree->ghosts;
    for (int which = 0; !active && which < NEIGHBOURHOOD; which++) {
        const int beside = tree_find(tree, quadrant_beside(tree->nodes[node].quadrant, which));
        active = beside != NO_NODE && tree->nodes[beside].leaf;
    }
    return active;
}

bool tree_plant(struct tree *tree, const struct quadrant *leaves, int count) {
    tree->count = 0;
    tree->nodes = malloc(((size_t)count + (size_t)count / 3) * sizeof *tree->nodes);
    if (!tree->nodes)
        return false;
    /* A parent is added by its first child. */
    for (int k = 0; k < count; k++) {
        struct quadrant q = leaves[k];
        tree->nodes[tree->count++] = (struct node){.quadrant = q, .leaf = true};
        while (q.level > 0 && q.at[AXIS_R] % 2 == 0 && q.at[AXIS_Z] % 2 == 0) {
            q = quadrant_parent(q);
            tree->nodes[tree->count++] = (struct node){.quadrant = q};
        }
    }
    tree_sort(tree);
    for (int node = 0; node < tree->count; node++)
        tree->nodes[node].active = is_active(tree, node);
    return true;
}

void tree_release(struct tree *tree) {
    free(tree->nodes);
    tree->nodes = NULL;
    tree->count = 0;
}

bool tree_equals(const struct tree *a, const struct tree *b) {
    bool same = a->count == b->count;
    for (int node = 0; same && node < a->count; node++)
        same = compare_nodes(&a->nodes[node], &b->nodes[node]) == 0;
    return same;
}

bool tree_covers(const struct tree *tree, struct quadrant quadrant) {
    const struct roots roots = tree_roots(tree);
    for (int axis = 0; axis < (roots.periodic ? AXIS_Z : AXES); axis++)
        if (quadrant.at[axis] < 0 || quadrant.at[axis] >= roots.count[axis] << quadrant.level)
            return false;
    return true;
}

int tree_find(const struct tree *tree, struct quadrant quadrant) {
    if (quadrant.level < 0 || quadrant.level > tree->depth)
        return NO_NODE;
    const struct roots roots = tree_roots(tree);
    if (roots.periodic)
        quadrant.at[AXIS_Z] = wrapped(quadrant.at[AXIS_Z], roots.count[AXIS_Z] << quadrant.level);
    const int *first = tree->first + quadrant.level;
    const struct node *found = bsearch(&(struct node){.quadrant = quadrant}, tree->nodes + first[0],
                                       (size_t)(first[1] - first[0]), sizeof *found, compare_nodes);
    return found ? (int)(found - tree->nodes) : NO_NODE;
}

struct box tree_box(const struct tree *tree, struct quadrant quadrant) {
    struct box box;
    for (int axis = 0; axis < AXES; axis++) {
        box.begin[axis] = quadrant.at[axis] * tree->shape[axis];
        box.end[axis] = box.begin[axis] + tree->shape[axis];
    }
    return box;
}

struct box tree_quadrants_under(const struct tree *tree, struct box cells) {
    for (int axis = 0; axis < AXES; axis++) {
        cells.begin[axis] = floor_divide(cells.begin[axis], tree->shape[axis]);
        cells.end[axis] = floor_divide(cells.end[axis] - 1, tree->shape[axis]) + 1;
    }
    return cells;
}

double tree_coordinate(const struct tree *tree, int axis, double position) {
    bool mirrored;
    const double cells = grid_place(&tree->grid, axis, position, &mirrored) + 0.5;
    const double end = tree_roots(tree).count[axis];
    return fmin(fmax(cells / tree->shape[axis], 0), end * (1 - DBL_EPSILON));
}

int tree_leaf_at(const struct tree *tree, const double position[AXES]) {
    if (tree->count == 1)
        return 0;
    const double r = tree_coordinate(tree, AXIS_R, position[AXIS_R]);
    const double z = tree_coordinate(tree, AXIS_Z, position[AXIS_Z]);
    for (int level = 0;; level++) {
        const int node = tree_find(
            tree, (struct quadrant){level, {(int)(r * (1 << level)), (int)(z * (1 << level))}});
        if (tree->nodes[node].leaf)
            return node;
    }
}

double tree_spacing(const struct tree *tree, const double position[AXES], int axis) {
    bool mirrored;
    const double place = grid_place(&tree->grid, axis, position[axis], &mirrored);
    return ldexp(grid_spacing(&tree->grid, axis, place),
                 -tree->nodes[tree_leaf_at(tree, position)].quadrant.level);
}
