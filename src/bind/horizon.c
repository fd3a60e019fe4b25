/* The horizon finder, on the present slice of an evolution. */
#include "bind/bind.h"
#include "bind/evolution.h"
#include "bind/support.h"
#include "horizon/flow.h"
#include "horizon/measures.h"
#include "sample/probe.h"

#include <math.h>
#include <string.h>

enum {
    GEOMETRY_VALUES = sizeof(struct slice_geometry) / sizeof(double),
    MATTER_VALUES = sizeof(struct slice_matter) / sizeof(double)
};

/* In the order of the members of struct slice_geometry, then of struct slice_matter. */
static const int parities[GEOMETRY_VALUES + MATTER_VALUES][AXES] = {
    {+1, +1}, {-1, -1}, {+1, +1}, {+1, +1}, /* metric */
    {-1, +1}, {+1, -1}, {-1, +1}, {-1, +1}, /* its d_r */
    {+1, -1}, {-1, +1}, {+1, -1}, {+1, -1}, /* its d_z */
    {+1, +1}, {-1, -1}, {+1, +1}, {+1, +1}, /* extrinsic curvature */
    {+1, +1}, {+1, +1}, {-1, +1}, {+1, -1}, /* lapse, T_nn, T_ni */
    {+1, +1}, {-1, -1}, {+1, +1},           /* T_ij */
};

struct probes {
    struct probe geometry, matter;
};

static struct slice_geometry sample_geometry(void *probes, const double position[AXES]) {
    double values[GEOMETRY_VALUES];
    probe_at(&((struct probes *)probes)->geometry, position, values);
    struct slice_geometry geometry;
    memcpy(&geometry, values, sizeof geometry);
    return geometry;
}

/* The metric is interpolated at a lower order, and its derivatives are those of the interpolant
 * and not the scheme's differences. */
static struct slice_geometry sample_other_geometry(void *probes, const double position[AXES]) {
    struct probe *probe = &((struct probes *)probes)->geometry;
    double best[GEOMETRY_VALUES];
    double values[GEOMETRY_VALUES];
    probe_at(probe, position, best);
    probe_roughly_at(probe, position, best, values);
    struct slice_geometry geometry;
    memcpy(&geometry, values, sizeof geometry);
    for (int axis = 0; axis < AXES; axis++) {
        probe_slopes_at(probe, position, best, axis, values);
        memcpy(geometry.d_metric[axis], values, sizeof geometry.d_metric[axis]);
    }
    return geometry;
}

static struct slice_matter sample_matter(void *probes, const double position[AXES]) {
    double values[MATTER_VALUES];
    probe_at(&((struct probes *)probes)->matter, position, values);
    struct slice_matter matter;
    memcpy(&matter, values, sizeof matter);
    return matter;
}

static double sample_spacing(void *probes, const double position[AXES], int axis) {
    return tree_spacing(&((struct probes *)probes)->geometry.evolution->tree, position, axis);
}

