#include "bind/graph.h"

#include "bind/array.h"
#include "bind/bind.h"
#include "bind/support.h"
#include "expr/derivative.h"
#include "expr/simplify.h"

#include <lauxlib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char type_name[] = "axil.graph";

enum { LARGEST_GRAPH = 1 << 22, MOST_ROOTS = 4096 };

bool graph_test(lua_State *L, int index) {
    return luaL_testudata(L, index, type_name) != NULL;
}

struct expr_graph *graph_check(lua_State *L, int index) {
    struct expr_graph *graph = luaL_checkudata(L, index, type_name);
    luaL_argcheck(L, graph->limit > 0, index, "the graph has been collected");
    return graph;
}

expr_id graph_check_node(lua_State *L, const struct expr_graph *graph, int index) {
    return (expr_id)bind_check_integer(L, index, 0, graph->count - 1);
}

const expr_id *graph_check_nodes(lua_State *L, const struct expr_graph *graph, int index,
                                 int *count) {
    luaL_checktype(L, index, LUA_TTABLE);
    luaL_argcheck(L, lua_rawlen(L, index) <= MOST_ROOTS, index, "too many expressions");
    *count = (int)lua_rawlen(L, index);
    expr_id *nodes = lua_newuserdatauv(L, (size_t)*count * sizeof *nodes, 0);
    for (int k = 0; k < *count; k++) {
        lua_rawgeti(L, index, k + 1);
        nodes[k] = graph_check_node(L, graph, lua_gettop(L));
        lua_pop(L, 1);
    }
    return nodes;
}

/* Every constructor returns nil once the graph is full. */
static int push_node(lua_State *L, expr_id id) {
    if (id == EXPR_NONE)
        lua_pushnil(L);
    else
        lua_pushinteger(L, id);
    return 1;
}

/* graph:constant(number) -> node */
static int graph_constant(lua_State *L) {
    struct expr_graph *graph = graph_check(L, 1);
    return push_node(L, expr_constant(graph, luaL_checknumber(L, 2)));
}

/* graph:variable(name) -> node */
static int graph_variable(lua_State *L) {
    struct expr_graph *graph = graph_check(L, 1);
    return push_node(L, expr_variable(graph, luaL_checkstring(L, 2)));
}

/* graph:apply(operation, node...) -> node */
static int graph_apply(lua_State *L) {
    struct expr_graph *graph = graph_check(L, 1);
    const char *name = luaL_checkstring(L, 2);
    enum expr_op op = EXPR_ADD;
    while (op < EXPR_OP_COUNT && strcmp(expr_op_name(op), name) != 0)
        op++;
    luaL_argcheck(L, op < EXPR_OP_COUNT, 2, "unknown operation");
    expr_id operand[EXPR_MAX_ARITY] = {EXPR_NONE, EXPR_NONE, EXPR_NONE};
    for (int k = 0; k < EXPR_MAX_ARITY && k < expr_op_arity(op); k++)
        operand[k] = graph_check_node(L, graph, 3 + k);
    return push_node(L, expr_apply(graph, op, operand[0], operand[1], operand[2]));
}

/* graph:partial(node, variable's node) -> node */
static int graph_partial(lua_State *L) {
    struct expr_graph *graph = graph_check(L, 1);
    expr_id root = graph_check_node(L, graph, 2);
    return push_node(L, expr_partial(graph, root, graph_check_node(L, graph, 3)));
}

/* graph:describe(node) -> "constant", number | "variable", name | operation, node... */
static int graph_describe(lua_State *L) {
    const struct expr_graph *graph = graph_check(L, 1);
    const struct expr_node node = graph->nodes[graph_check_node(L, graph, 2)];
    lua_settop(L, 2);
    lua_pushstring(L, expr_op_name(node.op));
    if (node.op == EXPR_CONSTANT)
        lua_pushnumber(L, node.value);
    else if (node.op == EXPR_VARIABLE)
        lua_pushstring(L, node.name);
    for (int k = 0; k < EXPR_MAX_ARITY && node.operand[k] != EXPR_NONE; k++)
        lua_pushinteger(L, node.operand[k]);
    return lua_gettop(L) - 2;
}

/* graph:size() -> how many nodes it holds, and the most that it may */
static int graph_size(lua_State *L) {
    const struct expr_graph *graph = graph_check(L, 1);
    lua_pushinteger(L, graph->count);
    lua_pushinteger(L, graph->limit);
    return 2;
}

/* The use counts of expr_count_uses, in memory that belongs to a value pushed on the stack. */
static const int *push_uses(lua_State *L, const struct expr_graph *graph, const expr_id *roots,
                            int count) {
    size_t bytes = (size_t)graph->count * sizeof(int);
    int *kept = lua_newuserdatauv(L, bytes, 0);
    int *uses = expr_count_uses(graph, roots, count);
    if (!uses)
        luaL_error(L, "not enough memory");
    else
        memcpy(kept, uses, bytes);
    free(uses);
    return kept;
}

