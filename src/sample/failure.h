/* Finds what went wrong in an invalid state, and where. */
#pragma once

#include "hierarchy/evolution.h"

enum failure_kind {
    FAILURE_NOT_FINITE,
    FAILURE_NOT_POSITIVE,
    FAILURE_TRACED, /* one of the traced functions gave a value that is not finite */
    FAILURE_TOO_FAST,
    FAILURE_UNSOLVED, /* the paper's scheme cannot reach its tolerance */
    FAILURE_NO_MEMORY,
    FAILURE_MEMORY_LIMIT, /* the mesh would need `amount` bytes */
    FAILURE_LEVEL_LIMIT,  /* the finest level's estimate is `amount` times the tolerance */
    FAILURE_NO_TREE
};

struct failure {
    enum failure_kind kind;
    char quantity[FIELD_NAME_SIZE + 2];
    double t, position[AXES], amount;
};

/* Describes the first invalid cell of a view, or else the one in which light is fastest.
 * `before`, if not NULL, is the valid view from which a stage made this one. */
struct failure failure_find(const struct evolution *evolution, const struct view *view,
                            const struct view *before);

enum { NO_ARRAY = -1 };

/* One array of the leaves among some nodes, and perhaps the one from which a stage made it. */
struct search {
    int first, end;
    int array;
    double t;
    int before;
    double t_before;
};

/* As failure_find, on whichever rank the cell lies. */
struct failure failure_search(const struct evolution *evolution, struct search search);
