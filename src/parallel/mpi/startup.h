/* Starts MPI and leaves the rest of the process as it was. */
#pragma once

#include "mesh/ranks.h"

/* `alone` asks for a single rank, which needs no launcher, daemon or network. Signal handlers and
 * the environment are kept, and MPI's own threads take no signals. False if memory runs out. */
bool startup_mpi(bool alone);

/* Ends MPI, when the process exits. */
void startup_undo(void);

/* Fills in `cores` and `on_machine`. Every rank calls it. */
void startup_examine_machine(struct ranks *ranks);
