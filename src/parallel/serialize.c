#include "parallel/serialize.h"

#include "bind/array.h"
#include "bind/graph.h"

#include <lauxlib.h>
#include <stdlib.h>
#include <string.h>

enum tag { END, NIL, NO, YES, INTEGER, FLOAT, STRING, TABLE, ARRAY, GRAPH, TWIN, RELEASE, OTHER };

/* A serialized value starts with its length. Most fit in the first message, whose size is fixed. */
enum { FIRST_MESSAGE = 192, DEEPEST = 8 };

/* Tables in the registry. Twins have numbers, from 1, which rank 0 and the others count alike. */
static const char NUMBERS[] = "axil.twins.numbers"; /* by object */
static const char OBJECTS[] = "axil.twins.objects"; /* by number; weak on rank 0 */
static const char NODES[] = "axil.twins.nodes";     /* by number: how many the twin has */

static const struct ranks *ranks;
static lua_Integer twin_count;
static struct {
    char *bytes;
    size_t at, capacity;
} buffer;

static void reserve(lua_State *L, size_t size) {
    if (size <= buffer.capacity)
        return;
    char *bytes = realloc(buffer.bytes, 2 * size);
    if (!bytes) {
        luaL_error(L, "not enough memory");
        return;
    }
    memset(bytes + buffer.capacity, 0, 2 * size - buffer.capacity);
    buffer.bytes = bytes;
    buffer.capacity = 2 * size;
}

static void new_registry_table(lua_State *L, const char *name, const char *mode) {
    lua_newtable(L);
    lua_newtable(L);
    lua_pushstring(L, mode);
    lua_setfield(L, -2, "__mode");
    lua_setmetatable(L, -2);
    lua_setfield(L, LUA_REGISTRYINDEX, name);
}

void serial_start(lua_State *L, const struct ranks *joined) {
    ranks = joined;
    new_registry_table(L, NUMBERS, "k");
    new_registry_table(L, OBJECTS, ranks->rank == 0 ? "v" : "");
    new_registry_table(L, NODES, "");
    reserve(L, FIRST_MESSAGE);
}

static int push_entry(lua_State *L, const char *table, lua_Integer number) {
    lua_getfield(L, LUA_REGISTRYINDEX, table);
    const int type = lua_rawgeti(L, -1, number);
    lua_remove(L, -2);
    return type;
}

/* Pops the value. */
static void set_entry(lua_State *L, const char *table, lua_Integer number) {
    lua_getfield(L, LUA_REGISTRYINDEX, table);
    lua_insert(L, -2);
    lua_rawseti(L, -2, number);
    lua_pop(L, 1);
}

/* 0 if it has no twin. */
static lua_Integer number_of(lua_State *L, int index) {
    index = lua_absindex(L, index);
    lua_getfield(L, LUA_REGISTRYINDEX, NUMBERS);
    lua_pushvalue(L, index);
    lua_rawget(L, -2);
    const lua_Integer number = lua_tointeger(L, -1);
    lua_pop(L, 2);
    return number;
}

bool serial_has_twin(lua_State *L, int index) {
    return number_of(L, index) != 0;
}

void serial_twin(lua_State *L, int index) {
    index = lua_absindex(L, index);
    lua_pushvalue(L, index);
    set_entry(L, OBJECTS, ++twin_count);
    if (ranks->rank > 0)
        return;
    lua_pushinteger(L, 0);
    set_entry(L, NODES, twin_count);
    lua_getfield(L, LUA_REGISTRYINDEX, NUMBERS);
    lua_pushvalue(L, index);
    lua_pushinteger(L, twin_count);
    lua_rawset(L, -3);
    lua_pop(L, 1);
}

static void put(lua_State *L, const void *bytes, size_t size) {
    reserve(L, buffer.at + size);
    memcpy(buffer.bytes + buffer.at, bytes, size);
    buffer.at += size;
}

static void put_tag(lua_State *L, enum tag tag) {
    put(L, &(unsigned char){(unsigned char)tag}, 1);
}

