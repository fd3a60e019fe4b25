/* What Lua's os library lacks. */
#include "bind/bind.h"
#include "bind/support.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* clock() -> seconds of wall time since an arbitrary start */
static int system_clock(lua_State *L) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    lua_pushnumber(L, (double)now.tv_sec + 1e-9 * (double)now.tv_nsec);
    return 1;
}

/* is_terminal("stdin" | "stdout" | "stderr") -> boolean */
static int system_is_terminal(lua_State *L) {
    static const char *const streams[] = {"stdin", "stdout", "stderr", NULL};
    lua_pushboolean(L, isatty(luaL_checkoption(L, 1, NULL, streams)));
    return 1;
}

/* terminal_size() -> columns, rows of standard output | nothing */
static int system_terminal_size(lua_State *L) {
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0)
        return 0;
    lua_pushinteger(L, size.ws_col);
    lua_pushinteger(L, size.ws_row);
    return 2;
}

/* kind(path) -> "file" | "directory" | "special" | nil */
static int system_kind(lua_State *L) {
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
static int system_absolute(lua_State *L) {
    const char *path = bind_check_name(L, 1);
    char resolved[PATH_MAX];
    lua_pushstring(L, realpath(path, resolved) ? resolved : path);
    return 1;
}

int bind_open_system(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"clock", system_clock},
        {"is_terminal", system_is_terminal},
        {"terminal_size", system_terminal_size},
        {"kind", system_kind},
        {"absolute", system_absolute},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
