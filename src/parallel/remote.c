#include "parallel/remote.h"

#include "parallel/serialize.h"

#include <lauxlib.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* Their functions become remote calls when the first argument is a refined evolution, or asks for
 * one. So are all its methods. None may have upvalues. */
static const char *const MODULES[] = {"axil.native.evolution", "axil.native.horizon"};

/* Rank 0 alone decides what these mean. */
static const int SIGNALS[] = {SIGINT, SIGTERM, SIGUSR1, SIGHUP, SIGXCPU};

static const struct ranks *ranks;
static long call_count;

/* A call has got this far on this rank. */
static enum { BETWEEN_CALLS, SERIALIZED, IN_FUNCTION } stage;

struct call {
    const char *module, *name; /* no module for a method */
    lua_CFunction function;
};

const struct ranks *remote_ranks(void) {
    return ranks && ranks->size > 1 ? ranks : NULL;
}

static void end_all(const char *message) {
    fflush(stdout);
    fprintf(stderr, "axil: rank %d: %s\n", ranks->rank, message ? message : "failed");
    ranks->abort();
}

/* Returns only if the ranks are still in step. The message is on top of the stack. */
static void settle_failure(lua_State *L) {
    if (!ranks->fail_alike(stage == IN_FUNCTION ? call_count : -1 - ranks->rank))
        end_all(lua_tostring(L, -1));
}

static bool asks_for_refinement(lua_State *L) {
    if (!lua_istable(L, 1))
        return false;
    lua_pushliteral(L, "refined");
    lua_rawget(L, 1);
    const bool refined = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return refined;
}

/* Not through lua_call, where the hook of a Ctrl-C could stop rank 0 after the others have begun.
 */
static int call_in_step(lua_State *L, lua_CFunction function) {
    const bool constructs = asks_for_refinement(L);
    call_count++;
    stage = IN_FUNCTION;
    const int results = function(L);
    if (constructs && lua_isuserdata(L, -results)) {
        stage = SERIALIZED;
        serial_twin(L, -results);
    } else if (constructs) {
        settle_failure(L);
    }
    stage = BETWEEN_CALLS;
    return results;
}

/* (arguments..., struct call), in protected mode */
static int lead_call(lua_State *L) {
    const struct call *call = lua_touserdata(L, -1);
    lua_pop(L, 1);
    stage = SERIALIZED;
    lua_pushstring(L, call->module);
    lua_pushstring(L, call->name);
    serial_send(L, 1);
    lua_pop(L, 2);
    return call_in_step(L, call->function);
}

static int lead(lua_State *L, struct call call) {
    if (stage != BETWEEN_CALLS)
        return luaL_error(L, "a finalizer cannot use a simulation while the ranks are at work");
    lua_pushcfunction(L, lead_call);
    lua_insert(L, 1);
    lua_pushlightuserdata(L, &call);
    if (lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0) == LUA_OK)
        return lua_gettop(L);
    if (stage != BETWEEN_CALLS)
        settle_failure(L);
    stage = BETWEEN_CALLS;
    return lua_error(L);
}

int remote_call(lua_State *L, const char *module, const char *name, lua_CFunction function) {
    const bool leads = remote_ranks() && ranks->rank == 0;
    return leads ? lead(L, (struct call){module, name, function}) : function(L);
}

static void wrap_functions(lua_State *L, const char *module);

/* The class is shared with uniform evolutions, whose calls pass straight through. */
static void wrap_methods(lua_State *L, int object) {
    lua_getmetatable(L, object);
    lua_getfield(L, -1, "__index");
    wrap_functions(L, NULL);
    lua_pop(L, 2);
}

