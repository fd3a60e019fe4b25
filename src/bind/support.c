#include "bind/support.h"

#include <math.h>
#include <string.h>

bool bind_push_class(lua_State *L, const char *name, const luaL_Reg *methods) {
    if (!luaL_newmetatable(L, name))
        return false;
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    return true;
}

lua_Integer bind_check_integer(lua_State *L, int index, lua_Integer min, lua_Integer max) {
    lua_Integer value = luaL_checkinteger(L, index);
    luaL_argcheck(L, value >= min && value <= max, index, "out of range");
    return value;
}

double bind_check_number(lua_State *L, int index, double min, double max) {
    double value = luaL_checknumber(L, index);
    luaL_argcheck(L, value >= min && value <= max, index, "out of range");
    return value;
}

const char *bind_check_name(lua_State *L, int index) {
    size_t length;
    const char *name = luaL_checklstring(L, index, &length);
    luaL_argcheck(L, length > 0 && strlen(name) == length, index, "not a name");
    return name;
}

double bind_number_field(lua_State *L, int table, const char *key, double min, double max) {
    lua_pushstring(L, key);
    double value = lua_rawget(L, table) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
    if (!(value >= min && value <= max))
        luaL_error(L, "'%s' must be a number from %f to %f", key, min, max);
    lua_pop(L, 1);
    return value;
}

bool bind_boolean_field(lua_State *L, int table, const char *key) {
    lua_pushstring(L, key);
    lua_rawget(L, table);
    bool value = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return value;
}

int bind_table_field(lua_State *L, int table, const char *key) {
    lua_pushstring(L, key);
    if (lua_rawget(L, table) != LUA_TTABLE)
        luaL_error(L, "'%s' must be a table", key);
    return lua_gettop(L);
}

double bind_number_item(lua_State *L, int list, int k, double min, double max) {
    double value = lua_rawgeti(L, list, k + 1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
    if (!(value >= min && value <= max))
        luaL_error(L, "item %d of a list must be a number from %f to %f", k + 1, min, max);
    lua_pop(L, 1);
    return value;
}

void bind_set_integer(lua_State *L, const char *key, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, key);
}

void bind_set_number(lua_State *L, const char *key, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, key);
}

void bind_push_list(lua_State *L, const double *values, size_t count) {
    lua_createtable(L, (int)count, 0);
    for (size_t k = 0; k < count; k++) {
        lua_pushnumber(L, values[k]);
        lua_rawseti(L, -2, (lua_Integer)k + 1);
    }
}

int bind_refuse(lua_State *L, const char *reason) {
    luaL_pushfail(L);
    lua_pushstring(L, reason);
    return 2;
}
