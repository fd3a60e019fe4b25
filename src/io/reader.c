#include "io/reader.h"

#include <stdlib.h>
#include <string.h>

static const char no_memory[] = "there is not enough memory";

static bool is_plain_link(hid_t group, const char *name) {
    H5L_info_t link;
    return H5Lget_info(group, name, &link, H5P_DEFAULT) >= 0 && link.type == H5L_TYPE_HARD;
}

/* Goes a name at a time, because HDF5 would follow a link into another file. */
static hid_t open_object(struct store *store, const char *path) {
    char *names = strdup(path), *rest = NULL;
    if (!names) {
        store_refuse(store, no_memory);
        return H5I_INVALID_HID;
    }
    hid_t object = H5Oopen(store->file, "/", H5P_DEFAULT);
    store_check(store, object);
    for (char *name = strtok_r(names, "/", &rest); name && object >= 0;
         name = strtok_r(NULL, "/", &rest)) {
        hid_t group = object;
        object = H5I_INVALID_HID;
        if (is_plain_link(group, name))
            store_check(store, object = H5Oopen(group, name, H5P_DEFAULT));
        else
            store_refuse(store, "it is missing, or a link");
        store_drop(group);
    }
    free(names);
    return object;
}

struct visit {
    struct store *store;
    struct listing *listing;
};

static herr_t add_member(const struct visit *visit, const char *name, enum member_kind kind) {
    struct listing *listing = visit->listing;
    struct member *members = realloc(listing->members, (listing->count + 1) * sizeof *members);
    if (members)
        listing->members = members;
    char *copy = members ? strdup(name) : NULL;
    if (!copy) {
        store_refuse(visit->store, no_memory);
        return -1;
    }
    members[listing->count++] = (struct member){kind, copy};
    return 0;
}

static herr_t visit_attribute(hid_t group, const char *name, const H5A_info_t *info, void *visit) {
    (void)group, (void)info;
    return add_member(visit, name, MEMBER_ATTRIBUTE);
}

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *link, void *visit) {
    if (link->type != H5L_TYPE_HARD || strchr(name, '/'))
        return add_member(visit, name, MEMBER_OTHER);
    hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    if (!store_check(((struct visit *)visit)->store, object))
        return -1;
    H5I_type_t type = H5Iget_type(object);
    store_drop(object);
    if (type == H5I_GROUP)
        return add_member(visit, name, MEMBER_GROUP);
    return add_member(visit, name, type == H5I_DATASET ? MEMBER_DATASET : MEMBER_OTHER);
}

bool store_list(struct store *store, const char *path, struct listing *listing) {
    *listing = (struct listing){0};
    struct visit visit = {store, listing};
    hid_t group = open_object(store, path);
    bool listed = group >= 0 &&
                  store_check(store, H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                                                 visit_attribute, &visit)) &&
                  store_check(store, H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                                                visit_link, &visit));
    store_drop(group);
    return listed;
}

void listing_release(struct listing *listing) {
    for (size_t k = 0; k < listing->count; k++)
        free(listing->members[k].name);
    free(listing->members);
    *listing = (struct listing){0};
}

static bool require_plain_storage(struct store *store, hid_t dataset) {
    hid_t creation = H5Dget_create_plist(dataset);
    if (!store_check(store, creation))
        return false;
    bool elsewhere = H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0;
    int filters = H5Pget_nfilters(creation);
    bool filtered = filters != 0 &&
                    (filters != 1 || H5Pget_filter2(creation, 0, NULL, NULL, NULL, 0, NULL, NULL) !=
                                         H5Z_FILTER_FLETCHER32);
    store_drop(creation);
    if (elsewhere)
        return store_refuse(store, "its values are kept in another file");
    if (filtered)
        return store_refuse(store, "it is compressed or filtered; h5repack -f NONE undoes that");
    return true;
}

static bool describe_type(struct store *store, hid_t type, struct value *value) {
    H5T_class_t class = H5Tget_class(type);
    value->length = H5Tget_size(type);
    if (class == H5T_STRING)
        value->type = VALUE_TEXT;
    else if (class == H5T_INTEGER && value->length <= sizeof(int64_t))
        value->type = VALUE_INTEGER;
    else if (class == H5T_FLOAT && value->length <= sizeof(double))
        value->type = VALUE_FLOAT;
    else if (class == H5T_ENUM && value->length == 1 && H5Tget_nmembers(type) == 2)
        value->type = VALUE_BOOLEAN;
    else
        return store_refuse(store, "it is not a number, a boolean or a text");
    return true;
}

