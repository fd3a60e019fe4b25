/* The communication of struct team, on MPI. mesh/team.h says what each function does. */
#ifndef AXIL_TEAM_MESSAGES_H
#define AXIL_TEAM_MESSAGES_H

#include "mesh/team.h"

/* Fills in the team's rank and size, and its members from `exchange` to `abort`. They send nothing
 * whenever its size is 1. False if memory runs out. */
bool messages_start(struct team *team);

#endif
