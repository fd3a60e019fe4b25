#include "mesh/boundary.h"

static bool touches_start(const struct block *block, int axis) {
    return block->origin[axis] == 0;
}

static bool touches_end(const struct block *block, int axis) {
    return block->origin[axis] + block->cells[axis] == block->grid.cells[axis];
}

static void copy_line(const struct block *block, const double *from, double *to, double sign) {
    const int end = block->cells[AXIS_R] + block->ghosts;
    for (int i = -block->ghosts; i < end; i++)
        to[i] = sign * from[i];
}

/* Whether the block's own rows supply the ghost cells at an end of the domain that it touches. */
static bool closes_itself(const struct block *block, enum grid_end end) {
    return end != END_PERIODIC || (touches_start(block, AXIS_Z) && touches_end(block, AXIS_Z));
}

static double sign_across(enum grid_end end, int parity) {
    return end == END_MIRROR ? parity : end == END_INFINITY ? -1 : 1;
}

/* The vertex at an edge, from the next one and the one `stride` beyond that. */
static double edge_vertex(enum grid_end end, int parity, const double *next, ptrdiff_t stride) {
    return end == END_MIRROR && parity > 0 ? (4 * next[0] - next[stride]) * (1.0 / 3) : 0;
}

/* The second ghost cell at each end continues the field past the edge. The map is not odd, so at
 * the axis its radius is not minus the first vertex's, but `ratio` times that. */
static void close_vertices(double *line, int nr, int parity) {
    const double ratio = -nr / (nr + 2.0);
    line[-1] = edge_vertex(END_MIRROR, parity, line, 1);
    line[-2] = line[-1] + (line[0] - line[-1]) * (parity > 0 ? ratio * ratio : ratio);
    line[nr] = 0;
    line[nr + 1] = -line[nr - 1];
}

/* Fills as many cells as any order needs, since a fixed count is quicker. */
static void close_lines(const struct block *block, const struct layout *layout,
                        const struct field *fields, int count, double *row) {
    enum { WIDTH = BLOCK_PADDING / 2 };
    const int nr = block->cells[AXIS_R];
    if (block->grid.on_vertices[AXIS_R]) {
        for (int f = 0; f < count; f++)
            close_vertices(row + f * layout->line, nr, fields[f].parity[AXIS_R]);
        return;
    }
    for (int f = 0; touches_start(block, AXIS_R) && f < count; f++) {
        double *line = row + f * layout->line;
        for (int k = 0; k < WIDTH; k++)
            line[-1 - k] = fields[f].parity[AXIS_R] * line[k];
    }
    for (int f = 0; touches_end(block, AXIS_R) && f < count; f++) {
        double *end = row + f * layout->line + nr;
        for (int k = 0; k < WIDTH; k++)
            end[k] = -end[-1 - k];
    }
}

static void fill_edge_line(const struct block *block, enum grid_end end, const int *parity,
                           double *edge, ptrdiff_t inward) {
    for (int i = 0; i < block->cells[AXIS_R]; i++)
        edge[i] = edge_vertex(end, parity[AXIS_Z], edge + inward + i, inward);
    close_vertices(edge, block->cells[AXIS_R], parity[AXIS_R]);
    copy_line(block, edge + inward, edge - inward, sign_across(end, parity[AXIS_Z]));
}

void boundary_fill_row(const struct block *block, const struct layout *layout,
                       const struct field *fields, int field_count, double *state, int j) {
    const int nz = block->cells[AXIS_Z];
    const enum grid_end lower = grid_lower_end(&block->grid, AXIS_Z);
    const enum grid_end upper = grid_upper_end(&block->grid, AXIS_Z);
    const bool near_lower =
        j < block->ghosts && touches_start(block, AXIS_Z) && closes_itself(block, lower);
    const bool near_upper =
        j >= nz - block->ghosts && touches_end(block, AXIS_Z) && closes_itself(block, upper);
    const int lower_image = lower == END_PERIODIC ? j + nz : -1 - j;
    const int upper_image = upper == END_PERIODIC ? j - nz : 2 * nz - 1 - j;
    close_lines(block, layout, fields, field_count, state + layout_index(layout, 0, 0, j));
    for (int f = 0; (near_lower || near_upper) && f < field_count; f++) {
        const int *parity = fields[f].parity;
        double *line = state + layout_index(layout, f, 0, j);
        if (block->grid.on_vertices[AXIS_Z]) {
            if (near_lower)
                fill_edge_line(block, lower, parity, line - (j + 1) * layout->row, layout->row);
            if (near_upper)
                fill_edge_line(block, upper, parity, line + (nz - j) * layout->row, -layout->row);
            continue;
        }
        if (near_lower)
            copy_line(block, line, state + layout_index(layout, f, 0, lower_image),
                      sign_across(lower, parity[AXIS_Z]));
        if (near_upper)
            copy_line(block, line, state + layout_index(layout, f, 0, upper_image),
                      sign_across(upper, parity[AXIS_Z]));
    }
}

void boundary_fill(const struct block *block, const struct layout *layout,
                   const struct field *fields, int field_count, double *state) {
    const bool at_an_end_of_r = touches_start(block, AXIS_R) || touches_end(block, AXIS_R);
    const struct box rows = grid_clip(&block->grid, box_grown(block_box(block), block->ghosts));
    const int nz = block->cells[AXIS_Z];
    for (int j = rows.begin[AXIS_Z] - block->origin[AXIS_Z];
         j < rows.end[AXIS_Z] - block->origin[AXIS_Z]; j++) {
        if (j < 0 || j >= nz) {
            close_lines(block, layout, fields, field_count, state + layout_index(layout, 0, 0, j));
        } else if (at_an_end_of_r || j < block->ghosts || j >= nz - block->ghosts) {
            boundary_fill_row(block, layout, fields, field_count, state, j);
        }
    }
}
