#include "evolve/patch.h"

#include <stdlib.h>
#include <string.h>

bool patch_init(struct patch *patch, const struct grid *grid, struct box box, int ghosts,
                const struct layout *layout, int arrays) {
    *patch = (struct patch){0};
    bool allocated = block_init(&patch->block, grid, box, ghosts);
    for (int k = 0; allocated && k < arrays; k++) {
        patch->arrays[k] = block_allocate(layout->size);
        allocated = patch->arrays[k] != NULL;
    }
    if (!allocated)
        patch_release(patch);
    return allocated;
}

void patch_release(struct patch *patch) {
    for (int k = 0; k < PATCH_ARRAYS; k++)
        free(patch->arrays[k]);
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
