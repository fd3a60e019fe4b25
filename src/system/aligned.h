/* Memory that is aligned for any vector. */
#pragma once

#include <stddef.h>

/* Bytes: a cache line, and the widest vector. */
enum { ALIGNMENT = 64 };

/* Zeros for `count` items, and up to the next multiple of ALIGNMENT; NULL without memory. */
void *aligned_zeros(size_t count, size_t size);

/* Takes what aligned_zeros gave, or NULL. */
void aligned_free(void *memory);
