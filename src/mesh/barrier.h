/* A barrier for the threads of a step. OpenMP's own spins for milliseconds, on a core that the late
 * thread may need, and a step of a deep mesh has thousands of barriers. */
#ifndef AXIL_MESH_BARRIER_H
#define AXIL_MESH_BARRIER_H

/* Every thread of the parallel region must call it. */
void barrier_wait(void);

#endif
