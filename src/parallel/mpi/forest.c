/* Every rank needs every leaf, and one balances thousands in less time than a few rounds of
 * messages take. So each grows the whole forest by itself, and only the partition is collective. */
#include "parallel/mpi/forest.h"

#include <p4est_extended.h>
#include <p4est_io.h>
#include <stdlib.h>

struct forest {
    p4est_connectivity_t *brick;
    p4est_t *trees;
    quadrant_test *splits;
    const void *context;
    struct quadrant leaves[];
};

void forest_start(void) {
    sc_init(MPI_COMM_NULL, false, false, NULL, SC_LP_SILENT);
    p4est_init(NULL, SC_LP_SILENT);
}

/* A brick's vertices lie at whole numbers, with x for r and y for z. */
static struct quadrant locate(const p4est_connectivity_t *brick, p4est_topidx_t tree,
                              const p4est_quadrant_t *quadrant) {
    const double *root = &brick->vertices[3 * brick->tree_to_vertex[P4EST_CHILDREN * tree]];
    const int level = (unsigned char)quadrant->level, below = P4EST_MAXLEVEL - level;
    return (struct quadrant){level,
                             {((int)root[AXIS_R] << level) + (quadrant->x >> below),
                              ((int)root[AXIS_Z] << level) + (quadrant->y >> below)}};
}

static int is_split(p4est_t *trees, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
    const struct forest *forest = trees->user_pointer;
    return forest->splits(forest->context, locate(forest->brick, tree, quadrant));
}

static void destroy_trees(struct forest *forest) {
    p4est_destroy(forest->trees);
    p4est_connectivity_destroy(forest->brick);
}

struct forest *forest_grow(struct roots roots, quadrant_test *splits, const void *context) {
    struct forest grown = {.splits = splits, .context = context};
    grown.brick =
        p4est_connectivity_new_brick(roots.count[AXIS_R], roots.count[AXIS_Z], 0, roots.periodic);
    grown.trees = p4est_new(MPI_COMM_SELF, grown.brick, 0, NULL, &grown);
    p4est_refine(grown.trees, true, is_split, NULL);
    p4est_balance(grown.trees, P4EST_CONNECT_FULL, NULL);
    grown.trees->user_pointer = NULL;

    const size_t count = (size_t)grown.trees->local_num_quadrants;
    struct forest *forest = malloc(sizeof *forest + count * sizeof *forest->leaves);
    if (!forest) {
        destroy_trees(&grown);
        return NULL;
    }
    *forest = grown;
    struct quadrant *leaf = forest->leaves;
    for (p4est_topidx_t tree = 0; tree < forest->brick->num_trees; tree++) {
        sc_array_t *quadrants = &p4est_tree_array_index(forest->trees->trees, tree)->quadrants;
        for (size_t i = 0; i < quadrants->elem_count; i++)
            *leaf++ = locate(forest->brick, tree, p4est_quadrant_array_index(quadrants, i));
    }
    return forest;
}

const struct quadrant *forest_leaves(const struct forest *forest, int *count) {
    *count = forest->trees->local_num_quadrants;
    return forest->leaves;
}

/* A copy of the forest that belongs to all the ranks, with every leaf on the first. */
static p4est_t *spread(struct forest *forest, MPI_Comm communicator, int rank, int size) {
    p4est_gloidx_t *starts = P4EST_ALLOC(p4est_gloidx_t, (size_t)size + 1);
    for (int i = 0; i <= size; i++)
        starts[i] = i == 0 ? 0 : forest->trees->global_num_quadrants;
    const p4est_topidx_t tree_count = forest->brick->num_trees;
    p4est_gloidx_t *before = P4EST_ALLOC(p4est_gloidx_t, (size_t)tree_count + 1);
    for (p4est_topidx_t tree = 0; tree < tree_count; tree++)
        before[tree] = p4est_tree_array_index(forest->trees->trees, tree)->quadrants_offset;
    before[tree_count] = forest->trees->global_num_quadrants;
    sc_array_t *quadrants = rank == 0 ? p4est_deflate_quadrants(forest->trees, NULL)
                                      : sc_array_new(sizeof(p4est_qcoord_t));
    p4est_t *copy =
        p4est_inflate(communicator, forest->brick, starts, before, quadrants, NULL, NULL);
    sc_array_destroy(quadrants);
    P4EST_FREE(before);
    P4EST_FREE(starts);
    return copy;
}

static int weigh(p4est_t *trees, p4est_topidx_t index, p4est_quadrant_t *quadrant) {
    const int *weights = trees->user_pointer;
    p4est_tree_t *tree = p4est_tree_array_index(trees->trees, index);
    const p4est_quadrant_t *first = p4est_quadrant_array_index(&tree->quadrants, 0);
    return weights[tree->quadrants_offset + (quadrant - first)];
}

void forest_share(struct forest *forest, MPI_Comm communicator, const int *weights, int *owners) {
    int rank, size;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &size);
    p4est_t *shared = spread(forest, communicator, rank, size);
    shared->user_pointer = (void *)weights;
    p4est_partition(shared, false, weigh);
    const p4est_gloidx_t *starts = shared->global_first_quadrant;
    for (int owner = 0; owner < size; owner++)
        for (p4est_gloidx_t leaf = starts[owner]; leaf < starts[owner + 1]; leaf++)
            owners[leaf] = owner;
    p4est_destroy(shared);
}

void forest_release(struct forest *forest) {
    if (!forest)
        return;
    destroy_trees(forest);
    free(forest);
}
