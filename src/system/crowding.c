#include "system/crowding.h"

#include "system/integers.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* A review must span several of the scheduler's time slices. */
static const double shortest_interval = 0.015, longest_interval = 0.25;
static const double least_patience = 0.05, most_patience = 2;

/* One other busy thread keeps a half to one of ours waiting. */
static const double tolerated_waiting = 0.3;

struct crowding crowding_start(void) {
    return (struct crowding){INT_MAX, shortest_interval, least_patience, CROWDING_CALM};
}

void crowding_review(struct crowding *crowding, int wanted, double waiting) {
    const int running = lesser(wanted, crowding->limit);
    const bool crowded = waiting > tolerated_waiting && running > 1;
    const double interval = crowding->interval;
    crowding->interval = shortest_interval;
    if (crowded && crowding->state == CROWDING_CALM) {
        crowding->state = CROWDING_SUSPECTED;
    } else if (crowded) {
        crowding->state = CROWDING_YIELDING;
        crowding->limit = greater(1, running - (int)ceil(waiting - tolerated_waiting));
    } else if (crowding->state == CROWDING_YIELDING || waiting > tolerated_waiting) {
        crowding->state = CROWDING_CALM;
        crowding->limit = running;
        crowding->interval = crowding->patience;
        crowding->patience = fmin(4 * crowding->patience, most_patience);
    } else if (running < wanted) {
        crowding->state = CROWDING_CALM;
        crowding->limit = running + 1 + running / 4;
    } else {
        crowding->state = CROWDING_CALM;
        crowding->limit = INT_MAX;
        crowding->interval = fmin(2 * interval, longest_interval);
        if (crowding->interval == longest_interval)
            crowding->patience = fmax(crowding->patience / 2, least_patience);
    }
}

/* The seconds that this process's threads have spent in the run queue; 0 if Linux does not say. */
static double seconds_waited(void) {
    DIR *tasks = opendir("/proc/self/task");
    if (!tasks)
        return 0;
    double nanoseconds = 0;
    for (const struct dirent *task = readdir(tasks); task; task = readdir(tasks)) {
        char path[sizeof task->d_name + sizeof "/schedstat"];
        (void)snprintf(path, sizeof path, "%s/schedstat", task->d_name);
        const int file = openat(dirfd(tasks), path, O_RDONLY | O_CLOEXEC);
        if (file < 0)
            continue;
        char text[80] = "";
        if (read(file, text, sizeof text - 1) > 0) {
            char *after_running = NULL;
            (void)strtod(text, &after_running);
            nanoseconds += strtod(after_running, NULL);
        }
        close(file);
    }
    closedir(tasks);
    return 1e-9 * nanoseconds;
}

static struct {
    enum { UNDECIDED, FIXED, FOLLOWING } mode;
    struct crowding crowding;
    double reviewed_at, waited; /* then */
    int most_wanted;            /* since */
} threads;

void threads_fix(int count) {
    omp_set_num_threads(count);
    threads.mode = FIXED;
}

static void follow_load(int wanted) {
    const double now = omp_get_wtime();
    const double elapsed = now - threads.reviewed_at;
    threads.most_wanted = greater(threads.most_wanted, wanted);
    if (threads.mode == FOLLOWING && elapsed < threads.crowding.interval)
        return;
    const double waited = seconds_waited();
    if (threads.mode == FOLLOWING)
        crowding_review(&threads.crowding, threads.most_wanted,
                        (waited - threads.waited) / elapsed);
    else
        threads.crowding = crowding_start();
    threads.mode = FOLLOWING;
    threads.reviewed_at = now;
    threads.waited = waited;
    threads.most_wanted = wanted;
}

int threads_granted(int wanted) {
    if (wanted == 1 || omp_get_level() > 0)
        return 1;
    if (threads.mode == UNDECIDED && getenv("OMP_NUM_THREADS"))
        threads.mode = FIXED;
    if (threads.mode == FIXED)
        return wanted;
    follow_load(wanted);
    return lesser(wanted, threads.crowding.limit);
}

int threads_free(void) {
    return threads_granted(omp_get_max_threads());
}
