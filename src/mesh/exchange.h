/* A list of transfers, planned once and run often. A transfer between ranks is computed by the
 * source's, and all that go to one rank travel in one message. */
#pragma once

#include "mesh/ranks.h"
#include "mesh/transfer.h"

/* A cell in any one of several arrays of the same layout; `layout.first` is its offset. */
struct place {
    int rank;
    double *const *arrays;
    struct layout layout;
};

struct route {
    struct transfer transfer;
    struct place from, to;
    size_t packed; /* its offset in a message */
};

/* Start with all but the ranks zero. */
struct exchange {
    const struct ranks *ranks;
    struct route *routes;
    int count, capacity;
    struct message *sends, *receives; /* for each rank, and then just for those that have one */
    int send_count, receive_count;
    double *buffer;
    bool out_of_memory;
};

/* Every rank adds the same routes in the same order, and keeps those that concern it. */
void exchange_add(struct exchange *exchange, struct route route);

/* Follows the last route. Fails if memory has run out on this rank. */
bool exchange_finish(struct exchange *exchange);

/* Runs from one of the sources' arrays to one of the targets'. In a parallel region, every thread
 * must call it; they share the work, and leave together. */
void exchange_run(const struct exchange *exchange, int from, int to);

void exchange_release(struct exchange *exchange);
