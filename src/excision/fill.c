#include "excision/fill.h"

#include "excision/extrapolation.h"
#include "mesh/boundary.h"

#include <stdlib.h>

enum { MOST_RUNS = FIT_SIDE * (FIT_SIDE / RUN_LENGTH + 1) }; /* of one fill */

_Static_assert((int)RUN_LENGTH <= REGION_LAST_CELLS, "a run must fit among a row's cells in use");

/* The excised region as a block of its level sees it. */
struct outlook {
    const struct excised_region *region;
    const struct grid *base;
    const struct block *block;
};

static int excised_in(const struct outlook *outlook, int j) {
    return region_cells(outlook->region, outlook->base, outlook->region->level, j);
}

/* The first excised cell of a row that lies under a stencil. Those of the interpolation between
 * levels are full squares. */
static int first_under_a_stencil(const struct outlook *outlook, int j, bool squares) {
    const int g = outlook->block->ghosts;
    int first = excised_in(outlook, j);
    for (int dj = -g; dj <= g; dj++) {
        int reach = dj == 0 || squares ? g : abs(dj) < g ? g - 1 : 0;
        first = lesser(first, excised_in(outlook, j + dj) - reach);
    }
    return first;
}

/* The cells around one. Across the axis they take in the ghost cells, and no more. */
static void mark_known(const struct outlook *outlook, int i, int j, struct surroundings *around) {
    const struct block *block = outlook->block;
    for (int dj = -FIT_REACH; dj <= FIT_REACH; dj++) {
        const int first = excised_in(outlook, j + dj);
        for (int di = -FIT_REACH; di <= FIT_REACH; di++)
            around->known[FIT_REACH + dj][FIT_REACH + di] =
                i + di >= (first > 0 ? first : -block->ghosts) &&
                i + di < block->grid.cells[AXIS_R];
    }
}

/* A block that does not span a whole period in z reads its neighbours' rows beyond the periodic
 * boundary. */
static int row_to_read(const struct block *block, int j) {
    const bool beyond = grid_upper_end(&block->grid, AXIS_Z) == END_PERIODIC &&
                        block->cells[AXIS_Z] < block->grid.cells[AXIS_Z];
    return beyond ? j : grid_image_row(&block->grid, j);
}

/* Packs the weights into runs, and returns how many. A run's spare places fall on cells in use,
 * never on excised cells or on the padding after a row, which may hold NaN. */
static int pack_runs(const struct block *block, int i, int j, const struct surroundings *around,
                     struct run *runs) {
    int count = 0;
    for (int dj = -FIT_REACH; dj <= FIT_REACH; dj++) {
        const double *weight = around->weight[FIT_REACH + dj];
        for (int column = 0; column < FIT_SIDE; column++) {
            if (weight[column] == 0)
                continue;
            struct run *run = &runs[count++];
            const int start = i + column - FIT_REACH;
            *run = (struct run){.i = lesser(start, block->grid.cells[AXIS_R] - RUN_LENGTH),
                                .j = row_to_read(block, j + dj),
                                .mirrored = grid_is_mirrored(&block->grid, j + dj)};
            for (int k = 0; start + k < run->i + RUN_LENGTH && column + k < FIT_SIDE; k++)
                run->weight[start - run->i + k] = weight[column + k];
            column += RUN_LENGTH - 1;
        }
    }
    return count;
}

/* Makes room for one more fill and its runs. */
static bool reserve(struct excision *plan, size_t *capacity) {
    const size_t needed = (size_t)plan->run_count + MOST_RUNS;
    if (needed <= *capacity)
        return true;
    *capacity = 2 * needed;
    struct run *runs = realloc(plan->runs, *capacity * sizeof *runs);
    plan->runs = runs ? runs : plan->runs;
    struct fill *fills = realloc(plan->fills, *capacity * sizeof *fills);
    plan->fills = fills ? fills : plan->fills;
    return runs && fills;
}

bool excision_plan(struct excision *excision, const struct excised_region *region,
                   const struct grid *base, const struct block *block, bool squares) {
    const struct outlook outlook = {region, base, block};
    const struct box box = block_box(block);
    struct excision plan = {0};
    size_t capacity = 0;
    for (int j = box.begin[AXIS_Z]; j < box.end[AXIS_Z]; j++) {
        const int end = lesser(excised_in(&outlook, j), box.end[AXIS_R]);
        for (int i = greater(first_under_a_stencil(&outlook, j, squares), box.begin[AXIS_R]);
             i < end; i++) {
            if (!reserve(&plan, &capacity)) {
                excision_release(&plan);
                return false;
            }
            struct surroundings around;
            mark_known(&outlook, i, j, &around);
            extrapolation_weigh(&around);
            int runs = pack_runs(block, i, j, &around, plan.runs + plan.run_count);
            plan.fills[plan.count++] =
                (struct fill){i - box.begin[AXIS_R], j - box.begin[AXIS_Z], runs};
            plan.run_count += runs;
        }
    }
    for (const struct run *run = plan.runs; run < plan.runs + plan.run_count; run++)
        plan.reach = box_around(plan.reach,
                                (struct box){{run->i, run->j}, {run->i + RUN_LENGTH, run->j + 1}});
    excision_release(excision);
    *excision = plan;
    return true;
}

void excision_release(struct excision *excision) {
    free(excision->fills);
    free(excision->runs);
    *excision = (struct excision){0};
}

/* Every processor has vectors this wide. */
typedef double pair __attribute__((vector_size(16), aligned(8)));

/* Takes all the fields at once, so that the weights stay in registers. */
static void add_run(const struct run *run, const struct field *fields, int first, int end,
                    const double *known, const struct layout *layout, pair *restrict sums) {
    const pair *weight = (const pair *)run->weight;
    for (int f = first; f < end; f++) {
        const pair *cells = (const pair *)(known + layout_index(layout, f, run->i, run->j));
        pair sum = weight[0] * cells[0];
        for (int k = 1; k < RUN_LENGTH / 2; k++)
            sum += weight[k] * cells[k];
        sums[f] += run->mirrored && fields[f].parity[AXIS_Z] < 0 ? -sum : sum;
    }
}

void excision_extrapolate(const struct excision *excision, const struct field *fields, int first,
                          int end, const double *known, const struct layout *known_layout,
                          double *state, const struct layout *layout) {
    const struct run *run = excision->runs;
    for (int k = 0; k < excision->count; k++) {
        const struct fill fill = excision->fills[k];
        pair sums[MAX_FIELDS];
        for (int f = first; f < end; f++)
            sums[f] = (pair){0};
        for (int count = 0; count < fill.runs; count++)
            add_run(run++, fields, first, end, known, known_layout, sums);
        for (int f = first; f < end; f++)
            state[layout_index(layout, f, fill.i, fill.j)] = sums[f][0] + sums[f][1];
    }
}

void excision_fill(const struct excision *excision, const struct block *block,
                   const struct layout *layout, const struct field *fields, int first, int end,
                   double *state) {
    excision_extrapolate(excision, fields, first, end, state, layout, state, layout);
    for (int j = 0; j < block->cells[AXIS_Z]; j++)
        if (block->first_cell[j] > 0)
            boundary_fill_row(block, layout, fields + first, end - first,
                              state + first * layout->line, j);
}
