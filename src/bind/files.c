/* What a path names. */
#include "bind/bind.h"
#include "bind/support.h"

#include <lauxlib.h>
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

int bind_open_files(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"kind", files_kind},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
