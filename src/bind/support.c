#include "bind/support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void bind_push_class(lua_State *L, const char *name, const luaL_Reg *methods) {
    if (luaL_newmetatable(L, name)) {
        luaL_setfuncs(L, methods, 0);
        lua_pushvalue(L, -1);
        lua_setfield(L, -2, "__index");
    }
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

/* The number after `label` at the start of a line of a file, or infinity. */
static double number_in_file(const char *path, const char *label) {
    FILE *file = fopen(path, "r");
    double number = INFINITY;
    char line[128];
    while (file && fgets(line, sizeof line, file)) {
        char *end;
        char *start = line + strlen(label);
        if (strncmp(line, label, strlen(label)) == 0) {
            double found = (double)strtoll(start, &end, 10);
            number = end == start ? number : found;
        }
    }
    if (file)
        fclose(file);
    return number;
}

/* The kernel grants more than it has and then kills the process, so malloc cannot tell. */
double bind_memory_limit(void) {
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double available = 1024 * number_in_file("/proc/meminfo", "MemAvailable:");
    return fmin(fmin(physical, available), number_in_file("/sys/fs/cgroup/memory.max", ""));
}
