/* The method of an evolution that measures its health. */
#include "sample/health.h"
#include "bind/evolution.h"
#include "bind/support.h"

#include <float.h>

/* evolution:peaks(graph, nodes, horizons as curves, far width in r, and in z) -> a list of
 * { value, r, z }: one for each node, and then the roughness of sample/health.h */
static int peaks_of(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    const double far[AXES] = {bind_check_number(L, 5, DBL_MIN, DBL_MAX),
                              bind_check_number(L, 6, DBL_MIN, DBL_MAX)};
    const struct curves horizons = curves_check(L, 4);
    const struct expressions expressions = expressions_check(L, 2);
    const int count = expressions.count + 1;
    struct peak *peaks = lua_newuserdatauv(L, (size_t)count * sizeof *peaks, 0);
    const struct outcome outcome = health_peaks(evolution, expressions, horizons, far, peaks);
    lua_createtable(L, count, 0);
    for (int k = 0; outcome.status == OUTCOME_DONE && k < count; k++) {
        lua_createtable(L, 0, 3);
        bind_set_number(L, "value", peaks[k].value);
        bind_set_number(L, "r", peaks[k].at[AXIS_R]);
        bind_set_number(L, "z", peaks[k].at[AXIS_Z]);
        lua_rawseti(L, -2, k + 1);
    }
    return outcome_return(L, outcome, 1);
}

const luaL_Reg health_methods[] = {{"peaks", peaks_of}, {NULL, NULL}};
