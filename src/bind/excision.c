/* The methods of an evolution that excise. */
#include "bind/evolution.h"
#include "bind/support.h"
#include "hierarchy/change.h"
#include "refine/regrid.h"

#include <math.h>

/* evolution:excised() -> nothing, or { level, rows, cells }; rows count from 0 */
static int get_excised(lua_State *L) {
    const struct excised_region *region = &evolution_check(L, 1)->excised;
    if (region->count == 0)
        return 0;
    lua_createtable(L, 0, 3);
    bind_set_integer(L, "level", region->level);
    for (int cells = 0; cells <= 1; cells++) {
        lua_createtable(L, region->count, 0);
        for (int k = 0; k < region->count; k++) {
            lua_pushinteger(L, cells ? region->rows[k].cells : region->rows[k].j);
            lua_rawseti(L, -2, k + 1);
        }
        lua_setfield(L, -2, cells ? "cells" : "rows");
    }
    return 1;
}

/* The rows belong to a value that it pushes. */
static struct excised_region check_region(lua_State *L, int table, const struct tree *tree) {
    luaL_checktype(L, table, LUA_TTABLE);
    struct excised_region region = {.level =
                                        (int)bind_number_field(L, table, "level", 0, tree->depth)};
    const struct grid grid = grid_refined(&tree->grid, region.level);
    const int rows = bind_table_field(L, table, "rows");
    const int cells = bind_table_field(L, table, "cells");
    region.count = (int)lua_rawlen(L, rows);
    region.rows = lua_newuserdatauv(L, (size_t)region.count * sizeof *region.rows, 0);
    for (int k = 0; k < region.count; k++) {
        const double j = bind_number_item(L, rows, k, -INFINITY, INFINITY);
        const double count = bind_number_item(L, cells, k, -INFINITY, INFINITY);
        if (j < (k > 0 ? region.rows[k - 1].j + 1 : 0) || j >= grid.cells[AXIS_Z] || count < 1 ||
            count > grid.cells[AXIS_R] - REGION_LAST_CELLS)
            luaL_error(L, "row %d of the excised region is out of order, or does not fit the grid",
                       k + 1);
        region.rows[k] = (struct region_row){(int)j, (int)count};
    }
    return region;
}

/* evolution:set_excised(such a table, or nil); refresh must follow */
static int set_excised(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    const struct excised_region given =
        lua_isnoneornil(L, 2) ? (struct excised_region){0} : check_region(L, 2, &evolution->tree);
    struct excised_region region = {0};
    if (!region_redraw(&region, &given, &evolution->tree.grid, given.level)) {
        region_release(&region);
        return luaL_error(L, "not enough memory");
    }
    evolution_set_excised(evolution, region);
    return 0;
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

const luaL_Reg excision_methods[] = {
    {"excised", get_excised},
    {"set_excised", set_excised},
    {"excise", excise},
    {"has_centre", has_centre},
    {NULL, NULL},
};
