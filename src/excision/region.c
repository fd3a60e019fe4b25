#include "excision/region.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void region_release(struct excised_region *region) {
    free(region->rows);
    *region = (struct excised_region){0};
}

/* Fails only if memory runs out. */
static bool region_append(struct excised_region *region, int j, int cells) {
    if (cells <= 0)
        return true;
    if (region->count == region->capacity) {
        const int capacity = 2 * region->capacity + 64;
        struct region_row *rows = realloc(region->rows, (size_t)capacity * sizeof *rows);
        if (!rows)
            return false;
        region->rows = rows;
        region->capacity = capacity;
    }
    region->rows[region->count++] = (struct region_row){j, cells};
    return true;
}

static int compare_rows(const void *first, const void *second) {
    const struct region_row *a = first;
    const struct region_row *b = second;
    return a->j != b->j ? a->j - b->j : b->cells - a->cells;
}

/* Sorts rows that were appended in any order, and keeps the longest of each. */
static void tidy(struct excised_region *region) {
    if (region->count == 0)
        return;
    qsort(region->rows, (size_t)region->count, sizeof *region->rows, compare_rows);
    int kept = 1;
    for (int k = 1; k < region->count; k++)
        if (region->rows[k].j != region->rows[kept - 1].j)
            region->rows[kept++] = region->rows[k];
    region->count = kept;
}

/* The index of the first row at or after j. */
static int seek(const struct excised_region *region, int j) {
    int low = 0;
    for (int high = region->count; low < high;) {
        const int middle = (low + high) / 2;
        if (region->rows[middle].j < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Takes in some stored rows of the excised region's own level. */
static void widen(struct region_span *span, const struct excised_region *region, int begin,
                  int end) {
    const int first = seek(region, begin);
    const int last = seek(region, end);
    if (last - first < end - begin)
        span->least = 0;
    for (int k = first; k < last; k++) {
        span->least = lesser(span->least, region->rows[k].cells);
        span->most = greater(span->most, region->rows[k].cells);
    }
}

/* Takes in some stored rows of any level. */
static void widen_at(struct region_span *span, const struct excised_region *region, int level,
                     int begin, int end) {
    if (begin >= end)
        return;
    if (level < region->level)
        widen(span, region, begin << (region->level - level), end << (region->level - level));
    else
        widen(span, region, begin >> (level - region->level),
              ((end - 1) >> (level - region->level)) + 1);
}

struct region_span region_span(const struct excised_region *region, const struct grid *grid,
                               int level, int begin, int end) {
    if (region->count == 0)
        return (struct region_span){0, 0};
    const int rows = grid->cells[AXIS_Z] << level;
    struct region_span span = {INT_MAX, 0};
    widen_at(&span, region, level, greater(begin, 0), lesser(end, rows));
    /* Mirror images are among the stored rows already. */
    if (grid_upper_end(grid, AXIS_Z) == END_PERIODIC) {
        widen_at(&span, region, level, greater(lesser(begin, 0) + rows, 0), rows);
        widen_at(&span, region, level, 0, lesser(end - rows, rows));
    }
    const int finer = greater(level - region->level, 0);
    const int coarser = greater(region->level - level, 0);
    return (struct region_span){span.least << finer >> coarser,
                                ((span.most << finer) + (1 << coarser) - 1) >> coarser};
}

int region_cells(const struct excised_region *region, const struct grid *grid, int level, int j) {
    const struct grid at_level = grid_refined(grid, level);
    const int stored = grid_image_row(&at_level, j);
    return region_span(region, grid, level, stored, stored + 1).most;
}

void region_apply(const struct excised_region *region, const struct grid *grid, int level,
                  struct block *block) {
    for (int j = 0; j < block->cells[AXIS_Z]; j++) {
        const int cells = region_cells(region, grid, level, block->origin[AXIS_Z] + j);
        block->first_cell[j] =
            greater(0, lesser(cells - block->origin[AXIS_R], block->cells[AXIS_R]));
    }
}

bool region_redraw(struct excised_region *to, const struct excised_region *from,
                   const struct grid *grid, int level) {
    const int finer = greater(level - from->level, 0);
    const int coarser = greater(from->level - level, 0);
    to->level = level;
    for (int k = 0; k < from->count; k++) {
        const int first = from->rows[k].j << finer >> coarser;
        if (to->count > 0 && to->rows[to->count - 1].j == first)
            continue;
        for (int j = first; j < first + (1 << finer); j++)
            if (!region_append(to, j, region_cells(from, grid, level, j)))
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

static bool cover(struct excised_region *region, const struct grid *grid,
                  const struct curve *curve) {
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
            if (!region_append(region, j,
                               lesser(grid_cells_below(grid, AXIS_R, reach),
                                      grid->cells[AXIS_R] - REGION_LAST_CELLS)))
                return false;
        }
    }
    return true;
}

static bool cover_all(struct excised_region *region, const struct grid *grid,
                      struct curves curves) {
    const struct grid at_level = grid_refined(grid, region->level);
    bool covered = true;
    for (int k = 0; covered && k < curves.count; k++)
        covered = cover(region, &at_level, &curves.each[k]);
    tidy(region);
    return covered;
}

bool region_follow(struct excised_region *to, const struct excised_region *old,
                   const struct grid *grid, struct curves must, struct curves may) {
    const int level = old->level;
    struct excised_region allowed = {.level = level};
    to->level = level;
    bool drawn = cover_all(to, grid, must) && cover_all(&allowed, grid, may);
    for (int k = 0; drawn && k < old->count; k++) {
        const struct region_row row = old->rows[k];
        const int kept = lesser(row.cells, region_cells(&allowed, grid, level, row.j));
        const int hidden =
            lesser(row.cells - 1, region_span(old, grid, level, row.j - 1, row.j + 2).least);
        drawn = region_append(to, row.j, greater(kept, hidden));
    }
    tidy(to);
    region_release(&allowed);
    return drawn;
}

bool region_equals(const struct excised_region *a, const struct excised_region *b) {
    return a->count == b->count &&
           (a->count == 0 || (a->level == b->level &&
                              memcmp(a->rows, b->rows, (size_t)a->count * sizeof *a->rows) == 0));
}
