/* How many ranks there are, and what each has spent. */
#pragma once

#include <lua.h>

int tally_open(lua_State *L);
