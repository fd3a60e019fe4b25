/* HDF5 files. A failure returns nil and the reason. */
#include "bind/array.h"
#include "bind/bind.h"
#include "bind/disk.h"
#include "bind/support.h"
#include "io/reader.h"
#include "io/tiling.h"
#include "io/writer.h"

#include <string.h>

static const char store_type[] = "axil.store";

/* A Lua error may come while a result is being copied out, so the handle owns that result. */
struct handle {
    struct store store;
    struct listing listing;
    struct value value;
};

static void release_results(struct handle *handle) {
    listing_release(&handle->listing);
    value_release(&handle->value);
}

static struct handle *check_handle(lua_State *L) {
    struct handle *handle = luaL_checkudata(L, 1, store_type);
    luaL_argcheck(L, handle->store.file > 0, 1, "the file is closed");
    release_results(handle);
    handle->store.problem[0] = '\0';
    return handle;
}

static int push_outcome(lua_State *L, const struct handle *handle, bool succeeded) {
    if (!succeeded)
        return bind_refuse(L, handle->store.problem);
    lua_pushboolean(L, true);
    return 1;
}

union item {
    int64_t integer;
    double number;
    int8_t boolean;
};

/* A number, a boolean or a string. The value borrows from `item` or from the stack. */
static struct value check_scalar(lua_State *L, int index, union item *item) {
    struct value value = {.shape = {1, 1}, .items = item};
    if (lua_isinteger(L, index)) {
        value.type = VALUE_INTEGER;
        item->integer = lua_tointeger(L, index);
    } else if (lua_type(L, index) == LUA_TNUMBER) {
        value.type = VALUE_FLOAT;
        item->number = lua_tonumber(L, index);
    } else if (lua_isboolean(L, index)) {
        value.type = VALUE_BOOLEAN;
        item->boolean = (int8_t)lua_toboolean(L, index);
    } else {
        value.type = VALUE_TEXT;
        value.items = luaL_checklstring(L, index, &value.length);
        /* HDF5 has no empty text, so the terminator stands in as padding. */
        value.length += value.length == 0;
    }
    return value;
}

/* A list of integers, or of floats. The value borrows from a block that this pushes. */
static struct value check_list(lua_State *L, int index) {
    size_t count = (size_t)lua_rawlen(L, index);
    luaL_argcheck(L, count > 0 && count < INT32_MAX, index, "the list is empty or too long");
    union item *items = lua_newuserdatauv(L, count * sizeof *items, 0);
    struct value list = {.rank = 1, .shape = {count, 1}, .items = items};
    for (size_t k = 0; k < count; k++) {
        bool is_number = lua_rawgeti(L, index, (lua_Integer)k + 1) == LUA_TNUMBER;
        luaL_argcheck(L, is_number, index, "a list of numbers expected");
        enum value_type type = check_scalar(L, -1, &items[k]).type;
        luaL_argcheck(L, k == 0 || type == list.type, index, "integers and floats are mixed");
        list.type = type;
        lua_pop(L, 1);
    }
    return list;
}

/* store:add_group(path) -> true */
static int add_group(lua_State *L) {
    struct handle *handle = check_handle(L);
    return push_outcome(L, handle, store_add_group(&handle->store, bind_check_name(L, 2)));
}

/* store:add_attribute(path, name, number | boolean | string) -> true */
static int add_attribute(lua_State *L) {
    struct handle *handle = check_handle(L);
    const char *path = bind_check_name(L, 2), *name = bind_check_name(L, 3);
    union item item;
    struct value value = check_scalar(L, 4, &item);
    return push_outcome(L, handle, store_add_attribute(&handle->store, path, name, &value));
}

/* store:add_dataset(path, array | list of numbers | string) -> true */
static int add_dataset(lua_State *L) {
    struct handle *handle = check_handle(L);
    const char *path = bind_check_name(L, 2);
    union item item;
    struct value value;
    if (lua_istable(L, 3)) {
        value = check_list(L, 3);
    } else if (lua_type(L, 3) == LUA_TSTRING) {
        value = check_scalar(L, 3, &item);
        value.rank = 1; /* a scalar cannot have a checksum */
    } else {
        const struct array *array = array_check(L, 3);
        value = (struct value){.type = VALUE_FLOAT,
                               .rank = 2,
                               .shape = {(size_t)array->rows, (size_t)array->columns},
                               .items = array->values};
    }
    return push_outcome(L, handle, store_add_dataset(&handle->store, path, &value));
}

