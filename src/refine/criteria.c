#include "refine/criteria.h"

#include "refine/estimate.h"
#include "sample/sampler.h"
#include "system/crowding.h"

#include <math.h>
#include <stdlib.h>

/* A level is examined each time it has taken this many steps, in which light crosses about as
 * many cells as the margin that is refined around a finding. */
enum { STEPS_BETWEEN_LOOKS = 8, MARGIN = 4 };

/* Children outlast the need for them a little, or they would come and go at every look. */
static const double lasting_share = 0.5, lasting_levels = 0.2;

/* What a block's owner found. They are numbers, so that the ranks can add them up. */
struct finding {
    double neighbours; /* a bit for each of the neighbourhood that is to be split */
    double ratio;      /* the worst estimate, over the tolerance */
    double cells;      /* how many the level function asks for within the block, at least */
};

static bool is_examined(const struct evolution *evolution, enum look look, int level) {
    const int period = greater(1, STEPS_BETWEEN_LOOKS / evolution_substeps(evolution, level));
    return look == LOOK_EVERYWHERE ||
           (look == LOOK_WHERE_DUE && evolution->clock.steps % period == 0);
}

/* The bits of the quadrants within the margin of the cells whose value is above a limit. */
static unsigned neighbours_above(const struct tree *tree, const double *values, double limit) {
    const int *shape = tree->shape;
    unsigned bits = 0;
    for (int j = 0; j < shape[AXIS_Z]; j++) {
        unsigned row = 0;
        for (int i = 0; i < shape[AXIS_R]; i++)
            if (*values++ > limit)
                row |= 2U | (i < MARGIN ? 1U : 0) | (i >= shape[AXIS_R] - MARGIN ? 4U : 0);
        bits |= row << 3 | (j < MARGIN ? row : 0) | (j >= shape[AXIS_Z] - MARGIN ? row << 6 : 0);
    }
    return bits;
}

/* Each square between four centres counts at the least of their levels, and one below that. */
static double cells_asked_for(const struct evolution *evolution, int node, const double *levels) {
    const int *shape = evolution->tree.shape;
    const int self = evolution->tree.nodes[node].quadrant.level;
    double cells = 0;
    for (int j = 1; j < shape[AXIS_Z]; j++)
        for (int i = 1; i < shape[AXIS_R]; i++) {
            const double *upper = levels + (ptrdiff_t)j * shape[AXIS_R] + i;
            const double *lower = upper - shape[AXIS_R];
            const double least = fmin(fmin(upper[0], upper[-1]), fmin(lower[0], lower[-1]));
            if (least > self + 2)
                cells += pow(4, fmin(floor(least), evolution->criteria.levels) - 1 - self);
        }
    return cells;
}

static bool examine(const struct evolution *evolution, const struct sampler *level, int node,
                    struct finding *finding) {
    const struct tree *tree = &evolution->tree;
    const struct node *self = &tree->nodes[node];
    const struct box cells = patch_cells(&evolution->patches[node]);
    const double tolerance = evolution->criteria.tolerance;
    double *values = malloc((size_t)box_cells(cells) * sizeof *values);
    bool done = values != NULL;
    unsigned bits = 0;
    if (done && tolerance > 0) {
        finding->ratio = estimate_error(evolution, node, values) / tolerance;
        bits = neighbours_above(tree, values, tolerance * (self->leaf ? 1 : lasting_share));
    }
    if (done && level) {
        done = sampler_run(level, evolution_present(evolution, node), cells, NAN, values);
        const double limit = self->quadrant.level + 0.6 - (self->leaf ? 0 : lasting_levels);
        bits |= done ? neighbours_above(tree, values, limit) : 0;
        finding->cells = done ? cells_asked_for(evolution, node, values) : 0;
    }
    finding->neighbours = bits;
    free(values);
    return done;
}

static bool examine_all(const struct evolution *evolution, enum look look,
                        struct finding *findings) {
    const struct tree *tree = &evolution->tree;
    struct sampler level;
    const bool has_level =
        evolution->criteria.level.count > 0 &&
        sampler_init(&level, evolution, evolution->criteria.level, false).status == OUTCOME_DONE;
    bool done = true;
#pragma omp parallel for num_threads(threads_free()) schedule(dynamic) reduction(&& : done)
    for (int node = 0; node < tree->count; node++)
        if (patch_is_here(&evolution->patches[node]) &&
            is_examined(evolution, look, tree->nodes[node].quadrant.level))
            done = done && examine(evolution, has_level ? &level : NULL, node, &findings[node]);
    if (has_level)
        sampler_release(&level);
    evolution->ranks->combine(&findings->neighbours, 3 * (size_t)tree->count, COMBINE_SUM);
    return ranks_agree(evolution->ranks, done);
}

