#include "system/process.h"

#include <errno.h>
#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* A worker inherits the handles of its siblings, and must leave them alone. */
static bool is_ours(const struct child *child) {
    return child->running && child->parent == getpid();
}

static void reap(struct child *child, int options) {
    pid_t result;
    do
        result = waitpid(child->pid, &child->status, options);
    while (result < 0 && errno == EINTR);
    child->running = result == 0;
}

bool child_is_running(struct child *child) {
    if (is_ours(child))
        reap(child, WNOHANG);
    return child->running;
}

void child_kill(struct child *child) {
    if (is_ours(child)) {
        kill(child->pid, SIGKILL);
        reap(child, 0);
    }
}

_Noreturn void worker_leave(int status) {
    fflush(NULL);
    _exit(status);
}

/* Under OMP_PROC_BIND or OMP_PLACES, OpenMP has bound this thread to its first place. A child would
 * inherit that, and all the workers would share one core. */
static void take_every_place(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            return;
        omp_get_place_proc_ids(place, ids);
        for (int k = 0; k < count; k++)
            CPU_SET((size_t)ids[k], &cores);
    }
    if (CPU_COUNT(&cores) > 0)
        (void)sched_setaffinity(0, sizeof cores, &cores);
}

bool child_fork(struct child *child) {
    fflush(NULL); /* or both processes would write what is buffered */
    child->parent = getpid();
    child->pid = fork();
    child->running = child->pid > 0;
    if (child->pid != 0)
        return child->running;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != child->parent)
        _exit(1);
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    /* libgomp's threads did not come along, and a parallel region would wait for them forever. */
    omp_set_num_threads(1);
    take_every_place();
    return true;
}

bool child_spawn(struct child *child, const int descriptors[3], char *const *words) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (!failure) {
        for (int i = 0; i < 3 && !failure; i++)
            failure = posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
        if (!failure)
            failure = posix_spawnp(&child->pid, words[0], &actions, NULL, words, environ);
        posix_spawn_file_actions_destroy(&actions);
    }
    child->parent = getpid();
    child->running = !failure;
    errno = failure;
    return child->running;
}
