/* How the cells of one block are shared among threads. */
#ifndef AXIL_EVOLVE_THREADS_H
#define AXIL_EVOLVE_THREADS_H

#include "mesh/box.h"

/* The rows of a box that are the calling OpenMP thread's share. */
struct box thread_share(struct box box);

/* How many threads are worth starting for a box. */
int threads_for(struct box box);

#endif
