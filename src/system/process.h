/* Child processes. They talk through files, not pipes, so that neither side can block the other or
 * die of SIGPIPE. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

struct child {
    pid_t pid, parent;
    bool running;
    int status; /* from waitpid */
};

/* Both fail with errno set. A forked worker has one thread, and sees a pid of 0. */
bool child_fork(struct child *child);
bool child_spawn(struct child *child, const int descriptors[3], char *const *words);

bool child_is_running(struct child *child);
void child_kill(struct child *child);

/* Ends a worker without the exit handlers, which would close the parent's files for it. */
_Noreturn void worker_leave(int status);
