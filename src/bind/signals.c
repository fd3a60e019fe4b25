/* Signals: held back while a guard lives, and otherwise answered by a Lua function. */
#include "system/signals.h"
#include "bind/bind.h"

#include <lauxlib.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#define GUARD "signal guard"
#define ON_INTERRUPT "axil.on_interrupt"
#define ON_SIGNAL "axil.on_signal"

static const char *const names[] = {"HUP", "XCPU", "TERM", "USR1", "PIPE", "INT", NULL};

struct guard {
    bool holds[SIGNAL_COUNT];
};

/* Atomic, because a handler may run on any OpenMP thread. */
static lua_State *_Atomic interruptible_state, *_Atomic catching_state;
static atomic_int unanswered_interrupts;

static void answer_hook(lua_State *L, lua_Debug *event) {
    (void)event;
    lua_sethook(L, NULL, 0, 0);
    const int i = signals_answer();
    if (i != INT) {
        lua_getfield(L, LUA_REGISTRYINDEX, ON_SIGNAL);
        lua_pushstring(L, names[i]);
        lua_call(L, 1, 0);
    }
    /* A coroutine inherits the hook, so it can fire again after the interrupt was answered. */
    if (atomic_exchange(&unanswered_interrupts, 0) == 0)
        return;
    lua_getfield(L, LUA_REGISTRYINDEX, ON_INTERRUPT);
    lua_call(L, 0, 0);
}

static void set_hook(lua_State *L) {
    /* NOLINTNEXTLINE(bugprone-signal-handler): Lua makes this one call safe in a handler. */
    lua_sethook(L, answer_hook, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
}

static void request_answer(void) {
    lua_State *L = catching_state;
    if (L)
        set_hook(L);
}

/* Lua can be stopped only from a hook. Compiled code never reaches one, so the third unanswered
 * Ctrl-C ends the process; the second, which may be mere impatience, only says so. */
static void request_interrupt(int number) {
    (void)number;
    static const char warning[] = "\naxil: still busy; one more Ctrl-C ends the process\n";
    lua_State *L = interruptible_state;
    if (!L)
        return;
    int count = ++unanswered_interrupts;
    set_hook(L);
    if (count == 2 && write(STDERR_FILENO, warning, sizeof warning - 1) < 0)
        return;
    if (count > 2)
        signal_die(INT);
}

static int guard_close(lua_State *L) {
    struct guard *guard = luaL_checkudata(L, 1, GUARD);
    for (int i = 0; i < SIGNAL_COUNT; i++) {
        const bool held = guard->holds[i];
        guard->holds[i] = false;
        if (held)
            signal_release(i);
    }
    return 0;
}

/* defer([name, ...]) -> guard, of every signal if none is named */
static int defer(lua_State *L) {
    struct guard wanted = {{false}};
    for (int argument = lua_gettop(L); argument > 0; argument--)
        wanted.holds[luaL_checkoption(L, argument, NULL, names)] = true;
    const bool all = lua_gettop(L) == 0;
    struct guard *guard = lua_newuserdatauv(L, sizeof *guard, 0);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        guard->holds[i] = (all || wanted.holds[i]) && signal_hold(i);
    luaL_setmetatable(L, GUARD);
    return 1;
}

/* take() -> the name of a pending signal, which is then no longer pending, or nil */
static int take(lua_State *L) {
    lua_pushstring(L, names[signals_take()]);
    return 1;
}

static int stop_catching(lua_State *L) {
    (void)L;
    catching_state = NULL;
    return 0;
}

/* catch(answer, wakes): outside a guard, every signal but INT calls answer(name), from within
 * whatever Lua code is running. If `wakes`, it also ends a wait for input. */
static int catch (lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    const bool wakes = lua_toboolean(L, 2);
    lua_settop(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, ON_SIGNAL);
    lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
    catching_state = lua_tothread(L, -1);
    signals_catch(request_answer, wakes);
    return 0;
}

/* die(name): ends the process as that signal does by default */
static int die(lua_State *L) {
    const int which = luaL_checkoption(L, 1, NULL, names);
    (void)fflush(NULL);
    signal_die(which);
}

/* xpcall(on_interrupt, f, on_error, ...) -> as Lua's xpcall(f, on_error, ...)
 * Ctrl-C calls on_interrupt from within f. Between such calls it is dropped, so that a late one
 * cannot end a prompt. */
static int xpcall(lua_State *L) {
    for (int argument = 1; argument <= 3; argument++)
        luaL_checktype(L, argument, LUA_TFUNCTION);
    lua_pushvalue(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, ON_INTERRUPT);
    lua_copy(L, 3, 1);
    lua_remove(L, 3);

    signals_on_interrupt(request_interrupt);
    lua_State *outer = atomic_exchange(&interruptible_state, L);
    int status = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 1);
    interruptible_state = outer;
    unanswered_interrupts = 0;

    luaL_checkstack(L, 1, "too many results");
    lua_pushboolean(L, status == LUA_OK);
    lua_replace(L, 1);
    return lua_gettop(L);
}

int bind_open_signals(lua_State *L) {
    static const luaL_Reg guard_methods[] = {
        {"__close", guard_close},
        {"__gc", guard_close},
        {NULL, NULL},
    };
    static const luaL_Reg functions[] = {
        {"defer", defer}, {"take", take},     {"catch", catch},
        {"die", die},     {"xpcall", xpcall}, {NULL, NULL},
    };
    luaL_newmetatable(L, GUARD);
    luaL_setfuncs(L, guard_methods, 0);
    signals_survive_file_limit();
    luaL_newlib(L, functions);
    /* The module lives until Lua closes, and no handler may touch Lua after that. */
    lua_createtable(L, 0, 1);
    lua_pushcfunction(L, stop_catching);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    return 1;
}
