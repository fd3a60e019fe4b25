#include "bind/bind.h"

#include <gsl/gsl_errno.h>
#include <lauxlib.h>

void bind_preload(lua_State *L) {
    static const luaL_Reg modules[] = {
        {"axil.native.signals", bind_open_signals},
        {"axil.native.files", bind_open_files},
        {"axil.native.numerics", bind_open_numerics},
        {"axil.native.process", bind_open_process},
        {"axil.native.system", bind_open_system},
        {"axil.native.array", bind_open_array},
        {"axil.native.constraint", bind_open_constraint},
        {"axil.native.evolution", bind_open_evolution},
        {"axil.native.graph", bind_open_graph},
        {"axil.native.horizon", bind_open_horizon},
        {"axil.native.watch", bind_open_watch},
        {"axil.native.kernel", bind_open_kernel},
        {"axil.native.storage", bind_open_storage},
        {NULL, NULL},
    };
    gsl_set_error_handler_off(); /* the default handler aborts */
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    luaL_setfuncs(L, modules, 0);
    lua_pop(L, 1);
}
