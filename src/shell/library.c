#include "shell/library.h"

#include "shell/precompiled.h"

#include <lauxlib.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool holds_library(lua_State *L, const char *directory) {
    bool found = access(lua_pushfstring(L, "%s/axil/init.lua", directory), R_OK) == 0;
    lua_pop(L, 1);
    return found;
}

/* Pushes the directory that holds axil/init.lua. */
static void push_root(lua_State *L) {
    char path[PATH_MAX];
    if (realpath("/proc/self/exe", path))
        *strrchr(path, '/') = '\0';
    else
        memcpy(path, ".", sizeof ".");
    const char *installed = lua_pushfstring(L, "%s/%s", path, AXIL_INSTALLED_LUA);
    if (realpath(installed, path) && holds_library(L, path))
        lua_pushstring(L, path);
    else if (holds_library(L, AXIL_SOURCE_LUA))
        lua_pushliteral(L, AXIL_SOURCE_LUA);
    else
        luaL_error(L, "cannot find its Lua files in %s or in %s; install or build it again",
                   installed, AXIL_SOURCE_LUA);
    lua_remove(L, -2);
}

/* Pushes the library's own copy of the globals. With it, `error = 1e-3` or `type = "sphere"` in a
 * script or at the prompt breaks nothing but the user's own later calls. */
static void push_environment(lua_State *L) {
    lua_newtable(L);
    lua_pushglobaltable(L);
    for (lua_pushnil(L); lua_next(L, -2);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, -5);
    }
    lua_newtable(L);
    lua_insert(L, -2);
    lua_setfield(L, -2, "__index");
    lua_setmetatable(L, -2);
}

/* An entry of package.searchers. It uses no path template, in which a '?' or ';' in the name of a
 * directory would have a meaning. */
static int search(lua_State *L) {
    const char *root = lua_tostring(L, lua_upvalueindex(1));
    const char *name = luaL_checkstring(L, 1);
    if (strcmp(name, "axil") != 0 && strncmp(name, "axil.", strlen("axil.")) != 0)
        return 0;
    const char *stem = luaL_gsub(L, name, ".", "/");
    const char *file = lua_pushfstring(L, "%s/%s.lua", root, stem);
    if (access(file, F_OK) != 0)
        file = lua_pushfstring(L, "%s/%s/init.lua", root, stem);
    if (access(file, F_OK) != 0) {
        lua_pushfstring(L, "no file '%s/%s.lua'", root, stem);
        return 1;
    }
    if (!precompiled_load(L, file) && luaL_loadfilex(L, file, "t") != LUA_OK)
        return lua_error(L);
    lua_pushvalue(L, lua_upvalueindex(2));
    lua_setupvalue(L, -2, 1);
    lua_pushstring(L, file);
    return 2;
}

void library_add_searcher(lua_State *L) {
    enum { AFTER_PRELOAD = 2 };
    lua_getglobal(L, "package");
    lua_getfield(L, -1, "searchers");
    for (lua_Integer i = luaL_len(L, -1); i >= AFTER_PRELOAD; i--) {
        lua_rawgeti(L, -1, i);
        lua_rawseti(L, -2, i + 1);
    }
    push_root(L);
    push_environment(L);
    lua_pushcclosure(L, search, 2);
    lua_rawseti(L, -2, AFTER_PRELOAD);
    lua_pop(L, 2);
}
