/* Not posix_memalign (glibc's bug 14581). That cuts the memory from a larger chunk and frees the
 * trimmings, which small objects then occupy. The hole that it leaves is too small for the next
 * request of the same size, so scratch that is taken at every step would grow the heap for ever. */
#include "system/aligned.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)0)
#endif

enum { HUGE_PAGE = 2 << 20 };

/* The address that malloc gave is kept just below the memory. */
static void **origin_of(void *memory) {
    return (void **)memory - 1;
}

void *aligned_zeros(size_t count, size_t size) {
    if (count > SIZE_MAX / 2 / size)
        return NULL;
    const size_t bytes = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    const size_t alignment = bytes < HUGE_PAGE ? ALIGNMENT : HUGE_PAGE;
    char *origin = malloc(bytes + alignment);
    if (!origin)
        return NULL;
    void *memory = origin + (alignment - (uintptr_t)origin % alignment);
    *origin_of(memory) = origin;
    ASAN_POISON_MEMORY_REGION(origin, bytes + alignment);
    ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
#ifdef MADV_HUGEPAGE
    /* In a wide state, each line under a stencil would lie on a small page of its own. */
    if (alignment == HUGE_PAGE)
        (void)madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return memset(memory, 0, bytes);
}

void aligned_free(void *memory) {
    if (!memory)
        return;
    ASAN_UNPOISON_MEMORY_REGION(origin_of(memory), sizeof(void *));
    free(*origin_of(memory));
}
