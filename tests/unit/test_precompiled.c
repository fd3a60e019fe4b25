/* The modules that the build compiled, against Lua's own reading of their files. */
#include "shell/precompiled.h"
#include "support.h"

#include <lauxlib.h>
#include <limits.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char file[] = "/tmp/axil-precompiled-XXXXXX";
static lua_State *L;

static int set_up(void **state) {
    (void)state;
    L = luaL_newstate();
    luaL_openlibs(L);
    return close(mkstemp(file));
}

static int tear_down(void **state) {
    (void)state;
    lua_close(L);
    return remove(file);
}

static void store(const char *text, size_t size, const char *ending) {
    FILE *stream = fopen(file, "wb");
    assert_non_null(stream);
    fwrite(text, 1, size, stream);
    fputs(ending, stream);
    assert_int_equal(fclose(stream), 0);
}

/* Equal dumps mean equal code, line numbers and name. */
static void check_same_as_parsed(const char *path) {
    assert_int_equal(luaL_loadstring(L, "local a, b = ... return string.dump(a) == string.dump(b)"),
                     LUA_OK);
    assert_true(precompiled_load(L, path));
    assert_int_equal(luaL_loadfile(L, path), LUA_OK);
    assert_int_equal(lua_gettop(L), 3);
    lua_call(L, 2, 1);
    assert_true(lua_toboolean(L, 1));
    lua_pop(L, 1);
}

static void every_module_is_what_lua_makes_of_its_file(void **state) {
    (void)state;
    assert_non_null(precompiled_modules[0].text);
    for (const struct precompiled *module = precompiled_modules; module->text; module++) {
        store(module->text, module->text_size, "");
        check_same_as_parsed(file);
    }
}

static void a_module_takes_a_name_of_any_length(void **state) {
    (void)state;
    store(precompiled_modules[0].text, precompiled_modules[0].text_size, "");
    char path[PATH_MAX];
    for (size_t slashes = 0; slashes < 300; slashes++) {
        path[slashes] = '/';
        memcpy(path + slashes + 1, file, sizeof file);
        check_same_as_parsed(path);
    }
}

static void a_changed_or_missing_file_is_left_to_lua(void **state) {
    (void)state;
    const struct precompiled *module = &precompiled_modules[0];
    const char *const last_bytes[] = {"", " ", "\n\n"};
    for (size_t i = 0; i < sizeof last_bytes / sizeof *last_bytes; i++) {
        store(module->text, module->text_size - 1, last_bytes[i]);
        assert_false(precompiled_load(L, file));
    }
    store("", 0, "");
    assert_false(precompiled_load(L, file));
    assert_false(precompiled_load(L, ""));
    assert_int_equal(lua_gettop(L), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_module_is_what_lua_makes_of_its_file),
        cmocka_unit_test(a_module_takes_a_name_of_any_length),
        cmocka_unit_test(a_changed_or_missing_file_is_left_to_lua),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
