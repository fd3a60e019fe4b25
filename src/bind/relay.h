/* Under mpirun only rank 0 runs the script. Each call that it makes on a refined evolution is
 * relayed to the other ranks, which make the same call and drop the results. */
#ifndef AXIL_BIND_RELAY_H
#define AXIL_BIND_RELAY_H

#include "mesh/team.h"

#include <lua.h>

/* Returns true, at once, in the process that is to run the script. Any other rank serves until that
 * one exits, and returns false. Raises an error if the ranks cannot join. */
bool relay_start(lua_State *L);

/* The ranks that this process leads or serves; NULL if it is alone, as a forked worker is. */
const struct team *relay_team(void);

/* For a C function of Lua's to return: calls `function` on every rank with that one's arguments.
 * The other ranks know it as require(module)[name]. */
int relay_call(lua_State *L, const char *module, const char *name, lua_CFunction function);

#endif
