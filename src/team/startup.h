/* Starts MPI and leaves the rest of the process as it was. */
#ifndef AXIL_TEAM_STARTUP_H
#define AXIL_TEAM_STARTUP_H

#include "mesh/team.h"

/* `alone` asks for a team of one, which needs no launcher, daemon or network. Signal handlers and
 * the environment are kept, and MPI's own threads take no signals. False if memory runs out. */
bool startup_mpi(bool alone);

/* Ends MPI, when the process exits. */
void startup_undo(void);

/* Fills in a team's `cores` and `on_machine`. Every rank calls it. */
void startup_survey_machine(struct team *team);

#endif
