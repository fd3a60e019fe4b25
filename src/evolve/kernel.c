#include "evolve/kernel.h"

extern const struct kernel kernel_avx512, kernel_avx2, kernel_baseline, kernel_generic2,
    kernel_generic4, kernel_generic8;

const struct kernel *kernel_at(int index) {
    const struct kernel *kernels[6];
    int count = 0;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        kernels[count++] = &kernel_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        kernels[count++] = &kernel_avx2;
#endif
    kernels[count++] = &kernel_baseline;
    kernels[count++] = &kernel_generic2;
    kernels[count++] = &kernel_generic4;
    kernels[count++] = &kernel_generic8;
    return index < count ? kernels[index] : NULL;
}
