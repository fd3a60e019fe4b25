#include "bind/disk.h"

#include "bind/support.h"
#include "io/descriptor.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char lock_type[] = "axil.lock";

struct held_lock {
    struct lock lock;
    pid_t owner; /* a forked worker must leave its parent's file alone */
};

static int push_errno(lua_State *L, int failure) {
    if (failure)
        return bind_refuse(L, failure == EWOULDBLOCK ? "another run is writing it"
                                                     : strerror(failure));
    lua_pushboolean(L, true);
    return 1;
}

struct lock *lock_check(lua_State *L, int index) {
    struct held_lock *held = luaL_checkudata(L, index, lock_type);
    luaL_argcheck(L, held->lock.path, index, "the lock is released");
    return &held->lock;
}

/* lock:write(text) -> true */
static int write_text(lua_State *L) {
    size_t length;
    const struct lock *lock = lock_check(L, 1);
    const char *text = luaL_checklstring(L, 2, &length);
    return push_errno(L, descriptor_write(lock->descriptor, 0, text, length));
}

/* lock:commit(target) -> true */
static int commit_lock(lua_State *L) {
    struct lock *lock = lock_check(L, 1);
    return push_errno(L, lock_commit(lock, bind_check_name(L, 2)));
}

static int release_lock(lua_State *L) {
    struct held_lock *held = luaL_checkudata(L, 1, lock_type);
    if (held->owner == getpid())
        lock_release(&held->lock);
    return 0;
}

/* lock(path) -> lock | nil, reason, whether another holds it */
static int new_lock(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"write", write_text},     {"commit", commit_lock}, {"release", release_lock},
        {"__close", release_lock}, {"__gc", release_lock},  {NULL, NULL},
    };
    const char *path = bind_check_name(L, 1);
    struct held_lock *held = lua_newuserdatauv(L, sizeof *held, 0);
    *held = (struct held_lock){.owner = getpid()};
    bind_push_class(L, lock_type, methods);
    lua_setmetatable(L, -2);
    int failure = lock_init(&held->lock, path);
    if (!failure)
        return 1;
    push_errno(L, failure);
    lua_pushboolean(L, failure == EWOULDBLOCK);
    return 3;
}

/* make_directory(path) -> true, also if it is there already */
static int make_directory(lua_State *L) {
    return push_errno(L, mkdir(bind_check_name(L, 1), 0777) == 0 || errno == EEXIST ? 0 : errno);
}

static int push_entries(lua_State *L) {
    DIR *directory = lua_touserdata(L, 1);
    lua_newtable(L);
    const struct dirent *entry;
    for (lua_Integer k = 1; (entry = readdir(directory)); k++) {
        lua_pushstring(L, entry->d_name);
        lua_rawseti(L, -2, k);
    }
    return 1;
}

/* list_directory(path) -> names, in no order */
static int list_directory(lua_State *L) {
    DIR *directory = opendir(bind_check_name(L, 1));
    if (!directory)
        return push_errno(L, errno);
    lua_pushcfunction(L, push_entries);
    lua_pushlightuserdata(L, directory);
    int status = lua_pcall(L, 1, 1, 0);
    closedir(directory);
    return status == LUA_OK ? 1 : lua_error(L);
}

const luaL_Reg disk_functions[] = {
    {"lock", new_lock},
    {"make_directory", make_directory},
    {"list_directory", list_directory},
    {NULL, NULL},
};
