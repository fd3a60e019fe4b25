#include "evolve/ghosts.h"

#include "evolve/crowding.h"
#include "mesh/barrier.h"
#include "mesh/boundary.h"

static void fill_edges(const struct evolution *evolution, int node, int array) {
    const struct patch *patch = &evolution->patches[node];
    const struct field_table *fields = &evolution->model.fields;
    boundary_fill(&patch->block, &evolution->layout, fields->rows, fields->count,
                  patch->arrays[array]);
}

static void blend_line(const struct rim *rim, const double *weights, ptrdiff_t first, int count,
                       double *restrict out) {
    for (ptrdiff_t k = first; k < first + count; k++) {
        double sum = weights[0] * rim->moments[0][k];
#pragma GCC unroll 4
        for (int moment = 1; moment < MOMENTS; moment++)
            sum += weights[moment] * rim->moments[moment][k];
        *out++ = sum;
    }
}

/* Without weights, the first moment alone is read. */
static void place_rim(const struct evolution *evolution, int node, int array,
                      const double *weights) {
    const struct rim *rim = &evolution->links->rims[node];
    const struct layout *layout = &evolution->layout;
    double *state = evolution->patches[node].arrays[array];
    ptrdiff_t next = 0;
    for (const struct box *side = rim->sides; side < rim->sides + rim->count; side++) {
        const int width = box_size(*side, AXIS_R);
        for (int j = side->begin[AXIS_Z]; j < side->end[AXIS_Z]; j++)
            for (int f = 0; f < evolution->model.fields.count; f++, next += width) {
                double *out = state + layout_index(layout, f, side->begin[AXIS_R], j);
                for (int i = 0; !weights && i < width; i++)
                    out[i] = rim->moments[0][next + i];
                if (weights)
                    blend_line(rim, weights, next, width, out);
            }
    }
}

static void fill_excised(const struct evolution *evolution, int node, int array) {
    const struct apron *apron = &evolution->links->aprons[node];
    const struct patch *patch = &evolution->patches[node];
    const struct field_table *fields = &evolution->model.fields;
    const struct box reach = patch->excision.reach;
    for (int i = reach.begin[AXIS_R]; i < 0; i++)
        for (int j = reach.begin[AXIS_Z]; j < reach.end[AXIS_Z]; j++)
            for (int f = 0; f < fields->count; f++)
                apron->values[layout_index(&apron->layout, f, i, j)] =
                    fields->rows[f].parity[AXIS_R] *
                    apron->values[layout_index(&apron->layout, f, -1 - i, j)];
    excision_extrapolate(&patch->excision, fields->rows, 0, fields->count, apron->values,
                         &apron->layout, patch->arrays[array], &evolution->layout);
}

static void fill_cut(const struct evolution *evolution, int level, int array) {
    const struct links *links = evolution->links;
    if (level != links->excised_level)
        return;
    exchange_run(&links->to_aprons, array, 0);
#pragma omp for schedule(dynamic) nowait
    for (int k = 0; k < links->levels[level].here_count; k++)
        fill_excised(evolution, links->levels[level].here[k], array);
    barrier_wait();
}

void ghosts_fill_stage(const struct evolution *evolution, int level, int array,
                       const double weights[MOMENTS]) {
    const struct level_links *links = &evolution->links->levels[level];
    fill_cut(evolution, level, array);
    exchange_run(&links->active_sides, array, array);
#pragma omp for schedule(static) nowait
    for (int k = 0; k < links->active_count; k++) {
        place_rim(evolution, links->here[k], array, weights);
        fill_edges(evolution, links->here[k], array);
    }
    barrier_wait();
}

void ghosts_start_rims(const struct evolution *evolution, int level, int from, int to) {
    const struct level_links *links = &evolution->links->levels[level];
    exchange_run(&links->rims, from, 0);
#pragma omp for schedule(static) nowait
    for (int k = 0; k < links->active_count; k++)
        if (evolution->links->rims[links->here[k]].count > 0) {
            place_rim(evolution, links->here[k], to, NULL);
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
        fill_cut(evolution, level, PRESENT);
        fill_sides(evolution, level, PRESENT);
        ghosts_start_rims(evolution, level, PRESENT, PRESENT);
    }
}
