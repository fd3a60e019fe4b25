#include "mesh/threads.h"

#include "system/aligned.h"

#include <omp.h>

/* With fewer cells than this, a thread spends its time waiting for the others. */
enum { CELLS_PER_THREAD = 512 };

/* Fewer cells than this are not worth a visit to a queue. */
enum { CELLS_PER_TAKING = 128 };

static struct box share_of(struct box box, long thread) {
    long first = box.begin[AXIS_Z];
    long rows = box.end[AXIS_Z] - first;
    long threads = omp_get_num_threads();
    box.begin[AXIS_Z] = (int)(first + rows * thread / threads);
    box.end[AXIS_Z] = (int)(first + rows * (thread + 1) / threads);
    return box;
}

struct box thread_share(struct box box) {
    return share_of(box, omp_get_thread_num());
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

struct row_queue *row_queues_new(int threads) {
    struct row_queue *queues = aligned_zeros((size_t)threads, sizeof *queues);
    for (int k = 0; queues && k < threads; k++)
        atomic_init(&queues[k].left, 0);
    return queues;
}

void row_queues_offer(struct row_queue *queues, struct box box) {
    const struct box mine = thread_share(box);
    atomic_store(&queues[omp_get_thread_num()].left, mine.end[AXIS_Z] - mine.begin[AXIS_Z]);
}

/* The takings shrink as the queue empties, so that the threads end together. */
static bool take_from(struct row_queue *queue, struct box share, int most, struct box *rows) {
    const int fewest = omp_get_num_threads() == 1
                           ? most
                           : 1 + (CELLS_PER_TAKING - 1) / (share.end[AXIS_R] - share.begin[AXIS_R]);
    int left = atomic_load(&queue->left);
    while (left > 0) {
        const int count = lesser(lesser(most, left), greater(fewest, left / 2));
        if (atomic_compare_exchange_weak(&queue->left, &left, left - count)) {
            *rows = share;
            rows->begin[AXIS_Z] = share.end[AXIS_Z] - left;
            rows->end[AXIS_Z] = rows->begin[AXIS_Z] + count;
            return true;
        }
    }
    return false;
}

bool row_queues_take(struct row_queue *queues, struct box box, int most, struct box *rows) {
    const int caller = omp_get_thread_num();
    const int owners[] = {caller, caller + 1, caller - 1};
    for (size_t k = 0; k < sizeof owners / sizeof *owners; k++)
        if (owners[k] >= 0 && owners[k] < omp_get_num_threads() &&
            take_from(&queues[owners[k]], share_of(box, owners[k]), most, rows))
            return true;
    return false;
}
