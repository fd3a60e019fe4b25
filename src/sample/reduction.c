#include "sample/reduction.h"

#include "sample/sampler.h"
#include "system/crowding.h"

#include <math.h>
#include <stdlib.h>

static struct summary summary_of(const struct block *block, const double *values,
                                 const double *const *factors, double *r_weights) {
    const int nr = block->cells[AXIS_R];
    const int *origin = block->origin;
    for (int i = 0; i < nr; i++)
        r_weights[i] =
            factors ? factors[AXIS_R][i] * grid_width(&block->grid, AXIS_R, origin[AXIS_R] + i) : 1;
    struct summary summary = {.largest = values[0], .at = {origin[AXIS_R], origin[AXIS_Z]}};
    for (int j = 0; j < block->cells[AXIS_Z]; j++, values += nr) {
        double row = 0;
        for (int i = 0; i < nr; i++) {
            row += r_weights[i] * values[i];
            if (!(values[i] <= summary.largest) && !isnan(summary.largest)) {
                summary.largest = values[i];
                summary.at[AXIS_R] = origin[AXIS_R] + i;
                summary.at[AXIS_Z] = origin[AXIS_Z] + j;
            }
        }
        if (factors)
            row *= factors[AXIS_Z][j] * grid_width(&block->grid, AXIS_Z, origin[AXIS_Z] + j);
        summary.total += row;
        summary.cells += nr - block->first_cell[j];
    }
    return summary;
}

static bool summarize_node(const struct evolution *evolution, const struct sampler *sampler,
                           double excised, const double *const *factors, int node,
                           struct summary *summary) {
    if (!evolution->tree.nodes[node].leaf || !patch_is_here(&evolution->patches[node]))
        return true;
    const struct view view = evolution_present(evolution, node);
    const struct box cells = patch_cells(&evolution->patches[node]);
    double *values = malloc((size_t)(box_cells(cells) + box_size(cells, AXIS_R)) * sizeof *values);
    const bool ran = values && sampler_run(sampler, view, cells, excised, values);
    if (ran)
        *summary = summary_of(view.block, values, factors, values + box_cells(cells));
    free(values);
    return ran;
}

struct outcome summarize(const struct evolution *evolution, struct expressions expression,
                         double excised, const double *const *factors, struct summary *summaries) {
    const struct tree *tree = &evolution->tree;
    struct sampler sampler;
    const struct outcome outcome = sampler_init(&sampler, evolution, expression, false);
    if (outcome.status != OUTCOME_DONE)
        return outcome;
    bool done = true;
    if (tree->count == 1) {
        /* The sampler shares out its rows. Inside a parallel region, even an idle one, it would
         * start new threads each time, which then compete with the waiting ones. */
        done = summarize_node(evolution, &sampler, excised, factors, 0, summaries);
    } else {
#pragma omp parallel for num_threads(threads_free()) schedule(dynamic) reduction(&& : done)
        for (int node = 0; node < tree->count; node++)
            done = done &&
                   summarize_node(evolution, &sampler, excised, factors, node, &summaries[node]);
    }
    sampler_release(&sampler);
    evolution->ranks->combine(
        &summaries->largest, (size_t)tree->count * sizeof *summaries / sizeof(double), COMBINE_SUM);
    return outcome_of(ranks_agree(evolution->ranks, done));
}
