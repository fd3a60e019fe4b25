#include "bind/bind.h"

#include <gsl/gsl_errno.h>
#include <lauxlib.h>

void bind_preload(lua_State *L) {
    static const luaL_Reg modules[] = {
        {"axil.core.signals", bind_open_signals},
        {"axil.core.files", bind_open_files},
        {"axil.core.numerics", bind_open_numerics},
        {"axil.core.process", bind_open_process},
        {"axil.core.ranks", bind_open_ranks},
        {"axil.core.system", bind_open_system},
        {"axil.core.array", bind_open_array},
        {"axil.core.constraint", bind_open_constraint},
        {"axil.core.evolution", bind_open_evolution},
        {"axil.core.graph", bind_open_graph},
        {"axil.core.horizon", bind_open_horizon},
        {"axil.core.watch", bind_open_watch},
        {"axil.core.kernel", bind_open_kernel},
        {"axil.core.storage", bind_open_storage},
        {NULL, NULL},
    };
    gsl_set_error_handler_off(); /* the default handler aborts */
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    luaL_setfuncs(L, modules, 0);
    lua_pop(L, 1);
}