struct lua_source {
    lua_State *L;
    int function; /* its index on the stack */
    const struct value *stack;
    bool raised; /* its error is then on top of the stack */
};

/* The call is protected, so that HDF5's objects are closed before an error goes on. */
static bool fill_from_lua(void *context, size_t layer, void *items) {
    struct lua_source *source = context;
    lua_State *L = source->L;
    lua_pushvalue(L, source->function);
    lua_pushinteger(L, (lua_Integer)layer + 1);
    source->raised = lua_pcall(L, 1, 1, 0) != LUA_OK;
    if (source->raised)
        return false;
    const struct array *array = array_test(L, -1);
    const bool fits = array && (size_t)array->rows == source->stack->shape[1] &&
                      (size_t)array->columns == source->stack->shape[2];
    if (fits)
        memcpy(items, array->values, array_size(array) * sizeof(double));
    lua_pop(L, 1);
    return fits;
}

/* store:add_stack(path, layers, rows, columns, function(layer) -> array) -> true */
static int add_stack(lua_State *L) {
    struct handle *handle = check_handle(L);
    const char *path = bind_check_name(L, 2);
    struct value stack = {.type = VALUE_FLOAT, .rank = 3};
    for (int axis = 0; axis < 3; axis++)
        stack.shape[axis] = (size_t)bind_check_integer(L, 3 + axis, 1, axis ? 1 << 20 : INT32_MAX);
    luaL_argcheck(L, stack.shape[1] * stack.shape[2] <= 1 << 26, 5, "the layers are too large");
    luaL_checktype(L, 6, LUA_TFUNCTION);
    struct lua_source source = {L, 6, &stack, false};
    bool added = store_add_stack(&handle->store, path, &stack, fill_from_lua, &source) ||
                 store_refuse(&handle->store, "a layer is not an array of the stack's shape");
    return source.raised ? lua_error(L) : push_outcome(L, handle, added);
}

/* store:add_tiling(path of the corners, path of the quadrilaterals, x edges, y edges) -> true
 * The edges are arrays, with a row for each block. */
static int add_tiling(lua_State *L) {
    struct handle *handle = check_handle(L);
    const char *corners = bind_check_name(L, 2), *quadrilaterals = bind_check_name(L, 3);
    const struct array *x = array_check(L, 4), *y = array_check(L, 5);
    luaL_argcheck(L, x->rows == y->rows && x->columns > 1 && y->columns > 1, 5, "wrong shape");
    const struct tiling tiling = {
        (size_t)x->rows, {(size_t)x->columns, (size_t)y->columns}, {x->values, y->values}};
    return push_outcome(L, handle,
                        store_add_quadrilaterals(&handle->store, quadrilaterals, tiling) &&
                            store_add_corners(&handle->store, corners, tiling));
}

/* store:fingerprint() -> an integer that stands for all that has been added */
static int get_fingerprint(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)(check_handle(L)->store.fingerprint >> 1));
    return 1;
}

/* store:list(path) -> { [name] = "attribute" | "dataset" | "group" | "other" } */
static int list_members(lua_State *L) {
    static const char *const kinds[] = {"attribute", "dataset", "group", "other"};
    struct handle *handle = check_handle(L);
    if (!store_list(&handle->store, bind_check_name(L, 2), &handle->listing))
        return push_outcome(L, handle, false);
    lua_newtable(L);
    for (size_t k = 0; k < handle->listing.count; k++) {
        lua_pushstring(L, kinds[handle->listing.members[k].kind]);
        lua_setfield(L, -2, handle->listing.members[k].name);
    }
    return 1;
}

