/* Under mpirun only rank 0 runs the script. Each call that it makes on a refined evolution is
 * sent on to the other ranks, which make the same call and drop the results. */
#pragma once

#include "mesh/ranks.h"

#include <lua.h>

/* Returns true, at once, in the process that is to run the script. Any other rank serves until that
 * one exits, and returns false. Raises an error if the ranks cannot join. */
bool remote_start(lua_State *L);

/* The ranks that this process leads or serves; NULL if it is alone, as a forked worker is. */
const struct ranks *remote_ranks(void);

/* For a C function of Lua's to return: calls `function` on every rank with that one's arguments.
 * The other ranks know it as require(module)[name]. */
int remote_call(lua_State *L, const char *module, const char *name, lua_CFunction function);
