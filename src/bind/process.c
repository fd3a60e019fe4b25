/* Child processes: workers that run a Lua function, and other programs. */
#include "system/process.h"
#include "bind/bind.h"
#include "bind/support.h"

#include <omp.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

static const char *const CHILD = "child process";

enum { MAX_ARGUMENTS = 32 };

static struct child *push_child(lua_State *L) {
    struct child *child = lua_newuserdatauv(L, sizeof *child, 0);
    *child = (struct child){0};
    luaL_setmetatable(L, CHILD);
    return child;
}

/* child:poll() -> nothing while it runs | "exit", status | "signal", description */
static int poll_child(lua_State *L) {
    struct child *child = luaL_checkudata(L, 1, CHILD);
    if (child_is_running(child))
        return 0;
    if (WIFSIGNALED(child->status)) {
        lua_pushliteral(L, "signal");
        lua_pushstring(L, strsignal(WTERMSIG(child->status)));
    } else {
        lua_pushliteral(L, "exit");
        lua_pushinteger(L, WEXITSTATUS(child->status));
    }
    return 2;
}

/* child:kill() ends it, if it still runs. So does closing or collecting the handle. */
static int kill_child(lua_State *L) {
    child_kill(luaL_checkudata(L, 1, CHILD));
    return 0;
}

/* Stands in for os.exit in a worker. */
static int worker_exit(lua_State *L) {
    worker_leave(lua_isboolean(L, 1) ? !lua_toboolean(L, 1) : (int)(lua_tointeger(L, 1) & 0xff));
}

/* (function), in protected mode */
static int worker_main(lua_State *L) {
    if (lua_getglobal(L, "os") == LUA_TTABLE) {
        lua_pushcfunction(L, worker_exit);
        lua_setfield(L, -2, "exit");
    }
    lua_settop(L, 1);
    lua_call(L, 0, 0);
    return 0;
}

/* fork(function) -> child | nil, reason
 * Calls the function in a copy of this process, on one thread. */
static int process_fork(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    struct child *child = push_child(L);
    if (!child_fork(child))
        return luaL_fileresult(L, 0, NULL);
    if (child->pid != 0)
        return 1;
    lua_pushcfunction(L, worker_main);
    lua_pushvalue(L, 1);
    worker_leave(lua_pcall(L, 1, 0, 0) != LUA_OK);
}

static int check_descriptor(lua_State *L, int argument) {
    luaL_Stream *stream = luaL_checkudata(L, argument, LUA_FILEHANDLE);
    luaL_argcheck(L, stream->closef, argument, "the file is closed");
    return fileno(stream->f);
}

/* spawn(stdin, stdout, stderr, program, argument...) -> child | nil, reason
 * The first three are open files. The program is looked up in PATH; no shell is involved. */
static int process_spawn(lua_State *L) {
    int descriptors[3], count = lua_gettop(L) - 3;
    for (int i = 0; i < 3; i++)
        descriptors[i] = check_descriptor(L, i + 1);
    luaL_argcheck(L, count >= 1 && count <= MAX_ARGUMENTS, 4, "expected a program and its words");
    char *words[MAX_ARGUMENTS + 1] = {NULL};
    for (int i = 0; i < count; i++)
        words[i] = (char *)luaL_checkstring(L, i + 4);

    return child_spawn(push_child(L), descriptors, words) ? 1 : luaL_fileresult(L, 0, NULL);
}

/* pause() waits a few milliseconds, between polls. */
static int process_pause(lua_State *L) {
    (void)L;
    nanosleep(&(struct timespec){.tv_nsec = 4000000}, NULL);
    return 0;
}

/* cores() -> how many this process may use: all of them, unless OMP_NUM_THREADS says otherwise */
static int process_cores(lua_State *L) {
    lua_pushinteger(L, omp_get_max_threads());
    return 1;
}

int bind_open_process(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"poll", poll_child}, {"kill", kill_child}, {"__close", kill_child},
        {"__gc", kill_child}, {NULL, NULL},
    };
    static const luaL_Reg functions[] = {
        {"fork", process_fork},
        {"spawn", process_spawn},
        {"pause", process_pause},
        {"cores", process_cores},
        {NULL, NULL},
    };
    bind_push_class(L, CHILD, methods);
    luaL_newlib(L, functions);
    return 1;
}
