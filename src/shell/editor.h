/* Readline, as the Lua module axil.native.editor. */
#pragma once

#include <lua.h>

int editor_open(lua_State *L);
