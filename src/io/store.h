/* An HDF5 file of groups, scalar attributes and datasets.
 *
 * Every byte that is written lies under a checksum. Reading follows no link out of the file and
 * loads no plug-in. A function that returns false has left its reason in `problem`. */
#pragma once

#include "io/driver.h"

#include <stdbool.h>
#include <stdint.h>

struct store {
    hid_t file; /* not positive while closed */
    struct channel channel;
    uint64_t fingerprint; /* of all the names and values written so far */
    char problem[256];
};

enum value_type { VALUE_INTEGER, VALUE_FLOAT, VALUE_BOOLEAN, VALUE_TEXT, VALUE_INDEX };

/* The items are int64_t, double or int8_t. A text is one item, of `length` bytes. Indices are
 * int32_t, and are read back as integers. */
struct value {
    enum value_type type;
    int rank; /* up to 2; or 3, for a stack of layers */
    size_t shape[3];
    size_t length;
    const void *items;
};

size_t value_bytes(const struct value *value);

/* A store has a copy of the descriptor, and must stay at one address until it is closed. */
bool store_create(struct store *store, int descriptor);
bool store_open(struct store *store, const char *path);

/* Fails if any write did. It may be called again. */
bool store_close(struct store *store);

/* For writer.c and reader.c. */

/* How much of a dataset's first dimension goes into one chunk. */
size_t value_chunk_length(const struct value *value);

/* Selects layers of a stack in its space, and returns a new space for them alone. */
hid_t store_select_layers(hid_t space, size_t first, const struct value *layers);

/* Notes a reason, unless there is one already, and returns false. */
bool store_refuse(struct store *store, const char *reason);

/* Whether a call to HDF5, and the transfers under it, went well. Use it before the next call. */
bool store_check(struct store *store, int64_t status);

/* A new HDF5 type for items in memory. */
hid_t store_type_of(const struct value *value);

/* Keeps a new group's links and attributes in its header, whose checksum then covers them. */
herr_t store_prepare_group(hid_t creation);

/* Closes an HDF5 object of any kind, if it is one. */
void store_drop(hid_t object);
