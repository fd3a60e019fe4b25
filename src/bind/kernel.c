/* Which instruction sets and how many threads the kernels use. */
#include "bind/kernel.h"

#include "bind/bind.h"
#include "bind/support.h"
#include "system/crowding.h"

#include <lauxlib.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static const struct kernel *kernel_named(const char *name) {
    int index = 0;
    while (kernel_at(index) && strcmp(kernel_at(index)->name, name) != 0)
        index++;
    return kernel_at(index);
}

const struct kernel *kernel_chosen(lua_State *L) {
    const char *name = getenv("AXIL_ISA");
    const struct kernel *kernel = name && *name ? kernel_named(name) : kernel_at(0);
    if (kernel)
        return kernel;
    lua_pushnil(L);
    lua_pushfstring(L, "AXIL_ISA is '%s', but this processor runs only %s", name,
                    kernel_at(0)->name);
    for (int k = 1; kernel_at(k); k++) {
        lua_pushfstring(L, "%s%s", kernel_at(k + 1) ? ", " : " and ", kernel_at(k)->name);
        lua_concat(L, 2);
    }
    return NULL;
}

/* instruction_set() -> its printed name, or nil and a message */
static int instruction_set(lua_State *L) {
    const struct kernel *kernel = kernel_chosen(L);
    if (!kernel)
        return 2;
    lua_pushstring(L, kernel->title);
    return 1;
}

/* available() -> { name, lanes } for each kernel that this processor runs, the fastest first */
static int available(lua_State *L) {
    lua_newtable(L);
    for (int k = 0; kernel_at(k); k++) {
        lua_createtable(L, 0, 2);
        lua_pushstring(L, kernel_at(k)->name);
        lua_setfield(L, -2, "name");
        bind_set_integer(L, "lanes", kernel_at(k)->lanes);
        lua_rawseti(L, -2, k + 1);
    }
    return 1;
}

/* choose(name) -> whether later simulations can and will use it */
static int choose(lua_State *L) {
    const char *name = luaL_checkstring(L, 1);
    lua_pushboolean(L, kernel_named(name) && setenv("AXIL_ISA", name, 1) == 0);
    return 1;
}

/* threads([count]) -> the number of threads, after setting it if one is given */
static int threads(lua_State *L) {
    if (!lua_isnoneornil(L, 1))
        threads_fix((int)bind_check_integer(L, 1, 1, 256));
    lua_pushinteger(L, omp_get_max_threads());
    return 1;
}

int bind_open_kernel(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"instruction_set", instruction_set},
        {"available", available},
        {"choose", choose},
        {"threads", threads},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
