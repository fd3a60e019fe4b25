#include "parallel/tally.h"

#include "bind/support.h"
#include "parallel/remote.h"

#include <omp.h>
#include <string.h>
#include <sys/resource.h>

enum { THREADS = TALLY_ENTRIES, PEAK_BYTES, PROCESSOR_SECONDS, ENTRIES };

static const char *const names[ENTRIES] = {
    [TALLY_COMMUNICATING] = "communicating",
    [TALLY_WAITING] = "waiting",
    [TALLY_IDLE] = "idle",
    [TALLY_UNPACKING] = "unpacking",
    [TALLY_REPEATING] = "repeating",
    [TALLY_EXCHANGES] = "exchanges",
    [TALLY_MESSAGES] = "messages",
    [TALLY_BYTES] = "bytes",
    [TALLY_COLLECTIVES] = "collectives",
    [TALLY_COLLECTIVE_BYTES] = "collective_bytes",
    [TALLY_ANNOUNCEMENTS] = "calls",
    [THREADS] = "threads",
    [PEAK_BYTES] = "peak_bytes",
    [PROCESSOR_SECONDS] = "processor_seconds",
};

static void fill_row(double row[ENTRIES], const struct ranks *ranks) {
    if (ranks)
        memcpy(row, ranks->tally->entries, sizeof ranks->tally->entries);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    row[THREADS] = omp_get_max_threads();
    row[PEAK_BYTES] = 1024 * (double)usage.ru_maxrss;
    row[PROCESSOR_SECONDS] = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                             1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

static int gather_tallies(lua_State *L) {
    const struct ranks *ranks = remote_ranks();
    const int size = ranks ? ranks->size : 1;
    const bool separates_waiting = lua_toboolean(L, 1);
    double(*rows)[ENTRIES] = lua_newuserdatauv(L, (size_t)size * sizeof *rows, 0);
    memset(rows, 0, (size_t)size * sizeof *rows);
    fill_row(rows[ranks ? ranks->rank : 0], ranks);
    if (ranks) {
        ranks->combine(rows[0], (size_t)size * ENTRIES, COMBINE_SUM);
        *ranks->tally = (struct tally){.separates_waiting = separates_waiting};
    }
    lua_createtable(L, size, 0);
    for (int rank = 0; rank < size; rank++) {
        lua_createtable(L, 0, ENTRIES);
        for (int entry = 0; entry < ENTRIES; entry++)
            bind_set_number(L, names[entry], rows[rank][entry]);
        lua_rawseti(L, -2, rank + 1);
    }
    return 1;
}

/* tally([whether to separate waiting from now on]) -> for each rank, a table of the names above.
 * The entries of struct tally count from the previous call. */
static int tally(lua_State *L) {
    return remote_call(L, "axil.native.ranks", "tally", gather_tallies);
}

/* count() -> how many ranks would share a refined mesh that was made now */
static int count(lua_State *L) {
    lua_pushinteger(L, remote_ranks() ? remote_ranks()->size : 1);
    return 1;
}

int tally_open(lua_State *L) {
    static const luaL_Reg functions[] = {{"tally", tally}, {"count", count}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
