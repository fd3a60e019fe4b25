/* Whether a state is sound, and how fast light moves in it. */
#ifndef AXIL_EVOLVE_KERNEL_SURVEY_H
#define AXIL_EVOLVE_KERNEL_SURVEY_H

#include "evolve/kernel/batch.h"

#include <math.h>

static void survey_batch(const struct view *view, struct box box, const struct batch *batch,
                         struct survey *survey) {
    real fastest = real_from(survey->light_rate);
    lane_mask unsound = {0};

    for (int v = 0; v < batch->count; v++) {
        const struct cursor at = batch->at[v];
        real local[SLOT_D_ADM];
        struct point p = {local, 1};
        load_point(view, at, 0, p);
        real per_r = real_load(view->block->axis[AXIS_R].inverse_spacing + at.i);
        double per_z = view->block->axis[AXIS_Z].inverse_spacing[at.j];
        real speed_r = real_abs(shift(p, IR)) + lapse(p) * real_sqrt(gamma_inverse(p, IR, IR));
        real speed_z = real_abs(shift(p, IZ)) + lapse(p) * real_sqrt(gamma_inverse(p, IZ, IZ));

        real total = real_from(0); /* finite only if every term is */
        FOR_RANGE (Y, 0, WAVES)
            total += get(p, SLOT_VALUE + Y) + get(p, SLOT_P + Y);
        for (int f = FIRST_GAUGE_FIELD; f < view->model->fields.count; f++)
            total += real_load(view->state + at.offset + f * view->layout->line);
        total += speed_r + speed_z;
        lane_mask sound = (real_abs(total) < INFINITY) & (lapse(p) > 0) & (g(p, IZ, IZ) > 0) &
                          (get(p, SLOT_VALUE + SPHERE_W) > 0);

        lane_mask is_cell = within(at.i, view->block->first_cell[at.j], box.end[AXIS_R]);
        unsound |= is_cell & ~sound;
        real rate = real_max(speed_r * per_r, speed_z * per_z);
        fastest = real_select(is_cell & (rate > fastest), rate, fastest);
    }
    FOR_RANGE (lane, 0, LANES) {
        survey->sound = survey->sound && !unsound[lane];
        if (fastest[lane] > survey->light_rate)
            survey->light_rate = fastest[lane];
    }
}

static void survey_box(const struct view *view, struct box box, struct survey *survey) {
    struct walk walk = walk_over(view, box);
    struct batch batch;
    for (next_batch(&walk, &batch); batch.count > 0; next_batch(&walk, &batch))
        survey_batch(view, box, &batch, survey);
}

#endif
