/* Whole transfers on a file descriptor. Each returns 0 or an errno. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

/* Bytes beyond the end of the file read as zeros. */
int descriptor_read(int descriptor, off_t offset, void *bytes, size_t count);

int descriptor_write(int descriptor, off_t offset, const void *bytes, size_t count);
int descriptor_resize(int descriptor, off_t size);
