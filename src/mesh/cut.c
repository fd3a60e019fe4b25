#include "mesh/cut.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void cut_release(struct cut *cut) {
    free(cut->rows);
    *cut = (struct cut){0};
}

/* Fails only if memory runs out. */
static bool cut_append(struct cut *cut, int j, int cells) {
    if (cells <= 0)
        return true;
    if (cut->count == cut->capacity) {
        const int capacity = 2 * cut->capacity + 64;
        struct cut_row *rows = realloc(cut->rows, (size_t)capacity * sizeof *rows);
        if (!rows)
            return false;
        cut->rows = rows;
        cut->capacity = capacity;
    }
    cut->rows[cut->count++] = (struct cut_row){j, cells};
    return true;
}

static int compare_rows(const void *first, const void *second) {
    const struct cut_row *a = first;
    const struct cut_row *b = second;
    return a->j != b->j ? a->j - b->j : b->cells - a->cells;
}

/* Sorts rows that were appended in any order, and keeps the longest of each. */
static void tidy(struct cut *cut) {
    if (cut->count == 0)
        return;
    qsort(cut->rows, (size_t)cut->count, sizeof *cut->rows, compare_rows);
    int kept = 1;
    for (int k = 1; k < cut->count; k++)
        if (cut->rows[k].j != cut->rows[kept - 1].j)
            cut->rows[kept++] = cut->rows[k];
    cut->count = kept;
}

/* The index of the first row at or after j. */
static int seek(const struct cut *cut, int j) {
    int low = 0;
    for (int high = cut->count; low < high;) {
        const int middle = (low + high) / 2;
        if (cut->rows[middle].j < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Takes in some stored rows of the cut's own level. */
static void widen(struct cut_span *span, const struct cut *cut, int begin, int end) {
    const int first = seek(cut, begin);
    const int last = seek(cut, end);
    if (last - first < end - begin)
        span->least = 0;
    for (int k = first; k < last; k++) {
        span->least = lesser(span->least, cut->rows[k].cells);
        span->most = greater(span->most, cut->rows[k].cells);
    }
}

/* Takes in some stored rows of any level. */
static void widen_at(struct cut_span *span, const struct cut *cut, int level, int begin, int end) {
    if (begin >= end)
        return;
    if (level < cut->level)
        widen(span, cut, begin << (cut->level - level), end << (cut->level - level));
    else
        widen(span, cut, begin >> (level - cut->level), ((end - 1) >> (level - cut->level)) + 1);
}

struct cut_span cut_span(const struct cut *cut, const struct grid *grid, int level, int begin,
                         int end) {
    if (cut->count == 0)
        return (struct cut_span){0, 0};
    const int rows = grid->cells[AXIS_Z] << level;
    struct cut_span span = {INT_MAX, 0};
    widen_at(&span, cut, level, greater(begin, 0), lesser(end, rows));
    /* Mirror images are among the stored rows already. */
    if (grid_upper_end(grid, AXIS_Z) == END_SEAM) {
        widen_at(&span, cut, level, greater(lesser(begin, 0) + rows, 0), rows);
        widen_at(&span, cut, level, 0, lesser(end - rows, rows));
    }
    const int finer = greater(level - cut->level, 0);
    const int coarser = greater(cut->level - level, 0);
    return (struct cut_span){span.least << finer >> coarser,
                             ((span.most << finer) + (1 << coarser) - 1) >> coarser};
}

int cut_cells(const struct cut *cut, const struct grid *grid, int level, int j) {
    const struct grid at_level = grid_refined(grid, level);
    const int stored = grid_image_row(&at_level, j);
    return cut_span(cut, grid, level, stored, stored + 1).most;
}

void cut_apply(const struct cut *cut, const struct grid *grid, int level, struct block *block) {
    for (int j = 0; j < block->cells[AXIS_Z]; j++) {
        const int cells = cut_cells(cut, grid, level, block->origin[AXIS_Z] + j);
        block->first_cell[j] =
            greater(0, lesser(cells - block->origin[AXIS_R], block->cells[AXIS_R]));
    }
}

bool cut_redraw(struct cut *to, const struct cut *from, const struct grid *grid, int level) {
    const int finer = greater(level - from->level, 0);
    const int coarser = greater(from->level - level, 0);
    to->level = level;
    for (int k = 0; k < from->count; k++) {
        const int first = from->rows[k].j << finer >> coarser;
        if (to->count > 0 && to->rows[to->count - 1].j == first)
            continue;
        for (int j = first; j < first + (1 << finer); j++)
            if (!cut_append(to, j, cut_cells(from, grid, level, j)))
                return false;
    }
    return true;
}

/* How far from the axis a curve first crosses a height; 0 if the axis is outside it there. */
static double reach_at(const struct curve *curve, double z) {
    double nearest = INFINITY;
    bool inside = false;
    for (int k = 1; k < curve->count; k++) {
        const double from = curve->z[k - 1];
        const double to = curve->z[k];
        if ((from < z) != (to < z)) {
            const double share = (z - from) / (to - from);
            nearest = fmin(nearest, curve->r[k - 1] + (curve->r[k] - curve->r[k - 1]) * share);
            inside = !inside;
        }
    }
    return inside ? nearest : 0;
}

static bool cover(struct cut *cut, const struct grid *grid, const struct curve *curve) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int k = 0; k < curve->count; k++) {
        low = fmin(low, curve->z[k]);
        high = fmax(high, curve->z[k]);
    }
    const int turns = grid->map[AXIS_Z].kind == MAP_CIRCLE;
    for (int turn = -turns; turn <= turns; turn++) {
        const double shift = turn * 2 * grid->map[AXIS_Z].half_length;
        const int end = grid_cells_below(grid, AXIS_Z, high + shift);
        for (int j = grid_cells_below(grid, AXIS_Z, low + shift); j < end; j++) {
            const double reach = reach_at(curve, grid_point(grid, AXIS_Z, j).position - shift);
            if (!cut_append(cut, j,
                            lesser(grid_cells_below(grid, AXIS_R, reach),
                                   grid->cells[AXIS_R] - CUT_LAST_CELLS)))
                return false;
        }
    }
    return true;
}

static bool cover_all(struct cut *cut, const struct grid *grid, struct curves curves) {
    const struct grid at_level = grid_refined(grid, cut->level);
    bool covered = true;
    for (int k = 0; covered && k < curves.count; k++)
        covered = cover(cut, &at_level, &curves.each[k]);
    tidy(cut);
    return covered;
}

bool cut_follow(struct cut *to, const struct cut *old, const struct grid *grid, struct curves must,
                struct curves may) {
    const int level = old->level;
    struct cut allowed = {.level = level};
    to->level = level;
    bool drawn = cover_all(to, grid, must) && cover_all(&allowed, grid, may);
    for (int k = 0; drawn && k < old->count; k++) {
        const struct cut_row row = old->rows[k];
        const int kept = lesser(row.cells, cut_cells(&allowed, grid, level, row.j));
        const int hidden =
            lesser(row.cells - 1, cut_span(old, grid, level, row.j - 1, row.j + 2).least);
        drawn = cut_append(to, row.j, greater(kept, hidden));
    }
    tidy(to);
    cut_release(&allowed);
    return drawn;
}

bool cut_equals(const struct cut *a, const struct cut *b) {
    return a->count == b->count &&
           (a->count == 0 || (a->level == b->level &&
                              memcmp(a->rows, b->rows, (size_t)a->count * sizeof *a->rows) == 0));
}
