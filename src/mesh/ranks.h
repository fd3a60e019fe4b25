/* The ranks that share a refined mesh, and the forest of quadtrees that they grow together.
 *
 * MPI and p4est lie behind this table, in a library of their own (src/parallel/mpi), so that a run
 * which needs neither does not load them. Every rank makes each call, in the same order, from its
 * main thread; only `exchange` concerns just the ranks that it names. */
#pragma once

#include "mesh/field.h"

#include <stdbool.h>
#include <stddef.h>

/* One of the blocks that would tile the domain at a level, counted from the lower end. */
struct quadrant {
    int level;
    int at[AXES];
};

struct roots {
    int count[AXES];
    bool periodic; /* in z */
};

struct message {
    int rank;
    double *values;
    size_t count;
};

enum combination { COMBINE_SUM, COMBINE_MAX };

typedef bool quadrant_test(const void *context, struct quadrant quadrant);

struct forest;

enum tally_entry {
    TALLY_COMMUNICATING, /* seconds */
    TALLY_WAITING,       /* seconds, for other ranks to come to the same point */
    TALLY_IDLE,          /* seconds, for an announcement */
    TALLY_UNPACKING,     /* seconds, from messages into blocks */
    TALLY_REPEATING,     /* seconds, in work that every rank does in full */
    TALLY_EXCHANGES,
    TALLY_MESSAGES, /* that it sent in exchanges */
    TALLY_BYTES,    /* in those */
    TALLY_COLLECTIVES,
    TALLY_COLLECTIVE_BYTES,
    TALLY_ANNOUNCEMENTS,
    TALLY_ENTRIES
};

/* What one rank's communication has cost. */
struct tally {
    double entries[TALLY_ENTRIES];
    /* Set on all ranks or none. It costs a handshake before each message; without it, waiting
     * counts as communicating. */
    bool separates_waiting;
};

/* In a forked copy of the process, there is only one rank. */
struct ranks {
    int rank, size;
    int cores;      /* this rank's share of those that it may run on */
    int on_machine; /* the ranks that share this one's memory, itself included */
    /* At most one message goes each way between two ranks. */
    void (*exchange)(const struct message *sends, int send_count, const struct message *receives,
                     int receive_count);
    /* Leaves the result on every rank. A sum passes NaN on; a maximum must not be given one. */
    void (*combine)(double *values, size_t count, enum combination how);
    void (*broadcast)(void *bytes, size_t count, int from);
    struct tally *tally;

    /* A broadcast from rank 0, for which the others may wait long without keeping a core busy. */
    void (*announce)(void *bytes, size_t count);
    /* For a rank that has failed in a numbered call. True if all the others soon fail in the same.
     * If not, it returns false on one of those that failed, and never returns on the rest. */
    bool (*fail_alike)(long call);
    /* Ends every rank, with status 1. One rank may call it alone. */
    void (*abort)(void);

    /* Splits every quadrant that `splits` accepts, from the roots down, and then as many more as
     * keep leaves that touch, even at a corner, within one level. NULL if memory runs out. */
    struct forest *(*grow)(struct roots roots, quadrant_test *splits, const void *context);
    /* The leaves of all ranks, along the forest's space-filling curve. They belong to it. */
    const struct quadrant *(*leaves)(const struct forest *forest, int *count);
    /* Cuts the curve into a stretch of nearly equal weight for each rank. Both arrays have an entry
     * for each leaf; weights may be 0, but not all. */
    void (*share)(struct forest *forest, const int *weights, int *owners);
    void (*release)(struct forest *forest);
};

/* The one rank of a mesh that is not shared, which needs no MPI and grows no forest. */
extern const struct ranks single_rank;

/* Whether every rank says yes. */
static inline bool ranks_agree(const struct ranks *ranks, bool yes) {
    double refusal = !yes;
    ranks->combine(&refusal, 1, COMBINE_MAX);
    return yes && refusal == 0;
}

/* A clock, in seconds, that stands still while this rank communicates or waits. */
double ranks_clock(const struct ranks *ranks);

/* Adds the time on that clock since `start` to the rank's tally. For its main thread. */
void ranks_charge(const struct ranks *ranks, enum tally_entry account, double start);

/* The library's one symbol, for ranks_join. NULL if memory runs out. */
typedef const struct ranks *ranks_starter(bool alone);
ranks_starter ranks_start;

/* Loads the library and starts MPI, on first use. On failure returns NULL, and a message that says
 * what to install. */
const struct ranks *ranks_join(const char **problem);

/* Whether mpirun or srun started this process as one of several ranks. Joining wipes the
 * signs of that from the environment, so that a child process is not taken for a rank. */
bool ranks_are_launched(void);
