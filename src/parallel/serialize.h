/* Lua values on their way from rank 0 to the other ranks.
 *
 * Nil, booleans, numbers, strings, plain tables and arrays are copied. A graph has a twin on the
 * other ranks, to which only its new nodes are sent; so has whatever parcel_twin is given. A twin
 * is released once Lua has collected its original. Any other value arrives as a light userdata.
 * Each function raises an error if memory runs out. */
#pragma once

#include "mesh/ranks.h"

#include <lua.h>

/* Once, on every rank. */
void serial_start(lua_State *L, const struct ranks *joined);

/* Sends the values from `first` to the top of the stack, where they stay. */
void serial_send(lua_State *L, int first);

/* Tells the other ranks that no more will come. It needs no Lua state. */
void serial_send_last(void);

/* Waits for a serialized value and pushes its values. Returns how many there are, or -1 after the
 * last. */
int serial_receive(lua_State *L);

/* Declares that the userdata which each rank has at `index` are twins. */
void serial_twin(lua_State *L, int index);

bool serial_has_twin(lua_State *L, int index);
