/* The kernel for the instruction set that the compiler's flags select. The build names it. */
#include "evolve/kernel/advance.h"
#include "evolve/kernel/sample.h"

paper_kernel PAPER_KERNEL;

const struct kernel KERNEL = {KERNEL_NAME, KERNEL_TITLE, LANES,      STRIP_LENGTH,
                              advance_box, survey_box,   sample_box, PAPER_KERNEL};
