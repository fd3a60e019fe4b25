#include "refine/migration.h"

#include "hierarchy/links.h"
#include "system/crowding.h"

#include <stdlib.h>
#include <string.h>

/* The node of another tree that has the same block on the same rank, or NO_NODE. */
static int twin_in(const struct tree *other, const struct node *node) {
    const int twin = other->count > 0 ? tree_find(other, node->quadrant) : NO_NODE;
    return twin != NO_NODE && other->nodes[twin].owner == node->owner ? twin : NO_NODE;
}

/* Releases a mesh, but for the patches that it shares with another. */
static void release_apart_from(struct evolution *evolution, const struct tree *other) {
    for (int node = 0; evolution->patches && node < evolution->tree.count; node++)
        if (twin_in(other, &evolution->tree.nodes[node]) == NO_NODE)
            patch_release(&evolution->patches[node]);
    free(evolution->patches);
}

static bool furnish(const struct evolution *old, struct evolution *next, bool interpolate,
                    struct exchange *exchange) {
    for (int node = 0; node < next->tree.count; node++) {
        const struct node *self = &next->tree.nodes[node];
        const int twin = twin_in(&old->tree, self);
        if (twin != NO_NODE) {
            next->patches[node] = old->patches[twin];
            continue;
        }
        if (self->owner == next->ranks->rank && !evolution_new_patch(next, node))
            return false;
        const struct box box = tree_box(&next->tree, self->quadrant);
        if (interpolate)
            links_gather(old, exchange, self->quadrant.level, box,
                         links_place(next, self->quadrant, box.begin[AXIS_R], box.begin[AXIS_Z]));
    }
    return exchange_finish(exchange);
}

bool migrate(struct evolution *evolution, struct tree tree, bool interpolate) {
    struct evolution next = *evolution;
    next.tree = tree;
    next.links = NULL;
    next.patches = calloc((size_t)tree.count, sizeof *next.patches);
    struct exchange exchange = {.ranks = evolution->ranks};
    const bool furnished = ranks_agree(
        evolution->ranks, next.patches && furnish(evolution, &next, interpolate, &exchange));
    if (furnished) {
#pragma omp parallel num_threads(threads_free())
        exchange_run(&exchange, PRESENT, PRESENT);
        for (int node = 0; !interpolate && node < tree.count; node++)
            if (twin_in(&evolution->tree, &tree.nodes[node]) != NO_NODE &&
                patch_is_here(&next.patches[node]))
                memset(next.patches[node].arrays[PRESENT], 0, next.layout.size * sizeof(double));
        links_forget(evolution);
        release_apart_from(evolution, &tree);
        tree_release(&evolution->tree);
        next.tree_edition++;
        *evolution = next;
    } else {
        release_apart_from(&next, &evolution->tree);
        tree_release(&tree);
    }
    exchange_release(&exchange);
    return furnished;
}
