#ifndef AXIL_BIND_MEMORY_H
#define AXIL_BIND_MEMORY_H

/* The bytes of memory that this process could still use. */
double memory_available(void);

#endif
