#include "sample/tile.h"

#include "hierarchy/links.h"
#include "mesh/boundary.h"

#include <math.h>
#include <stdlib.h>

/* A block's ghost cells lie either all within the domain or all beyond an end of it. */
static struct box reaching_near_ends(const struct grid *grid, struct box box, int ghosts) {
    const struct box clipped = grid_clip(grid, box_grown(box, ghosts));
    for (int axis = 0; axis < AXES; axis++) {
        if (clipped.begin[axis] > box.begin[axis] - ghosts)
            box.begin[axis] = clipped.begin[axis];
        if (clipped.end[axis] < box.end[axis] + ghosts)
            box.end[axis] = clipped.end[axis];
    }
    return box;
}

/* Gathers the fields into a block of the tile's own, on which the kernel can differentiate. */
static bool evaluate_across_blocks(struct tile *tile, const struct evolution *evolution,
                                   const struct sampler *sampler, int rank) {
    const struct tree *tree = &evolution->tree;
    const struct field_table *fields = &evolution->model.fields;
    const struct grid grid = grid_refined(&tree->grid, tile->level);
    const struct box box = reaching_near_ends(&grid, tile->box, tree->ghosts);
    const int shape[AXES] = {box_size(box, AXIS_R), box_size(box, AXIS_Z)};
    const struct layout layout = block_layout(shape, tree->ghosts, fields->count);
    const bool here = rank == evolution->ranks->rank;

    struct patch window = {0};
    struct place corner = {rank, window.arrays, layout};
    corner.layout.first = layout_index(&layout, 0, -tree->ghosts, -tree->ghosts);
    struct exchange exchange = {.ranks = evolution->ranks};
    links_gather(evolution, &exchange, tile->level, box_grown(box, tree->ghosts), corner);
    bool done = ranks_agree(
        evolution->ranks, tile->values && exchange_finish(&exchange) &&
                              (!here || patch_init(&window, &grid, box, tree->ghosts, &layout, 1)));
    if (done)
        exchange_run(&exchange, PRESENT, PRESENT);
    if (done && here) {
        region_apply(&evolution->excised, &tree->grid, tile->level, &window.block);
        boundary_fill(&window.block, &layout, fields->rows, fields->count, window.arrays[PRESENT]);
        const struct view view = {&evolution->model, &window.block, &layout, window.arrays[PRESENT],
                                  evolution->clock.t};
        done = sampler_run(sampler, view, box_from(tile->box, box.begin), NAN, tile->values);
    }
    exchange_release(&exchange);
    patch_release(&window);
    return done;
}

bool tile_evaluate(struct tile *tile, const struct evolution *evolution,
                   const struct sampler *sampler, int rank) {
    tile->count = sampler->count;
    tile->values = malloc((size_t)(tile->count * box_cells(tile->box) + 1) * sizeof *tile->values);
    if (evolution_is_refined(evolution))
        return evaluate_across_blocks(tile, evolution, sampler, rank);
    return tile->values &&
           sampler_run(sampler, evolution_present(evolution, 0), tile->box, NAN, tile->values);
}

static bool interpolate_all(const struct tile *tile, const struct interpolation *r,
                            const struct interpolation *z, double *values) {
    const ptrdiff_t stride = box_size(tile->box, AXIS_R);
    const double *first = tile->values + (z->first - tile->box.begin[AXIS_Z]) * stride + r->first -
                          tile->box.begin[AXIS_R];
    bool complete = true;
    for (int k = 0; k < tile->count; k++) {
        values[k] = interpolate(r, z, tile->parities[k], first + k * box_cells(tile->box), stride);
        complete = complete && !isnan(values[k]);
    }
    return complete;
}

void tile_interpolate(const struct tile *tile, const struct tree *tree, const double position[AXES],
                      const struct interpolation *r, const struct interpolation *z,
                      double *values) {
    if (interpolate_all(tile, r, z, values))
        return;
    const struct grid grid = grid_refined(&tree->grid, tile->level);
    for (int width = 2 * tree->ghosts - 2; width >= 2; width -= 2) {
        const struct interpolation across =
            interpolation_at(&grid, AXIS_R, position[AXIS_R], width);
        const struct interpolation along = interpolation_at(&grid, AXIS_Z, position[AXIS_Z], width);
        if (interpolate_all(tile, &across, &along, values))
            return;
    }
}
