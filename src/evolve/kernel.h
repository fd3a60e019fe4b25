/* The loops over cells. They see one block and know nothing of threads or of other blocks.
 * kernel/ holds their source, which is compiled once for each instruction set. */
#ifndef AXIL_EVOLVE_KERNEL_H
#define AXIL_EVOLVE_KERNEL_H

#include "evolve/variables.h"
#include "expr/program.h"
#include "mesh/block.h"

/* The equations being solved. */
struct model {
    struct theory theory;
    struct field_table fields;
    struct expr_program program; /* the gauge, kappa and the potential */
    unsigned needs;
    int waves; /* the wave fields from this one on, parts of the scalar, are 0 and so stay 0 */
};

/* One state of a block, with its ghost cells filled. */
struct view {
    const struct model *model;
    const struct block *block;
    const struct layout *layout;
    const double *state;
    double t;
};

struct survey {
    double light_rate; /* the most cells that light crosses in unit time */
    bool sound;        /* every value is finite, and the slice is spacelike */
};

/* out = start + step * (rate of change of `from`), except in the last stage of RK4, where `out`
 * holds the first stage's result and `second` and `from` those of the next two. */
struct stage {
    struct view from;
    const double *start, *second; /* second is NULL until the last stage */
    double *out;
    double step;
    double dissipation;
};

/* Output k of the program, in slot first_slot + k, goes to
 * out[k][(j - box.begin[AXIS_Z]) * row_stride + i - box.begin[AXIS_R]]. */
struct sampling {
    struct view from;
    const struct expr_program *program;
    unsigned needs;
    const double *given; /* one per cell of the block, row by row */
    int first_slot, count;
    double *const *out;
    ptrdiff_t row_stride;
    double excised; /* the value of every output on an excised cell */
};

/* A step of the paper's scheme; evolve/paper.c describes the passes. Their arrays are laid out as
 * a state, but hold the formulation's own variables, with d_t in place of each momentum. */
struct paper_step {
    struct view from;
    double *level;      /* the middle one of the three, with its centred d_t */
    double *leap;       /* at first the unfiltered leap, and at last the new state */
    double *half;       /* d_t and the gauge's fields at the half step; see RESIDUAL_FIELD */
    double *row_totals; /* of the squared residuals */
    double dt, filter;
};

/* The field of `half` that holds each point's sum of squared residuals. */
enum { RESIDUAL_FIELD = 0 };

enum paper_pass {
    PASS_ENTER,
    PASS_LEAP,
    PASS_FILTER,
    PASS_RELAX_RED,
    PASS_RELAX_BLACK,
    PASS_LEAVE_VALUES,
    PASS_LEAVE_MOMENTA
};

/* The box holds whole rows. `scratch` has the slots, and then room for one row of a state. */
typedef void paper_kernel(const struct paper_step *step, enum paper_pass pass, struct box box,
                          double *scratch);

/* `slots` is scratch: strip_length numbers for each slot of the program, from aligned_zeros.
 * A box given to `advance` or `survey` starts at a multiple of BLOCK_PADDING in r. */
struct kernel {
    const char *name, *title; /* in AXIL_ISA, and for print */
    int lanes, strip_length;
    /* Changes only the box's cells in use. Surveys `out` as well, in the last stage. */
    void (*advance)(const struct stage *stage, struct box box, double *slots,
                    struct survey *survey);
    void (*survey)(const struct view *view, struct box box, struct survey *survey);
    void (*sample)(const struct sampling *sampling, struct box box, double *slots);
    paper_kernel *paper;
};

/* The kernels that this processor runs, counted from the fastest; NULL after the last. The generic
 * ones come last: they are slow, and serve to test widths that its registers lack. */
const struct kernel *kernel_at(int index);

#endif
