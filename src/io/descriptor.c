#include "io/descriptor.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

int descriptor_read(int descriptor, off_t offset, void *bytes, size_t count) {
    size_t done = 0;
    while (done < count) {
        ssize_t more = pread(descriptor, (char *)bytes + done, count - done, offset + (off_t)done);
        if (more < 0 && errno != EINTR)
            return errno;
        if (more == 0)
            break;
        done += more > 0 ? (size_t)more : 0;
    }
    memset((char *)bytes + done, 0, count - done);
    return 0;
}

int descriptor_write(int descriptor, off_t offset, const void *bytes, size_t count) {
    int failure = 0;
    for (size_t done = 0; done < count && !failure;) {
        ssize_t more =
            pwrite(descriptor, (const char *)bytes + done, count - done, offset + (off_t)done);
        if (more < 0 && errno != EINTR)
            failure = errno;
        done += more > 0 ? (size_t)more : 0;
    }
    return failure;
}

int descriptor_resize(int descriptor, off_t size) {
    return ftruncate(descriptor, size) == 0 ? 0 : errno;
}
