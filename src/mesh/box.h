/* Rectangles of cells. */
#pragma once

#include "mesh/field.h"
#include "system/integers.h"

#include <stdbool.h>
#include <stddef.h>

/* Cells begin[axis] <= index < end[axis]. */
struct box {
    int begin[AXES], end[AXES];
};

/* The image of an index in [0, period). */
static inline int wrapped(int index, int period) {
    return (index % period + period) % period;
}

static inline int floor_divide(int index, int period) {
    return (index - wrapped(index, period)) / period;
}

static inline int box_size(struct box box, int axis) {
    return box.end[axis] - box.begin[axis];
}

static inline ptrdiff_t box_cells(struct box box) {
    return (ptrdiff_t)box_size(box, AXIS_R) * box_size(box, AXIS_Z);
}

static inline bool box_is_empty(struct box box) {
    return box_size(box, AXIS_R) <= 0 || box_size(box, AXIS_Z) <= 0;
}

static inline struct box box_grown(struct box box, int cells) {
    return (struct box){{box.begin[0] - cells, box.begin[1] - cells},
                        {box.end[0] + cells, box.end[1] + cells}};
}

static inline struct box box_overlap(struct box a, struct box b) {
    return (struct box){{greater(a.begin[0], b.begin[0]), greater(a.begin[1], b.begin[1])},
                        {lesser(a.end[0], b.end[0]), lesser(a.end[1], b.end[1])}};
}

/* The least box around two. An empty one does not count. */
static inline struct box box_around(struct box a, struct box b) {
    if (box_is_empty(a) || box_is_empty(b))
        return box_is_empty(a) ? b : a;
    return (struct box){{lesser(a.begin[0], b.begin[0]), lesser(a.begin[1], b.begin[1])},
                        {greater(a.end[0], b.end[0]), greater(a.end[1], b.end[1])}};
}

/* The same cells, counted from another origin. */
static inline struct box box_from(struct box box, const int origin[AXES]) {
    return (struct box){{box.begin[0] - origin[0], box.begin[1] - origin[1]},
                        {box.end[0] - origin[0], box.end[1] - origin[1]}};
}

/* The cells that a box holds so many levels down. */
static inline struct box box_refined(struct box box, int levels) {
    return (struct box){{box.begin[0] << levels, box.begin[1] << levels},
                        {box.end[0] << levels, box.end[1] << levels}};
}