/* graph:needed(nodes) -> the nodes that they are made of, each after its operands */
static int graph_needed(lua_State *L) {
    const struct expr_graph *graph = graph_check(L, 1);
    int count;
    const expr_id *roots = graph_check_nodes(L, graph, 2, &count);
    const int *uses = push_uses(L, graph, roots, count);
    lua_newtable(L);
    lua_Integer length = 0;
    for (expr_id id = 0; id < graph->count; id++) {
        if (uses[id]) {
            lua_pushinteger(L, id);
            lua_rawseti(L, -2, ++length);
        }
    }
    return 1;
}

/* graph:tabulate(node, { name = number }, array of r, array of z) -> an array with a row for each
 * z. A variable that is not given is NaN. */
static int graph_tabulate(lua_State *L) {
    const struct expr_graph *graph = graph_check(L, 1);
    const expr_id root = graph_check_node(L, graph, 2);
    luaL_checktype(L, 3, LUA_TTABLE);
    const struct array *r = array_check(L, 4);
    const struct array *z = array_check(L, 5);
    const int *uses = push_uses(L, graph, &root, 1);
    double *values = array_push(L, 1, graph->count + 1)->values;
    expr_id r_node = graph->count;
    expr_id z_node = graph->count;
    for (expr_id id = 0; id < graph->count; id++) {
        const char *name = graph->nodes[id].name;
        if (!name || !uses[id])
            continue;
        r_node = strcmp(name, "r") == 0 ? id : r_node;
        z_node = strcmp(name, "z") == 0 ? id : z_node;
        lua_pushstring(L, name);
        values[id] = lua_rawget(L, 3) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
        lua_pop(L, 1);
    }
    double *out = array_push(L, z->columns, r->columns)->values;
    for (int j = 0; j < z->columns; j++)
        for (int i = 0; i < r->columns; i++) {
            values[r_node] = r->values[i];
            values[z_node] = z->values[j];
            expr_evaluate(graph, uses, values);
            *out++ = values[root];
        }
    return 1;
}

static int graph_collect(lua_State *L) {
    expr_graph_release(luaL_checkudata(L, 1, type_name));
    return 0;
}

void graph_push(lua_State *L, int limit) {
    static const luaL_Reg methods[] = {
        {"constant", graph_constant}, {"variable", graph_variable},
        {"apply", graph_apply},       {"partial", graph_partial},
        {"describe", graph_describe}, {"needed", graph_needed},
        {"tabulate", graph_tabulate}, {"size", graph_size},
        {"__gc", graph_collect},      {NULL, NULL},
    };
    expr_graph_init(lua_newuserdatauv(L, sizeof(struct expr_graph), 0), limit);
    bind_push_class(L, type_name, methods);
    lua_setmetatable(L, -2);
}

/* new(the most nodes it may hold) -> graph */
static int graph_new(lua_State *L) {
    graph_push(L, (int)bind_check_integer(L, 1, 1, LARGEST_GRAPH));
    return 1;
}

static int call_overloaded(lua_State *L) {
    const int count = lua_gettop(L);
    for (int k = 1; k <= count; k++) {
        if (lua_istable(L, k) && lua_getmetatable(L, k)) {
            bool is_special = lua_rawequal(L, -1, lua_upvalueindex(2));
            lua_pop(L, 1);
            if (is_special) {
                lua_pushvalue(L, lua_upvalueindex(3));
                lua_insert(L, 1);
                lua_call(L, count, LUA_MULTRET);
                return lua_gettop(L);
            }
        }
    }
    return lua_tocfunction(L, lua_upvalueindex(1))(L);
}

/* overload(C function without upvalues, class, special) -> a function that calls `special` if any
 * argument is of the class. Done in C, plain calls keep their speed and their error messages. */
static int graph_overload(lua_State *L) {
    luaL_argcheck(L, lua_iscfunction(L, 1) && !lua_getupvalue(L, 1, 1), 1,
                  "not a plain C function");
    luaL_checktype(L, 2, LUA_TTABLE);
    luaL_checktype(L, 3, LUA_TFUNCTION);
    lua_settop(L, 3);
    lua_pushcclosure(L, call_overloaded, 3);
    return 1;
}

int bind_open_graph(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"new", graph_new},
        {"overload", graph_overload},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    lua_newtable(L);
    for (enum expr_op op = EXPR_ADD; op < EXPR_OP_COUNT; op++) {
        lua_pushinteger(L, expr_op_arity(op));
        lua_setfield(L, -2, expr_op_name(op));
    }
    lua_setfield(L, -2, "arities");
    return 1;
}
