#include "evolve/threads.h"

#include <omp.h>

/* With fewer cells than this, a thread spends its time waiting for the others. */
enum { CELLS_PER_THREAD = 512 };

struct box thread_share(struct box box) {
    long first = box.begin[AXIS_Z];
    long rows = box.end[AXIS_Z] - first;
    long threads = omp_get_num_threads();
    long thread = omp_get_thread_num();
    box.begin[AXIS_Z] = (int)(first + rows * thread / threads);
    box.end[AXIS_Z] = (int)(first + rows * (thread + 1) / threads);
    return box;
}

int threads_for(struct box box) {
    long rows = box.end[AXIS_Z] - box.begin[AXIS_Z];
    long threads = rows * (box.end[AXIS_R] - box.begin[AXIS_R]) / CELLS_PER_THREAD;
    if (threads > rows)
        threads = rows;
    if (threads > omp_get_max_threads())
        threads = omp_get_max_threads();
    return threads < 1 ? 1 : (int)threads;
}
