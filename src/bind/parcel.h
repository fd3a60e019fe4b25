/* Lua values on their way from rank 0 to the other ranks.
 *
 * Nil, booleans, numbers, strings, plain tables and arrays are copied. A graph has a twin on the
 * other ranks, to which only its new nodes are sent; so has whatever parcel_twin is given. A twin
 * is released once Lua has collected its original. Any other value arrives as a light userdata.
 * Each function raises an error if memory runs out. */
#ifndef AXIL_BIND_PARCEL_H
#define AXIL_BIND_PARCEL_H

#include "mesh/team.h"

#include <lua.h>

/* Once, on every rank. */
void parcel_start(lua_State *L, const struct team *joined);

/* Sends the values from `first` to the top of the stack, where they stay. */
void parcel_send(lua_State *L, int first);

/* Tells the other ranks that no more will come. It needs no Lua state. */
void parcel_send_last(void);

/* Waits for a parcel and pushes its values. Returns how many there are, or -1 after the last. */
int parcel_receive(lua_State *L);

/* Declares that the userdata which each rank has at `index` are twins. */
void parcel_twin(lua_State *L, int index);

bool parcel_has_twin(lua_State *L, int index);

#endif
