#include "kernel/kernel.h"

#define DECLARE(name, runs) extern const struct kernel kernel_##name;
KERNELS(DECLARE)

#define COUNT_DOWN(name, runs)                                                                     \
    if ((runs) && index-- == 0)                                                                    \
        return &kernel_##name;

const struct kernel *kernel_at(int index) {
    KERNELS(COUNT_DOWN)
    return NULL;
}
