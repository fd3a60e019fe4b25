#include "parallel/mpi/messages.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { TAG_VALUES, TAG_GREETING, TAG_FAILURE };

static const double EAGER_SECONDS = 2e-3, LONGEST_NAP = 20e-3;
static const double PATIENCE = 5; /* seconds within which ranks that fail alike all do so */

static const struct ranks *ranks;
static struct tally tally;
static MPI_Request *requests; /* room for two messages to each rank, and two from it */
static long *failed_calls;    /* one for each rank */

static void abort_all(void) {
    fflush(NULL);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

static int checked(size_t count) {
    if (count > INT_MAX) {
        fputs("axil: a message between two ranks is too long for MPI; use more ranks\n", stderr);
        abort_all();
    }
    return (int)count;
}

/* Adds the time since `start` to an account, and returns the present time. */
static double charge(enum tally_entry account, double start) {
    const double now = MPI_Wtime();
    tally.entries[account] += now - start;
    return now;
}

/* MPI's own waits spin, on a core that the awaited rank may need. This one offers it to others, and
 * soon turns to naps, each a small part of the time that has gone by. False if the time runs out.
 */
static bool doze(MPI_Request *pending, int count, double limit) {
    const double start = MPI_Wtime();
    for (;;) {
        int done = false;
        /* One test may move a request on by only one stage. */
        for (int attempt = 0; attempt < 8 && !done; attempt++)
            MPI_Testall(count, pending, &done, MPI_STATUSES_IGNORE);
        const double gone = MPI_Wtime() - start;
        if (done || gone > limit)
            return done;
        if (gone > EAGER_SECONDS)
            nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * fmin(gone / 32, LONGEST_NAP))},
                      NULL);
        else
            sched_yield();
    }
}

static void await(int count) {
    doze(requests, count, INFINITY);
}

/* Returns once the ranks at the other end of these messages have come to the same exchange. */
static void greet(const struct message *sends, int send_count, const struct message *receives,
                  int receive_count) {
    const int count = send_count + receive_count;
    for (int i = 0; i < count; i++) {
        const int other = i < send_count ? sends[i].rank : receives[i - send_count].rank;
        MPI_Irecv(NULL, 0, MPI_BYTE, other, TAG_GREETING, MPI_COMM_WORLD, &requests[i]);
        MPI_Isend(NULL, 0, MPI_BYTE, other, TAG_GREETING, MPI_COMM_WORLD, &requests[count + i]);
    }
    await(2 * count);
}

static void exchange(const struct message *sends, int send_count, const struct message *receives,
                     int receive_count) {
    if (send_count + receive_count == 0)
        return;
    double start = MPI_Wtime();
    if (tally.separates_waiting) {
        greet(sends, send_count, receives, receive_count);
        start = charge(TALLY_WAITING, start);
    }
    for (int i = 0; i < receive_count; i++)
        MPI_Irecv(receives[i].values, checked(receives[i].count), MPI_DOUBLE, receives[i].rank,
                  TAG_VALUES, MPI_COMM_WORLD, &requests[i]);
    for (int i = 0; i < send_count; i++) {
        MPI_Isend(sends[i].values, checked(sends[i].count), MPI_DOUBLE, sends[i].rank, TAG_VALUES,
                  MPI_COMM_WORLD, &requests[receive_count + i]);
        tally.entries[TALLY_BYTES] += (double)(sends[i].count * sizeof(double));
    }
    await(receive_count + send_count);
    tally.entries[TALLY_EXCHANGES]++;
    tally.entries[TALLY_MESSAGES] += send_count;
    charge(TALLY_COMMUNICATING, start);
}

/* Returns the time at which its communication starts. */
static double begin_collective(size_t bytes) {
    tally.entries[TALLY_COLLECTIVES]++;
    tally.entries[TALLY_COLLECTIVE_BYTES] += (double)bytes;
    const double start = MPI_Wtime();
    if (!tally.separates_waiting)
        return start;
    MPI_Ibarrier(MPI_COMM_WORLD, requests);
    await(1);
    return charge(TALLY_WAITING, start);
}

static void combine(double *values, size_t count, enum combination how) {
    if (ranks->size == 1)
        return;
    const double start = begin_collective(count * sizeof *values);
    MPI_Iallreduce(MPI_IN_PLACE, values, checked(count), MPI_DOUBLE,
                   how == COMBINE_SUM ? MPI_SUM : MPI_MAX, MPI_COMM_WORLD, requests);
    await(1);
    charge(TALLY_COMMUNICATING, start);
}

static void broadcast(void *bytes, size_t count, int from) {
    if (ranks->size == 1)
        return;
    const double start = begin_collective(count);
    MPI_Ibcast(bytes, checked(count), MPI_BYTE, from, MPI_COMM_WORLD, requests);
    await(1);
    charge(TALLY_COMMUNICATING, start);
}

static void announce(void *bytes, size_t count) {
    const double start = MPI_Wtime();
    MPI_Ibcast(bytes, checked(count), MPI_BYTE, 0, MPI_COMM_WORLD, requests);
    await(1);
    tally.entries[TALLY_ANNOUNCEMENTS]++;
    charge(ranks->rank == 0 ? TALLY_COMMUNICATING : TALLY_IDLE, start);
}

/* The ranks that have not failed may be stuck in any wait, so nothing can be asked of them. */
static bool fail_alike(long call) {
    for (int rank = 0; rank < ranks->size; rank++) {
        failed_calls[rank] = LONG_MAX;
        MPI_Irecv(&failed_calls[rank], 1, MPI_LONG, rank, TAG_FAILURE, MPI_COMM_WORLD,
                  &requests[rank]);
        MPI_Isend(&call, 1, MPI_LONG, rank, TAG_FAILURE, MPI_COMM_WORLD,
                  &requests[ranks->size + rank]);
    }
    bool alike = doze(requests, 2 * ranks->size, PATIENCE);
    int first = 0;
    for (int rank = 0; rank < ranks->size; rank++) {
        alike = alike && failed_calls[rank] == call;
        first = failed_calls[rank] < failed_calls[first] ? rank : first;
    }
    while (!alike && first != ranks->rank)
        pause();
    return alike;
}

bool messages_start(struct ranks *started) {
    ranks = started;
    MPI_Comm_rank(MPI_COMM_WORLD, &started->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &started->size);
    started->exchange = exchange;
    started->combine = combine;
    started->broadcast = broadcast;
    started->tally = &tally;
    started->announce = announce;
    started->fail_alike = fail_alike;
    started->abort = abort_all;
    requests = calloc(4 * (size_t)ranks->size, sizeof(MPI_Request));
    failed_calls = calloc((size_t)ranks->size, sizeof *failed_calls);
    return requests && failed_calls;
}
