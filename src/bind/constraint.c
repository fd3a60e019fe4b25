/* The solver of the Hamiltonian constraint, and its solutions. */
#include "initial/constraint.h"
#include "bind/array.h"
#include "bind/bind.h"
#include "bind/graph.h"
#include "bind/support.h"
#include "system/crowding.h"

#include <lauxlib.h>

static const char type_name[] = "axil.expansion";

/* solution:tabulate(array of r, array of z) -> u, in an array with a row for each z */
static int solution_tabulate(lua_State *L) {
    const struct expansion *solution = luaL_checkudata(L, 1, type_name);
    const struct array *r = array_check(L, 2);
    const struct array *z = array_check(L, 3);
    struct array *u = array_push(L, z->columns, r->columns);
#pragma omp parallel for num_threads(threads_free()) if (array_size(u) > 1000)
    for (int j = 0; j < z->columns; j++)
        for (int i = 0; i < r->columns; i++)
            u->values[(ptrdiff_t)j * r->columns + i] =
                expansion_evaluate(solution, r->values[i], z->values[j]);
    return 1;
}

static int solution_collect(lua_State *L) {
    expansion_release(luaL_checkudata(L, 1, type_name));
    return 0;
}

static void push_report(lua_State *L, const struct constraint_result *result) {
    static const char *const statuses[] = {"solved",     "too strong", "not finite",
                                           "too narrow", "unresolved", "no memory"};
    lua_newtable(L);
    lua_pushstring(L, statuses[result->status]);
    lua_setfield(L, -2, "status");
    bind_set_number(L, "integral", result->integral);
    bind_set_number(L, "error", result->error);
    bind_set_number(L, "strength", result->strength);
    bind_set_number(L, "r", result->r);
    bind_set_number(L, "z", result->z);
    bind_set_number(L, "sensitivity", result->sensitivity);
}

/* An array with six numbers for each feature, and then an array of creases or nil. Pushes the
 * memory that holds the features. */
static struct landmarks check_landmarks(lua_State *L, int index) {
    enum { NUMBERS = 6 };
    const struct array *numbers = array_check(L, index);
    const struct array *creases = lua_isnil(L, index + 1) ? NULL : array_check(L, index + 1);
    const int count = numbers->columns / NUMBERS;
    struct feature *features = lua_newuserdatauv(L, (size_t)count * sizeof *features, 0);
    for (int k = 0; k < count; k++) {
        const double *x = numbers->values + (ptrdiff_t)k * NUMBERS;
        features[k] = (struct feature){{x[0], x[1]}, {x[2], x[3]}, x[4], x[5]};
    }
    return (struct landmarks){features, creases ? creases->values : NULL, count,
                              creases ? creases->columns : 0};
}

/* solve(graph, node of f, n, half circle or 0, scale, centre, two-sided,
 * features, creases) -> solution, report */
static int solve(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"tabulate", solution_tabulate},
        {"__gc", solution_collect},
        {NULL, NULL},
    };
    struct expr_graph *graph = graph_check(L, 1);
    struct source source;
    luaL_argcheck(L, source_init(&source, graph, graph_check_node(L, graph, 2)), 1,
                  "the graph is full");
    struct flat_space space = {
        .n = (int)bind_check_integer(L, 3, 1, 7),
        .half_circle = bind_check_number(L, 4, 0, BIND_LONGEST),
        .scale = bind_check_number(L, 5, BIND_SHORTEST, BIND_LONGEST),
        .centre = bind_check_number(L, 6, -BIND_LONGEST, BIND_LONGEST),
        .two_sided = lua_toboolean(L, 7),
    };
    struct landmarks landmarks = check_landmarks(L, 8);

    struct expansion *solution = lua_newuserdatauv(L, sizeof *solution, 0);
    *solution = (struct expansion){.space = space};
    bind_push_class(L, type_name, methods);
    lua_setmetatable(L, -2);
    struct constraint_result result = constraint_solve(&source, landmarks, solution);
    push_report(L, &result);
    return 2;
}

int bind_open_constraint(lua_State *L) {
    static const luaL_Reg functions[] = {{"solve", solve}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
