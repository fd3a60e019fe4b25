/* Whether a state is valid, and how fast light moves in it. */
#pragma once

#include "kernel/batch.h"

#include <math.h>

static void check_batch(const struct view *view, struct box box, const struct batch *batch,
                        struct validity *validity) {
    real fastest = real_from(validity->light_rate);
    lane_mask invalid = {0};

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
        FOR_RANGE (Y, 0, BUILTIN_FIELDS)
            total += get(p, SLOT_VALUE + Y) + get(p, SLOT_P + Y);
        for (int f = FIRST_TRACED_FIELD; f < view->model->fields.count; f++)
            total += real_load(view->state + at.offset + f * view->layout->line);
        total += speed_r + speed_z;
        lane_mask valid = (real_abs(total) < INFINITY) & (lapse(p) > 0) & (g(p, IZ, IZ) > 0) &
                          (get(p, SLOT_VALUE + SPHERE_W) > 0);

        lane_mask is_cell = within(at.i, view->block->first_cell[at.j], box.end[AXIS_R]);
        invalid |= is_cell & ~valid;
        real rate = real_max(speed_r * per_r, speed_z * per_z);
        fastest = real_select(is_cell & (rate > fastest), rate, fastest);
    }
    FOR_RANGE (lane, 0, LANES) {
        validity->valid = validity->valid && !invalid[lane];
        if (fastest[lane] > validity->light_rate)
            validity->light_rate = fastest[lane];
    }
}

static void check_box(const struct view *view, struct box box, struct validity *validity) {
    struct walk walk = walk_over(view, box);
    struct batch batch;
    for (next_batch(&walk, &batch); batch.count > 0; next_batch(&walk, &batch))
        check_batch(view, box, &batch, validity);
}
