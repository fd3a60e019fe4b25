/* Coordinate maps, ghost cells and interpolation. */
#include "mesh/boundary.h"
#include "mesh/interpolation.h"
#include "support.h"
#include "system/aligned.h"

#include <stdlib.h>

static const struct map LINE = {.kind = MAP_INFINITE, .scale = 0.8, .stretch = 4};
static const struct map CIRCLE = {.kind = MAP_CIRCLE, .scale = 0.6, .half_length = 1};

static struct map random_map(int trial) {
    const double scale = exp(random_between(-10, 10));
    return (struct map){.kind = trial % 2 ? MAP_CIRCLE : MAP_INFINITE,
                        .scale = scale,
                        .plateau = trial % 4 == 0,
                        .stretch = exp(random_between(log(0.01), log(10))),
                        .half_length = scale * exp(random_between(0, 5))};
}

static void maps_are_odd_and_know_their_derivatives(void **state) {
    (void)state;
    const double h = 1e-6;
    for (int trial = 0; trial < 1000; trial++) {
        const struct map map = random_map(trial);
        const double x = random_between(0, 0.95);
        const struct map_point at = map_at(&map, x);
        const struct map_point before = map_at(&map, x - h);
        const struct map_point after = map_at(&map, x + h);
        assert_near(at.slope, (after.position - before.position) / (2 * h), 1e-7 * at.slope);
        assert_near(at.curvature, (after.slope - before.slope) / (2 * h), 1e-6 * at.slope);
        assert_near(map_at(&map, -x).position, -at.position, 0);
        assert_near(map_at(&map, 0).slope, map.scale, 1e-13 * map.scale);
    }
    assert_near(map_at(&CIRCLE, 1).position, CIRCLE.half_length, 1e-15);
}

static void maps_invert_from_end_to_end(void **state) {
    (void)state;
    for (int trial = 0; trial < 3000; trial++) {
        const struct map map = random_map(trial);
        const double small = exp(random_between(-25, 0));
        const double x = trial % 3 == 0 ? small : trial % 3 == 1 ? 1 - small : random_between(0, 1);
        assert_near(map_invert(&map, map_at(&map, x).position), x, 1e-13 * x);
    }
    assert_near(map_invert(&LINE, 0), 0, 0);
    assert_near(map_invert(&LINE, 1e300), 1, 1e-15);
    assert_near(map_invert(&CIRCLE, CIRCLE.half_length), 1, 1e-15);
}

/* Smooth, of the given parity, and periodic with periodic z or falling off with non-compact z. */
static double wave(const struct map *map, int parity, double q) {
    const double shape = parity > 0 ? cos(M_PI * q) : sin(M_PI * q);
    return map->kind == MAP_CIRCLE ? shape : shape * exp(-q * q);
}

/* Past infinity, the odd continuation. */
static double wave_in_cell(const struct grid *grid, int axis, int parity, int cell) {
    const int cells = grid->cells[axis];
    const bool before = cell < 0 && grid->two_sided[axis];
    const bool beyond = grid->map[axis].kind == MAP_INFINITE && (cell >= cells || before);
    if (beyond)
        cell = before ? -1 - cell : 2 * cells - 1 - cell;
    const double q = grid_point(grid, axis, cell).position;
    /* The slow fall-off keeps the last cells far from 0. */
    const double tail =
        grid->map[axis].kind == MAP_INFINITE ? (parity > 0 ? 1 : q) / hypot(1, q) : 0;
    return (beyond ? -1 : 1) * (wave(&grid->map[axis], parity, q) + tail);
}

static void check_ghosts(const struct grid *grid, int ghosts) {
    enum { FIELDS = 4 };
    static const struct field fields[FIELDS] = {
        {.parity = {1, 1}}, {.parity = {-1, 1}}, {.parity = {1, -1}}, {.parity = {-1, -1}}};
    const int nr = grid->cells[AXIS_R];
    const int nz = grid->cells[AXIS_Z];
    struct block block;
    assert_true(block_init(&block, grid, (struct box){{0, 0}, {nr, nz}}, ghosts));
    const struct layout layout = block_layout(block.cells, ghosts, FIELDS);
    double *values = aligned_zeros(layout.size, sizeof(double));
    for (int checking = 0; checking < 2; checking++) {
        const int margin = checking ? ghosts : 0;
        for (int f = 0; f < FIELDS; f++)
            for (int j = -margin; j < nz + margin; j++)
                for (int i = -margin; i < nr + margin; i++) {
                    double exact = wave_in_cell(grid, AXIS_R, fields[f].parity[AXIS_R], i) *
                                   wave_in_cell(grid, AXIS_Z, fields[f].parity[AXIS_Z], j);
                    if (checking)
                        assert_near(values[layout_index(&layout, f, i, j)], exact, 1e-14);
                    else
                        values[layout_index(&layout, f, i, j)] = exact;
                }
        for (int j = 0; j < nz; j++)
            boundary_fill_row(&block, &layout, fields, FIELDS, values, j);
    }
    aligned_free(values);
    block_release(&block);
}

static void ghost_cells_continue_each_field(void **state) {
    (void)state;
    for (int kind = 0; kind < 4; kind++)
        for (int nr = 8; nr <= 17; nr++) {
            const struct grid grid = {.map = {LINE, kind % 2 ? CIRCLE : LINE},
                                      .cells = {nr, 10},
                                      .two_sided = {false, kind / 2}};
            check_ghosts(&grid, 3);
            check_ghosts(&grid, 4);
        }
}

/* The root mean square, over points on both sides of every mirror. */
static double interpolation_error(struct grid grid, int cells, int parity, int width) {
    enum { POINTS = 1000 };
    grid.cells[AXIS_Z] = cells;
    double sum = 0;
    for (int k = 0; k < POINTS; k++) {
        const double z = 5.0 * k / POINTS - 2.5;
        const struct interpolation at = interpolation_at(&grid, AXIS_Z, z, width);
        const struct interpolation one_column = {.count = 1, .even = {1}};
        double values[INTERPOLATION_MAX_WIDTH];
        for (int j = 0; j < at.count; j++) {
            assert_true(grid.two_sided[AXIS_Z] || (at.first + j >= 0 && at.first + j < cells));
            values[j] =
                wave(&grid.map[AXIS_Z], parity, grid_point(&grid, AXIS_Z, at.first + j).position);
        }
        const double error = interpolate(&one_column, &at, (int[]){1, parity}, values, 1) -
                             wave(&grid.map[AXIS_Z], parity, z);
        sum += error * error;
    }
    return sqrt(sum / POINTS);
}

static void interpolation_has_the_order_of_its_width(void **state) {
    (void)state;
    for (int kind = 0; kind < 8; kind++)
        for (int width = 4; width <= INTERPOLATION_MAX_WIDTH; width += 2) {
            const struct grid grid = {.map = {LINE, kind & 1 ? CIRCLE : LINE},
                                      .two_sided = {false, kind & 2}};
            const int parity = kind & 4 ? -1 : 1;
            const int cells = (kind & 1 ? 24 : 160) * (kind & 2 ? 2 : 1);
            const double coarse = interpolation_error(grid, cells, parity, width);
            const double fine = interpolation_error(grid, 2 * cells, parity, width);
            assert_near(log2(coarse / fine), width, 0.3);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(maps_are_odd_and_know_their_derivatives),
        cmocka_unit_test(maps_invert_from_end_to_end),
        cmocka_unit_test(ghost_cells_continue_each_field),
        cmocka_unit_test(interpolation_has_the_order_of_its_width),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
