#include "io/lock.h"

#include "io/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ATTEMPTS = 8 };

/* The last holder may have renamed or removed the file between our open and our lock. */
static bool still_named(int descriptor, const char *path) {
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && lstat(path, &named) == 0 &&
           held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

int lock_init(struct lock *lock, const char *path) {
    *lock = (struct lock){NULL, -1};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        int descriptor = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (descriptor < 0)
            return errno;
        /* Some cluster file systems have no locks, and must work all the same. */
        bool busy = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        if (!busy && still_named(descriptor, path)) {
            int failure = descriptor_resize(descriptor, 0);
            char *copy = failure ? NULL : strdup(path);
            if (copy) {
                *lock = (struct lock){copy, descriptor};
                return 0;
            }
            close(descriptor);
            return failure ? failure : ENOMEM;
        }
        close(descriptor);
        if (busy)
            break;
    }
    return EWOULDBLOCK;
}

/* Makes a rename outlast a power cut, where the file system can. It overwrites `path`. */
static void sync_directory_of(char *path) {
    int directory = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory >= 0) {
        fsync(directory);
        close(directory);
    }
}

static void forget(struct lock *lock) {
    close(lock->descriptor);
    free(lock->path);
    *lock = (struct lock){NULL, -1};
}

int lock_commit(struct lock *lock, const char *target) {
    if (fsync(lock->descriptor) != 0 && errno != EINVAL)
        return errno;
    struct stat old;
    bool replaces = stat(target, &old) == 0;
    if (rename(lock->path, target) != 0)
        return errno;
    if (replaces)
        fchmod(lock->descriptor, old.st_mode & 0777);
    sync_directory_of(lock->path);
    forget(lock);
    return 0;
}

void lock_release(struct lock *lock) {
    if (!lock->path)
        return;
    if (still_named(lock->descriptor, lock->path))
        unlink(lock->path);
    forget(lock);
}
