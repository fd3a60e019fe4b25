/* The plans by which the blocks of a refined mesh get values from one another. They follow from
 * the tree, the excised region and the layout, and are forgotten when any of those changes. */
#pragma once

#include "hierarchy/evolution.h"

/* The start of a step, its three stages and its end. */
enum { STAGE_STATES = RK_STAGES + 1 };

/* A block's ghost cells that lie in coarser leaves, as those held them through their last step. */
struct coarse_fine_zone {
    int count;
    struct box sides[NEIGHBOURHOOD];    /* in the block's own cells */
    double *stage_states[STAGE_STATES]; /* each has one side after another, packed */
};

/* A copy of the cells from which a block's excised ones are filled: they reach past its ghosts. */
struct extrapolation_zone {
    double *values;
    struct layout layout;
};

struct level_links {
    struct exchange sides, active_sides; /* to ghost cells, from blocks of the same level */
    struct exchange coarse_fine;         /* from the level above */
    struct exchange parents;             /* to the level above */
    int *here;                           /* the nodes of this rank, the active ones first */
    int here_count, active_count;
};

struct links {
    struct level_links levels[TREE_MAX_LEVEL + 1];
    struct coarse_fine_zone *coarse_fine; /* one of each for every node */
    struct extrapolation_zone *extrapolation_zones;
    int *here;
    int excised_level; /* the excised region's, or -1 while the blocks around it are not all there
                        */
    struct exchange to_extrapolation_zones;
};

/* Makes sure that the evolution has links. Fails if memory runs out. */
bool links_make(struct evolution *evolution);
void links_forget(struct evolution *evolution);

/* Brings a patch's plan up to date with the excised region. Fails if memory runs out on this rank.
 */
bool links_plan_excision(const struct evolution *evolution, struct patch *patch);

/* A cell of a node's patch, counted as its level's grid does. The quadrant is the node's, or its
 * image across the periodic boundary. */
struct place links_place(const struct evolution *evolution, struct quadrant quadrant, int i, int j);

/* Adds routes that bring a box of one level's cells to `to`, the place of its first. They come from
 * that level, or else are interpolated from the one above; cells that neither has are left out. */
void links_gather(const struct evolution *evolution, struct exchange *exchange, int level,
                  struct box box, struct place to);
