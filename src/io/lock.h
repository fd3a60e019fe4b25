/* A scratch file that one writer holds at a time. It either becomes another file, whole, or
 * vanishes. One that a killed process left behind is taken over by the next lock on its name. */
#pragma once

struct lock {
    char *path; /* NULL once released */
    int descriptor;
};

/* Makes an empty file and locks it. Returns 0 or an errno: EWOULDBLOCK if another holds it. */
int lock_init(struct lock *lock, const char *path);

/* Puts the contents on the disk, renames the file and releases it. Returns 0 or an errno. */
int lock_commit(struct lock *lock, const char *target);

/* Removes the file, unless it was committed. It may be called again. */
void lock_release(struct lock *lock);
