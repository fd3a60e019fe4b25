/* Signals: held back while a guard lives, and otherwise Ctrl-C as a Lua error. */
#include "bind/bind.h"

#include <lauxlib.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

#define GUARD "signal guard"
#define ON_INTERRUPT "axil.on_interrupt"

/* In the order that take() reports them: a request to end outranks a request to pause. */
enum { TERM, USR1, INT, SIGNAL_COUNT };
static const char *const names[] = {"TERM", "USR1", "INT", NULL};
static const int numbers[] = {SIGTERM, SIGUSR1, SIGINT};

struct guard {
    bool holds[SIGNAL_COUNT];
};

static int guard_count[SIGNAL_COUNT];
static struct sigaction unguarded_action[SIGNAL_COUNT];

/* Atomic, because a handler may run on any OpenMP thread. */
static atomic_bool pending[SIGNAL_COUNT];
static lua_State *_Atomic interruptible_state;
static atomic_int unanswered_interrupts;

static void set_action(int number, void (*handler)(int), int flags, struct sigaction *previous) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, previous);
}

static void note_pending(int number) {
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (numbers[i] == number)
            pending[i] = true;
}

static void interrupt_hook(lua_State *L, lua_Debug *event) {
    (void)event;
    lua_sethook(L, NULL, 0, 0);
    /* A coroutine inherits the hook, so it can fire again after the interrupt was answered. */
    if (atomic_exchange(&unanswered_interrupts, 0) == 0)
        return;
    lua_getfield(L, LUA_REGISTRYINDEX, ON_INTERRUPT);
    lua_call(L, 0, 0);
}

/* Lua can be stopped only from a hook. Compiled code never reaches one, so the third unanswered
 * Ctrl-C ends the process; the second, which may be mere impatience, only says so. */
static void request_interrupt(int number) {
    static const char warning[] = "\naxil: still busy; one more Ctrl-C ends the process\n";
    lua_State *L = interruptible_state;
    if (!L)
        return;
    int count = ++unanswered_interrupts;
    /* NOLINTNEXTLINE(bugprone-signal-handler): Lua makes this one call safe in a handler. */
    lua_sethook(L, interrupt_hook, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
    if (count == 2 && write(STDERR_FILENO, warning, sizeof warning - 1) < 0)
        return;
    if (count > 2) {
        set_action(number, SIG_DFL, 0, NULL);
        raise(number);
    }
}

/* Ends a guard. A signal that nobody took is then delivered after all. */
static int guard_close(lua_State *L) {
    struct guard *guard = luaL_checkudata(L, 1, GUARD);
    for (int i = 0; i < SIGNAL_COUNT; i++) {
        if (!guard->holds[i])
            continue;
        guard->holds[i] = false;
        if (--guard_count[i] > 0)
            continue;
        sigaction(numbers[i], &unguarded_action[i], NULL);
        if (atomic_exchange(&pending[i], false))
            raise(numbers[i]);
    }
    return 0;
}

/* defer(name, ...) -> guard */
static int signals_defer(lua_State *L) {
    struct guard wanted = {{false}};
    for (int argument = lua_gettop(L); argument > 0; argument--)
        wanted.holds[luaL_checkoption(L, argument, NULL, names)] = true;
    struct guard *guard = lua_newuserdatauv(L, sizeof *guard, 0);
    *guard = wanted;
    luaL_setmetatable(L, GUARD);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (guard->holds[i] && guard_count[i]++ == 0)
            set_action(numbers[i], note_pending, SA_RESTART, &unguarded_action[i]);
    return 1;
}

/* take() -> the name of a pending signal, which is then no longer pending, or nil */
static int signals_take(lua_State *L) {
    int i = 0;
    while (i < SIGNAL_COUNT && !atomic_exchange(&pending[i], false))
        i++;
    lua_pushstring(L, names[i]);
    return 1;
}

/* xpcall(on_interrupt, f, on_error, ...) -> as Lua's xpcall(f, on_error, ...)
 * Ctrl-C calls on_interrupt from within f. Between such calls it is dropped, so that a late one
 * cannot end a prompt. */
static int signals_xpcall(lua_State *L) {
    for (int argument = 1; argument <= 3; argument++)
        luaL_checktype(L, argument, LUA_TFUNCTION);
    lua_pushvalue(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, ON_INTERRUPT);
    lua_copy(L, 3, 1);
    lua_remove(L, 3);

    /* Without SA_RESTART, so that a read from the terminal returns. */
    if (guard_count[INT] == 0)
        set_action(SIGINT, request_interrupt, 0, NULL);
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
        {"defer", signals_defer},
        {"take", signals_take},
        {"xpcall", signals_xpcall},
        {NULL, NULL},
    };
    luaL_newmetatable(L, GUARD);
    luaL_setfuncs(L, guard_methods, 0);
    luaL_newlib(L, functions);
    return 1;
}
