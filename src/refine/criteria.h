/* Which blocks the criteria would have split. */
#pragma once

#include "hierarchy/evolution.h"

/* Where the fields are examined. A block that is not stays split if it is. */
enum look { LOOK_NOWHERE, LOOK_WHERE_DUE, LOOK_EVERYWHERE };

/* The worst estimate on a leaf that may not be split, over the tolerance. */
struct shortfall {
    double ratio;
    int node;
};

/* Sets wanted[node] for every node, and foresees how many blocks there will be at least, once every
 * level is there. Fails if memory runs out. */
bool criteria_mark(const struct evolution *evolution, enum look look, bool *wanted,
                   struct shortfall *shortfall, double *least_blocks);
