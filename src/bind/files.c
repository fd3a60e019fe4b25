/* Writing a whole file, so that it is either all there or as it was before. */
#include "bind/bind.h"
#include "bind/support.h"
#include "io/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <lauxlib.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

/* Creates a file beside `path`, and pushes its name. */
static int open_beside(lua_State *L, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *directory = lua_pushlstring(L, path, slash ? (size_t)(slash - path) + 1 : 0);
    for (int attempt = 0;; attempt++) {
        const char *name = lua_pushfstring(L, "%s.axil-%d-%d", directory, (int)getpid(), attempt);
        int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
        lua_pop(L, 1);
    }
}

/* replace(path, contents) -> true | nil, reason */
static int files_replace(lua_State *L) {
    size_t count;
    const char *path = bind_check_name(L, 1), *bytes = luaL_checklstring(L, 2, &count);
    struct stat old;
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode))
        return bind_refuse(L, "it is not a regular file");
    int descriptor = open_beside(L, path);
    if (descriptor < 0)
        return luaL_fileresult(L, 0, NULL);
    const char *temporary = lua_tostring(L, -1);
    int failure = descriptor_write(descriptor, 0, bytes, count);
    if (close(descriptor) != 0 && !failure)
        failure = errno;
    if (!failure && rename(temporary, path) != 0)
        failure = errno;
    if (failure)
        unlink(temporary);
    errno = failure;
    return luaL_fileresult(L, !failure, NULL);
}

int bind_open_files(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"kind", files_kind},
        {"replace", files_replace},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
