/* Locks on file names, and directories. A failure returns nil and the reason. */
#pragma once

#include "io/lock.h"

#include <lauxlib.h>

/* Raises an error if the lock has been released. */
struct lock *lock_check(lua_State *L, int index);

/* They are part of axil.native.storage. */
extern const luaL_Reg disk_functions[];
