/* Reading a store that may be damaged, or not ours at all. Paths are absolute. */
#pragma once

#include "io/store.h"

enum member_kind { MEMBER_ATTRIBUTE, MEMBER_DATASET, MEMBER_GROUP, MEMBER_OTHER };

struct member {
    enum member_kind kind;
    char *name;
};

struct listing {
    struct member *members;
    size_t count;
};

/* What a group holds. A link of any kind but the plain one is MEMBER_OTHER. The listing must be
 * released even after a failure. */
bool store_list(struct store *store, const char *path, struct listing *listing);
void listing_release(struct listing *listing);

/* Reads the dataset at a path or, given a name, that attribute of the group there. It takes no more
 * memory than a few times the file's size. The value must be released even after a failure. */
bool store_read(struct store *store, const char *path, const char *attribute, struct value *value);
void value_release(struct value *value);

/* As store_read, for about a megabyte of a stack of floats, from one layer on. `count` receives the
 * number of layers in all of it. */
bool store_read_layers(struct store *store, const char *path, size_t first, struct value *layers,
                       size_t *count);
