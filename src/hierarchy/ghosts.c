#include "hierarchy/ghosts.h"

#include "mesh/boundary.h"
#include "system/barrier.h"
#include "system/crowding.h"

static void fill_edges(const struct evolution *evolution, int node, int array) {
    const struct patch *patch = &evolution->patches[node];
    const struct field_table *fields = &evolution->model.fields;
    boundary_fill(&patch->block, &evolution->layout, fields->rows, fields->count,
                  patch->arrays[array]);
}

static void blend_line(const struct coarse_fine_zone *zone, const double *weights, ptrdiff_t first,
                       int count, double *restrict out) {
    for (ptrdiff_t k = first; k < first + count; k++) {
        double sum = weights[0] * zone->stage_states[0][k];
#pragma GCC unroll 4
        for (int s = 1; s < STAGE_STATES; s++)
            sum += weights[s] * zone->stage_states[s][k];
        *out++ = sum;
    }
}

/* Without weights, the first moment alone is read. */
static void place_coarse_fine(const struct evolution *evolution, int node, int array,
                              const double *weights) {
    const struct coarse_fine_zone *zone = &evolution->links->coarse_fine[node];
    const struct layout *layout = &evolution->layout;
    double *state = evolution->patches[node].arrays[array];
    ptrdiff_t next = 0;
    for (const struct box *side = zone->sides; side < zone->sides + zone->count; side++) {
        const int width = box_size(*side, AXIS_R);
        for (int j = side->begin[AXIS_Z]; j < side->end[AXIS_Z]; j++)
            for (int f = 0; f < evolution->model.fields.count; f++, next += width) {
                double *out = state + layout_index(layout, f, side->begin[AXIS_R], j);
                for (int i = 0; !weights && i < width; i++)
                    out[i] = zone->stage_states[0][next + i];
                if (weights)
                    blend_line(zone, weights, next, width, out);
            }
    }
}

static void fill_excised(const struct evolution *evolution, int node, int array) {
    const struct extrapolation_zone *zone = &evolution->links->extrapolation_zones[node];
    const struct patch *patch = &evolution->patches[node];
    const struct field_table *fields = &evolution->model.fields;
    const struct box reach = patch->excision.reach;
    for (int i = reach.begin[AXIS_R]; i < 0; i++)
        for (int j = reach.begin[AXIS_Z]; j < reach.end[AXIS_Z]; j++)
            for (int f = 0; f < fields->count; f++)
                zone->values[layout_index(&zone->layout, f, i, j)] =
                    fields->rows[f].parity[AXIS_R] *
                    zone->values[layout_index(&zone->layout, f, -1 - i, j)];
    excision_extrapolate(&patch->excision, fields->rows, 0, fields->count, zone->values,
                         &zone->layout, patch->arrays[array], &evolution->layout);
}

static void fill_excised_level(const struct evolution *evolution, int level, int array) {
    const struct links *links = evolution->links;
    if (level != links->excised_level)
        return;
    exchange_run(&links->to_extrapolation_zones, array, 0);
#pragma omp for schedule(dynamic) nowait
    for (int k = 0; k < links->levels[level].here_count; k++)
        fill_excised(evolution, links->levels[level].here[k], array);
    barrier_wait();
}

void ghosts_fill_stage(const struct evolution *evolution, int level, int array,
                       const double weights[STAGE_STATES]) {
    const struct level_links *links = &evolution->links->levels[level];
    fill_excised_level(evolution, level, array);
    exchange_run(&links->active_sides, array, array);
#pragma omp for schedule(static) nowait
    for (int k = 0; k < links->active_count; k++) {
        place_coarse_fine(evolution, links->here[k], array, weights);
        fill_edges(evolution, links->here[k], array);
    }
    barrier_wait();
}

void ghosts_start_coarse_fine(const struct evolution *evolution, int level, int from, int to) {
    const struct level_links *links = &evolution->links->levels[level];
    exchange_run(&links->coarse_fine, from, 0);
#pragma omp for schedule(static) nowait
    for (int k = 0; k < links->active_count; k++)
        if (evolution->links->coarse_fine[links->here[k]].count > 0) {
            place_coarse_fine(evolution, links->here[k], to, NULL);
            fill_edges(evolution, links->here[k], to);
        }
    barrier_wait();
}

static void fill_sides(const struct evolution *evolution, int level, int array) {
    const struct level_links *links = &evolution->links->levels[level];
    exchange_run(&links->sides, array, array);
#pragma omp for schedule(static) nowait
    for (int k = 0; k < links->here_count; k++)
        fill_edges(evolution, links->here[k], array);
    barrier_wait();
}

void ghosts_update_parents(const struct evolution *evolution, int level, int array) {
    exchange_run(&evolution->links->levels[level].parents, array, array);
    fill_sides(evolution, level - 1, array);
}

void ghosts_fill_all(const struct evolution *evolution) {
#pragma omp parallel num_threads(threads_free())
    for (int level = 0; level <= evolution->tree.depth; level++) {
        fill_excised_level(evolution, level, PRESENT);
        fill_sides(evolution, level, PRESENT);
        ghosts_start_coarse_fine(evolution, level, PRESENT, PRESENT);
    }
}
