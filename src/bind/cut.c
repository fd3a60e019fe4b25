/* The methods of an evolution that excise. */
#include "bind/evolution.h"
#include "bind/support.h"
#include "evolve/regrid.h"

#include <math.h>

/* evolution:cut() -> nothing, or { level, rows, cells }; rows count from 0 */
static int get_cut(lua_State *L) {
    const struct cut *cut = &evolution_check(L, 1)->cut;
    if (cut->count == 0)
        return 0;
    lua_createtable(L, 0, 3);
    bind_set_integer(L, "level", cut->level);
    for (int cells = 0; cells <= 1; cells++) {
        lua_createtable(L, cut->count, 0);
        for (int k = 0; k < cut->count; k++) {
            lua_pushinteger(L, cells ? cut->rows[k].cells : cut->rows[k].j);
            lua_rawseti(L, -2, k + 1);
        }
        lua_setfield(L, -2, cells ? "cells" : "rows");
    }
    return 1;
}

/* The rows belong to a value that it pushes. */
static struct cut check_cut(lua_State *L, int table, const struct tree *tree) {
    luaL_checktype(L, table, LUA_TTABLE);
    struct cut cut = {.level = (int)bind_number_field(L, table, "level", 0, tree->depth)};
    const struct grid grid = grid_refined(&tree->grid, cut.level);
    const int rows = bind_table_field(L, table, "rows");
    const int cells = bind_table_field(L, table, "cells");
    cut.count = (int)lua_rawlen(L, rows);
    cut.rows = lua_newuserdatauv(L, (size_t)cut.count * sizeof *cut.rows, 0);
    for (int k = 0; k < cut.count; k++) {
        const double j = bind_number_item(L, rows, k, -INFINITY, INFINITY);
        const double count = bind_number_item(L, cells, k, -INFINITY, INFINITY);
        if (j < (k > 0 ? cut.rows[k - 1].j + 1 : 0) || j >= grid.cells[AXIS_Z] || count < 1 ||
            count > grid.cells[AXIS_R] - CUT_LAST_CELLS)
            luaL_error(L, "row %d of the cut is out of order, or does not fit the grid", k + 1);
        cut.rows[k] = (struct cut_row){(int)j, (int)count};
    }
    return cut;
}

/* evolution:set_cut(such a table, or nil); refresh must follow */
static int set_cut(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    const struct cut given =
        lua_isnoneornil(L, 2) ? (struct cut){0} : check_cut(L, 2, &evolution->tree);
    struct cut cut = {0};
    if (!cut_redraw(&cut, &given, &evolution->tree.grid, given.level)) {
        cut_release(&cut);
        return luaL_error(L, "not enough memory");
    }
    evolution_set_cut(evolution, cut);
    return 0;
}

/* The numbers belong to a value that it pushes. */
static const double *check_coordinates(lua_State *L, int curve, const char *key, int count) {
    double *values = lua_newuserdatauv(L, (size_t)count * sizeof *values, 0);
    const int list = bind_table_field(L, curve, key);
    for (int k = 0; k < count; k++)
        values[k] = bind_number_item(L, list, k, -BIND_LONGEST, BIND_LONGEST);
    lua_pop(L, 1);
    return values;
}

struct curves curves_check(lua_State *L, int list) {
    luaL_checktype(L, list, LUA_TTABLE);
    const int count = (int)lua_rawlen(L, list);
    luaL_checkstack(L, 4 * count + LUA_MINSTACK, NULL);
    struct curve *each = lua_newuserdatauv(L, (size_t)count * sizeof *each, 0);
    for (int k = 0; k < count; k++) {
        luaL_argcheck(L, lua_rawgeti(L, list, k + 1) == LUA_TTABLE, list, "curves are tables");
        const int curve = lua_gettop(L);
        each[k].count = (int)lua_rawlen(L, bind_table_field(L, curve, "r"));
        each[k].r = check_coordinates(L, curve, "r", each[k].count);
        each[k].z = check_coordinates(L, curve, "z", each[k].count);
    }
    return (struct curves){each, count};
}

/* evolution:excise(curves within which it must, and may) -> nothing, or the failure */
static int excise(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    luaL_checktype(L, 3, LUA_TTABLE);
    const struct curves must = curves_check(L, 2);
    const struct curves may = curves_check(L, 3);
    struct failure failure;
    return regrid_excise(evolution, must, may, &failure) ? 0 : failure_push(L, &failure);
}

/* evolution:has_centre() -> boolean */
static int has_centre(lua_State *L) {
    lua_pushboolean(L, evolution_has_centre(evolution_check(L, 1)));
    return 1;
}

const luaL_Reg cut_methods[] = {
    {"cut", get_cut},           {"set_cut", set_cut}, {"excise", excise},
    {"has_centre", has_centre}, {NULL, NULL},
};
