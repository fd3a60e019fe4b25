#include "refine/estimate.h"

#include <math.h>
#include <string.h>

enum { CHUNK = 64 };

/* The estimate has halved where the map has stretched the cells by this factor. */
static const double far_stretch = 4;

/* A standing wave is at times all momentum, of size k a. This stands for 1 / (k h). */
static const double cells_per_radian = 3;

static double fading(const struct block *block, int axis, int cell) {
    if (block->grid.map[axis].kind != MAP_INFINITE)
        return 1;
    const double x = 1 / (far_stretch * block->axis[axis].inverse_spacing[cell] *
                          grid_finest_spacing(&block->grid, axis));
    return 1 / (1 + x * x * x * x * x * x);
}

static inline double leading_error(const double *at, ptrdiff_t stride, int ghosts) {
    const double near = at[stride] + at[-stride];
    const double next = at[2 * stride] + at[-2 * stride];
    if (ghosts == 3)
        return fabs(next - 4 * near + 6 * at[0]) * (1.0 / 30);
    return fabs(at[3 * stride] + at[-3 * stride] - 6 * next + 15 * near - 20 * at[0]) * (1.0 / 140);
}

/* One over the size against which each metric field's error counts. */
static void find_weights(const struct view *view, const double *cells, int count,
                         double weights[METRIC_FIELDS][CHUNK]) {
    const ptrdiff_t line = view->layout->line;
    for (int i = 0; i < count; i++) {
        const double *y = cells + i;
        const double rr = 1 / (1 + y[G_RR * line]);
        const double zz = 1 / (1 + y[G_ZZ * line]);
        /* About alpha^2 + beta^2, since g_tt itself passes through 0 at a horizon. */
        const double tt =
            1 / (1 - y[G_TT * line] +
                 2 * (y[G_TR * line] * y[G_TR * line] * rr + y[G_TZ * line] * y[G_TZ * line] * zz));
        weights[G_TT][i] = tt;
        weights[G_TR][i] = sqrt(fabs(tt * rr));
        weights[G_TZ][i] = sqrt(fabs(tt * zz));
        weights[G_RR][i] = rr;
        weights[G_RZ][i] = sqrt(fabs(rr * zz));
        weights[G_ZZ][i] = zz;
        weights[SPHERE_W][i] = 1 / (1 + y[SPHERE_W * line]);
    }
}

/* Unlike fmax, it compiles to one vector instruction. */
static inline double larger(double a, double b) {
    return b > a ? b : a;
}

static inline void estimate_run(const struct view *view, int first, int j, int count, int ghosts,
                                double *restrict worst) {
    const struct layout *layout = view->layout;
    const struct block_axis *axis = view->block->axis;
    const double *cells = view->state + layout_index(layout, 0, first, j);
    double weights[METRIC_FIELDS][CHUNK];
    double r_length[CHUNK];
    find_weights(view, cells, count, weights);
    const double z_length = cells_per_radian / axis[AXIS_Z].inverse_spacing[j];
    for (int i = 0; i < count; i++)
        r_length[i] = cells_per_radian / axis[AXIS_R].inverse_spacing[first + i];
    for (int f = 0; f < view->model->fields.count; f++) {
        const struct field *row = &view->model->fields.rows[f];
        if (row->weight == 0)
            continue;
        const double *field = cells + f * layout->line;
        const double *momentum = field + row->to_momentum * layout->line;
        const double counted = row->to_momentum > 0;
        double uniform[CHUNK];
        for (int i = 0; row->owner != OWNER_METRIC && i < count; i++)
            uniform[i] = row->weight;
        const double *weight = row->owner == OWNER_METRIC ? weights[f] : uniform;
#pragma omp simd
        for (int i = 0; i < count; i++) {
            const double in_r = leading_error(field + i, 1, ghosts) +
                                counted * r_length[i] * leading_error(momentum + i, 1, ghosts);
            const double in_z =
                leading_error(field + i, layout->row, ghosts) +
                counted * z_length * leading_error(momentum + i, layout->row, ghosts);
            worst[i] = larger(worst[i], weight[i] * larger(in_r, in_z));
        }
    }
    const double in_row = fading(view->block, AXIS_Z, j);
    for (int i = 0; i < count; i++)
        worst[i] *= in_row * fading(view->block, AXIS_R, first + i);
}

double estimate_error(const struct evolution *evolution, int node, double *values) {
    const struct view view = evolution_present(evolution, node);
    const struct box box = block_box(view.block);
    const int level = evolution->tree.nodes[node].quadrant.level;
    const int nr = box_size(box, AXIS_R);
    /* A parent's cells beside the excision boundary come in part from excised ones. */
    const int clearance = 2 * view.block->ghosts;
    double largest = 0;
    memset(values, 0, (size_t)box_cells(box) * sizeof *values);
    for (int j = 0; j < box_size(box, AXIS_Z); j++, values += nr) {
        const int row = box.begin[AXIS_Z] + j;
        const int excised = region_span(&evolution->excised, &evolution->tree.grid, level,
                                        row - clearance, row + clearance + 1)
                                .most;
        const int first = excised > 0 ? greater(0, excised + clearance - box.begin[AXIS_R]) : 0;
        for (int i = first; i < nr; i += CHUNK) {
            if (view.block->ghosts == 3)
                estimate_run(&view, i, j, lesser(CHUNK, nr - i), 3, values + i);
            else
                estimate_run(&view, i, j, lesser(CHUNK, nr - i), 4, values + i);
        }
        for (int i = first; i < nr; i++)
            largest = larger(largest, values[i]);
    }
    return largest;
}
