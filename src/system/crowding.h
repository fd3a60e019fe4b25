/* Uses fewer threads while other programs take some of the cores. Threads wait for each other at
 * every stage, so one that has lost its core holds up the rest for a whole time slice. */
#pragma once

/* How many of so many threads to start now. No result depends on it. */
int threads_granted(int wanted);

/* As many as there are cores to spare. */
int threads_free(void);

/* From now on, so many threads are granted whatever the load, as under OMP_NUM_THREADS. */
void threads_fix(int count);

/* The policy. Times are in seconds. */
struct crowding {
    int limit;       /* on the threads */
    double interval; /* until the next review */
    double patience; /* how long a lowered limit stays before more threads are tried */
    /* Threads may wait once by chance, so the limit falls only from the second review on. */
    enum { CROWDING_CALM, CROWDING_SUSPECTED, CROWDING_YIELDING } state;
};

struct crowding crowding_start(void);

/* Since the last review, up to `wanted` threads were asked for, and on average `waiting` were ready
 * to run but had no core. */
void crowding_review(struct crowding *crowding, int wanted, double waiting);
