/* Adding to a new store. Paths are absolute, and their groups must exist. */
#pragma once

#include "io/store.h"

bool store_add_group(struct store *store, const char *path);

/* The value has rank 0. */
bool store_add_attribute(struct store *store, const char *path, const char *name,
                         const struct value *value);

/* The value has rank 1 or 2, and is not empty. */
bool store_add_dataset(struct store *store, const char *path, const struct value *value);

/* Fills one layer of a stack. Layers count from 0, and are asked for in order. */
typedef bool layer_source(void *context, size_t layer, void *items);

/* The value has rank 3, and no items: they come from the source, and one chunk of them is in memory
 * at a time. If the source fails, so does this, with no reason. */
bool store_add_stack(struct store *store, const char *path, const struct value *stack,
                     layer_source *source, void *context);
