/* The C modules that the Lua library is built on. None of them is public. */
#pragma once

#include <lua.h>

/* Makes each module below available as require "axil.native.<name>". */
void bind_preload(lua_State *L);

int bind_open_signals(lua_State *L);
int bind_open_files(lua_State *L);
int bind_open_numerics(lua_State *L);
int bind_open_process(lua_State *L);
int bind_open_system(lua_State *L);
int bind_open_array(lua_State *L);
int bind_open_constraint(lua_State *L);
int bind_open_evolution(lua_State *L);
int bind_open_graph(lua_State *L);
int bind_open_horizon(lua_State *L);
int bind_open_watch(lua_State *L);
int bind_open_kernel(lua_State *L);
int bind_open_storage(lua_State *L);
