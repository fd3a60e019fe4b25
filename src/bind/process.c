/* Child processes: workers that run a Lua function, and other programs.
 *
 * They talk through files, not pipes, so that neither side can block the other or die of SIGPIPE.
 */
#include "bind/bind.h"
#include "bind/support.h"

#include <errno.h>
#include <lauxlib.h>
#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

static const char *const CHILD = "child process";

enum { MAX_ARGUMENTS = 32 };

struct child {
    pid_t pid, parent;
    bool running;
    int status; /* from waitpid */
};

static struct child *push_child(lua_State *L) {
    struct child *child = lua_newuserdatauv(L, sizeof *child, 0);
    *child = (struct child){.parent = getpid()};
    luaL_setmetatable(L, CHILD);
    return child;
}

/* A worker inherits the handles of its siblings, and must leave them alone. */
static bool is_ours(const struct child *child) {
    return child->running && child->parent == getpid();
}

static void reap(struct child *child, int options) {
    pid_t result;
    do
        result = waitpid(child->pid, &child->status, options);
    while (result < 0 && errno == EINTR);
    child->running = result == 0;
}

/* child:poll() -> nothing while it runs | "exit", status | "signal", description */
static int child_poll(lua_State *L) {
    struct child *child = luaL_checkudata(L, 1, CHILD);
    if (is_ours(child))
        reap(child, WNOHANG);
    if (child->running)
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
static int child_kill(lua_State *L) {
    struct child *child = luaL_checkudata(L, 1, CHILD);
    if (is_ours(child)) {
        kill(child->pid, SIGKILL);
        reap(child, 0);
    }
    return 0;
}

/* Ends a worker without the exit handlers, which would close the parent's files for it. */
static _Noreturn void leave_worker(int status) {
    fflush(NULL);
    _exit(status);
}

/* Stands in for os.exit in a worker. */
static int worker_exit(lua_State *L) {
    leave_worker(lua_isboolean(L, 1) ? !lua_toboolean(L, 1) : (int)(lua_tointeger(L, 1) & 0xff));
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

/* Under OMP_PROC_BIND or OMP_PLACES, OpenMP has bound this thread to its first place. A child would
 * inherit that, and all the workers would share one core. */
static void take_every_place(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            return;
        omp_get_place_proc_ids(place, ids);
        for (int k = 0; k < count; k++)
            CPU_SET((size_t)ids[k], &cores);
    }
    if (CPU_COUNT(&cores) > 0)
        (void)sched_setaffinity(0, sizeof cores, &cores);
}

static _Noreturn void become_worker(lua_State *L, pid_t parent) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    if (getppid() != parent)
        _exit(1);
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    /* libgomp's threads did not come along, and a team of two would wait for them forever. */
    omp_set_num_threads(1);
    take_every_place();
    lua_pushcfunction(L, worker_main);
    lua_pushvalue(L, 1);
    leave_worker(lua_pcall(L, 1, 0, 0) != LUA_OK);
}

/* fork(function) -> child | nil, reason
 * Calls the function in a copy of this process, on one thread. */
static int process_fork(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    struct child *child = push_child(L);
    fflush(NULL); /* or both processes would write what is buffered */
    child->pid = fork();
    if (child->pid < 0)
        return luaL_fileresult(L, 0, NULL);
    if (child->pid == 0)
        become_worker(L, child->parent);
    child->running = true;
    return 1;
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

    struct child *child = push_child(L);
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (!failure) {
        for (int i = 0; i < 3 && !failure; i++)
            failure = posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
        if (!failure)
            failure = posix_spawnp(&child->pid, words[0], &actions, NULL, words, environ);
        posix_spawn_file_actions_destroy(&actions);
    }
    child->running = !failure;
    errno = failure;
    return failure ? luaL_fileresult(L, 0, NULL) : 1;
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
        {"poll", child_poll}, {"kill", child_kill}, {"__close", child_kill},
        {"__gc", child_kill}, {NULL, NULL},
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
