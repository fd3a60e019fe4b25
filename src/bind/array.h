/* A rectangle of numbers, passed between the grid, the solver and files without a Lua table. */
#pragma once

#include <lua.h>
#include <stddef.h>

struct array {
    int rows, columns;
    double values[]; /* row by row */
};

/* Pushes an array of zeros; raises an error if it is empty or too large for the memory. */
struct array *array_push(lua_State *L, lua_Integer rows, lua_Integer columns);

/* NULL if the value is no array. */
struct array *array_test(lua_State *L, int index);
struct array *array_check(lua_State *L, int index);

static inline size_t array_size(const struct array *array) {
    return (size_t)array->rows * (size_t)array->columns;
}
