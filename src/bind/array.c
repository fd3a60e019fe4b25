#include "bind/array.h"

#include "bind/bind.h"
#include "bind/support.h"
#include "system/memory.h"

#include <lauxlib.h>
#include <limits.h>
#include <math.h>
#include <string.h>

static const char type_name[] = "axil.array";

enum { SURELY_AVAILABLE = 1 << 26 }; /* bytes; asking the system takes a while */

static void push_metatable(lua_State *L);

struct array *array_push(lua_State *L, lua_Integer rows, lua_Integer columns) {
    double bytes = (double)rows * (double)columns * sizeof(double);
    if (rows < 1 || columns < 1 || rows > INT_MAX || columns > INT_MAX ||
        (bytes > SURELY_AVAILABLE && bytes > memory_available() / 2))
        luaL_error(L, "cannot hold an array of %I by %I numbers", rows, columns);
    struct array *array = lua_newuserdatauv(L, sizeof *array + (size_t)bytes, 0);
    array->rows = (int)rows;
    array->columns = (int)columns;
    memset(array->values, 0, (size_t)bytes);
    push_metatable(L);
    lua_setmetatable(L, -2);
    return array;
}

struct array *array_test(lua_State *L, int index) {
    return luaL_testudata(L, index, type_name);
}

struct array *array_check(lua_State *L, int index) {
    return luaL_checkudata(L, index, type_name);
}

/* new(list [, rows]) -> an array of the list's numbers, in one row unless told */
static int array_new(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    lua_Integer count = (lua_Integer)lua_rawlen(L, 1);
    lua_Integer rows = luaL_optinteger(L, 2, 1);
    luaL_argcheck(L, rows > 0 && count % rows == 0, 2, "the rows must be of equal length");
    struct array *array = array_push(L, rows, count / rows);
    for (lua_Integer k = 0; k < count; k++) {
        luaL_argcheck(L, lua_rawgeti(L, 1, k + 1) == LUA_TNUMBER, 1, "a list of numbers expected");
        array->values[k] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return 1;
}

/* array:shape() -> rows, columns */
static int array_shape(lua_State *L) {
    const struct array *array = array_check(L, 1);
    lua_pushinteger(L, array->rows);
    lua_pushinteger(L, array->columns);
    return 2;
}

/* array:row(j) -> a list; rows count from 1 */
static int array_row(lua_State *L) {
    const struct array *array = array_check(L, 1);
    lua_Integer j = luaL_checkinteger(L, 2);
    luaL_argcheck(L, j >= 1 && j <= array->rows, 2, "no such row");
    bind_push_list(L, array->values + (j - 1) * array->columns, (size_t)array->columns);
    return 1;
}

/* array:largest(sign) -> the largest of sign * value, its column and its row; NaN if there is one
 */
static int array_largest(lua_State *L) {
    const struct array *array = array_check(L, 1);
    double sign = luaL_checknumber(L, 2);
    size_t best = 0;
    for (size_t k = 1; k < array_size(array) && !isnan(array->values[best]); k++)
        if (!(sign * array->values[k] <= sign * array->values[best]))
            best = k;
    lua_pushnumber(L, sign * array->values[best]);
    lua_pushinteger(L, (lua_Integer)(best % (size_t)array->columns) + 1);
    lua_pushinteger(L, (lua_Integer)(best / (size_t)array->columns) + 1);
    return 3;
}

/* array:sum() -> number */
static int array_sum(lua_State *L) {
    const struct array *array = array_check(L, 1);
    double total = 0;
    for (size_t k = 0; k < array_size(array); k++)
        total += array->values[k];
    lua_pushnumber(L, total);
    return 1;
}

/* a == b, bit for bit */
static int array_equal(lua_State *L) {
    const struct array *a = array_test(L, 1);
    const struct array *b = array_test(L, 2);
    lua_pushboolean(L, a && b && a->rows == b->rows && a->columns == b->columns &&
                           memcmp(a->values, b->values, array_size(a) * sizeof(double)) == 0);
    return 1;
}

static void push_metatable(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"shape", array_shape}, {"row", array_row},    {"largest", array_largest},
        {"sum", array_sum},     {"__eq", array_equal}, {NULL, NULL},
    };
    bind_push_class(L, type_name, methods);
}

/* is_array(value) -> boolean */
static int array_is_array(lua_State *L) {
    lua_pushboolean(L, array_test(L, 1) != NULL);
    return 1;
}

int bind_open_array(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"new", array_new},
        {"is_array", array_is_array},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    return 1;
}
