#include "hierarchy/evolution.h"

#include "mesh/interpolation.h"

#include <math.h>
#include <string.h>

/* Only so many levels halve the step. Light then crosses a few of the finest cells in a step of the
 * whole mesh, so that regridding, the horizon finder and observers can all act between steps. */
enum { HALVINGS = 4 };

void evolution_init(struct evolution *evolution, const struct kernel *kernel,
                    const struct ranks *ranks, const struct grid *grid, int order,
                    struct theory theory) {
    *evolution = (struct evolution){.kernel = kernel, .ranks = ranks};
    evolution->model.theory = theory;
    evolution->model.nonzero = BUILTIN_FIELDS;
    evolution->model.program.slot_count = FIXED_SLOTS;
    field_table_init(&evolution->model.fields, &theory);
    struct tree *tree = &evolution->tree;
    *tree = (struct tree){.grid = *grid, .ghosts = order / 2 + 1};
    for (int axis = 0; axis < AXES; axis++)
        tree->shape[axis] = evolution_is_refined(evolution)
                                ? tree_block_size(grid->cells[axis], tree->ghosts)
                                : grid->cells[axis];
    evolution->layout = block_layout(tree->shape, tree->ghosts, evolution->model.fields.count);
}

static int arrays_of(const struct evolution *evolution) {
    return evolution_is_refined(evolution) ? PATCH_ARRAYS : BETWEEN;
}

double evolution_bytes(const struct evolution *evolution, int blocks) {
    return (double)evolution->layout.size * blocks * arrays_of(evolution) * sizeof(double);
}

bool evolution_new_patch(const struct evolution *evolution, int node) {
    const struct tree *tree = &evolution->tree;
    const struct quadrant quadrant = tree->nodes[node].quadrant;
    const struct grid grid = grid_refined(&tree->grid, quadrant.level);
    struct patch *patch = &evolution->patches[node];
    if (!patch_init(patch, &grid, tree_box(tree, quadrant), tree->ghosts, &evolution->layout,
                    arrays_of(evolution)))
        return false;
    region_apply(&evolution->excised, &tree->grid, quadrant.level, &patch->block);
    return true;
}

bool evolution_has_centre(const struct evolution *evolution) {
    const struct tree *tree = &evolution->tree;
    const int level = tree->nodes[tree_leaf_at(tree, (double[AXES]){0, 0})].quadrant.level;
    const struct grid grid = grid_refined(&tree->grid, level);
    const struct interpolation at = interpolation_at(&grid, AXIS_Z, 0, 2 * tree->ghosts);
    return region_span(&evolution->excised, &tree->grid, level, at.first, at.first + at.count)
               .most == 0;
}

void evolution_collect(const struct evolution *evolution, int node, double *values, size_t count) {
    const struct ranks *ranks = evolution->ranks;
    const int owner = evolution->tree.nodes[node].owner;
    if (owner != 0 && ranks->rank == owner)
        ranks->exchange(&(struct message){0, values, count}, 1, NULL, 0);
    else if (owner != 0 && ranks->rank == 0)
        ranks->exchange(NULL, 0, &(struct message){owner, values, count}, 1);
}

void evolution_read_field(const struct evolution *evolution, int node, int field, double *values) {
    const struct patch *patch = &evolution->patches[node];
    const size_t nr = (size_t)evolution->tree.shape[AXIS_R];
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++) {
        double *row = values + (size_t)j * nr;
        memcpy(row, patch->arrays[PRESENT] + layout_index(&evolution->layout, field, 0, j),
               nr * sizeof *row);
        memset(row, 0, (size_t)patch->block.first_cell[j] * sizeof *row);
    }
    evolution_collect(evolution, node, values, nr * (size_t)evolution->tree.shape[AXIS_Z]);
}

void evolution_write_field(struct evolution *evolution, int node, int field, const double *values) {
    const struct patch *patch = &evolution->patches[node];
    const size_t nr = (size_t)evolution->tree.shape[AXIS_R];
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++, values += nr)
        memcpy(patch->arrays[PRESENT] + layout_index(&evolution->layout, field, 0, j), values,
               nr * sizeof *values);
}

int evolution_substeps(const struct evolution *evolution, int level) {
    return 1 << greater(0, level - greater(0, evolution->tree.depth - HALVINGS));
}

void evolution_add_validity(const struct evolution *evolution, int node, struct validity leaf,
                            struct validity *whole) {
    const double rate = fmax(leaf.light_rate, evolution->patches[node].block.fastest_damping);
    const int level = evolution->tree.nodes[node].quadrant.level;
    whole->light_rate = fmax(whole->light_rate, rate / evolution_substeps(evolution, level));
    whole->valid = whole->valid && leaf.valid;
}
