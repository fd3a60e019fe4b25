/* Fills in struct ranks, and ends MPI at exit. */
#include "parallel/mpi/forest.h"
#include "parallel/mpi/messages.h"
#include "parallel/mpi/startup.h"

#include <pthread.h>
#include <stdlib.h>

static struct ranks ranks;
static bool forked;

static void share(struct forest *forest, const int *weights, int *owners) {
    if (ranks.size > 1) {
        forest_share(forest, MPI_COMM_WORLD, weights, owners);
        return;
    }
    int count;
    forest_leaves(forest, &count);
    for (int leaf = 0; leaf < count; leaf++)
        owners[leaf] = 0;
}

/* A copy of the process shares its parent's channels, and must never touch them. What p4est asks
 * of MPI_COMM_SELF is answered without them. */
static void go_alone(void) {
    forked = true;
    ranks.rank = 0;
    ranks.size = ranks.on_machine = 1;
}

static void finish(void) {
    if (!forked)
        startup_undo();
}

__attribute__((visibility("default"))) const struct ranks *ranks_start(bool alone) {
    if (!startup_mpi(alone))
        return NULL;
    atexit(finish);
    pthread_atfork(NULL, NULL, go_alone);
    forest_start();
    ranks = (struct ranks){
        .grow = forest_grow, .leaves = forest_leaves, .share = share, .release = forest_release};
    startup_examine_machine(&ranks);
    return messages_start(&ranks) ? &ranks : NULL;
}
