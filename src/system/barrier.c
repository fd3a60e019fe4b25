#include "system/barrier.h"

#include <omp.h>
#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>

/* A few microseconds: most waits are shorter than a call of the scheduler would be. */
enum { SPINS = 10000, CACHE_LINE = 64 };

/* Parallel regions are not nested, so one barrier serves them all. */
static alignas(CACHE_LINE) atomic_int arrived;
static alignas(CACHE_LINE) atomic_uint passages;

void barrier_wait(void) {
    const int threads = omp_get_num_threads();
    if (threads == 1)
        return;
    const unsigned passage = atomic_load(&passages);
    if (atomic_fetch_add(&arrived, 1) == threads - 1) {
        atomic_store(&arrived, 0);
        atomic_fetch_add(&passages, 1);
        return;
    }
    for (int spins = 0; atomic_load(&passages) == passage;)
        if (spins < SPINS)
            spins++;
        else
            sched_yield();
}
