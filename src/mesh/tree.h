/* Which blocks a mesh has, and the rank that owns each. Every rank knows all of it.
 *
 * The blocks are of one shape. Those of level 0 tile the grid, and a block that is split has four
 * children with cells half as wide. A uniform grid is a tree of one block. */
#pragma once

#include "mesh/block.h"
#include "mesh/ranks.h"

enum { TREE_MAX_LEVEL = 24, NO_NODE = -1 };

struct node {
    struct quadrant quadrant;
    bool leaf;
    bool active; /* it takes steps: it is a leaf, or a leaf's stencils lead into it */
    int owner;
};

struct tree {
    struct grid grid; /* of level 0 */
    int shape[AXES];  /* of a block, in cells */
    int ghosts;
    int count, depth;
    struct node *nodes;            /* by level, then z, then r */
    int first[TREE_MAX_LEVEL + 2]; /* the first node of each level, and the end */
};

/* The divisor of a number of cells that makes the best blocks. */
int tree_block_size(int cells, int ghosts);

/* The finest level whose cells an int can count. */
int tree_deepest(const struct grid *grid);

struct roots tree_roots(const struct tree *tree);

/* Gives a tree that has its grid, shape and ghosts the nodes above some leaves, all owned by
 * rank 0. It forgets any others. Fails if memory runs out. */
bool tree_plant(struct tree *tree, const struct quadrant *leaves, int count);

/* Puts the nodes in order, so that tree_find works. */
void tree_sort(struct tree *tree);

void tree_release(struct tree *tree);

/* Whether two trees have the same quadrants. */
bool tree_equals(const struct tree *a, const struct tree *b);

/* Whether a quadrant is in the domain. Beyond the periodic boundary it is. */
bool tree_covers(const struct tree *tree, struct quadrant quadrant);

/* The node of a quadrant or of its image across the periodic boundary, or NO_NODE. */
int tree_find(const struct tree *tree, struct quadrant quadrant);

/* The cells of a quadrant, in the grid of its level. */
struct box tree_box(const struct tree *tree, struct quadrant quadrant);

/* The quadrants of a level that hold some cells of it. */
struct box tree_quadrants_under(const struct tree *tree, struct box cells);

/* Where a position lies along an axis, in widths of a block of level 0 from the lower end. */
double tree_coordinate(const struct tree *tree, int axis, double position);

static inline bool quadrant_holds(struct quadrant quadrant, int axis, double coordinate) {
    return (int)(coordinate * (1 << quadrant.level)) == quadrant.at[axis];
}

int tree_leaf_at(const struct tree *tree, const double position[AXES]);

/* The size of the cells of that leaf there. */
double tree_spacing(const struct tree *tree, const double position[AXES], int axis);

static inline struct quadrant quadrant_parent(struct quadrant q) {
    return (struct quadrant){q.level - 1, {floor_divide(q.at[0], 2), floor_divide(q.at[1], 2)}};
}

enum { NEIGHBOURHOOD = 9, ITSELF = 4 };

/* One of the three by three quadrants around a quadrant, row by row. */
static inline struct quadrant quadrant_beside(struct quadrant q, int which) {
    return (struct quadrant){q.level, {q.at[0] + which % 3 - 1, q.at[1] + which / 3 - 1}};
}
