/* The methods of an evolution that say where it is to be refined, and refine it. */
#include "bind/evolution.h"
#include "bind/support.h"
#include "refine/regrid.h"

#include <float.h>
#include <math.h>

/* The table on top of the stack is { r = { from, to }, z = { from, to }, level = }. The demand is
 * for the stored cells within it, and for one at least if it meets the domain. */
static struct demand check_demand(lua_State *L, const struct grid *base, int levels) {
    static const char *const keys[AXES] = {"r", "z"};
    const int table = lua_gettop(L);
    struct demand demand = {.level =
                                lesser(levels, (int)bind_number_field(L, table, "level", 0, 99))};
    const struct grid grid = grid_refined(base, demand.level);
    for (int axis = 0; axis < AXES; axis++) {
        const int range = bind_table_field(L, table, keys[axis]);
        const double from = bind_number_item(L, range, 0, -INFINITY, INFINITY);
        const double to = bind_number_item(L, range, 1, from, INFINITY);
        const int begin = lesser(grid_cells_below(&grid, axis, from), grid.cells[axis] - 1);
        demand.cells.begin[axis] = begin;
        demand.cells.end[axis] = greater(grid_cells_below(&grid, axis, to), begin + 1);
        lua_pop(L, 1);
    }
    return demand;
}

/* evolution:set_criteria({ tolerance, levels, bytes (0 for all there is), stops, demands } [,
 * graph, { the node of a level }]) */
static int set_criteria(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    luaL_checktype(L, 2, LUA_TTABLE);
    lua_settop(L, 4);
    struct criteria criteria = {
        .tolerance = bind_number_field(L, 2, "tolerance", 0, DBL_MAX),
        .levels = (int)bind_number_field(L, 2, "levels", 0, tree_deepest(&evolution->tree.grid)),
        .bytes = bind_number_field(L, 2, "bytes", 0, DBL_MAX),
        .stops = bind_boolean_field(L, 2, "stops"),
    };
    if (lua_isnil(L, 3))
        lua_pushnil(L);
    else
        criteria.level = expressions_check(L, 3);
    luaL_argcheck(L, criteria.level.count <= 1, 4, "wrong length");
    const int list = bind_table_field(L, 2, "demands");
    criteria.demand_count = (int)lua_rawlen(L, list);
    struct demand *demands =
        lua_newuserdatauv(L, (size_t)criteria.demand_count * sizeof *demands, 0);
    for (int k = 0; k < criteria.demand_count; k++) {
        luaL_argcheck(L, lua_rawgeti(L, list, k + 1) == LUA_TTABLE, 2, "demands are tables");
        demands[k] = check_demand(L, &evolution->tree.grid, criteria.levels);
        lua_pop(L, 1);
    }
    criteria.demands = demands;
    criteria.bytes = criteria.bytes > 0 ? criteria.bytes : evolution_room(evolution);

    lua_setiuservalue(L, 1, CRITERIA_DEMANDS);
    lua_pop(L, 1);
    lua_setiuservalue(L, 1, CRITERIA_ROOTS);
    lua_pop(L, 1);
    lua_setiuservalue(L, 1, CRITERIA_GRAPH);
    if (criteria.levels != evolution->criteria.levels)
        evolution->shortfall = 0;
    evolution->criteria = criteria;
    return 0;
}

/* evolution:regrid(whether to examine the fields) -> the failure or nil, and whether the blocks
 * changed */
static int regrid_now(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    const long long edition = evolution->tree_edition;
    struct failure failure;
    if (regrid(evolution, lua_toboolean(L, 2) ? LOOK_EVERYWHERE : LOOK_NOWHERE, &failure))
        lua_pushnil(L);
    else
        failure_push(L, &failure);
    lua_pushboolean(L, evolution->tree_edition != edition);
    return 2;
}

/* evolution:shortfall() -> the finest allowed level's worst estimate so far, over the tolerance */
static int shortfall(lua_State *L) {
    lua_pushnumber(L, evolution_check(L, 1)->shortfall);
    return 1;
}

const luaL_Reg criteria_methods[] = {
    {"set_criteria", set_criteria},
    {"regrid", regrid_now},
    {"shortfall", shortfall},
    {NULL, NULL},
};