/* Stands in for a function. Its upvalues are the members of a struct call. */
static int wrapper(lua_State *L) {
    const struct call call = {lua_tostring(L, lua_upvalueindex(1)),
                              lua_tostring(L, lua_upvalueindex(2)),
                              lua_tocfunction(L, lua_upvalueindex(3))};
    const bool constructs = call.module && asks_for_refinement(L);
    const bool spread = lua_gettop(L) > 0 && serial_has_twin(L, 1);
    if (spread && !remote_ranks())
        return luaL_error(L, "a worker cannot use a simulation that is spread over several ranks; "
                             "save it, and load the file in the worker");
    const int results = (constructs || spread) && remote_ranks() ? lead(L, call) : call.function(L);
    /* A class exists only once its first object does. */
    if (call.module && results > 0 && lua_isuserdata(L, -results) && lua_checkstack(L, 8))
        wrap_methods(L, -results);
    return results;
}

/* Of the table on top of the stack, but for metamethods and those that are wrapped already. */
static void wrap_functions(lua_State *L, const char *module) {
    const int table = lua_gettop(L);
    for (lua_pushnil(L); lua_next(L, table); lua_pop(L, 1)) {
        const lua_CFunction function = lua_tocfunction(L, -1);
        if (!function || function == wrapper || *lua_tostring(L, -2) == '_')
            continue;
        lua_pushvalue(L, -2);
        lua_pushstring(L, module);
        lua_pushvalue(L, -2);
        lua_pushvalue(L, -4);
        lua_pushcclosure(L, wrapper, 3);
        lua_rawset(L, table);
    }
}

static void push_module(lua_State *L, const char *name) {
    lua_getglobal(L, "require");
    lua_pushstring(L, name);
    lua_call(L, 1, 1);
}

/* Serves one call, in protected mode. Its serialized value is (arguments..., module, name). */
static int serve_call(lua_State *L) {
    stage = SERIALIZED;
    const int count = serial_receive(L);
    if (count < 0) {
        stage = BETWEEN_CALLS;
        lua_pushboolean(L, false);
        return 1;
    }
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    if (lua_isnil(L, count - 1))
        lua_pushvalue(L, 1);
    else
        push_module(L, lua_tostring(L, count - 1));
    lua_getfield(L, -1, lua_tostring(L, count));
    const lua_CFunction function = lua_tocfunction(L, -1);
    lua_settop(L, count - 2);
    call_in_step(L, function);
    lua_pushboolean(L, true);
    return 1;
}

static void serve(lua_State *L) {
    for (bool more = true; more; lua_pop(L, 1)) {
        lua_pushcfunction(L, serve_call);
        if (lua_pcall(L, 0, 1, 0) == LUA_OK)
            more = lua_toboolean(L, -1);
        else
            settle_failure(L);
    }
}

/* At exit, before MPI ends. */
static void part(void) {
    if (!remote_ranks())
        return;
    if (stage != BETWEEN_CALLS)
        end_all("exited in the middle of its work");
    /* The launcher may end this process as soon as another has gone. */
    fflush(NULL);
    if (ranks->rank == 0)
        serial_send_last();
}

/* No signal may end a server between the start of MPI and its learning that it is one. */
static void join(lua_State *L) {
    const size_t count = sizeof SIGNALS / sizeof *SIGNALS;
    sigset_t held, mask;
    sigemptyset(&held);
    for (size_t i = 0; i < count; i++)
        sigaddset(&held, SIGNALS[i]);
    pthread_sigmask(SIG_BLOCK, &held, &mask);
    const char *problem;
    ranks = ranks_join(&problem);
    for (size_t i = 0; ranks && ranks->rank > 0 && i < count; i++)
        signal(SIGNALS[i], SIG_IGN);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    if (!ranks)
        luaL_error(L, "cannot run on several ranks: %s", problem);
}

bool remote_start(lua_State *L) {
    if (!ranks_are_launched())
        return true;
    join(L);
    if (!remote_ranks())
        return true;
    if (!getenv("OMP_NUM_THREADS"))
        omp_set_num_threads(ranks->cores);
    serial_start(L, ranks);
    atexit(part);
    if (ranks->rank > 0) {
        serve(L);
        return false;
    }
    for (size_t i = 0; i < sizeof MODULES / sizeof *MODULES; i++) {
        push_module(L, MODULES[i]);
        wrap_functions(L, MODULES[i]);
        lua_pop(L, 1);
    }
    return true;
}
