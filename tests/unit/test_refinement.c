/* Transfers between levels, the tree, and the excised region on each level. */
#include "excision/region.h"
#include "mesh/transfer.h"
#include "mesh/tree.h"
#include "support.h"
#include "system/aligned.h"

#include <stdlib.h>

enum { FIELDS = 2, MOST_CELLS = 70, SOURCE_CELLS = 2 * MOST_CELLS };

/* Of the highest degree that 2 * ghosts points fix, along each axis. */
static double polynomial(int ghosts, int field, double x, double y) {
    const int degree = 2 * ghosts - 1;
    return (pow(x / 30 - 1, degree) + field * x) * (pow(y / 4 - 1, degree) + 2);
}

static void check_transfer(struct transfer transfer) {
    const int ghosts = transfer.ghosts;
    const struct layout from = block_layout((int[AXES]){SOURCE_CELLS, 16}, ghosts, FIELDS);
    const struct layout to = transfer_packed(&transfer);
    double *source = aligned_zeros(from.size, sizeof(double));
    double *target = aligned_zeros(to.size, sizeof(double));
    for (int j = -ghosts; j < 16 + ghosts; j++)
        for (int f = 0; f < FIELDS; f++)
            for (int i = -ghosts; i < SOURCE_CELLS + ghosts; i++)
                source[layout_index(&from, f, i, j)] = polynomial(ghosts, f, i + 0.5, j + 0.5);
    transfer_run(&transfer, source + from.first, &from, target, &to);

    const bool finer = transfer.kind == TRANSFER_PROLONGATION;
    const double width = finer ? 0.5 : transfer.kind == TRANSFER_RESTRICTION ? 2 : 1;
    for (int j = 0; j < transfer.size[AXIS_Z]; j++)
        for (int f = 0; f < FIELDS; f++)
            for (int i = 0; i < transfer.size[AXIS_R]; i++) {
                const double exact =
                    polynomial(ghosts, f, width * (i + 0.5 + finer * transfer.upper[AXIS_R]),
                               width * (j + 0.5 + finer * transfer.upper[AXIS_Z]));
                assert_near(target[layout_index(&to, f, i, j)], exact, 1e-11 * (1 + fabs(exact)));
            }
    aligned_free(source);
    aligned_free(target);
}

static void transfers_are_exact_for_polynomials(void **state) {
    (void)state;
    for (int trial = 0; trial < 600; trial++)
        check_transfer((struct transfer){
            .kind = (enum transfer_kind)(trial % 3),
            .size = {1 + random_below(trial % 2 ? 4 : MOST_CELLS), 1 + random_below(8)},
            .upper = {random_below(2), random_below(2)},
            .fields = FIELDS,
            .ghosts = 3 + random_below(2)});
}

static const struct grid WHOLE_CIRCLE = {
    .cells = {32, 32},
    .map = {{.kind = MAP_INFINITE, .scale = 1, .stretch = 4},
            {.kind = MAP_CIRCLE, .scale = 1, .half_length = 1}},
    .two_sided = {false, true}};

static void blocks_divide_the_grid(void **state) {
    (void)state;
    const int cases[][3] = {{128, 3, 32}, {48, 3, 24}, {48, 4, 48}, {97, 3, 97}, {16, 3, 16}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++)
        assert_int_equal(tree_block_size(cases[k][0], cases[k][1]), cases[k][2]);
}

static void a_tree_finds_its_nodes_across_the_periodic_boundary(void **state) {
    (void)state;
    const struct quadrant leaves[] = {{2, {0, 0}}, {2, {1, 0}}, {2, {0, 1}}, {2, {1, 1}},
                                      {1, {1, 0}}, {1, {0, 1}}, {1, {1, 1}}};
    struct tree tree = {.grid = WHOLE_CIRCLE, .shape = {32, 32}, .ghosts = 3};
    assert_true(tree_plant(&tree, leaves, 7));
    assert_int_equal(tree.count, 9);
    assert_int_equal(tree.depth, 2);
    assert_int_equal(tree_find(&tree, (struct quadrant){2, {0, 4}}), tree_find(&tree, leaves[0]));
    assert_int_equal(tree_find(&tree, (struct quadrant){2, {0, 2}}), NO_NODE);
    assert_false(tree_covers(&tree, (struct quadrant){1, {2, 0}}));
    assert_int_equal(tree_leaf_at(&tree, (double[AXES]){0, -0.99}), tree_find(&tree, leaves[0]));
    assert_int_equal(tree_leaf_at(&tree, (double[AXES]){0, -1.01}), tree_find(&tree, leaves[5]));
    tree_release(&tree);
}

static void a_coarse_cell_is_excised_if_any_part_is(void **state) {
    (void)state;
    struct region_row rows[] = {{0, 3}, {1, 5}, {63, 1}};
    const struct excised_region region = {.level = 1, .count = 3, .rows = rows};
    assert_int_equal(region_cells(&region, &WHOLE_CIRCLE, 0, 0), 3);
    assert_int_equal(region_cells(&region, &WHOLE_CIRCLE, 0, 1), 0);
    assert_int_equal(region_cells(&region, &WHOLE_CIRCLE, 2, 3), 10);
    assert_int_equal(region_cells(&region, &WHOLE_CIRCLE, 1, -1), 1);

    struct excised_region finer = {0};
    struct excised_region again = {0};
    assert_true(region_redraw(&finer, &region, &WHOLE_CIRCLE, 3));
    assert_true(region_redraw(&again, &finer, &WHOLE_CIRCLE, 1));
    assert_true(region_equals(&again, &region) && !region_equals(&finer, &region));
    region_release(&finer);
    region_release(&again);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transfers_are_exact_for_polynomials),
        cmocka_unit_test(blocks_divide_the_grid),
        cmocka_unit_test(a_tree_finds_its_nodes_across_the_periodic_boundary),
        cmocka_unit_test(a_coarse_cell_is_excised_if_any_part_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
