/* struct team on MPI. A team of one sends nothing. */
#include "team/forest.h"
#include "team/startup.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static struct team team;
static MPI_Request *requests; /* room for a message to and from each rank */
static double waited;
static pid_t starter;

static int count_of(size_t count) {
    if (count > INT_MAX) {
        fputs("axil: a message between two ranks is too long for MPI; use more ranks\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    return (int)count;
}

static void exchange(const struct message *sends, int send_count, const struct message *receives,
                     int receive_count) {
    if (send_count + receive_count == 0)
        return;
    const double start = MPI_Wtime();
    for (int i = 0; i < receive_count; i++)
        MPI_Irecv(receives[i].values, count_of(receives[i].count), MPI_DOUBLE, receives[i].rank, 0,
                  MPI_COMM_WORLD, &requests[i]);
    for (int i = 0; i < send_count; i++)
        MPI_Isend(sends[i].values, count_of(sends[i].count), MPI_DOUBLE, sends[i].rank, 0,
                  MPI_COMM_WORLD, &requests[receive_count + i]);
    MPI_Waitall(receive_count + send_count, requests, MPI_STATUSES_IGNORE);
    waited += MPI_Wtime() - start;
}

static void combine(double *values, size_t count, enum combination how) {
    if (team.size == 1)
        return;
    const double start = MPI_Wtime();
    MPI_Allreduce(MPI_IN_PLACE, values, count_of(count), MPI_DOUBLE,
                  how == COMBINE_SUM ? MPI_SUM : MPI_MAX, MPI_COMM_WORLD);
    waited += MPI_Wtime() - start;
}

static void broadcast(void *bytes, size_t count, int from) {
    if (team.size == 1)
        return;
    const double start = MPI_Wtime();
    MPI_Bcast(bytes, count_of(count), MPI_BYTE, from, MPI_COMM_WORLD);
    waited += MPI_Wtime() - start;
}

static double seconds(void) {
    return waited;
}

static void share(struct forest *forest, const int *weights, int *owners) {
    if (team.size > 1) {
        forest_share(forest, MPI_COMM_WORLD, weights, owners);
        return;
    }
    int count;
    forest_leaves(forest, &count);
    for (int leaf = 0; leaf < count; leaf++)
        owners[leaf] = 0;
}

static void finish(void) {
    if (getpid() == starter)
        MPI_Finalize();
}

__attribute__((visibility("default"))) const struct team *team_start(bool alone) {
    if (!startup_mpi(alone))
        return NULL;
    starter = getpid();
    atexit(finish);
    forest_start();
    team = (struct team){.exchange = exchange,
                         .combine = combine,
                         .broadcast = broadcast,
                         .seconds = seconds,
                         .grow = forest_grow,
                         .leaves = forest_leaves,
                         .share = share,
                         .release = forest_release};
    MPI_Comm_rank(MPI_COMM_WORLD, &team.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team.size);
    requests = calloc(2 * (size_t)team.size, sizeof(MPI_Request));
    return requests ? &team : NULL;
}
