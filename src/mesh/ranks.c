#include "mesh/ranks.h"

#include <dlfcn.h>
#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void combine_alone(double *values, size_t count,
                          enum combination how) { // NOLINT: the table's type
    (void)values, (void)count, (void)how;
}

static void broadcast_alone(void *bytes, size_t count, int from) {
    (void)bytes, (void)count, (void)from;
}

const struct ranks single_rank = {
    .size = 1, .combine = combine_alone, .broadcast = broadcast_alone};

double ranks_clock(const struct ranks *ranks) {
    if (!ranks->tally)
        return 0;
    const double *spent = ranks->tally->entries;
    return omp_get_wtime() - spent[TALLY_COMMUNICATING] - spent[TALLY_WAITING];
}

void ranks_charge(const struct ranks *ranks, enum tally_entry account, double start) {
    if (ranks->tally)
        ranks->tally->entries[account] += ranks_clock(ranks) - start;
}

static const char *const RANK_VARIABLES[] = {"PMIX_RANK", "PMI_RANK", "OMPI_COMM_WORLD_RANK", NULL};
static const char *const SIZE_VARIABLES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                             "SLURM_STEP_NUM_TASKS", NULL};

static const char *first_value(const char *const *variables) {
    while (*variables && !getenv(*variables))
        variables++;
    return *variables ? getenv(*variables) : NULL;
}

bool ranks_are_launched(void) {
    const char *size = first_value(SIZE_VARIABLES);
    return first_value(RANK_VARIABLES) && !(size && strcmp(size, "1") == 0);
}

#ifdef AXIL_BUILT_MPI

/* From the installed tree around the executable or, if there is none, from the build tree. */
static void *open_library(void) {
    char path[PATH_MAX + sizeof AXIL_INSTALLED_MPI];
    bool installed = realpath("/proc/self/exe", path);
    if (installed) {
        memcpy(strrchr(path, '/') + 1, AXIL_INSTALLED_MPI, sizeof AXIL_INSTALLED_MPI);
        installed = access(path, F_OK) == 0;
    }
    /* MPI's plugins may expect its symbols to be global. */
    return dlopen(installed ? path : AXIL_BUILT_MPI, RTLD_LAZY | RTLD_GLOBAL);
}

const struct ranks *ranks_join(const char **problem) {
    static const struct ranks *ranks;
    static char message[PATH_MAX];
    if (ranks)
        return ranks;
    void *library = open_library();
    ranks_starter *start = library ? (ranks_starter *)dlsym(library, "ranks_start") : NULL;
    if (!start) {
        snprintf(message, sizeof message,
                 "mesh refinement needs p4est and MPI, which did not load (%s); install "
                 "libp4est-dev and libopenmpi-dev, and build or install axil again",
                 dlerror());
        *problem = message;
        return NULL;
    }
    const bool launched = ranks_are_launched();
    ranks = start(!launched);
    if (!ranks) {
        *problem = "not enough memory to start MPI";
    } else if (launched && ranks->size == 1 && first_value(SIZE_VARIABLES)) {
        *problem = "they cannot find each other; use the mpirun of the MPI that axil was built "
                   "with, or srun --mpi=pmix";
        ranks = NULL;
    }
    for (const char *const *variable = RANK_VARIABLES; *variable; variable++)
        unsetenv(*variable);
    return ranks;
}

#else

const struct ranks *ranks_join(const char **problem) {
    *problem = "mesh refinement needs p4est and MPI, and this axil was built without them; install "
               "libp4est-dev and libopenmpi-dev, and build it again";
    return NULL;
}

#endif
