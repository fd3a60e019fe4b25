#pragma once

/* The bytes of memory that this process could still use. */
double memory_available(void);

/* The part of that which control groups decide, from the /proc and /sys under a directory. */
double memory_left_in_cgroups(const char *root);
