#include "refine/regrid.h"

#include "excision/buffer.h"
#include "hierarchy/change.h"
#include "refine/growth.h"
#include "refine/migration.h"

#include <stdlib.h>
#include <string.h>

static bool fail(const struct evolution *evolution, enum failure_kind kind,
                 struct failure *failure) {
    *failure = (struct failure){.kind = kind, .t = evolution->clock.t};
    return false;
}

static bool may_grow_to(const struct evolution *evolution, double blocks, struct failure *failure) {
    const double bytes = blocks * evolution_bytes(evolution, 1);
    if (bytes <= evolution->criteria.bytes || blocks <= evolution->tree.count)
        return true;
    fail(evolution, FAILURE_MEMORY_LIMIT, failure);
    failure->amount = bytes;
    return false;
}

/* Takes over a tree. */
static bool adopt(struct evolution *evolution, struct tree tree, bool interpolate,
                  struct failure *failure) {
    if (!may_grow_to(evolution, tree.count, failure)) {
        tree_release(&tree);
        return false;
    }
    return migrate(evolution, tree, interpolate) || fail(evolution, FAILURE_NO_MEMORY, failure);
}

static bool has_children(const void *blocks, struct quadrant q) {
    const struct quadrant child = {q.level + 1, {2 * q.at[AXIS_R], 2 * q.at[AXIS_Z]}};
    return blocks && tree_find(blocks, child) != NO_NODE;
}

bool regrid_to(struct evolution *evolution, const struct tree *blocks, struct failure *failure) {
    struct tree tree = evolution->tree;
    if (!(evolution_is_refined(evolution)
              ? growth_grow(&tree, evolution->ranks, &evolution->excised, has_children, blocks)
              : tree_plant(&tree, &(struct quadrant){0}, 1)))
        return fail(evolution, FAILURE_NO_MEMORY, failure);
    if (blocks && !tree_equals(&tree, blocks)) {
        tree_release(&tree);
        return fail(evolution, FAILURE_NO_TREE, failure);
    }
    if (!adopt(evolution, tree, false, failure))
        return false;
    return evolution_refresh(evolution) || fail(evolution, FAILURE_NO_MEMORY, failure);
}

bool regrid_share(struct evolution *evolution, struct failure *failure) {
    if (evolution->ranks->size == 1 || evolution->shared_for == evolution->excision_edition)
        return true;
    evolution->shared_for = evolution->excision_edition;
    struct tree tree = evolution->tree;
    if (!growth_grow(&tree, evolution->ranks, &evolution->excised, has_children, &evolution->tree))
        return fail(evolution, FAILURE_NO_MEMORY, failure);
    for (int node = 0; node < tree.count; node++)
        if (tree.nodes[node].owner != evolution->tree.nodes[node].owner)
            return (migrate(evolution, tree, true) && evolution_refresh(evolution)) ||
                   fail(evolution, FAILURE_NO_MEMORY, failure);
    tree_release(&tree);
    return true;
}

/* Which of the present nodes are to be split. */
struct wishes {
    const struct tree *tree;
    bool *by_criteria, *in_all;
};

static bool is_wished(const void *context, struct quadrant quadrant) {
    const struct wishes *wishes = context;
    const int node = tree_find(wishes->tree, quadrant);
    return node != NO_NODE && wishes->in_all[node];
}

/* Adds the wishes of an excised region, and those of each child for its parent. Returns whether
 * they describe the present tree. */
static bool complete_wishes(const struct wishes *wishes, const struct excised_region *region) {
    const struct tree *tree = wishes->tree;
    bool *wished = wishes->in_all;
    memcpy(wished, wishes->by_criteria, (size_t)tree->count * sizeof *wished);
    bool same = true;
    for (int node = tree->count - 1; node >= 0; node--) {
        const struct quadrant quadrant = tree->nodes[node].quadrant;
        wished[node] = wished[node] ||
                       (quadrant.level < region->level && buffer_meets(region, tree, quadrant));
        if (wished[node] && quadrant.level > 0)
            wished[tree_find(tree, quadrant_parent(quadrant))] = true;
        same = same && wished[node] != tree->nodes[node].leaf;
    }
    return same;
}

static bool wishes_split_buffer(const struct wishes *wishes, const struct excised_region *region) {
    const struct tree *tree = wishes->tree;
    for (int node = tree->first[region->level]; node < tree->first[region->level + 1]; node++)
        if (wishes->in_all[node] && buffer_meets(region, tree, tree->nodes[node].quadrant))
            return true;
    return false;
}

/* A mesh that could replace the present one. A tree without nodes stands for the present tree. */
struct draft {
    struct tree tree;
    struct excised_region region;
};

static void draft_release(struct draft *draft) {
    tree_release(&draft->tree);
    region_release(&draft->region);
}

enum verdict { DRAFT_FITS, DRAFT_SPLITS_BUFFER, DRAFT_NO_MEMORY };

/* Drafts the mesh with its excised region on a given level. The last choice is taken as it is. */
static enum verdict try_level(const struct evolution *evolution, const struct wishes *wishes,
                              int level, bool last_choice, struct draft *draft) {
    const struct tree *present = &evolution->tree;
    draft_release(draft);
    if (!ranks_agree(evolution->ranks,
                     region_redraw(&draft->region, &evolution->excised, &present->grid, level)))
        return DRAFT_NO_MEMORY;
    const bool same = complete_wishes(wishes, &draft->region);
    if (!last_choice && wishes_split_buffer(wishes, &draft->region))
        return DRAFT_SPLITS_BUFFER;
    if (same)
        return DRAFT_FITS;
    draft->tree = *present;
    if (!growth_grow(&draft->tree, evolution->ranks, &draft->region, is_wished, wishes))
        return DRAFT_NO_MEMORY;
    if (!last_choice && buffer_is_split(&draft->region, &draft->tree))
        return DRAFT_SPLITS_BUFFER;
    if (tree_equals(&draft->tree, present))
        tree_release(&draft->tree);
    return DRAFT_FITS;
}

