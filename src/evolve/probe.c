#include "evolve/probe.h"

#include <math.h>
#include <stdlib.h>

/* A tile serves the stencils that start within it, and reaches as far beyond as they do. */
static const int tile_size[AXES] = {24, 16};

struct probe probe_new(const struct evolution *evolution, struct expressions expressions,
                       const int (*parities)[AXES]) {
    struct probe probe = {.evolution = evolution, .parities = parities};
    probe.outcome = sampler_init(&probe.sampler, evolution, expressions, false);
    probe.compiled = probe.outcome.status == OUTCOME_DONE;
    return probe;
}

void probe_release(struct probe *probe) {
    for (int k = 0; k < probe->count; k++)
        free(probe->tiles[k].values);
    free(probe->tiles);
    if (probe->compiled)
        sampler_release(&probe->sampler);
}

static struct box tile_box(const struct grid *grid, int ghosts, const struct interpolation *at) {
    struct box box;
    for (int axis = 0; axis < AXES; axis++) {
        const int tile = at[axis].first / tile_size[axis];
        const int overhang = grid_upper_end(grid, axis) == END_SEAM ? ghosts : 0;
        box.begin[axis] = tile > 0 ? tile * tile_size[axis] : -overhang;
        box.end[axis] =
            lesser((tile + 1) * tile_size[axis] + 2 * ghosts - 1, grid->cells[axis] + overhang);
    }
    return box;
}

static bool add_tile(struct probe *probe, struct tile tile, int rank) {
    const struct team *team = probe->evolution->team;
    struct tile *tiles = realloc(probe->tiles, ((size_t)probe->count + 1) * sizeof *tiles);
    probe->tiles = tiles ? tiles : probe->tiles;
    const bool evaluated = tile_evaluate(&tile, probe->evolution, &probe->sampler, rank);
    if (!team_agrees(team, tiles && evaluated)) {
        free(tile.values);
        return false;
    }
    team->broadcast(tile.values, (size_t)(tile.count * box_cells(tile.box)) * sizeof(double), rank);
    probe->tiles[probe->count++] = tile;
    return true;
}

/* One point is usually near the last. */
static const struct tile *find_tile(struct probe *probe, const struct node *leaf, struct box box) {
    for (int k = 0; k < probe->count; k++, probe->last = (probe->last + 1) % probe->count) {
        const struct tile *tile = &probe->tiles[probe->last];
        if (tile->level == leaf->quadrant.level && tile->box.begin[AXIS_R] == box.begin[AXIS_R] &&
            tile->box.begin[AXIS_Z] == box.begin[AXIS_Z])
            return tile;
    }
    const struct tile wanted = {
        .level = leaf->quadrant.level, .box = box, .parities = probe->parities};
    if (!add_tile(probe, wanted, leaf->owner)) {
        probe->outcome = outcome_of(false);
        return NULL;
    }
    probe->last = probe->count - 1;
    return &probe->tiles[probe->last];
}

void probe_at(struct probe *probe, const double position[AXES], double *values) {
    const struct tree *tree = &probe->evolution->tree;
    const struct node *leaf = &tree->nodes[tree_leaf_at(tree, position)];
    const struct grid grid = grid_refined(&tree->grid, leaf->quadrant.level);
    struct interpolation at[AXES];
    for (int axis = 0; axis < AXES; axis++)
        at[axis] = interpolation_at(&grid, axis, position[axis], 2 * tree->ghosts);
    const struct tile *tile = probe->outcome.status == OUTCOME_DONE
                                  ? find_tile(probe, leaf, tile_box(&grid, tree->ghosts, at))
                                  : NULL;
    if (tile)
        tile_interpolate(tile, tree, position, &at[AXIS_R], &at[AXIS_Z], values);
    for (int k = 0; !tile && k < probe->sampler.count; k++)
        values[k] = NAN;
}
