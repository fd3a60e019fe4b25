/* The methods of an evolution that read and write its fields, and evaluate expressions on them. */
#include "bind/array.h"
#include "bind/evolution.h"
#include "bind/support.h"
#include "hierarchy/change.h"
#include "sample/points.h"
#include "sample/reduction.h"
#include "sample/sampler.h"

#include <math.h>
#include <string.h>

static const double *check_array(lua_State *L, int index, int rows, int columns) {
    const struct array *array = array_check(L, index);
    luaL_argcheck(L, array->rows == rows && array->columns == columns, index,
                  "the array does not have the block's shape");
    return array->values;
}

static const double *check_cells(lua_State *L, const struct evolution *evolution, int index) {
    return check_array(L, index, evolution->tree.shape[AXIS_Z], evolution->tree.shape[AXIS_R]);
}

/* evolution:read(field [, block]) -> its stored values: the difference from its value at infinity
 */
static int read_field(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    const int field = evolution_check_field(L, evolution, 2);
    const int node = evolution_check_node(L, evolution, 3);
    const int *cells = evolution->tree.shape;
    evolution_read_field(evolution, node, field,
                         array_push(L, cells[AXIS_Z], cells[AXIS_R])->values);
    return 1;
}

/* evolution:write(field, stored values [, block]); refresh must follow */
static int write_field(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    const int field = evolution_check_field(L, evolution, 2);
    const int node = evolution_check_node(L, evolution, 4);
    evolution_write_field(evolution, node, field, check_cells(L, evolution, 3));
    return 0;
}

/* evolution:refresh() */
static int refresh(lua_State *L) {
    return outcome_return(L, outcome_of(evolution_refresh(evolution_check(L, 1))), 0);
}

/* Pushes a list of arrays, above the memory that holds the pointers returned. */
static double *const *push_results(lua_State *L, int count, int rows, int columns) {
    double **out = lua_newuserdatauv(L, (size_t)count * sizeof *out, 0);
    lua_createtable(L, count, 0);
    for (int k = 0; k < count; k++) {
        out[k] = array_push(L, rows, columns)->values;
        lua_rawseti(L, -2, k + 1);
    }
    return out;
}

/* evolution:on_cells(graph, nodes [, block]) -> a list of arrays, each with a row for each z, and
 * NaN on excised cells */
static int on_cells(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    const int node = evolution_check_node(L, evolution, 4);
    struct expressions expressions = expressions_check(L, 2);
    const int *cells = evolution->tree.shape;
    double *const *out = push_results(L, expressions.count, cells[AXIS_Z], cells[AXIS_R]);
    return outcome_return(L, sample_block(evolution, expressions, node, out), 1);
}

static void push_summary(lua_State *L, const struct tree *tree, int node, struct summary summary) {
    static const char *const keys[AXES][3] = {{"i", "r", "dr"}, {"j", "z", "dz"}};
    const int level = tree->nodes[node].quadrant.level;
    const struct grid grid = grid_refined(&tree->grid, level);
    lua_createtable(L, 0, 11);
    bind_set_integer(L, "block", node + 1);
    bind_set_integer(L, "level", level);
    bind_set_number(L, "largest", summary.largest);
    bind_set_number(L, "total", summary.total);
    bind_set_number(L, "cells", summary.cells);
    for (int axis = 0; axis < AXES; axis++) {
        const int cell = (int)summary.at[axis];
        bind_set_integer(L, keys[axis][0], cell + 1);
        bind_set_number(L, keys[axis][1], grid_point(&grid, axis, cell).position);
        bind_set_number(L, keys[axis][2], grid_width(&grid, axis, cell));
    }
}

/* evolution:summarize(graph, { node }, value on excised cells [, factors in r, factors in z]) ->
 * for each leaf { block, level, total, cells, largest, and its cell's i, j, r, z, dr, dz } */
static int summarize_leaves(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    const struct tree *tree = &evolution->tree;
    const double excised = luaL_checknumber(L, 4);
    const double *factors[AXES] = {NULL, NULL};
    for (int axis = 0; !lua_isnoneornil(L, 5) && axis < AXES; axis++)
        factors[axis] = check_array(L, 5 + axis, 1, tree->shape[axis]);
    const struct expressions expression = expressions_check(L, 2);
    luaL_argcheck(L, expression.count == 1, 3, "wrong length");
    const size_t bytes = (size_t)tree->count * sizeof(struct summary);
    struct summary *summaries = memset(lua_newuserdatauv(L, bytes, 0), 0, bytes);
    const struct outcome outcome =
        summarize(evolution, expression, excised, factors[0] ? factors : NULL, summaries);
    lua_newtable(L);
    for (int node = 0, count = 0; node < tree->count; node++)
        if (tree->nodes[node].leaf) {
            push_summary(L, tree, node, summaries[node]);
            lua_rawseti(L, -2, ++count);
        }
    return outcome_return(L, outcome, 1);
}

/* evolution:at_points(graph, nodes, array of r, array of z [, paired]) -> a list of arrays */
static int at_points(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    struct positions positions = {.paired = lua_toboolean(L, 6)};
    for (int axis = 0; axis < AXES; axis++) {
        const struct array *along = array_check(L, 4 + axis);
        for (int k = 0; k < along->columns; k++)
            luaL_argcheck(L, isfinite(along->values[k]), 4 + axis, "a position is not finite");
        positions.along[axis] = along->values;
        positions.count[axis] = along->columns;
    }
    luaL_argcheck(L, !positions.paired || positions.count[AXIS_R] == positions.count[AXIS_Z], 5,
                  "wrong length");
    struct expressions expressions = expressions_check(L, 2);
    int rows = positions.paired ? 1 : positions.count[AXIS_Z];
    double *const *out = push_results(L, expressions.count, rows, positions.count[AXIS_R]);
    return outcome_return(L, sample_points(evolution, expressions, positions, out), 1);
}

/* evolution:assign(graph, nodes, the fields' names [, array of "given", block]) -> true. After the
 * last block that is given values, refresh must follow. */
static int assign(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    luaL_checktype(L, 4, LUA_TTABLE);
    const double *given = lua_isnoneornil(L, 5) ? NULL : check_cells(L, evolution, 5);
    const int node = given ? evolution_check_node(L, evolution, 6) : NO_NODE;
    struct expressions expressions = expressions_check(L, 2);
    luaL_argcheck(L, expressions.count <= MAX_FIELDS, 3, "too many expressions");
    int fields[MAX_FIELDS];
    for (int k = 0; k < expressions.count; k++) {
        lua_rawgeti(L, 4, k + 1);
        fields[k] = evolution_check_field(L, evolution, lua_gettop(L));
        lua_pop(L, 1);
    }
    lua_pushboolean(L, true);
    return outcome_return(L,
                          given ? assign_block(evolution, expressions, fields, node, given)
                                : assign_fields(evolution, expressions, fields),
                          1);
}

/* evolution:parity(variable) -> its sign under a reflection of z; nothing if it is unknown */
static int parity_in_z(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    struct variable variable;
    if (!variable_find(&evolution->model.fields, luaL_checkstring(L, 2), &variable))
        return 0;
    lua_pushinteger(L, variable.parity[AXIS_Z]);
    return 1;
}

const luaL_Reg sampling_methods[] = {
    {"read", read_field},   {"write", write_field},          {"refresh", refresh},
    {"on_cells", on_cells}, {"summarize", summarize_leaves}, {"at_points", at_points},
    {"assign", assign},     {"parity", parity_in_z},         {NULL, NULL},
};
