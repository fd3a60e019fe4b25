/* How the cells of one block are shared among threads. */
#pragma once

#include "mesh/box.h"

#include <stdatomic.h>

/* The rows of a box that are the calling OpenMP thread's share. */
struct box thread_share(struct box box);

/* How many threads are worth starting for a box. */
int threads_for(struct box box);

/* How many rows of one thread's share nobody has taken yet. It fills a cache line. */
struct row_queue {
    _Alignas(64) atomic_int left;
};

/* One empty queue for each thread, for aligned_free. NULL if memory runs out. */
struct row_queue *row_queues_new(int threads);

/* Queues the calling thread's share of a box. A barrier must part one box from the next. */
void row_queues_offer(struct row_queue *queues, struct box box);

/* Takes at most `most` of the box's rows: the caller's own, and then those of the threads on either
 * side, for cores differ in speed and rows in length. False once those are all taken. */
bool row_queues_take(struct row_queue *queues, struct box box, int most, struct box *rows);