/* The excised region goes on the coarsest level within one of its own on which the buffer can be
 * leaves. */
static bool make_draft(const struct evolution *evolution, const struct wishes *wishes,
                       enum look look, struct draft *draft) {
    const double start = ranks_clock(evolution->ranks);
    const struct excised_region *region = &evolution->excised;
    const bool may_move = region->count > 0 && buffer_is_covered(region, &evolution->tree);
    const int last = region->level + may_move;
    enum verdict verdict = DRAFT_SPLITS_BUFFER;
    for (int level = region->level - (may_move && region->level > 0 && look != LOOK_NOWHERE);
         verdict == DRAFT_SPLITS_BUFFER; level++)
        verdict = try_level(evolution, wishes, level, level == last, draft);
    ranks_charge(evolution->ranks, TALLY_REPEATING, start);
    return verdict == DRAFT_FITS;
}

/* Records how far the finest level falls short. Fails once another would not be enough either. */
static bool bear(struct evolution *evolution, struct shortfall shortfall, enum look look,
                 struct failure *failure) {
    const struct tree *tree = &evolution->tree;
    const int order = 2 * (tree->ghosts - 1);
    if (look != LOOK_WHERE_DUE)
        return true;
    if (shortfall.ratio > evolution->shortfall)
        evolution->shortfall = shortfall.ratio;
    if (!evolution->criteria.stops || shortfall.ratio <= 1 << order)
        return true;
    fail(evolution, FAILURE_LEVEL_LIMIT, failure);
    failure->amount = shortfall.ratio;
    const struct quadrant quadrant = tree->nodes[shortfall.node].quadrant;
    const struct grid grid = grid_refined(&tree->grid, quadrant.level);
    for (int axis = 0; axis < AXES; axis++)
        failure->position[axis] =
            grid_point(&grid, axis, (quadrant.at[axis] + 0.5) * tree->shape[axis]).position;
    return false;
}

/* Takes what it needs from the draft. */
static bool carry_out(struct evolution *evolution, struct draft *draft, bool *changed,
                      struct failure *failure) {
    const bool moves_region = draft->region.level != evolution->excised.level;
    const struct tree tree = draft->tree;
    draft->tree.nodes = NULL;
    *changed = moves_region || tree.nodes;
    if (tree.nodes && !adopt(evolution, tree, true, failure))
        return false;
    if (moves_region) {
        evolution_set_excised(evolution, draft->region);
        draft->region = (struct excised_region){0};
    }
    return !*changed || evolution_refresh(evolution) || fail(evolution, FAILURE_NO_MEMORY, failure);
}

static bool regrid_once(struct evolution *evolution, enum look look, bool *changed,
                        struct failure *failure) {
    const size_t count = (size_t)evolution->tree.count;
    bool *flags = calloc(2 * count, sizeof *flags);
    const struct wishes wishes = {&evolution->tree, flags, flags ? flags + count : NULL};
    struct shortfall shortfall;
    double least_blocks = 0;
    struct draft draft = {0};
    const bool done =
        ranks_agree(evolution->ranks, flags != NULL) &&
                criteria_mark(evolution, look, wishes.by_criteria, &shortfall, &least_blocks) &&
                make_draft(evolution, &wishes, look, &draft)
            ? bear(evolution, shortfall, look, failure) &&
                  may_grow_to(evolution, least_blocks, failure) &&
                  carry_out(evolution, &draft, changed, failure)
            : fail(evolution, FAILURE_NO_MEMORY, failure);
    draft_release(&draft);
    free(flags);
    return done;
}

bool regrid(struct evolution *evolution, enum look look, struct failure *failure) {
    for (bool changed = evolution_is_refined(evolution); changed; look = LOOK_NOWHERE)
        if (!regrid_once(evolution, look, &changed, failure))
            return false;
    return true;
}

static int finest_level_on(const struct tree *tree, struct curves curves) {
    int level = 0;
    for (const struct curve *curve = curves.each; curve < curves.each + curves.count; curve++)
        for (int k = 0; k < curve->count; k++) {
            const int leaf = tree_leaf_at(tree, (double[AXES]){curve->r[k], curve->z[k]});
            level = greater(level, tree->nodes[leaf].quadrant.level);
        }
    return level;
}

bool regrid_excise(struct evolution *evolution, struct curves must, struct curves may,
                   struct failure *failure) {
    const struct excised_region *present = &evolution->excised;
    /* An excised region that has left the buffer, as when holes merge, may find coarser cells. */
    int level = finest_level_on(&evolution->tree, may);
    level = present->count > 0 ? lesser(level, present->level) : level;
    struct excised_region old = {0};
    struct excised_region region = {0};
    const bool drawn = region_redraw(&old, present, &evolution->tree.grid, level) &&
                       region_follow(&region, &old, &evolution->tree.grid, must, may);
    region_release(&old);
    const bool agreed = ranks_agree(evolution->ranks, drawn);
    if (!agreed || region_equals(&region, present)) {
        region_release(&region);
        return agreed || fail(evolution, FAILURE_NO_MEMORY, failure);
    }
    evolution_set_excised(evolution, region);
    return (evolution_refresh(evolution) || fail(evolution, FAILURE_NO_MEMORY, failure)) &&
           regrid(evolution, LOOK_NOWHERE, failure);
}
