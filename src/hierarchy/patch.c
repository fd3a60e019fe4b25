#include "hierarchy/patch.h"

#include "system/aligned.h"

#include <string.h>

/* Large allocations all start at the same place in a page. A cell's values in the several arrays
 * would then compete for one set of the cache, so each array starts a few cache lines later. */
enum { STAGGER = 5 * BLOCK_PADDING };

bool patch_init(struct patch *patch, const struct grid *grid, struct box box, int ghosts,
                const struct layout *layout, int arrays) {
    *patch = (struct patch){0};
    bool allocated = block_init(&patch->block, grid, box, ghosts);
    for (int k = 0; allocated && k < arrays; k++) {
        const size_t skipped = (size_t)k * STAGGER;
        patch->allocations[k] = aligned_zeros(skipped + layout->size, sizeof(double));
        allocated = patch->allocations[k] != NULL;
        patch->arrays[k] = allocated ? patch->allocations[k] + skipped : NULL;
    }
    if (!allocated)
        patch_release(patch);
    return allocated;
}

void patch_release(struct patch *patch) {
    for (int k = 0; k < PATCH_ARRAYS; k++)
        aligned_free(patch->allocations[k]);
    excision_release(&patch->excision);
    block_release(&patch->block);
    *patch = (struct patch){0};
}

void patch_clear_excised(const struct patch *patch, const struct layout *layout, int fields) {
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++) {
        const size_t bytes = (size_t)patch->block.first_cell[j] * sizeof(double);
        for (int k = 0; bytes > 0 && k < PATCH_ARRAYS && patch->arrays[k]; k++)
            for (int f = 0; f < fields; f++)
                memset(patch->arrays[k] + layout_index(layout, f, 0, j), 0, bytes);
    }
}
