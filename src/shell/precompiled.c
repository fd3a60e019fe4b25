#include "shell/precompiled.h"

#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const struct precompiled *module_with_text(const char *text, size_t size) {
    for (const struct precompiled *module = precompiled_modules; module->text; module++)
        if (module->text_size == size && memcmp(module->text, text, size) == 0)
            return module;
    return NULL;
}

static const struct precompiled *module_in_file(const char *file) {
    FILE *stream = fopen(file, "rb");
    if (!stream)
        return NULL;
    struct stat status;
    const size_t size = fstat(fileno(stream), &status) == 0 ? (size_t)status.st_size : 0;
    char *text = size > 0 ? malloc(size) : NULL;
    const struct precompiled *module =
        text && fread(text, 1, size, stream) == size ? module_with_text(text, size) : NULL;
    free(text);
    fclose(stream);
    return module;
}

static void add_chunk_name(luaL_Buffer *dump, const char *file) {
    enum { BITS = 7 };
    const size_t length_plus_one = strlen("@") + strlen(file) + 1;
    int shift = 0;
    while (length_plus_one >> shift >= DUMP_LAST_BYTE)
        shift += BITS;
    for (; shift >= 0; shift -= BITS) {
        const size_t digit = (length_plus_one >> shift) % DUMP_LAST_BYTE;
        luaL_addchar(dump, (char)(shift > 0 ? digit : digit | DUMP_LAST_BYTE));
    }
    luaL_addchar(dump, '@');
    luaL_addstring(dump, file);
}

bool precompiled_load(lua_State *L, const char *file) {
    const struct precompiled *module = module_in_file(file);
    if (!module)
        return false;
    const size_t after_name = DUMP_NAME_OFFSET + 1;
    luaL_Buffer dump;
    luaL_buffinit(L, &dump);
    luaL_addlstring(&dump, module->dump, DUMP_NAME_OFFSET);
    add_chunk_name(&dump, file);
    luaL_addlstring(&dump, module->dump + after_name, module->dump_size - after_name);
    luaL_pushresult(&dump);

    /* Lua refuses the dump of another version. */
    const bool loaded =
        luaL_loadbufferx(L, lua_tostring(L, -1), lua_rawlen(L, -1), file, "b") == LUA_OK;
    lua_remove(L, -2);
    if (!loaded)
        lua_pop(L, 1);
    return loaded;
}
