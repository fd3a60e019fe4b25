#include "hierarchy/links.h"

#include "excision/buffer.h"
#include "system/aligned.h"
#include "system/crowding.h"

#include <stdlib.h>

struct place links_place(const struct evolution *evolution, struct quadrant quadrant, int i,
                         int j) {
    const struct tree *tree = &evolution->tree;
    const int node = tree_find(tree, quadrant);
    const struct box box = tree_box(tree, quadrant);
    struct place place = {tree->nodes[node].owner, evolution->patches[node].arrays,
                          evolution->layout};
    place.layout.first =
        layout_index(&place.layout, 0, i - box.begin[AXIS_R], j - box.begin[AXIS_Z]);
    return place;
}

static struct transfer transfer_of(const struct evolution *evolution, enum transfer_kind kind,
                                   struct box target) {
    return (struct transfer){kind,
                             {box_size(target, AXIS_R), box_size(target, AXIS_Z)},
                             {wrapped(target.begin[AXIS_R], 2), wrapped(target.begin[AXIS_Z], 2)},
                             evolution->model.fields.count,
                             evolution->tree.ghosts};
}

/* For cells within one quadrant. */
static void add_route(const struct evolution *evolution, struct exchange *exchange,
                      struct quadrant quadrant, struct box cells, struct place to) {
    const bool finer = tree_find(&evolution->tree, quadrant) == NO_NODE;
    const struct quadrant source = finer ? quadrant_parent(quadrant) : quadrant;
    if (tree_find(&evolution->tree, source) == NO_NODE)
        return;
    const struct place from =
        links_place(evolution, source, floor_divide(cells.begin[AXIS_R], 1 + finer),
                    floor_divide(cells.begin[AXIS_Z], 1 + finer));
    const struct transfer transfer =
        transfer_of(evolution, finer ? TRANSFER_PROLONGATION : TRANSFER_COPY, cells);
    exchange_add(exchange, (struct route){.transfer = transfer, .from = from, .to = to});
}

void links_gather(const struct evolution *evolution, struct exchange *exchange, int level,
                  struct box box, struct place to) {
    const struct grid grid = grid_refined(&evolution->tree.grid, level);
    const struct box under = tree_quadrants_under(&evolution->tree, grid_clip(&grid, box));
    for (int j = under.begin[AXIS_Z]; j < under.end[AXIS_Z]; j++)
        for (int i = under.begin[AXIS_R]; i < under.end[AXIS_R]; i++) {
            const struct quadrant quadrant = {level, {i, j}};
            const struct box cells = box_overlap(box, tree_box(&evolution->tree, quadrant));
            struct place part = to;
            part.layout.first = layout_index(&to.layout, 0, cells.begin[AXIS_R] - box.begin[AXIS_R],
                                             cells.begin[AXIS_Z] - box.begin[AXIS_Z]);
            add_route(evolution, exchange, quadrant, cells, part);
        }
}

static bool link_sides(const struct evolution *evolution, struct links *links, int node) {
    const struct tree *tree = &evolution->tree;
    const struct node *self = &tree->nodes[node];
    const struct box box = tree_box(tree, self->quadrant);
    struct level_links *level = &links->levels[self->quadrant.level];
    struct coarse_fine_zone *zone = &links->coarse_fine[node];
    size_t size = 0;
    for (int which = 0; which < NEIGHBOURHOOD; which++) {
        const struct quadrant beside = quadrant_beside(self->quadrant, which);
        if (which == ITSELF || !tree_covers(tree, beside))
            continue;
        const struct box side = box_overlap(box_grown(box, tree->ghosts), tree_box(tree, beside));
        const int neighbour = tree_find(tree, beside);
        if (neighbour != NO_NODE) {
            const struct place to =
                links_place(evolution, self->quadrant, side.begin[AXIS_R], side.begin[AXIS_Z]);
            add_route(evolution, &level->sides, beside, side, to);
            if (self->active && tree->nodes[neighbour].active)
                add_route(evolution, &level->active_sides, beside, side, to);
            continue;
        }
        const struct transfer shape = transfer_of(evolution, TRANSFER_COPY, side);
        struct place to = {self->owner, zone->stage_states, transfer_packed(&shape)};
        to.layout.first = (ptrdiff_t)size;
        add_route(evolution, &level->coarse_fine, beside, side, to);
        zone->sides[zone->count++] = box_from(side, box.begin);
        size += to.layout.size;
    }
    if (size == 0 || self->owner != evolution->ranks->rank)
        return true;
    double *values = aligned_zeros(STAGE_STATES * size, sizeof(double));
    for (size_t s = 0; values && s < STAGE_STATES; s++)
        zone->stage_states[s] = values + s * size;
    return values != NULL;
}