static void put_integer(lua_State *L, lua_Integer value) {
    put(L, &value, sizeof value);
}

/* Node for node, so that the twin has the same numbering and rounds alike. */
static void put_graph(lua_State *L, int index, const struct expr_graph *graph) {
    if (!serial_has_twin(L, index))
        serial_twin(L, index);
    const lua_Integer number = number_of(L, index);
    push_entry(L, NODES, number);
    const lua_Integer sent = lua_tointeger(L, -1);
    lua_pop(L, 1);
    put_tag(L, GRAPH);
    put_integer(L, number);
    put_integer(L, graph->limit);
    put_integer(L, graph->count);
    for (lua_Integer id = sent; id < graph->count; id++) {
        const struct expr_node *node = &graph->nodes[id];
        put(L, &node->op, sizeof node->op);
        if (node->op == EXPR_VARIABLE)
            put(L, node->name, strlen(node->name) + 1);
        else if (node->op == EXPR_CONSTANT)
            put(L, &node->value, sizeof node->value);
        else
            put(L, node->operand, sizeof node->operand);
    }
    lua_pushinteger(L, graph->count);
    set_entry(L, NODES, number);
}

static void put_value(lua_State *L, int index, int depth) {
    luaL_checkstack(L, 8, NULL);
    const int type = lua_type(L, index);
    if (type == LUA_TNIL) {
        put_tag(L, NIL);
    } else if (type == LUA_TBOOLEAN) {
        put_tag(L, lua_toboolean(L, index) ? YES : NO);
    } else if (lua_isinteger(L, index)) {
        put_tag(L, INTEGER);
        put_integer(L, lua_tointeger(L, index));
    } else if (type == LUA_TNUMBER) {
        put_tag(L, FLOAT);
        put(L, &(double){lua_tonumber(L, index)}, sizeof(double));
    } else if (type == LUA_TSTRING) {
        size_t length;
        const char *text = lua_tolstring(L, index, &length);
        put_tag(L, STRING);
        put_integer(L, (lua_Integer)length);
        put(L, text, length);
    } else if (type == LUA_TTABLE && depth < DEEPEST) {
        put_tag(L, TABLE);
        for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
            put_value(L, lua_gettop(L) - 1, depth + 1);
            put_value(L, lua_gettop(L), depth + 1);
        }
        put_tag(L, END);
    } else if (array_test(L, index)) {
        const struct array *array = array_check(L, index);
        put_tag(L, ARRAY);
        put_integer(L, array->rows);
        put_integer(L, array->columns);
        put(L, array->values, array_size(array) * sizeof(double));
    } else if (graph_test(L, index)) {
        put_graph(L, index, graph_check(L, index));
    } else if (serial_has_twin(L, index)) {
        put_tag(L, TWIN);
        put_integer(L, number_of(L, index));
    } else {
        put_tag(L, OTHER);
    }
}

/* Looks for originals that have gone, if the collector has run since the last look. It has when the
 * bait at number 0 is gone. */
static void put_releases(lua_State *L) {
    const int top = lua_gettop(L);
    if (push_entry(L, OBJECTS, 0) == LUA_TNIL) {
        lua_newtable(L);
        set_entry(L, OBJECTS, 0);
        lua_getfield(L, LUA_REGISTRYINDEX, NODES);
        for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 2)) {
            const lua_Integer number = lua_tointeger(L, -2);
            if (push_entry(L, OBJECTS, number) != LUA_TNIL)
                continue;
            put_tag(L, RELEASE);
            put_integer(L, number);
            lua_pushnil(L);
            set_entry(L, NODES, number);
        }
    }
    lua_settop(L, top);
}

void serial_send(lua_State *L, int first) {
    buffer.at = sizeof buffer.at;
    put_releases(L);
    for (int index = first; index <= lua_gettop(L); index++)
        put_value(L, index, 0);
    put_tag(L, END);
    memcpy(buffer.bytes, &buffer.at, sizeof buffer.at);
    ranks->announce(buffer.bytes, FIRST_MESSAGE);
    if (buffer.at > FIRST_MESSAGE)
        ranks->broadcast(buffer.bytes + FIRST_MESSAGE, buffer.at - FIRST_MESSAGE, 0);
}

