/* Writes the C table that src/shell/precompiled.h declares. The build runs it.
 *   precompile output.c module.lua... */
#include "shell/precompiled.h"

#include <ctype.h>
#include <lauxlib.h>
#include <stdio.h>
#include <stdlib.h>

static void write_sized(FILE *table, const char *bytes, size_t size) {
    fputc('"', table);
    for (size_t i = 0; i < size; i++) {
        const unsigned char byte = (unsigned char)bytes[i];
        fprintf(table, isalnum(byte) || byte == ' ' ? "%c" : "\\%03o", byte);
    }
    fprintf(table, "\", %zu, ", size);
}

static int append(lua_State *L, const void *bytes, size_t size, void *stream) {
    (void)L;
    return fwrite(bytes, 1, size, stream) != size;
}

/* A module that does not compile is left out, and axil reports the mistake as it loads the file. */
static void write_module(FILE *table, lua_State *L, const char *text, size_t text_size) {
    if (LUA_VERSION_NUM != 504 || luaL_loadbufferx(L, text, text_size, "", "t") != LUA_OK)
        return;
    char *dump = NULL;
    size_t dump_size = 0;
    FILE *stream = open_memstream(&dump, &dump_size);
    const bool dumped = stream && lua_dump(L, append, stream, false) == 0;
    if (stream && fclose(stream) == 0 && dumped &&
        (unsigned char)dump[DUMP_NAME_OFFSET] == DUMP_EMPTY_NAME) {
        fputc('{', table);
        write_sized(table, text, text_size);
        write_sized(table, dump, dump_size);
        fputs("},\n", table);
    }
    free(dump);
}

static bool write_file(FILE *table, const char *file) {
    FILE *stream = fopen(file, "rb");
    if (!stream)
        return false;
    char *text = NULL;
    size_t capacity = 0;
    const ssize_t size = getdelim(&text, &capacity, '\0', stream);
    lua_State *L = size > 0 ? luaL_newstate() : NULL;
    if (L) {
        write_module(table, L, text, (size_t)size);
        lua_close(L);
    }
    free(text);
    return fclose(stream) == 0;
}

static int failure(const char *file) {
    perror(file);
    return EXIT_FAILURE;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("usage: precompile output.c module.lua...\n", stderr);
        return EXIT_FAILURE;
    }
    FILE *table = fopen(argv[1], "w");
    if (!table)
        return failure(argv[1]);
    fputs("#include \"shell/precompiled.h\"\n"
          "const struct precompiled precompiled_modules[] = {\n",
          table);
    int next = 2;
    while (next < argc && write_file(table, argv[next]))
        next++;
    fputs("{0}};\n", table);
    if (fclose(table) != 0)
        return failure(argv[1]);
    return next < argc ? failure(argv[next]) : EXIT_SUCCESS;
}
