/* Claims on file names, and directories. A failure returns nil and the reason. */
#ifndef AXIL_BIND_DISK_H
#define AXIL_BIND_DISK_H

#include "io/claim.h"

#include <lauxlib.h>

/* Raises an error if the claim has been released. */
struct claim *claim_check(lua_State *L, int index);

/* They are part of axil.core.storage. */
extern const luaL_Reg disk_functions[];

#endif
