#include "sample/probe.h"

#include <math.h>
#include <stdlib.h>

/* A tile serves the stencils that start within it, and reaches as far beyond as they do. */
static const int tile_size[AXES] = {24, 16};

static const double nudge = 1e-6; /* of a cell */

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
        const int overhang = grid_upper_end(grid, axis) == END_PERIODIC ? ghosts : 0;
        box.begin[axis] = tile > 0 ? tile * tile_size[axis] : -overhang;
        box.end[axis] =
            lesser((tile + 1) * tile_size[axis] + 2 * ghosts - 1, grid->cells[axis] + overhang);
    }
    return box;
}

static bool add_tile(struct probe *probe, struct tile tile, int rank) {
    const struct ranks *ranks = probe->evolution->ranks;
    struct tile *tiles = realloc(probe->tiles, ((size_t)probe->count + 1) * sizeof *tiles);
    probe->tiles = tiles ? tiles : probe->tiles;
    const bool evaluated = tile_evaluate(&tile, probe->evolution, &probe->sampler, rank);
    if (!ranks_agree(ranks, tiles && evaluated)) {
        free(tile.values);
        return false;
    }
    ranks->broadcast(tile.values, (size_t)(tile.count * box_cells(tile.box)) * sizeof(double),
                     rank);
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

/* A position's level, its stencils there, and the tile that holds them, if there is memory. */
struct site {
    struct grid grid;
    struct interpolation at[AXES];
    const struct tile *tile;
};

static struct site site_of(struct probe *probe, const double position[AXES]) {
    const struct tree *tree = &probe->evolution->tree;
    const struct node *leaf = &tree->nodes[tree_leaf_at(tree, position)];
    struct site site = {.grid = grid_refined(&tree->grid, leaf->quadrant.level)};
    for (int axis = 0; axis < AXES; axis++)
        site.at[axis] = interpolation_at(&site.grid, axis, position[axis], 2 * tree->ghosts);
    if (probe->outcome.status == OUTCOME_DONE)
        site.tile = find_tile(probe, leaf, tile_box(&site.grid, tree->ghosts, site.at));
    return site;
}

static void interpolate_at(const struct probe *probe, const struct site *site,
                           const double position[AXES], double *values) {
    if (site->tile)
        tile_interpolate(site->tile, &probe->evolution->tree, position, &site->at[AXIS_R],
                         &site->at[AXIS_Z], values);
    for (int k = 0; !site->tile && k < probe->sampler.count; k++)
        values[k] = NAN;
}

void probe_at(struct probe *probe, const double position[AXES], double *values) {
    const struct site site = site_of(probe, position);
    interpolate_at(probe, &site, position, values);
}

void probe_roughly_at(struct probe *probe, const double position[AXES], const double *best,
                      double *values) {
    struct site site = site_of(probe, position);
    for (int width = 2 * probe->evolution->tree.ghosts - 2; width >= 2; width -= 2) {
        for (int axis = 0; axis < AXES; axis++)
            site.at[axis] = interpolation_at(&site.grid, axis, position[axis], width);
        interpolate_at(probe, &site, position, values);
        /* Beside excised cells the best values are already of a lower order. */
        for (int k = 0; k < probe->sampler.count; k++)
            if (values[k] != best[k])
                return;
    }
}

void probe_slopes_at(struct probe *probe, const double position[AXES], const double *best, int axis,
                     double *slopes) {
    const struct tree *tree = &probe->evolution->tree;
    struct site site = site_of(probe, position);
    const struct interpolation here = site.at[axis];
    const double shift = nudge * tree_spacing(tree, position, axis);
    double moved[AXES] = {position[AXIS_R], position[AXIS_Z]};
    for (int side = 1; side >= -1; side -= 2) {
        moved[axis] = position[axis] + side * shift;
        const struct interpolation there =
            interpolation_at(&site.grid, axis, moved[axis], 2 * tree->ghosts);
        if (there.first == here.first && there.count == here.count) {
            site.at[axis] = there;
            break;
        }
    }
    interpolate_at(probe, &site, moved, slopes);
    for (int k = 0; k < probe->sampler.count; k++)
        slopes[k] = (slopes[k] - best[k]) / (moved[axis] - position[axis]);
}
