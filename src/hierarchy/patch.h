/* A block with its fields, on the rank that owns it. On the other ranks it is all zero. */
#pragma once

#include "excision/fill.h"

enum { RK_STAGES = 4 };

/* A step only reads the present state, so a failed one leaves it whole. The stages of RK4 use
 * NEXT and the two after it. A block that takes several substeps starts the later ones from
 * BETWEEN, which a uniform grid lacks. */
enum patch_array { PRESENT, NEXT, BETWEEN = RK_STAGES, PATCH_ARRAYS };

struct patch {
    struct block block;
    double *arrays[PATCH_ARRAYS];
    double *allocations[PATCH_ARRAYS]; /* that hold them, in any order */
    struct excision excision;
    long long planned_for; /* the edition of the excised region that `excision` serves */
};

/* Flat space, in so many arrays. Fails, leaving nothing to release, if memory runs out. */
bool patch_init(struct patch *patch, const struct grid *grid, struct box box, int ghosts,
                const struct layout *layout, int arrays);
void patch_release(struct patch *patch);

/* Sets the excised cells to flat space, in every array. */
void patch_clear_excised(const struct patch *patch, const struct layout *layout, int fields);

static inline bool patch_is_here(const struct patch *patch) {
    return patch->arrays[PRESENT] != NULL;
}

static inline struct box patch_cells(const struct patch *patch) {
    return (struct box){{0, 0}, {patch->block.cells[AXIS_R], patch->block.cells[AXIS_Z]}};
}

static inline void patch_swap(struct patch *patch, enum patch_array a, enum patch_array b) {
    double *held = patch->arrays[a];
    patch->arrays[a] = patch->arrays[b];
    patch->arrays[b] = held;
}
