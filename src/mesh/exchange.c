#include "mesh/exchange.h"

#include "system/barrier.h"

#include <omp.h>
#include <stdlib.h>

void exchange_add(struct exchange *exchange, struct route route) {
    if (route.from.rank != exchange->ranks->rank && route.to.rank != exchange->ranks->rank)
        return;
    if (exchange->count == exchange->capacity) {
        const int capacity = 2 * exchange->capacity + 16;
        struct route *routes = realloc(exchange->routes, (size_t)capacity * sizeof *routes);
        if (!routes) {
            exchange->out_of_memory = true;
            return;
        }
        exchange->routes = routes;
        exchange->capacity = capacity;
    }
    exchange->routes[exchange->count++] = route;
}

/* While there is one for each rank. */
static struct message *message_of(const struct exchange *exchange, const struct route *route) {
    return route->from.rank == exchange->ranks->rank ? &exchange->sends[route->to.rank]
                                                     : &exchange->receives[route->from.rank];
}

static int drop_empty(struct message *messages, int count) {
    int kept = 0;
    for (int rank = 0; rank < count; rank++)
        if (messages[rank].count > 0)
            messages[kept++] = (struct message){rank, messages[rank].values, messages[rank].count};
    return kept;
}

bool exchange_finish(struct exchange *exchange) {
    const int peers = exchange->ranks->size;
    if (exchange->out_of_memory || peers == 1)
        return !exchange->out_of_memory;
    exchange->sends = calloc(2 * (size_t)peers, sizeof *exchange->sends);
    if (!exchange->sends)
        return false;
    exchange->receives = exchange->sends + peers;

    const struct route *end = exchange->routes + exchange->count;
    size_t total = 0;
    for (struct route *route = exchange->routes; route < end; route++)
        if (route->from.rank != route->to.rank) {
            const size_t size = transfer_packed(&route->transfer).size;
            route->packed = message_of(exchange, route)->count;
            message_of(exchange, route)->count += size;
            total += size;
        }
    exchange->buffer = malloc((total + 1) * sizeof *exchange->buffer);
    if (!exchange->buffer)
        return false;
    double *next = exchange->buffer;
    for (int k = 0; k < 2 * peers; next += exchange->sends[k++].count)
        exchange->sends[k].values = next;
    for (struct route *route = exchange->routes; route < end; route++)
        if (route->from.rank != route->to.rank)
            route->packed += (size_t)(message_of(exchange, route)->values - exchange->buffer);
    exchange->send_count = drop_empty(exchange->sends, peers);
    exchange->receive_count = drop_empty(exchange->receives, peers);
    return true;
}

static double *address(const struct place *place, int array) {
    return place->arrays[array] + place->layout.first;
}

static void depart(const struct exchange *exchange, const struct route *route, int from, int to) {
    const struct layout packed = transfer_packed(&route->transfer);
    const bool local = route->to.rank == route->from.rank;
    transfer_run(&route->transfer, address(&route->from, from), &route->from.layout,
                 local ? address(&route->to, to) : exchange->buffer + route->packed,
                 local ? &route->to.layout : &packed);
}

static void arrive(const struct exchange *exchange, const struct route *route, int to) {
    struct transfer copy = route->transfer;
    copy.kind = TRANSFER_COPY;
    const struct layout packed = transfer_packed(&copy);
    transfer_run(&copy, exchange->buffer + route->packed, &packed, address(&route->to, to),
                 &route->to.layout);
}

void exchange_run(const struct exchange *exchange, int from, int to) {
    const int rank = exchange->ranks->rank;
    if (exchange->count == 0)
        return;
#pragma omp for schedule(static) nowait
    for (int k = 0; k < exchange->count; k++)
        if (exchange->routes[k].from.rank == rank)
            depart(exchange, &exchange->routes[k], from, to);
    barrier_wait();
    if (exchange->send_count + exchange->receive_count == 0)
        return;
    double start = 0;
    if (omp_get_thread_num() == 0) {
        exchange->ranks->exchange(exchange->sends, exchange->send_count, exchange->receives,
                                  exchange->receive_count);
        start = ranks_clock(exchange->ranks);
    }
    barrier_wait();
#pragma omp for schedule(static) nowait
    for (int k = 0; k < exchange->count; k++)
        if (exchange->routes[k].from.rank != rank)
            arrive(exchange, &exchange->routes[k], to);
    barrier_wait();
    if (omp_get_thread_num() == 0)
        ranks_charge(exchange->ranks, TALLY_UNPACKING, start);
}

void exchange_release(struct exchange *exchange) {
    free(exchange->routes);
    free(exchange->sends);
    free(exchange->buffer);
    *exchange = (struct exchange){.ranks = exchange->ranks};
}
