/* One-sided differences, for the few points next to the excision boundary. */
#pragma once

#include "kernel/strip.h"
#include "paper/passes.h"

enum { GHOSTS = 2, ONE_SIDED_REACH = 3 };

/* The first point of a row that has a value, where -1 is the axis. Ghost rows repeat those across a
 * periodic boundary, or else follow the two nearest. */
static inline int first_known(const struct block *block, int j) {
    const int nz = block->cells[AXIS_Z];
    const int *region = block->first_cell;
    if (j < -GHOSTS || j >= nz + GHOSTS)
        return block->cells[AXIS_R];
    if (grid_upper_end(&block->grid, AXIS_Z) == END_PERIODIC)
        j = (j + nz) % nz;
    const int first = j < 0     ? greater(region[0], region[1])
                      : j >= nz ? greater(region[nz - 1], region[nz - 2])
                                : region[j];
    return first > 0 ? first : -1;
}

/* The points of a row before this one have an excised neighbour. */
static inline int surface_end(const struct block *block, int j) {
    return 1 + greater(first_known(block, j),
                       greater(first_known(block, j - 1), first_known(block, j + 1)));
}

/* Weights on the points at first, first + step, ... from the one in question. */
struct stencil {
    int first, step, count;
    const double *slope, *bend;
};

/* How many points in a row, up to `most`, have values on one side of a point. */
static inline int known_along(const struct block *block, int axis, int i, int j, int step,
                              int most) {
    int count = 0;
    for (int k = step; count < most; k += step, count++)
        if (axis == AXIS_R ? i + k < first_known(block, j) : i < first_known(block, j + k))
            break;
    return count;
}

/* Centred if it can be. The order falls only in a gap that is too narrow for four points. */
static struct stencil stencil_at(const struct block *block, int axis, int i, int j) {
    static const double centred[2][3] = {{-0.5, 0, 0.5}, {1, -2, 1}};
    static const double slopes[][4] = {{0}, {-1, 1}, {-1.5, 2, -0.5}, {-1.5, 2, -0.5}};
    static const double bends[][4] = {{0}, {0}, {1, -2, 1}, {2, -5, 4, -1}};
    const int ahead = known_along(block, axis, i, j, 1, ONE_SIDED_REACH);
    const int behind = known_along(block, axis, i, j, -1, ONE_SIDED_REACH);
    if (ahead > 0 && behind > 0)
        return (struct stencil){-1, 1, 3, centred[0], centred[1]};
    const int reach = ahead + behind;
    return (struct stencil){0, behind > 0 ? -1 : 1, reach + 1, slopes[reach], bends[reach]};
}

/* Every derivative at one point, as weights on a field's values. */
struct surface_point {
    int lane; /* counted from the start of the strip */
    int count;
    struct {
        ptrdiff_t offset;
        double r, z, rr, rz, zz;
    } terms[(ONE_SIDED_REACH + 1) * (ONE_SIDED_REACH + 1)];
};

/* The mixed derivative is the difference in r of each column's own difference in z. */
static void plan_surface_point(const struct view *view, int i, int j, struct surface_point *point) {
    const struct block *block = view->block;
    const double per_r = block->axis[AXIS_R].inverse_spacing[i];
    const double per_z = block->axis[AXIS_Z].inverse_spacing[j];
    const struct stencil in_r = stencil_at(block, AXIS_R, i, j);
    point->count = 0;
    for (int m = 0; m < in_r.count; m++) {
        const int column = i + in_r.first + m;
        const struct stencil in_z = stencil_at(block, AXIS_Z, column, j);
        for (int k = 0; k < in_z.count; k++) {
            const int row = j + in_z.first + k * in_z.step;
            const double r = per_r * in_r.slope[m];
            const double z = per_z * in_z.step * in_z.slope[k];
            const double rr = per_r * per_r * in_r.bend[m] + block->axis[AXIS_R].bending[i] * r;
            const double zz = per_z * per_z * in_z.bend[k] + block->axis[AXIS_Z].bending[j] * z;
            const double on_row = row == j, on_column = column == i;
            point->terms[point->count].offset = layout_index(view->layout, 0, column, row);
            point->terms[point->count].r = on_row * r;
            point->terms[point->count].z = on_column * z;
            point->terms[point->count].rr = on_row * rr;
            point->terms[point->count].rz = r * z;
            point->terms[point->count++].zz = on_column * zz;
        }
    }
}

/* The points of one strip that need one-sided differences. */
struct strip_surface {
    int count;
    struct surface_point points[STRIP_LENGTH];
};

INLINE void plan_surface(const struct view *view, struct cursor at, struct strip_surface *surface) {
    const int end = surface_end(view->block, at.j);
    surface->count = 0;
    for (int i = greater(at.i, view->block->first_cell[at.j]); i < end && i < at.i + STRIP_LENGTH;
         i++) {
        struct surface_point *point = &surface->points[surface->count++];
        point->lane = i - at.i;
        plan_surface_point(view, i, at.j, point);
    }
}

/* Replaces the results of differentiate_field on the surface. */
static void differentiate_on_surface(const struct view *view, const struct strip_surface *surface,
                                     int field, struct derivative_slots to) {
    const double *values = view->state + field * view->layout->line;
    for (const struct surface_point *point = surface->points;
         point < surface->points + surface->count; point++) {
        double r = 0, z = 0, rr = 0, rz = 0, zz = 0;
        for (int k = 0; k < point->count; k++) {
            const double value = values[point->terms[k].offset];
            r += point->terms[k].r * value;
            z += point->terms[k].z * value;
            rr += point->terms[k].rr * value;
            rz += point->terms[k].rz * value;
            zz += point->terms[k].zz * value;
        }
        ((double *)to.d_r)[point->lane] = r;
        ((double *)to.d_z)[point->lane] = z;
        if (to.d_rr) {
            ((double *)to.d_rr)[point->lane] = rr;
            ((double *)to.d_rz)[point->lane] = rz;
            ((double *)to.d_zz)[point->lane] = zz;
        }
    }
}
