/* The methods of an evolution that keep a copy of some fields, each block's on its own rank. */
#include "bind/evolution.h"

#include <string.h>

struct copy {
    long long tree_edition;
    double values[];
};

/* Copies a field's cells on this rank to `values`, or from them, and returns how many they are.
 * Without values it only counts. */
static size_t copy_field(const struct evolution *evolution, int field, double *values, bool back) {
    const size_t nr = (size_t)evolution->tree.shape[AXIS_R];
    size_t count = 0;
    for (int node = 0; node < evolution->tree.count; node++) {
        const struct patch *patch = &evolution->patches[node];
        for (int j = 0; j < patch->block.cells[AXIS_Z]; j++, count += nr) {
            double *row = patch->arrays[PRESENT] + layout_index(&evolution->layout, field, 0, j);
            if (values)
                memcpy(back ? row : values + count, back ? values + count : row, nr * sizeof *row);
        }
    }
    return count;
}

/* evolution:keep_for_rollback(the names of fields) copies them, in place of those that it held
 * before. */
static int keep_for_rollback(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    luaL_checktype(L, 2, LUA_TTABLE);
    lua_newtable(L);
    for (lua_Integer k = 1; k <= (lua_Integer)lua_rawlen(L, 2); k++) {
        lua_rawgeti(L, 2, k);
        const int field = evolution_check_field(L, evolution, lua_gettop(L));
        const size_t bytes = copy_field(evolution, field, NULL, false) * sizeof(double);
        struct copy *copy = lua_newuserdatauv(L, sizeof *copy + bytes, 0);
        copy->tree_edition = evolution->tree_edition;
        copy_field(evolution, field, copy->values, false);
        lua_rawset(L, -3);
    }
    lua_setiuservalue(L, 1, ROLLBACK_COPY);
    return 0;
}

/* evolution:roll_back() restores the fields that it holds; refresh must follow. */
static int roll_back(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    luaL_argcheck(L, lua_getiuservalue(L, 1, ROLLBACK_COPY) == LUA_TTABLE, 1, "nothing is held");
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
        struct copy *copy = lua_touserdata(L, -1);
        luaL_argcheck(L, copy->tree_edition == evolution->tree_edition, 1, "the mesh has changed");
        copy_field(evolution, evolution_check_field(L, evolution, lua_gettop(L) - 1), copy->values,
                   true);
    }
    return 0;
}

const luaL_Reg rollback_methods[] = {
    {"keep_for_rollback", keep_for_rollback}, {"roll_back", roll_back}, {NULL, NULL}};
