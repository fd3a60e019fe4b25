/* The methods of an evolution that tell where its blocks and cells are. */
#include "bind/array.h"
#include "bind/evolution.h"
#include "bind/support.h"
#include "refine/regrid.h"

#include <math.h>

static const char *const axis_names[] = {"r", "z", NULL};
static const char *const index_names[] = {"i", "j"};

/* evolution:blocks() -> a list of { level, i, j, leaf }, by level, then j, then i */
static int blocks(lua_State *L) {
    const struct tree *tree = &evolution_check(L, 1)->tree;
    lua_createtable(L, tree->count, 0);
    for (int node = 0; node < tree->count; node++) {
        const struct node *self = &tree->nodes[node];
        lua_createtable(L, 0, 4);
        bind_set_integer(L, "level", self->quadrant.level);
        for (int axis = 0; axis < AXES; axis++)
            bind_set_integer(L, index_names[axis], self->quadrant.at[axis]);
        lua_pushboolean(L, self->leaf);
        lua_setfield(L, -2, "leaf");
        lua_rawseti(L, -2, node + 1);
    }
    return 1;
}

/* evolution:set_blocks(such a list) -> nothing, or the failure. The blocks hold flat space. */
static int set_blocks(lua_State *L) {
    struct evolution *evolution = evolution_check(L, 1);
    luaL_checktype(L, 2, LUA_TTABLE);
    struct tree tree = evolution->tree;
    tree.count = (int)lua_rawlen(L, 2);
    luaL_argcheck(L, tree.count > 0, 2, "no blocks");
    tree.nodes = lua_newuserdatauv(L, (size_t)tree.count * sizeof *tree.nodes, 0);
    for (int node = 0; node < tree.count; node++) {
        luaL_argcheck(L, lua_rawgeti(L, 2, node + 1) == LUA_TTABLE, 2, "blocks are tables");
        const int block = lua_gettop(L);
        struct quadrant q = {
            .level = (int)bind_number_field(L, block, "level", 0, tree_deepest(&tree.grid))};
        for (int axis = 0; axis < AXES; axis++)
            q.at[axis] = (int)bind_number_field(L, block, index_names[axis], 0,
                                                (tree_roots(&tree).count[axis] << q.level) - 1);
        tree.nodes[node] = (struct node){.quadrant = q};
        lua_pop(L, 1);
    }
    tree_sort(&tree);
    struct failure failure;
    return regrid_to(evolution, &tree, &failure) ? 0 : failure_push(L, &failure);
}

/* evolution:block_shape() -> a block's cells in r and in z */
static int block_shape(lua_State *L) {
    const struct tree *tree = &evolution_check(L, 1)->tree;
    for (int axis = 0; axis < AXES; axis++)
        lua_pushinteger(L, tree->shape[axis]);
    return AXES;
}

/* evolution:depth() -> the finest level, and how many steps it takes in one of the whole mesh */
static int depth(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    lua_pushinteger(L, evolution->tree.depth);
    lua_pushinteger(L, evolution_substeps(evolution, evolution->tree.depth));
    return 2;
}

static double edge_position(const struct grid *grid, int axis, int edge) {
    if (edge == 0 && grid_lower_end(grid, axis) != END_PERIODIC)
        return grid_lower_end(grid, axis) == END_MIRROR ? 0 : -INFINITY;
    if (edge == grid->cells[axis] && grid_upper_end(grid, axis) == END_INFINITY)
        return INFINITY;
    if (edge == 0 || edge == grid->cells[axis])
        return (edge == 0 ? -1 : 1) * grid->map[axis].half_length;
    return grid_point(grid, axis, edge - 0.5).position;
}

/* evolution:axis("r" | "z" [, block]) -> arrays of the cells' positions and of their widths, and
 * the positions of the two ends; without a block, those of the whole of level 0 */
static int axis_cells(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    const int axis = luaL_checkoption(L, 2, NULL, axis_names);
    struct grid grid = evolution->tree.grid;
    struct box box = {{0, 0}, {grid.cells[AXIS_R], grid.cells[AXIS_Z]}};
    if (!lua_isnoneornil(L, 3)) {
        const struct quadrant q =
            evolution->tree.nodes[evolution_check_node(L, evolution, 3)].quadrant;
        box = tree_box(&evolution->tree, q);
        grid = grid_refined(&grid, q.level);
    }
    double *positions = array_push(L, 1, box_size(box, axis))->values;
    double *widths = array_push(L, 1, box_size(box, axis))->values;
    for (int cell = box.begin[axis]; cell < box.end[axis]; cell++) {
        *positions++ = grid_point(&grid, axis, cell).position;
        *widths++ = grid_width(&grid, axis, cell);
    }
    lua_pushnumber(L, edge_position(&grid, axis, box.begin[axis]));
    lua_pushnumber(L, edge_position(&grid, axis, box.end[axis]));
    return 4;
}

/* evolution:spacing(array of r, array of z) -> arrays of the cells' widths, heights and levels at
 * those points */
static int spacing(lua_State *L) {
    const struct tree *tree = &evolution_check(L, 1)->tree;
    const struct array *r = array_check(L, 2);
    const struct array *z = array_check(L, 3);
    luaL_argcheck(L, r->columns == z->columns, 3, "wrong length");
    double *out[AXES + 1];
    for (int k = 0; k <= AXES; k++)
        out[k] = array_push(L, 1, r->columns)->values;
    for (int k = 0; k < r->columns; k++) {
        const double position[AXES] = {r->values[k], z->values[k]};
        luaL_argcheck(L, isfinite(position[0] + position[1]), 2, "a position is not finite");
        for (int axis = 0; axis < AXES; axis++)
            out[axis][k] = tree_spacing(tree, position, axis);
        out[AXES][k] = tree->nodes[tree_leaf_at(tree, position)].quadrant.level;
    }
    return AXES + 1;
}

const luaL_Reg mesh_methods[] = {
    {"blocks", blocks}, {"set_blocks", set_blocks}, {"block_shape", block_shape},
    {"depth", depth},   {"axis", axis_cells},       {"spacing", spacing},
    {NULL, NULL},
};