static void push_item(lua_State *L, const struct value *value, size_t k) {
    if (value->type == VALUE_INTEGER)
        lua_pushinteger(L, ((const int64_t *)value->items)[k]);
    else if (value->type == VALUE_FLOAT)
        lua_pushnumber(L, ((const double *)value->items)[k]);
    else if (value->type == VALUE_BOOLEAN)
        lua_pushboolean(L, *(const int8_t *)value->items);
    else
        lua_pushlstring(L, value->items, value->length);
}

/* store:read(path [, attribute]) -> a scalar, a list or an array */
static int read_value(lua_State *L) {
    struct handle *handle = check_handle(L);
    const struct value *value = &handle->value;
    const char *path = bind_check_name(L, 2);
    const char *attribute = lua_isnoneornil(L, 3) ? NULL : bind_check_name(L, 3);
    if (!store_read(&handle->store, path, attribute, &handle->value))
        return push_outcome(L, handle, false);
    if (value->rank == 0) {
        push_item(L, value, 0);
    } else if (value->rank == 1) {
        lua_newtable(L);
        for (size_t k = 0; k < value->shape[0]; k++) {
            push_item(L, value, k);
            lua_rawseti(L, -2, (lua_Integer)k + 1);
        }
    } else if (value->type == VALUE_FLOAT) {
        struct array *array =
            array_push(L, (lua_Integer)value->shape[0], (lua_Integer)value->shape[1]);
        memcpy(array->values, value->items, value_bytes(value));
    } else {
        return bind_refuse(L, "it is an array of integers, not of floats");
    }
    release_results(handle);
    return 1;
}

/* store:read_layers(path, first) -> some arrays of a stack by their numbers, how many it has */
static int read_layers(lua_State *L) {
    struct handle *handle = check_handle(L);
    const struct value *layers = &handle->value;
    const char *path = bind_check_name(L, 2);
    const lua_Integer first = bind_check_integer(L, 3, 1, INT32_MAX);
    size_t count;
    if (!store_read_layers(&handle->store, path, (size_t)first - 1, &handle->value, &count))
        return push_outcome(L, handle, false);
    lua_newtable(L);
    for (size_t k = 0; k < layers->shape[0]; k++) {
        struct array *array =
            array_push(L, (lua_Integer)layers->shape[1], (lua_Integer)layers->shape[2]);
        memcpy(array->values, (const double *)layers->items + k * array_size(array),
               array_size(array) * sizeof(double));
        lua_rawseti(L, -2, first + (lua_Integer)k);
    }
    release_results(handle);
    lua_pushinteger(L, (lua_Integer)count);
    return 2;
}

/* store:close() -> true, if all that was added has been written */
static int close_store(lua_State *L) {
    struct handle *handle = luaL_checkudata(L, 1, store_type);
    release_results(handle);
    return push_outcome(L, handle, store_close(&handle->store));
}

static struct handle *push_handle(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"add_group", add_group},
        {"add_attribute", add_attribute},
        {"add_dataset", add_dataset},
        {"fingerprint", get_fingerprint},
        {"add_stack", add_stack},
        {"add_tiling", add_tiling},
        {"list", list_members},
        {"read_layers", read_layers},
        {"read", read_value},
        {"close", close_store},
        {"__close", close_store},
        {"__gc", close_store},
        {NULL, NULL},
    };
    struct handle *handle = lua_newuserdatauv(L, sizeof *handle, 0);
    *handle = (struct handle){0};
    bind_push_class(L, store_type, methods);
    lua_setmetatable(L, -2);
    return handle;
}

/* create(lock) -> an empty store in the lock's file */
static int create_store(lua_State *L) {
    const struct lock *lock = lock_check(L, 1);
    struct handle *handle = push_handle(L);
    return store_create(&handle->store, lock->descriptor) ? 1 : push_outcome(L, handle, false);
}

/* open(path) -> a store to read */
static int open_store(lua_State *L) {
    const char *path = bind_check_name(L, 1);
    struct handle *handle = push_handle(L);
    return store_open(&handle->store, path) ? 1 : push_outcome(L, handle, false);
}

int bind_open_storage(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"create", create_store},
        {"open", open_store},
        {NULL, NULL},
    };
    luaL_newlib(L, functions);
    luaL_setfuncs(L, disk_functions, 0);
    return 1;
}
