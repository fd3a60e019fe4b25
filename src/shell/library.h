/* Finds the Lua half of axil. */
#pragma once

#include <lua.h>

/* Makes require load "axil" and "axil.*" from the installed tree around the executable or, if
 * there is none, from the source tree, whatever package.path says. Raises an error if neither
 * place has them. These modules see the globals as they are at this call. */
void library_add_searcher(lua_State *L);