/* A coarse cell comes from the child that holds its lower corner. */
static void link_parent(const struct evolution *evolution, struct links *links, int node) {
    const struct quadrant child = evolution->tree.nodes[node].quadrant;
    struct box cells = tree_box(&evolution->tree, child);
    for (int axis = 0; axis < AXES; axis++) {
        cells.begin[axis] = (cells.begin[axis] + 1) / 2;
        cells.end[axis] = (cells.end[axis] + 1) / 2;
    }
    const int i = cells.begin[AXIS_R];
    const int j = cells.begin[AXIS_Z];
    exchange_add(&links->levels[child.level].parents,
                 (struct route){.transfer = transfer_of(evolution, TRANSFER_RESTRICTION, cells),
                                .from = links_place(evolution, child, 2 * i, 2 * j),
                                .to = links_place(evolution, quadrant_parent(child), i, j)});
}

static bool link_level(const struct evolution *evolution, struct links *links, int number) {
    const struct tree *tree = &evolution->tree;
    struct level_links *level = &links->levels[number];
    level->sides = level->active_sides = level->coarse_fine = level->parents =
        (struct exchange){.ranks = evolution->ranks};
    level->here = links->here + tree->first[number];
    for (int active = 1; active >= 0; active--) {
        level->active_count = level->here_count;
        for (int node = tree->first[number]; node < tree->first[number + 1]; node++)
            if (patch_is_here(&evolution->patches[node]) && tree->nodes[node].active == active)
                level->here[level->here_count++] = node;
    }
    for (int node = tree->first[number]; node < tree->first[number + 1]; node++) {
        if (!link_sides(evolution, links, node))
            return false;
        if (number > 0)
            link_parent(evolution, links, node);
    }
    return exchange_finish(&level->sides) && exchange_finish(&level->active_sides) &&
           exchange_finish(&level->coarse_fine) && exchange_finish(&level->parents);
}

bool links_plan_excision(const struct evolution *evolution, struct patch *patch) {
    if (patch->planned_for != evolution->excision_edition &&
        !excision_plan(&patch->excision, &evolution->excised, &evolution->tree.grid, &patch->block,
                       evolution_is_refined(evolution)))
        return false;
    patch->planned_for = evolution->excision_edition;
    return true;
}

/* Only a block's owner knows how far its fills reach, so it tells the others. */
static bool find_reaches(const struct evolution *evolution, int first, int count, double *reaches) {
    bool planned = true;
#pragma omp parallel for num_threads(threads_free()) schedule(dynamic) reduction(&& : planned)
    for (int k = 0; k < count; k++) {
        struct patch *patch = &evolution->patches[first + k];
        planned = planned && (!patch_is_here(patch) || links_plan_excision(evolution, patch));
        for (int axis = 0; axis < AXES; axis++) {
            reaches[4 * k + axis] = patch->excision.reach.begin[axis];
            reaches[4 * k + AXES + axis] = patch->excision.reach.end[axis];
        }
    }
    evolution->ranks->combine(reaches, 4 * (size_t)count, COMBINE_SUM);
    return planned;
}

