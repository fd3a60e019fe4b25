/* What the bindings share. */
#pragma once

#include <lauxlib.h>
#include <stdbool.h>

/* The range of lengths within which no power that the equations take can overflow. */
#define BIND_SHORTEST 1e-20
#define BIND_LONGEST 1e20

/* Pushes the metatable of a userdata type, which is its own __index. Returns true on first use,
 * when it makes it. */
bool bind_push_class(lua_State *L, const char *name, const luaL_Reg *methods);

/* The argument, which must lie in [min, max]. NaN never does. */
lua_Integer bind_check_integer(lua_State *L, int index, lua_Integer min, lua_Integer max);
double bind_check_number(lua_State *L, int index, double min, double max);

/* The argument, which must be a string that is not empty and has no zero byte. */
const char *bind_check_name(lua_State *L, int index);

/* A key of the table at an index. A number must lie in [min, max]. */
double bind_number_field(lua_State *L, int table, const char *key, double min, double max);
bool bind_boolean_field(lua_State *L, int table, const char *key);

/* Pushes a key of the table at an index, which must be a table too, and returns its index. */
int bind_table_field(lua_State *L, int table, const char *key);

/* An item of the list at an index, counted from 0, which must lie in [min, max]. */
double bind_number_item(lua_State *L, int list, int k, double min, double max);

/* Sets a key of the table on top of the stack. */
void bind_set_number(lua_State *L, const char *key, double value);
void bind_set_integer(lua_State *L, const char *key, lua_Integer value);

void bind_push_list(lua_State *L, const double *values, size_t count);

/* Pushes nil and a reason, and returns 2. */
int bind_refuse(lua_State *L, const char *reason);
