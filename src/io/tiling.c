#include "io/tiling.h"

#include "io/writer.h"

static bool fill_corners(void *context, size_t block, void *items) {
    const struct tiling *tiling = context;
    const size_t across = tiling->edges[0], up = tiling->edges[1];
    double *next = items;
    for (size_t j = 0; j < up; j++)
        for (size_t i = 0; i < across; i++) {
            *next++ = tiling->positions[0][block * across + i];
            *next++ = tiling->positions[1][block * up + j];
        }
    return true;
}

static bool fill_quadrilaterals(void *context, size_t block, void *items) {
    const struct tiling *tiling = context;
    const size_t across = tiling->edges[0], up = tiling->edges[1];
    const size_t offsets[] = {0, 1, across + 1, across};
    int32_t *next = items;
    for (size_t j = 0; j + 1 < up; j++)
        for (size_t i = 0; i + 1 < across; i++)
            for (int corner = 0; corner < 4; corner++)
                *next++ = (int32_t)((block * up + j) * across + i + offsets[corner]);
    return true;
}

bool store_add_corners(struct store *store, const char *path, struct tiling tiling) {
    const struct value stack = {.type = VALUE_FLOAT,
                                .rank = 3,
                                .shape = {tiling.blocks, tiling.edges[0] * tiling.edges[1], 2}};
    return store_add_stack(store, path, &stack, fill_corners, &tiling);
}

bool store_add_quadrilaterals(struct store *store, const char *path, struct tiling tiling) {
    if ((double)tiling.blocks * (double)tiling.edges[0] * (double)tiling.edges[1] > INT32_MAX)
        return store_refuse(store, "the mesh has more corners than 32 bits can count");
    const size_t cells = (tiling.edges[0] - 1) * (tiling.edges[1] - 1);
    const struct value stack = {.type = VALUE_INDEX, .rank = 3, .shape = {tiling.blocks, cells, 4}};
    return store_add_stack(store, path, &stack, fill_quadrilaterals, &tiling);
}
