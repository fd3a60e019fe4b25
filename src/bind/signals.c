/* Signals: held back while a guard lives, and otherwise answered by a Lua function. */
#include "bind/signals.h"

#include "bind/bind.h"

#include <lauxlib.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#define GUARD "signal guard"
#define ON_INTERRUPT "axil.on_interrupt"
#define ON_SIGNAL "axil.on_signal"

/* In the order that take() reports them: a request to end outranks a request to pause. */
enum { HUP, XCPU, TERM, USR1, PIPE, INT, SIGNAL_COUNT };
static const char *const names[] = {"HUP", "XCPU", "TERM", "USR1", "PIPE", "INT", NULL};
static const int numbers[] = {SIGHUP, SIGXCPU, SIGTERM, SIGUSR1, SIGPIPE, SIGINT};

struct guard {
    bool holds[SIGNAL_COUNT];
};

static int guard_count[SIGNAL_COUNT];
static struct sigaction unguarded_action[SIGNAL_COUNT];

/* Atomic, because a handler may run on any OpenMP thread. */
static atomic_bool pending[SIGNAL_COUNT];
static lua_State *_Atomic interruptible_state, *_Atomic catching_state;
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

/* As under nohup. The other signals are sent on purpose, and always count. */
static bool stays_ignored(int i) {
    struct sigaction action;
    sigaction(numbers[i], NULL, &action);
    return (i == HUP || i == PIPE) && action.sa_handler == SIG_IGN;
}

static int first_unanswered(void) {
    int i = 0;
    while (i < INT && !(pending[i] && guard_count[i] == 0))
        i++;
    return i;
}

bool signals_await_answer(void) {
    return first_unanswered() != INT;
}

static void answer_hook(lua_State *L, lua_Debug *event) {
    (void)event;
    lua_sethook(L, NULL, 0, 0);
    const int i = first_unanswered();
    if (i != INT) {
        pending[i] = false;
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

static void request_answer(int number) {
    note_pending(number);
    lua_State *L = catching_state;
    if (L)
        set_hook(L);
}

/* Lua can be stopped only from a hook. Compiled code never reaches one, so the third unanswered
 * Ctrl-C ends the process; the second, which may be mere impatience, only says so. */
static void request_interrupt(int number) {
    static const char warning[] = "\naxil: still busy; one more Ctrl-C ends the process\n";
    lua_State *L = interruptible_state;
    if (!L)
        return;
    int count = ++unanswered_interrupts;
    set_hook(L);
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

/* defer([name, ...]) -> guard, of every signal if none is named */
static int signals_defer(lua_State *L) {
    struct guard wanted = {{false}};
    for (int argument = lua_gettop(L); argument > 0; argument--)
        wanted.holds[luaL_checkoption(L, argument, NULL, names)] = true;
    for (int i = 0; i < SIGNAL_COUNT; i++)
        wanted.holds[i] = (wanted.holds[i] || lua_gettop(L) == 0) && !stays_ignored(i);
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

static int stop_catching(lua_State *L) {
    (void)L;
    catching_state = NULL;
    return 0;
}

/* catch(answer, wakes): outside a guard, every signal but INT calls answer(name), from within
 * whatever Lua code is running. If `wakes`, it also ends a wait for input. */
static int signals_catch(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    struct sigaction action = {.sa_handler = request_answer,
                               .sa_flags = lua_toboolean(L, 2) ? 0 : SA_RESTART};
    sigemptyset(&action.sa_mask);
    lua_settop(L, 1);
    lua_setfield(L, LUA_REGISTRYINDEX, ON_SIGNAL);
    lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
    catching_state = lua_tothread(L, -1);
    for (int i = 0; i < INT; i++)
        if (guard_count[i] > 0)
            unguarded_action[i] = action;
        else if (!stays_ignored(i))
            sigaction(numbers[i], &action, NULL);
    return 0;
}

/* die(name): ends the process as that signal does by default */
static int signals_die(lua_State *L) {
    const int number = numbers[luaL_checkoption(L, 1, NULL, names)];
    (void)fflush(NULL);
    set_action(number, SIG_DFL, 0, NULL);
    raise(number);
    _exit(128 + number); /* the first process of a container is spared */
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
        {"defer", signals_defer}, {"take", signals_take},     {"catch", signals_catch},
        {"die", signals_die},     {"xpcall", signals_xpcall}, {NULL, NULL},
    };
    luaL_newmetatable(L, GUARD);
    luaL_setfuncs(L, guard_methods, 0);
    /* A write beyond the limit on a file's size then fails, as on a full disk. */
    set_action(SIGXFSZ, note_pending, SA_RESTART, NULL);
    luaL_newlib(L, functions);
    /* The module lives until Lua closes, and no handler may touch Lua after that. */
    lua_createtable(L, 0, 1);
    lua_pushcfunction(L, stop_catching);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    return 1;
}