/* A neighbour that is not there yet is one split nearer. */
static void mark_neighbours(const struct tree *tree, int node, unsigned bits, bool *wanted) {
    for (int which = 0; which < NEIGHBOURHOOD; which++) {
        const struct quadrant beside = quadrant_beside(tree->nodes[node].quadrant, which);
        if (!(bits >> which & 1) || !tree_covers(tree, beside))
            continue;
        const int found = tree_find(tree, beside);
        wanted[found != NO_NODE ? found : tree_find(tree, quadrant_parent(beside))] = true;
    }
}

static void mark_demand(const struct tree *tree, struct demand demand, bool *wanted) {
    for (int node = 0; node < tree->first[demand.level]; node++) {
        const struct quadrant quadrant = tree->nodes[node].quadrant;
        const struct box box = box_refined(tree_box(tree, quadrant), demand.level - quadrant.level);
        wanted[node] = wanted[node] || !box_is_empty(box_overlap(box, demand.cells));
    }
}

static struct region_span excised_in(const struct evolution *evolution, struct quadrant quadrant) {
    const struct box box = tree_box(&evolution->tree, quadrant);
    return region_span(&evolution->excised, &evolution->tree.grid, quadrant.level,
                       box.begin[AXIS_Z], box.end[AXIS_Z]);
}

static bool is_hidden(const struct evolution *evolution, struct quadrant quadrant) {
    return excised_in(evolution, quadrant).least >=
           tree_box(&evolution->tree, quadrant).end[AXIS_R];
}

/* A mesh grows by one level at a time, so without this it would fill the memory before it met a
 * demand that no memory could hold. */
static double blocks_foreseen(const struct evolution *evolution, const struct finding *findings) {
    const struct tree *tree = &evolution->tree;
    const struct criteria *criteria = &evolution->criteria;
    double total = 0;
    for (int node = 0; node < tree->count; node++) {
        const struct quadrant quadrant = tree->nodes[node].quadrant;
        if (!tree->nodes[node].leaf)
            continue;
        struct box box = tree_box(tree, quadrant);
        const int excised = excised_in(evolution, quadrant).most;
        double cells = excised > box.begin[AXIS_R] ? 0 : findings[node].cells;
        box.begin[AXIS_R] = greater(box.begin[AXIS_R], excised);
        for (int k = 0; k < criteria->demand_count; k++) {
            const struct demand demand = criteria->demands[k];
            if (demand.level <= quadrant.level || box_is_empty(box))
                continue;
            const struct box part =
                box_overlap(box_refined(box, demand.level - quadrant.level), demand.cells);
            if (!box_is_empty(part)) /* a thin box still takes whole blocks */
                cells = fmax(cells, (double)greater(box_size(part, AXIS_R), tree->shape[AXIS_R]) *
                                        greater(box_size(part, AXIS_Z), tree->shape[AXIS_Z]));
        }
        total += cells;
    }
    return total / (tree->shape[AXIS_R] * tree->shape[AXIS_Z]);
}

bool criteria_mark(const struct evolution *evolution, enum look look, bool *wanted,
                   struct shortfall *shortfall, double *least_blocks) {
    const struct tree *tree = &evolution->tree;
    const struct criteria *criteria = &evolution->criteria;
    struct finding *findings = calloc((size_t)tree->count, sizeof *findings);
    if (!ranks_agree(evolution->ranks, findings != NULL) ||
        (look != LOOK_NOWHERE && !examine_all(evolution, look, findings))) {
        free(findings);
        return false;
    }
    for (int node = 0; node < tree->count; node++) {
        const int level = tree->nodes[node].quadrant.level;
        wanted[node] = !tree->nodes[node].leaf && level < criteria->levels &&
                       !is_examined(evolution, look, level);
    }
    *shortfall = (struct shortfall){0};
    for (int node = 0; node < tree->count; node++) {
        if (tree->nodes[node].quadrant.level < criteria->levels)
            mark_neighbours(tree, node, (unsigned)findings[node].neighbours, wanted);
        else if (tree->nodes[node].leaf && findings[node].ratio > shortfall->ratio)
            *shortfall = (struct shortfall){findings[node].ratio, node};
    }
    for (int k = 0; k < criteria->demand_count; k++)
        mark_demand(tree, criteria->demands[k], wanted);
    for (int node = 0; node < tree->count; node++)
        wanted[node] = wanted[node] && !is_hidden(evolution, tree->nodes[node].quadrant);
    *least_blocks = blocks_foreseen(evolution, findings);
    free(findings);
    return true;
}
