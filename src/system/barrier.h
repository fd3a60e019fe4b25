/* A barrier for the threads of a step. OpenMP's own spins for milliseconds, on a core that the late
 * thread may need, and a step of a deep mesh has thousands of barriers. */
#pragma once

/* Every thread of the parallel region must call it. */
void barrier_wait(void);
