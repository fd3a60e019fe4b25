/* The library's modules as Lua compiled them during the build. Parsing them would be most of the
 * time that axil takes to start. */
#pragma once

#include <lua.h>
#include <stdbool.h>
#include <stddef.h>

/* Lua 5.4 dumps a chunk's name at this offset. The name's length plus one comes first, seven bits
 * to a byte from the highest, with DUMP_LAST_BYTE set in the last. */
enum { DUMP_NAME_OFFSET = 32, DUMP_LAST_BYTE = 0x80, DUMP_EMPTY_NAME = DUMP_LAST_BYTE | 1 };

struct precompiled {
    const char *text;
    size_t text_size;
    const char *dump; /* with an empty name, since the files may be moved */
    size_t dump_size;
};

/* Written by src/shell/precompile/precompile.c. It ends with an entry that has no text. */
extern const struct precompiled precompiled_modules[];

/* Pushes the function that luaL_loadfile would, if the file's text is that of a module when axil
 * was built. Otherwise returns false and pushes nothing. */
bool precompiled_load(lua_State *L, const char *file);
