/* What a path names. */
#include "bind/bind.h"
#include "bind/support.h"

#include <lauxlib.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

/* kind(path) -> "file" | "directory" | "special" | nil */
static int files_kind(lua_State *L) {
    struct stat info;
    if (stat(bind_check_name(L, 1), &info) != 0)
        luaL_pushfail(L);
    else if (S_ISREG(info.st_mode))
        lua_pushliteral(L, "file");
    else
        lua_pushstring(L, S_ISDIR(info.st_mode) ? "directory" : "special");
    return 1;
}

/* absolute(path) -> the path from the root, or as it is if it names nothing */
static int files_absolute(lua_State *L) {
    const char *path = bind_check_name(L, 1);
    char resolved[PATH_MAX];
    lua_pushstring(L, realpath(path, resolved) ? resolved : path);
    return 1;
}

int bind_open_files(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"kind", files_kind},
        {"absolute", files_absolute},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
