#pragma once

#include "kernel/kernel.h"

#include <lua.h>

/* The kernel that AXIL_ISA names, or else the best. If the processor cannot run it, pushes nil
 * and a message and returns NULL. */
const struct kernel *kernel_chosen(lua_State *L);