static bool link_extrapolation_zone(const struct evolution *evolution, struct links *links,
                                    int node, struct box reach) {
    const struct node *self = &evolution->tree.nodes[node];
    struct extrapolation_zone *zone = &links->extrapolation_zones[node];
    /* The cells across the axis are copied from their images. */
    reach.end[AXIS_R] = greater(reach.end[AXIS_R], -reach.begin[AXIS_R]);
    const struct transfer shape = transfer_of(evolution, TRANSFER_COPY, reach);
    zone->layout = transfer_packed(&shape);
    links_gather(evolution, &links->to_extrapolation_zones, self->quadrant.level, reach,
                 (struct place){self->owner, &zone->values, zone->layout});
    zone->layout.first = -layout_index(&zone->layout, 0, reach.begin[AXIS_R], reach.begin[AXIS_Z]);
    if (self->owner == evolution->ranks->rank)
        zone->values = aligned_zeros(zone->layout.size, sizeof(double));
    return self->owner != evolution->ranks->rank || zone->values;
}

static bool link_extrapolation_zones(const struct evolution *evolution, struct links *links) {
    const struct tree *tree = &evolution->tree;
    if (evolution->excised.count == 0 || !buffer_is_covered(&evolution->excised, tree))
        return true;
    links->excised_level = evolution->excised.level;
    const int first = tree->first[links->excised_level];
    const int count = tree->first[links->excised_level + 1] - first;
    double *reaches = calloc(4 * (size_t)count + 1, sizeof *reaches);
    bool linked = ranks_agree(evolution->ranks, reaches != NULL) &&
                  find_reaches(evolution, first, count, reaches);
    for (int k = 0; linked && k < count; k++) {
        const double *x = reaches + 4 * (ptrdiff_t)k;
        const struct box reach = {{(int)x[0], (int)x[1]}, {(int)x[2], (int)x[3]}};
        linked = box_is_empty(reach) || link_extrapolation_zone(evolution, links, first + k, reach);
    }
    free(reaches);
    return linked && exchange_finish(&links->to_extrapolation_zones);
}

bool links_make(struct evolution *evolution) {
    if (evolution->links)
        return true;
    const size_t count = (size_t)evolution->tree.count;
    struct links *links = evolution->links = calloc(1, sizeof *links);
    if (links) {
        links->coarse_fine = calloc(count, sizeof *links->coarse_fine);
        links->extrapolation_zones = calloc(count, sizeof *links->extrapolation_zones);
        links->here = calloc(count, sizeof *links->here);
        links->excised_level = -1;
        links->to_extrapolation_zones.ranks = evolution->ranks;
    }
    bool linked = links && links->coarse_fine && links->extrapolation_zones && links->here;
    for (int level = 0; linked && level <= evolution->tree.depth; level++)
        linked = link_level(evolution, links, level);
    if (ranks_agree(evolution->ranks, linked) &&
        ranks_agree(evolution->ranks, link_extrapolation_zones(evolution, links)))
        return true;
    links_forget(evolution);
    return false;
}

void links_forget(struct evolution *evolution) {
    struct links *links = evolution->links;
    if (!links)
        return;
    for (struct level_links *level = links->levels; level <= links->levels + TREE_MAX_LEVEL;
         level++) {
        exchange_release(&level->sides);
        exchange_release(&level->active_sides);
        exchange_release(&level->coarse_fine);
        exchange_release(&level->parents);
    }
    for (int node = 0;
         links->coarse_fine && links->extrapolation_zones && node < evolution->tree.count; node++) {
        aligned_free(links->coarse_fine[node].stage_states[0]);
        aligned_free(links->extrapolation_zones[node].values);
    }
    exchange_release(&links->to_extrapolation_zones);
    free(links->coarse_fine);
    free(links->extrapolation_zones);
    free(links->here);
    free(links);
    evolution->links = NULL;
}
