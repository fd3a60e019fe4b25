/* Starts Lua and hands the command line to lua/axil/shell, which does the rest. */
#include "bind/bind.h"
#include "parallel/remote.h"
#include "parallel/tally.h"
#include "shell/editor.h"
#include "shell/library.h"

#include <gsl/gsl_errno.h>
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>

static int open_version(lua_State *L) {
    lua_pushliteral(L, AXIL_VERSION);
    return 1;
}

#define MODULE(name) {"axil.native." #name, bind_open_##name},

static void preload(lua_State *L) {
    static const luaL_Reg modules[] = {
        {"axil.native.editor", editor_open},
        {"axil.native.ranks", tally_open},
        {"axil.native.version", open_version},
        BIND_MODULES(MODULE){NULL, NULL},
    };
    gsl_set_error_handler_off(); /* the default handler aborts */
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    luaL_setfuncs(L, modules, 0);
    lua_pop(L, 1);
}

/* run(argv) -> exit status */
static int run(lua_State *L) {
    char **argv = lua_touserdata(L, 1);
    luaL_openlibs(L);
    preload(L);
    if (!remote_start(L)) {
        lua_pushinteger(L, EXIT_SUCCESS);
        return 1;
    }
    library_add_searcher(L);

    lua_getglobal(L, "require");
    lua_pushliteral(L, "axil.shell");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "main");
    lua_newtable(L);
    for (int i = 0; argv[i]; i++) {
        lua_pushstring(L, argv[i]);
        lua_rawseti(L, -2, i);
    }
    lua_call(L, 1, 1);
    return 1;
}

int main(int argc, char **argv) {
    (void)argc;
    lua_State *L = luaL_newstate();
    if (!L) {
        fputs("axil: not enough memory to start\n", stderr);
        return EXIT_FAILURE;
    }
    int status = EXIT_FAILURE;
    lua_pushcfunction(L, run);
    lua_pushlightuserdata(L, argv);
    if (lua_pcall(L, 1, 1, 0) == LUA_OK)
        status = (int)lua_tointeger(L, -1);
    else
        fprintf(stderr, "axil: %s\n", lua_isstring(L, -1) ? lua_tostring(L, -1) : "cannot start");
    lua_close(L);

    /* Lua's print ignores a failed write, and results lost to a full disk are not a success. */
    if (status == EXIT_SUCCESS && (fflush(stdout) != 0 || ferror(stdout))) {
        fputs("axil: could not write all of the standard output\n", stderr);
        return EXIT_FAILURE;
    }
    return status;
}
