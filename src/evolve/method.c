#include "evolve/method.h"

#include "system/aligned.h"

#include <math.h>
#include <omp.h>

bool stepper_init(struct stepper *stepper, struct evolution *evolution,
                  const struct method *method) {
    const bool refined = evolution_is_refined(evolution);
    const size_t slots =
        (size_t)evolution->model.program.slot_count * (size_t)evolution->kernel->strip_length;
    *stepper = (struct stepper){
        .evolution = evolution,
        .method = method,
        .threads = refined ? omp_get_max_threads() : threads_for(patch_cells(evolution->patches)),
        .scratch_per_thread = slots + (size_t)evolution->layout.row,
    };
    stepper_find_centre(stepper);
    const size_t of_threads = (size_t)stepper->threads * stepper->scratch_per_thread;
    stepper->scratch =
        aligned_zeros(of_threads + (size_t)evolution->tree.shape[AXIS_Z], sizeof(double));
    stepper->row_totals = stepper->scratch ? stepper->scratch + of_threads : NULL;
    stepper->queues = row_queues_new(stepper->threads);
    if (ranks_agree(evolution->ranks, stepper->scratch && stepper->queues))
        return true;
    stepper_release(stepper);
    return false;
}

void stepper_find_centre(struct stepper *stepper) {
    const struct tree *tree = &stepper->evolution->tree;
    stepper->centre_node = tree_leaf_at(tree, (double[AXES]){0, 0});
    stepper->has_centre = evolution_has_centre(stepper->evolution);
    const struct quadrant leaf = tree->nodes[stepper->centre_node].quadrant;
    const struct grid grid = grid_refined(&tree->grid, leaf.level);
    for (int axis = 0; axis < AXES; axis++) {
        stepper->centre[axis] = interpolation_at(&grid, axis, 0, 2 * tree->ghosts);
        stepper->centre[axis].first -= tree_box(tree, leaf).begin[axis];
    }
}

void stepper_release(struct stepper *stepper) {
    aligned_free(stepper->scratch);
    aligned_free(stepper->queues);
}

double *stepper_scratch(const struct stepper *stepper) {
    return stepper->scratch + (size_t)omp_get_thread_num() * stepper->scratch_per_thread;
}

double stepper_proper_time_rate(const struct stepper *stepper, int array) {
    const double *state = stepper->evolution->patches[stepper->centre_node].arrays[array];
    if (!stepper->has_centre || !state)
        return 0;
    const struct layout *layout = &stepper->evolution->layout;
    const struct interpolation *r = &stepper->centre[AXIS_R];
    const struct interpolation *z = &stepper->centre[AXIS_Z];
    const struct field *row = &stepper->evolution->model.fields.rows[G_TT];
    double g_tt = row->at_infinity +
                  interpolate(r, z, row->parity,
                              state + layout_index(layout, G_TT, r->first, z->first), layout->row);
    return sqrt(fmax(-g_tt, 0));
}

struct stage rk_stage(const struct evolution *evolution, const struct patch *patch, int start,
                      int s, double t, double dt) {
    static const double lengths[RK_STAGES] = {0.5, 0.5, 1, 1.0 / 6};
    return (struct stage){
        .from = evolution_view(evolution, patch, rk_input(start, s), t + rk_stage_time(s) * dt),
        .start = patch->arrays[start],
        .second = s == RK_STAGES - 1 ? patch->arrays[NEXT + 1] : NULL,
        .out = patch->arrays[rk_output(s)],
        .step = lengths[s] * dt,
        .dissipation = evolution->dissipation,
    };
}
