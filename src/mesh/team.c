#include "mesh/team.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool team_is_launched(void) {
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    if (!getenv("PMIX_RANK") && !getenv("PMI_RANK") && !getenv("OMPI_COMM_WORLD_RANK"))
        return false;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const char *size = getenv(sizes[i]);
        if (size)
            return strcmp(size, "1") != 0;
    }
    return true;
}

#ifdef AXIL_BUILT_TEAM

/* From the installed tree around the executable or, if there is none, from the build tree. */
static void *open_library(void) {
    char path[PATH_MAX + sizeof AXIL_INSTALLED_TEAM];
    bool installed = realpath("/proc/self/exe", path);
    if (installed) {
        memcpy(strrchr(path, '/') + 1, AXIL_INSTALLED_TEAM, sizeof AXIL_INSTALLED_TEAM);
        installed = access(path, F_OK) == 0;
    }
    /* MPI's plugins may expect its symbols to be global. */
    return dlopen(installed ? path : AXIL_BUILT_TEAM, RTLD_LAZY | RTLD_GLOBAL);
}

const struct team *team_join(const char **problem) {
    static const struct team *team;
    static char message[PATH_MAX];
    if (team)
        return team;
    void *library = open_library();
    team_starter *start = library ? (team_starter *)dlsym(library, "team_start") : NULL;
    if (!start) {
        snprintf(message, sizeof message,
                 "mesh refinement needs p4est and MPI, which did not load (%s); install "
                 "libp4est-dev and libopenmpi-dev, and build or install axil again",
                 dlerror());
        *problem = message;
        return NULL;
    }
    team = start(!team_is_launched());
    if (!team)
        *problem = "not enough memory to start MPI";
    return team;
}

#else

const struct team *team_join(const char **problem) {
    *problem = "mesh refinement needs p4est and MPI, and this axil was built without them; install "
               "libp4est-dev and libopenmpi-dev, and build it again";
    return NULL;
}

#endif
