#include "sample/health.h"

#include "sample/sampler.h"
#include "system/crowding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double least_weight = 1e-3;

struct inspection {
    const struct evolution *evolution;
    struct sampler sampler;
    struct excised_region horizons;
    const double *far;
};

static double weight_of(const struct block *block, int level, int axis, int cell, double far) {
    if (block->grid.map[axis].kind == MAP_CIRCLE)
        return 1;
    const double x = (1 << level) / (far * block->axis[axis].inverse_spacing[cell]);
    return 1 / (1 + x * x * x * x * x * x);
}

/* Weighs a block's cells along one axis, and narrows a box to those that count. */
static void weigh(const struct block *block, int level, int axis, double far, double *weights,
                  struct box *box) {
    box->begin[axis] = box->end[axis] = 0;
    for (int cell = 0; cell < block->cells[axis]; cell++) {
        weights[cell] = weight_of(block, level, axis, cell, far);
        if (weights[cell] < least_weight)
            continue;
        if (box->end[axis] == 0)
            box->begin[axis] = cell;
        box->end[axis] = cell + 1;
    }
}

static inline double highest_difference(const double *at, ptrdiff_t stride, int ghosts) {
    const double one = at[stride] + at[-stride];
    const double two = at[2 * stride] + at[-2 * stride];
    if (ghosts == 2)
        return fabs(two - 4 * one + 6 * at[0]) / 16;
    const double three = at[3 * stride] + at[-3 * stride];
    if (ghosts == 3)
        return fabs(three - 6 * two + 15 * one - 20 * at[0]) / 64;
    return fabs(at[4 * stride] + at[-4 * stride] - 8 * three + 28 * two - 56 * one + 70 * at[0]) /
           256;
}

/* The roughness of the matter's momenta, on the cells of row j from `begin` up to `end`. */
static void roughness(const struct view *view, int j, int begin, int end, double *restrict out) {
    const double *per_r = view->block->axis[AXIS_R].inverse_spacing;
    const double per_z = view->block->axis[AXIS_Z].inverse_spacing[j];
    const int ghosts = view->block->ghosts;
    memset(out, 0, (size_t)end * sizeof *out);
    for (int f = 0; f < view->model->fields.count; f++) {
        const struct field *row = &view->model->fields.rows[f];
        if (row->owner != OWNER_MATTER || row->to_momentum == 0)
            continue;
        const double *line = view->state + layout_index(view->layout, f + row->to_momentum, 0, j);
        for (int i = begin; i < end; i++) {
            const double rough = per_r[i] * highest_difference(line + i, 1, ghosts) +
                                 per_z * highest_difference(line + i, view->layout->row, ghosts);
            out[i] = rough > out[i] ? rough : out[i];
        }
    }
}

static bool inspect(const struct inspection *inspection, int node, struct peak *peaks) {
    const struct evolution *evolution = inspection->evolution;
    if (!evolution->tree.nodes[node].leaf || !patch_is_here(&evolution->patches[node]))
        return true;
    const struct view view = evolution_present(evolution, node);
    const struct block *block = view.block;
    const int level = evolution->tree.nodes[node].quadrant.level;
    const int count = inspection->sampler.count;
    const size_t nr = (size_t)block->cells[AXIS_R];
    const size_t nz = (size_t)block->cells[AXIS_Z];
    double *scratch = malloc((2 * nr + nz + (size_t)count * nr * nz) * sizeof *scratch);
    if (!scratch)
        return false;
    double *weights[AXES] = {scratch, scratch + nr};
    double *rough = scratch + nr + nz;
    double *values = rough + nr;
    struct box box;
    for (int axis = 0; axis < AXES; axis++)
        weigh(block, level, axis, inspection->far[axis], weights[axis], &box);
    const bool ran = box_is_empty(box) || sampler_run(&inspection->sampler, view, box, 0, values);
    for (int j = box.begin[AXIS_Z]; ran && j < box.end[AXIS_Z]; j++) {
        const int hidden = region_cells(&inspection->horizons, &evolution->tree.grid, level,
                                        block->origin[AXIS_Z] + j);
        const int begin = greater(hidden - block->origin[AXIS_R], block->first_cell[j]);
        for (int k = 0; k <= count; k++) {
            const double *row = rough;
            if (k < count)
                row = values + k * box_cells(box) + (j - box.begin[AXIS_Z]) * box_size(box, AXIS_R);
            else
                roughness(&view, j, begin, box.end[AXIS_R], rough);
            for (int i = begin; i < box.end[AXIS_R]; i++) {
                const double value = row[i] * weights[AXIS_R][i] * weights[AXIS_Z][j];
                if (value > peaks[k].value)
                    peaks[k] = (struct peak){
                        value, {block->axis[AXIS_R].position[i], block->axis[AXIS_Z].position[j]}};
            }
        }
    }
    free(scratch);
    return ran;
}

struct outcome health_peaks(const struct evolution *evolution, struct expressions expressions,
                            struct curves horizons, const double far[AXES], struct peak *peaks) {
    const struct tree *tree = &evolution->tree;
    struct inspection inspection = {.evolution = evolution, .far = far};
    const struct outcome outcome = sampler_init(&inspection.sampler, evolution, expressions, false);
    if (outcome.status != OUTCOME_DONE)
        return outcome;
    const size_t count = (size_t)expressions.count + 1;
    const struct excised_region none = {
        .level = evolution->excised.count > 0 ? evolution->excised.level : tree->depth};
    struct peak *each = calloc((size_t)tree->count * count, sizeof *each);
    bool done = each && region_follow(&inspection.horizons, &none, &tree->grid, horizons,
                                      (struct curves){0});
    if (done && tree->count == 1) {
        done = inspect(&inspection, 0, each); /* the sampler shares out its rows */
    } else if (done) {
#pragma omp parallel for num_threads(threads_free()) schedule(dynamic) reduction(&& : done)
        for (int node = 0; node < tree->count; node++)
            done = done && inspect(&inspection, node, each + (size_t)node * count);
    }
    done = ranks_agree(evolution->ranks, done);
    if (done) {
        evolution->ranks->combine(
            &each->value, (size_t)tree->count * count * sizeof *each / sizeof(double), COMBINE_SUM);
        memset(peaks, 0, count * sizeof *peaks);
        for (size_t k = 0; k < (size_t)tree->count * count; k++)
            if (each[k].value > peaks[k % count].value)
                peaks[k % count] = each[k];
    }
    free(each);
    region_release(&inspection.horizons);
    sampler_release(&inspection.sampler);
    return outcome_of(done);
}
