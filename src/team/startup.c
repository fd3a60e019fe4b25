#include "team/startup.h"

#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

extern char **environ;

/* Open MPI's settings for one process. Probing the hardware and the networks is most of what a
 * start costs. Other libraries ignore these. */
static const char *const SOLITARY[][2] = {
    {"OMPI_MCA_ess", "singleton"},
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    {"OMPI_MCA_pmix", "isolated"},
    {"OMPI_MCA_plm", "isolated"},
    {"OMPI_MCA_schizo", "ompi,orte"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self"},
    {"OMPI_MCA_coll", "basic,libnbc,self"},
    {"OMPI_MCA_osc", "sm"},
    {"OMPI_MCA_orte_create_session_dirs", "0"},
    {"HWLOC_COMPONENTS", "no_os,stop"},
    {"HWLOC_PLUGINS_PATH", ""},
};

/* setenv edits the list in place, but never frees or changes a string. */
static char **copy_environment(void) {
    size_t count = 1;
    for (char **entry = environ; entry && *entry; entry++)
        count++;
    char **copy = calloc(count, sizeof *copy);
    if (copy && environ)
        memcpy(copy, environ, count * sizeof *copy);
    return copy;
}

bool startup_mpi(bool alone) {
    static char **environment;
    environment = copy_environment();
    if (!environment)
        return false;
    for (size_t i = 0; alone && i < sizeof SOLITARY / sizeof *SOLITARY; i++)
        setenv(SOLITARY[i][0], SOLITARY[i][1], true);

    struct sigaction actions[NSIG];
    bool known[NSIG];
    for (int number = 1; number < NSIG; number++)
        known[number] = sigaction(number, NULL, &actions[number]) == 0;
    sigset_t all, mask;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &mask);

    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);

    for (int number = 1; number < NSIG; number++)
        if (known[number])
            sigaction(number, &actions[number], NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    environ = environment;
    return true;
}
