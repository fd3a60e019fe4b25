#include "io/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_IN_HEADER = 65535 };

/* HDF5 copies a chunk to checksum it, so this bounds the memory that a dataset takes. */
enum { CHUNK_BYTES = 1 << 20 };

size_t value_bytes(const struct value *value) {
    size_t bytes = value->type == VALUE_TEXT      ? value->length
                   : value->type == VALUE_BOOLEAN ? sizeof(int8_t)
                   : value->type == VALUE_INDEX   ? sizeof(int32_t)
                                                  : sizeof(int64_t);
    for (int axis = 0; axis < value->rank; axis++)
        bytes *= value->shape[axis];
    return bytes;
}

size_t value_chunk_length(const struct value *value) {
    /* Chunks of nearly equal size, because the last one is stored at full size too. */
    size_t chunks = value_bytes(value) / CHUNK_BYTES + 1;
    return (value->shape[0] + chunks - 1) / chunks;
}

hid_t store_select_layers(hid_t space, size_t first, const struct value *layers) {
    const hsize_t start[] = {first, 0, 0};
    const hsize_t shape[] = {layers->shape[0], layers->shape[1], layers->shape[2]};
    return H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, shape, NULL) < 0
               ? H5I_INVALID_HID
               : H5Screate_simple(3, shape, NULL);
}

bool store_refuse(struct store *store, const char *reason) {
    if (!store->problem[0])
        snprintf(store->problem, sizeof store->problem, "%s", reason);
    return false;
}

static herr_t note_cause(unsigned depth, const H5E_error2_t *error, void *store) {
    (void)depth;
    const char *cause = error->desc ? error->desc : "";
    char reason[sizeof((struct store *)store)->problem];
    if (error->min_num == H5E_NOTHDF5)
        snprintf(reason, sizeof reason, "it is not an HDF5 file");
    else if (error->min_num == H5E_TRUNCATED)
        snprintf(reason, sizeof reason, "it is truncated");
    else if (strstr(cause, "checksum"))
        snprintf(reason, sizeof reason, "it is damaged: a checksum does not match");
    else if (strstr(cause, "already open for write"))
        snprintf(reason, sizeof reason, "another program has it open for writing");
    else
        snprintf(reason, sizeof reason, "it is damaged: HDF5 reports \"%s\"", cause);
    return store_refuse(store, reason);
}

bool store_check(struct store *store, int64_t status) {
    if (store->channel.failure)
        return store_refuse(store, strerror(store->channel.failure));
    if (status >= 0)
        return true;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_cause, store);
    return store_refuse(store, "HDF5 failed, and gave no reason");
}

void store_drop(hid_t object) {
    if (object > 0)
        H5Idec_ref(object);
}

hid_t store_type_of(const struct value *value) {
    if (value->type == VALUE_BOOLEAN) {
        /* The form that h5py reads as a boolean. */
        hid_t type = H5Tenum_create(H5T_NATIVE_INT8);
        H5Tenum_insert(type, "FALSE", &(int8_t){0});
        H5Tenum_insert(type, "TRUE", &(int8_t){1});
        return type;
    }
    if (value->type == VALUE_TEXT) {
        hid_t type = H5Tcopy(H5T_C_S1);
        H5Tset_size(type, value->length);
        H5Tset_strpad(type, H5T_STR_NULLPAD);
        H5Tset_cset(type, H5T_CSET_UTF8);
        return type;
    }
    if (value->type == VALUE_INDEX)
        return H5Tcopy(H5T_NATIVE_INT32);
    return H5Tcopy(value->type == VALUE_INTEGER ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE);
}

herr_t store_prepare_group(hid_t creation) {
    /* Without times, equal contents make equal files. */
    bool failed = H5Pset_obj_track_times(creation, false) < 0 ||
                  H5Pset_attr_phase_change(creation, MOST_IN_HEADER, 0) < 0 ||
                  H5Pset_link_phase_change(creation, MOST_IN_HEADER, 0) < 0;
    return failed ? -1 : 0;
}

/* Takes over the descriptor, or the errno that came in its place. */
static bool start(struct store *store, int descriptor, bool creating) {
    *store = (struct store){.channel = {descriptor, 0}};
    struct stat info;
    if (descriptor < 0)
        return store_refuse(store, strerror(errno));
    if (fstat(descriptor, &info) != 0 || !S_ISREG(info.st_mode)) {
        close(descriptor);
        return store_refuse(store, "it is not a regular file");
    }

    /* HDF5's own tidying at exit can loop or crash once it has met a damaged file. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
    if (store_check(store, driver_select(access, &store->channel))) {
        if (!creating)
            store->file = H5Fopen("axil", H5F_ACC_RDONLY, access);
        /* The format of HDF5 1.10 is the first with checksums on all its structures. */
        else if (store_check(store,
                             H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110)) &&
                 store_check(store, store_prepare_group(creation)))
            store->file = H5Fcreate("axil", H5F_ACC_TRUNC, creation, access);
        store_check(store, store->file);
    }
    store_drop(creation);
    store_drop(access);
    if (store->file <= 0)
        close(descriptor);
    return store->file > 0;
}

bool store_create(struct store *store, int descriptor) {
    return start(store, fcntl(descriptor, F_DUPFD_CLOEXEC, 0), true);
}

bool store_open(struct store *store, const char *path) {
    /* O_NONBLOCK, or a named pipe would wait for a writer. */
    return start(store, open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), false);
}

bool store_close(struct store *store) {
    if (store->file <= 0)
        return true;
    bool closed = store_check(store, H5Fclose(store->file));
    store->file = H5I_INVALID_HID;
    return close(store->channel.descriptor) == 0 ? closed : store_refuse(store, strerror(errno));
}