static bool describe_shape(struct store *store, hid_t space, bool is_stack, struct value *value) {
    hsize_t shape[3] = {1, 1, 1}, file_size = 0;
    int rank = H5Sget_simple_extent_ndims(space);
    if (is_stack && (rank != 3 || value->type != VALUE_FLOAT))
        return store_refuse(store, "it is not an array of floats in three dimensions");
    if (rank < 0 || rank > 2 + is_stack || H5Sget_simple_extent_npoints(space) < 1)
        return store_refuse(store, "it is empty, or has too many dimensions");
    H5Sget_simple_extent_dims(space, shape, NULL);
    H5Fget_filesize(store->file, &file_size);
    if ((double)shape[0] * (double)shape[1] * (double)shape[2] * (double)value->length >
        (double)file_size)
        return store_refuse(store, "it claims more values than the file can hold");
    bool single = value->type == VALUE_TEXT || value->type == VALUE_BOOLEAN;
    if (single && shape[0] * shape[1] != 1)
        return store_refuse(store, "it is a list of texts or booleans");
    value->rank = single ? 0 : rank;
    for (int axis = 0; axis < 3; axis++)
        value->shape[axis] = (size_t)shape[axis];
    return true;
}

static bool fetch(struct store *store, hid_t source, hid_t type, void *items) {
    return store_check(store, H5Iget_type(source) == H5I_ATTR
                                  ? H5Aread(source, type, items)
                                  : H5Dread(source, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, items));
}

/* We write no such text, but h5py does. */
static bool fetch_variable_text(struct store *store, hid_t source, hid_t type,
                                struct value *value) {
    char *text = NULL;
    if (!fetch(store, source, type, (void *)&text))
        return false;
    value->length = text ? strlen(text) : 0;
    value->items = strdup(text ? text : "");
    H5free_memory(text);
    return value->items || store_refuse(store, no_memory);
}

static bool fetch_items(struct store *store, hid_t source, hid_t stored, struct value *value) {
    if (value->type == VALUE_TEXT && H5Tis_variable_str(stored) > 0)
        return fetch_variable_text(store, source, stored, value);
    char *items = calloc(1, value_bytes(value) + 1);
    value->items = items;
    if (!items)
        return store_refuse(store, no_memory);
    hid_t type = value->type == VALUE_TEXT ? H5Tcopy(stored) : store_type_of(value);
    bool fetched = fetch(store, source, type, items);
    store_drop(type);
    while (value->type == VALUE_TEXT && value->length > 0 && items[value->length - 1] == '\0')
        value->length--;
    return fetched;
}

/* It follows describe_shape, because HDF5 visits every chunk of the shape to find this size. */
static bool require_values(struct store *store, hid_t dataset) {
    return H5Dget_storage_size(dataset) > 0 || store_refuse(store, "it has no values");
}

static bool read_source(struct store *store, hid_t source, struct value *value) {
    bool is_attribute = H5Iget_type(source) == H5I_ATTR;
    if (!is_attribute && !require_plain_storage(store, source))
        return false;
    hid_t type = is_attribute ? H5Aget_type(source) : H5Dget_type(source);
    hid_t space = is_attribute ? H5Aget_space(source) : H5Dget_space(source);
    bool read = describe_type(store, type, value) && describe_shape(store, space, false, value) &&
                (is_attribute || require_values(store, source)) &&
                fetch_items(store, source, type, value);
    store_drop(space);
    store_drop(type);
    return read;
}

bool store_read(struct store *store, const char *path, const char *attribute, struct value *value) {
    *value = (struct value){0};
    hid_t object = open_object(store, path);
    if (object < 0)
        return false;
    hid_t source = attribute ? H5Aopen(object, attribute, H5P_DEFAULT) : object;
    bool read = store_check(store, source) && read_source(store, source, value);
    if (attribute)
        store_drop(source);
    store_drop(object);
    return read;
}

/* The value describes the whole stack, and then the layers that were read. */
static bool fetch_layers(struct store *store, hid_t dataset, hid_t space, size_t first,
                         struct value *layers) {
    if (first >= layers->shape[0])
        return store_refuse(store, "it has too few layers");
    const size_t most = value_chunk_length(layers), left = layers->shape[0] - first;
    layers->shape[0] = left < most ? left : most;
    void *items = calloc(1, value_bytes(layers));
    layers->items = items;
    if (!items)
        return store_refuse(store, no_memory);
    hid_t memory = store_select_layers(space, first, layers);
    bool fetched =
        store_check(store, memory) &&
        store_check(store, H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, items));
    store_drop(memory);
    return fetched;
}

bool store_read_layers(struct store *store, const char *path, size_t first, struct value *layers,
                       size_t *count) {
    *layers = (struct value){0};
    hid_t dataset = open_object(store, path);
    bool read = dataset >= 0 && require_plain_storage(store, dataset);
    if (read) {
        hid_t type = H5Dget_type(dataset), space = H5Dget_space(dataset);
        read = describe_type(store, type, layers) && describe_shape(store, space, true, layers) &&
               (first > 0 || require_values(store, dataset));
        *count = layers->shape[0];
        read = read && fetch_layers(store, dataset, space, first, layers);
        store_drop(space);
        store_drop(type);
    }
    store_drop(dataset);
    return read;
}

void value_release(struct value *value) {
    free((void *)value->items);
    *value = (struct value){0};
}
