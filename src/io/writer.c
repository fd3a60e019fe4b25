#include "io/writer.h"

#include <stdlib.h>
#include <string.h>

static void absorb(struct store *store, const void *bytes, size_t count) {
    uint64_t hash = store->fingerprint;
    for (size_t done = 0; done < count; done += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + done,
               count - done < sizeof word ? count - done : sizeof word);
        hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
        hash ^= hash >> 29;
    }
    store->fingerprint = hash;
}

static void absorb_name(struct store *store, const char *name) {
    absorb(store, name, strlen(name) + 1);
}

static hid_t new_utf8_names(hid_t class) {
    hid_t names = H5Pcreate(class);
    H5Pset_char_encoding(names, H5T_CSET_UTF8);
    return names;
}

bool store_add_group(struct store *store, const char *path) {
    absorb_name(store, path);
    hid_t names = new_utf8_names(H5P_LINK_CREATE), creation = H5Pcreate(H5P_GROUP_CREATE);
    store_prepare_group(creation);
    hid_t group = H5Gcreate2(store->file, path, names, creation, H5P_DEFAULT);
    bool added = store_check(store, group);
    store_drop(group);
    store_drop(creation);
    store_drop(names);
    return added;
}

bool store_add_attribute(struct store *store, const char *path, const char *name,
                         const struct value *value) {
    absorb_name(store, name);
    absorb(store, value->items, value_bytes(value));
    hid_t names = new_utf8_names(H5P_ATTRIBUTE_CREATE);
    hid_t type = store_type_of(value), space = H5Screate(H5S_SCALAR);
    hid_t attribute =
        H5Acreate_by_name(store->file, path, name, type, space, names, H5P_DEFAULT, H5P_DEFAULT);
    bool added = store_check(store, attribute) &&
                 store_check(store, H5Awrite(attribute, type, value->items));
    store_drop(attribute);
    store_drop(space);
    store_drop(type);
    store_drop(names);
    return added;
}

/* An empty dataset of a value's type and shape, in chunks with checksums. */
static hid_t new_dataset(struct store *store, const char *path, const struct value *value) {
    absorb_name(store, path);
    const hsize_t shape[] = {value->shape[0], value->shape[1], value->shape[2]};
    const hsize_t chunk[] = {value_chunk_length(value), shape[1], shape[2]};
    hid_t names = new_utf8_names(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(creation, false);
    H5Pset_chunk(creation, value->rank, chunk);
    H5Pset_fletcher32(creation);
    hid_t type = store_type_of(value), space = H5Screate_simple(value->rank, shape, NULL);
    hid_t dataset = H5Dcreate2(store->file, path, type, space, names, creation, H5P_DEFAULT);
    store_check(store, dataset);
    store_drop(space);
    store_drop(type);
    store_drop(creation);
    store_drop(names);
    return dataset;
}

static bool put(struct store *store, hid_t dataset, hid_t memory, hid_t selection,
                const struct value *value) {
    absorb(store, value->items, value_bytes(value));
    hid_t type = store_type_of(value);
    bool written =
        store_check(store, H5Dwrite(dataset, type, memory, selection, H5P_DEFAULT, value->items));
    store_drop(type);
    return written;
}

bool store_add_dataset(struct store *store, const char *path, const struct value *value) {
    hid_t dataset = new_dataset(store, path, value);
    bool added = dataset >= 0 && put(store, dataset, H5S_ALL, H5S_ALL, value);
    store_drop(dataset);
    return added && store_check(store, 0);
}

static bool put_layers(struct store *store, hid_t dataset, size_t first,
                       const struct value *layers) {
    hid_t space = H5Dget_space(dataset), memory = store_select_layers(space, first, layers);
    bool written = store_check(store, memory) && put(store, dataset, memory, space, layers);
    store_drop(memory);
    store_drop(space);
    return written;
}

bool store_add_stack(struct store *store, const char *path, const struct value *stack,
                     layer_source *source, void *context) {
    const size_t count = stack->shape[0], most = value_chunk_length(stack);
    const size_t layer_bytes = value_bytes(stack) / count;
    char *items = malloc(most * layer_bytes);
    if (!items)
        return store_refuse(store, "there is not enough memory");
    struct value layers = *stack;
    layers.items = items;
    hid_t dataset = new_dataset(store, path, stack);
    bool added = dataset >= 0;
    for (size_t first = 0; added && first < count; first += most) {
        layers.shape[0] = count - first < most ? count - first : most;
        for (size_t k = 0; added && k < layers.shape[0]; k++)
            added = source(context, first + k, items + k * layer_bytes);
        added = added && put_layers(store, dataset, first, &layers);
    }
    store_drop(dataset);
    free(items);
    return added && store_check(store, 0);
}
