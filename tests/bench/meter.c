/* A Lua module with which step.lua measures the work in a step and the limits of an x86-64 core. */
#include "expr/vector.h"

#include <lauxlib.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#include <x86intrin.h>

enum { TRAP_FLAG = 0x100, MAP_0F = 1, MAP_0F38 = 2, PREFIX_66 = 1 };

struct instruction {
    int map, opcode, lanes;
};

/* Has no lanes unless it is one of those with the prefix 66, which work on vectors of doubles. */
static struct instruction decode(const unsigned char *code) {
    if (code[0] == 0x66) {
        code += (code[1] & 0xf0) == 0x40 ? 2 : 1; /* REX */
        return code[0] == 0x0f ? (struct instruction){MAP_0F, code[1], 2} : (struct instruction){0};
    }
    if (code[0] == 0xc5 && (code[1] & 3) == PREFIX_66)
        return (struct instruction){MAP_0F, code[2], 2 << (code[1] >> 2 & 1)};
    if (code[0] == 0xc4 && (code[2] & 3) == PREFIX_66)
        return (struct instruction){code[1] & 31, code[3], 2 << (code[2] >> 2 & 1)};
    if (code[0] == 0x62 && (code[2] & 3) == PREFIX_66)
        return (struct instruction){code[1] & 7, code[4], 2 << (code[3] >> 5 & 3)};
    return (struct instruction){0};
}

static int operations_in(struct instruction it) {
    static const unsigned char simple[] = {0x51, 0x58, 0x59, 0x5c, 0x5e}; /* sqrt + * - / */
    if (it.map == MAP_0F && memchr(simple, it.opcode, sizeof simple))
        return it.lanes;
    const bool fused = it.opcode >= 0x98 && it.opcode <= 0xbe && (it.opcode & 9) == 8;
    return it.map == MAP_0F38 && fused ? 2 * it.lanes : 0;
}

static volatile lua_Integer counted;

static void count_next_instruction(int number, siginfo_t *trap, void *context) {
    (void)number;
    (void)context;
    counted += operations_in(decode(trap->si_addr));
}

/* count(f) -> the arithmetic that vector instructions do while f runs, on one thread.
 * The processor traps after every instruction, so this is very slow. */
static int count(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    struct sigaction action = {.sa_sigaction = count_next_instruction, .sa_flags = SA_SIGINFO};
    sigaction(SIGTRAP, &action, NULL);
    counted = 0;
    __writeeflags(__readeflags() | TRAP_FLAG);
    const int status = lua_pcall(L, 0, 0, 0);
    __writeeflags(__readeflags() & ~(unsigned long long)TRAP_FLAG);
    if (status != LUA_OK)
        return lua_error(L);
    lua_pushinteger(L, counted);
    return 1;
}

/* multiply(rounds) -> the operations done, by enough chains of multiply-adds to fill the core */
static int multiply(lua_State *L) {
    enum { CHAINS = 12 };
    const lua_Integer rounds = luaL_checkinteger(L, 1);
    real x[CHAINS];
    FOR_RANGE (k, 0, CHAINS)
        x[k] = real_from(k);
    for (lua_Integer round = 0; round < rounds; round++)
        FOR_RANGE (k, 0, CHAINS) {
            x[k] = 0.5 * x[k] + 1;
            __asm__ volatile("" : "+v"(x[k]));
        }
    lua_pushinteger(L, rounds * CHAINS * LANES * 2);
    return 1;
}

/* space(bytes) -> memory for `stream` */
static int space(lua_State *L) {
    const size_t bytes = (size_t)luaL_checkinteger(L, 1);
    memset(lua_newuserdatauv(L, bytes, 0), 0, bytes);
    return 1;
}

/* stream(space) -> the bytes read and written by a = b + c / 2 on its three thirds */
static int stream(lua_State *L) {
    luaL_checktype(L, 1, LUA_TUSERDATA);
    char *memory = lua_touserdata(L, 1);
    const size_t third = (lua_rawlen(L, 1) / sizeof(real) - 1) / 3;
    real *a = (real *)(memory + -(uintptr_t)memory % sizeof(real));
    for (size_t i = 0; i < third; i++)
        a[i] = a[third + i] + 0.5 * a[2 * third + i];
    lua_pushinteger(L, 3 * (lua_Integer)third * (lua_Integer)sizeof(real));
    return 1;
}

int luaopen_meter(lua_State *L);

int luaopen_meter(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"count", count},   {"multiply", multiply}, {"space", space},
        {"stream", stream}, {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