void serial_send_last(void) {
    char nothing[FIRST_MESSAGE] = {0};
    ranks->announce(nothing, sizeof nothing);
}

static const char *take(size_t size) {
    buffer.at += size;
    return buffer.bytes + buffer.at - size;
}

static void take_into(void *bytes, size_t size) {
    memcpy(bytes, take(size), size);
}

static lua_Integer take_integer(void) {
    lua_Integer value;
    take_into(&value, sizeof value);
    return value;
}

static double take_float(void) {
    double value;
    take_into(&value, sizeof value);
    return value;
}

static expr_id take_node(struct expr_graph *graph) {
    enum expr_op op;
    take_into(&op, sizeof op);
    if (op == EXPR_VARIABLE)
        return expr_variable(graph, take(strlen(buffer.bytes + buffer.at) + 1));
    if (op == EXPR_CONSTANT)
        return expr_constant(graph, take_float());
    expr_id operand[EXPR_MAX_ARITY];
    take_into(operand, sizeof operand);
    return expr_intern(graph, op, operand[0], operand[1], operand[2]);
}

static void take_graph(lua_State *L) {
    const lua_Integer number = take_integer(), limit = take_integer(), count = take_integer();
    if (number > twin_count) {
        graph_push(L, (int)limit);
        serial_twin(L, -1);
    } else {
        push_entry(L, OBJECTS, number);
    }
    struct expr_graph *graph = graph_check(L, -1);
    while (graph->count < count)
        if (take_node(graph) == EXPR_NONE)
            luaL_error(L, "not enough memory");
}

/* At once, since the collector cannot see how much a twin holds. */
static void release(lua_State *L, lua_Integer number) {
    push_entry(L, OBJECTS, number);
    lua_pop(L, 1 + luaL_callmeta(L, -1, "__gc"));
    lua_pushnil(L);
    set_entry(L, OBJECTS, number);
}

/* False at the end of a table or of the serialized value. */
static bool take_value(lua_State *L) {
    luaL_checkstack(L, 8, NULL);
    const enum tag tag = (enum tag)(unsigned char)*take(1);
    switch (tag) {
    case END:
        return false;
    case NIL:
        lua_pushnil(L);
        break;
    case NO:
    case YES:
        lua_pushboolean(L, tag == YES);
        break;
    case INTEGER:
        lua_pushinteger(L, take_integer());
        break;
    case FLOAT:
        lua_pushnumber(L, take_float());
        break;
    case STRING: {
        const size_t length = (size_t)take_integer();
        lua_pushlstring(L, take(length), length);
        break;
    }
    case TABLE:
        lua_newtable(L);
        while (take_value(L)) {
            take_value(L);
            lua_rawset(L, -3);
        }
        break;
    case ARRAY: {
        const lua_Integer rows = take_integer(), columns = take_integer();
        struct array *array = array_push(L, rows, columns);
        take_into(array->values, array_size(array) * sizeof(double));
        break;
    }
    case GRAPH:
        take_graph(L);
        break;
    case TWIN:
        push_entry(L, OBJECTS, take_integer());
        break;
    case RELEASE: /* only before the first value */
        release(L, take_integer());
        break;
    case OTHER:
        lua_pushlightuserdata(L, NULL);
        break;
    }
    return true;
}

int serial_receive(lua_State *L) {
    ranks->announce(buffer.bytes, FIRST_MESSAGE);
    size_t size;
    buffer.at = 0;
    take_into(&size, sizeof size);
    if (size == 0)
        return -1;
    reserve(L, size);
    if (size > FIRST_MESSAGE)
        ranks->broadcast(buffer.bytes + FIRST_MESSAGE, size - FIRST_MESSAGE, 0);
    const int top = lua_gettop(L);
    while (take_value(L))
        continue;
    return lua_gettop(L) - top;
}
