/* The communication of struct ranks, on MPI. mesh/ranks.h says what each function does. */
#pragma once

#include "mesh/ranks.h"

/* Fills in `rank` and `size`, and the members from `exchange` to `abort`. They send nothing
 * whenever its size is 1. False if memory runs out. */
bool messages_start(struct ranks *ranks);
