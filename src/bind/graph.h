/* An expression graph, whose nodes Lua knows by their numbers. */
#pragma once

#include "expr/graph.h"

#include <lua.h>

/* Pushes an empty graph that will hold at most `limit` nodes. */
void graph_push(lua_State *L, int limit);

bool graph_test(lua_State *L, int index);
struct expr_graph *graph_check(lua_State *L, int index);
expr_id graph_check_node(lua_State *L, const struct expr_graph *graph, int index);

/* The nodes in the list at `index`, in memory that belongs to a value pushed on the stack. */
const expr_id *graph_check_nodes(lua_State *L, const struct expr_graph *graph, int index,
                                 int *count);