/* Copies a list of modes, and returns how many there are. */
static int check_series(lua_State *L, int list, lua_Unsigned fewest, double *modes) {
    luaL_checktype(L, list, LUA_TTABLE);
    const lua_Unsigned count = lua_rawlen(L, list);
    luaL_argcheck(L, count >= fewest && count <= SURFACE_MAX_MODES, list, "wrong number of modes");
    for (int k = 0; k < (int)count; k++) {
        modes[k] = lua_rawgeti(L, list, k + 1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
        luaL_argcheck(L, fabs(modes[k]) < log(BIND_LONGEST), list, "a mode is out of range");
        lua_pop(L, 1);
    }
    return (int)count;
}

static void set_series(lua_State *L, const char *key, const double *modes, int count) {
    bind_push_list(L, modes, (size_t)count);
    lua_setfield(L, -2, key);
}

/* The topology, a sphere's centre, and the list of modes, from `index` on. */
static struct surface check_surface(lua_State *L, int index, const struct grid *grid) {
    static const char *const topologies[] = {"sphere", "cylinder", NULL};
    const struct map *z_map = &grid->map[AXIS_Z];
    struct surface surface = {
        .topology = (enum topology)luaL_checkoption(L, index, NULL, topologies),
        .centre = bind_check_number(L, index + 1, -BIND_LONGEST, BIND_LONGEST),
        .circle = 2 * z_map->half_length,
    };
    luaL_argcheck(L, surface.topology == TOPOLOGY_SPHERE || z_map->kind == MAP_CIRCLE, index,
                  "a cylinder needs a circle");
    surface.count = check_series(L, index + 2, 1, surface.modes);
    return surface;
}

static void push_horizon(lua_State *L, const struct surface *surface,
                         const struct measures *measures) {
    lua_newtable(L);
    set_series(L, "modes", surface->modes, surface->count);
    if (surface->warp_count > 0)
        set_series(L, "warp", surface->warp, surface->warp_count);
    bind_set_number(L, "z",
                    surface->topology == TOPOLOGY_SPHERE ? surface->centre : measures->widest_z);
    bind_set_number(L, "area", measures->area);
    bind_set_number(L, "polar_length", measures->polar_length);
    bind_set_number(L, "equatorial_radius", measures->equatorial_radius);
    bind_set_number(L, "least_radius", measures->least_radius);
    bind_set_number(L, "greatest_radius", measures->greatest_radius);
    bind_set_number(L, "theta_squared", measures->theta_squared);
    bind_set_number(L, "matter_growth", measures->growth[CAUSE_MATTER]);
    bind_set_number(L, "shear_growth", measures->growth[CAUSE_SHEAR]);
}

/* flow(evolution, graph, nodes of the geometry and the matter, topology, z, modes, rough modes
 * [, warp [, assess]]) -> { modes, warp, z, the members of struct measures, and area_error if
 * asked to assess }, or false if there is no horizon */
static int flow(lua_State *L) {
    const struct evolution *evolution = evolution_check(L, 1);
    struct surface surface = check_surface(L, 4, &evolution->tree.grid);
    const int rough_modes = (int)bind_check_integer(L, 7, 1, SURFACE_MAX_MODES);
    if (surface.topology == TOPOLOGY_CYLINDER && !lua_isnoneornil(L, 8))
        surface.warp_count = check_series(L, 8, 0, surface.warp);
    const bool assess = lua_toboolean(L, 9);
    const struct expressions all = expressions_check(L, 2);
    luaL_argcheck(L, all.count == GEOMETRY_VALUES + MATTER_VALUES, 3, "wrong length");
    const struct expressions geometry = {all.graph, all.roots, GEOMETRY_VALUES};
    const struct expressions matter = {all.graph, all.roots + GEOMETRY_VALUES, MATTER_VALUES};

    struct probes probes = {probe_new(evolution, geometry, parities),
                            probe_new(evolution, matter, parities + GEOMETRY_VALUES)};
    const struct slice slice = {.n = evolution->model.theory.n,
                                .context = &probes,
                                .geometry = sample_geometry,
                                .other_geometry = sample_other_geometry,
                                .matter = sample_matter,
                                .spacing = sample_spacing};
    struct equation equation = {.slice = &slice};
    struct measures measures;
    const double start = ranks_clock(evolution->ranks);
    enum flow_result result = flow_to_horizon(&equation, &surface, rough_modes);
    if (result == FLOW_FOUND && !measure_horizon(&equation, &surface, &measures))
        result = FLOW_NO_MEMORY;
    const bool assessed = assess && result == FLOW_FOUND;
    const double area_error = assessed ? horizon_area_error(&equation, &surface) : 0;
    ranks_charge(evolution->ranks, TALLY_REPEATING, start);
    struct outcome outcome = probes.geometry.outcome.status == OUTCOME_DONE
                                 ? probes.matter.outcome
                                 : probes.geometry.outcome;
    if (result == FLOW_NO_MEMORY)
        outcome.status = OUTCOME_NO_MEMORY;
    equation_release(&equation);
    probe_release(&probes.geometry);
    probe_release(&probes.matter);

    if (result == FLOW_FOUND)
        push_horizon(L, &surface, &measures);
    else
        lua_pushboolean(L, false);
    if (assessed)
        bind_set_number(L, "area_error", area_error);
    return outcome_return(L, outcome, 1);
}

int bind_open_horizon(lua_State *L) {
    static const luaL_Reg functions[] = {{"flow", flow}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
