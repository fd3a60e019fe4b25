#include "mesh/grid.h"

#include <math.h>

static double place_of_origin(const struct grid *grid, int axis) {
    return grid->on_vertices[axis] ? -1 : grid->cells[axis] - grid_cells_per_side(grid, axis) - 0.5;
}

struct map_point grid_point(const struct grid *grid, int axis, double place) {
    double x = (place - place_of_origin(grid, axis)) / grid_cells_per_side(grid, axis);
    return map_at(&grid->map[axis], x);
}

double grid_place(const struct grid *grid, int axis, double position, bool *mirrored) {
    const struct map *map = &grid->map[axis];
    if (map->kind == MAP_CIRCLE)
        position = remainder(position, 2 * map->half_length);
    double cells = map_invert(map, fabs(position)) * grid_cells_per_side(grid, axis);
    *mirrored = position < 0 && !grid->two_sided[axis];
    return place_of_origin(grid, axis) + (position < 0 && !*mirrored ? -cells : cells);
}

bool grid_is_mirrored(const struct grid *grid, int j) {
    const int nz = grid->cells[AXIS_Z];
    return grid_upper_end(grid, AXIS_Z) != END_PERIODIC && floor_divide(j, nz) % 2 != 0;
}

int grid_image_row(const struct grid *grid, int j) {
    return wrapped(grid_is_mirrored(grid, j) ? -1 - j : j, grid->cells[AXIS_Z]);
}

struct box grid_clip(const struct grid *grid, struct box box) {
    for (int axis = 0; axis < AXES; axis++)
        if (grid_upper_end(grid, axis) != END_PERIODIC) {
            box.begin[axis] = greater(box.begin[axis], 0);
            box.end[axis] = lesser(box.end[axis], grid->cells[axis]);
        }
    return box;
}

int grid_cells_below(const struct grid *grid, int axis, double position) {
    if (position <= grid_point(grid, axis, 0).position)
        return 0;
    if (position > grid_point(grid, axis, grid->cells[axis] - 1).position)
        return grid->cells[axis];
    bool mirrored;
    return (int)ceil(grid_place(grid, axis, position, &mirrored));
}

double grid_spacing(const struct grid *grid, int axis, double place) {
    return grid_point(grid, axis, place).slope / grid_cells_per_side(grid, axis);
}

double grid_width(const struct grid *grid, int axis, int cell) {
    /* The vertex next to a mirror stands for the half cell between them as well. */
    const bool by_mirror =
        cell == 0 || (cell == grid->cells[axis] - 1 && grid_upper_end(grid, axis) == END_MIRROR);
    return grid_spacing(grid, axis, cell) * (grid->on_vertices[axis] && by_mirror ? 1.5 : 1);
}
