#include "parallel/mpi/startup.h"

#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* MPI loses memory as it starts and as it ends, in plugins that are gone before they can be named
 * in a list of suppressions. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#define LEAK_CHECKER(action) __lsan_##action()
#else
#define LEAK_CHECKER(action) (void)0
#endif

/* Open MPI's settings for one process. Probing the hardware and the networks is most of what a
 * start costs. Other libraries ignore these. */
static const char *const SOLITARY[][2] = {
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self"},
    {"OMPI_MCA_coll", "basic,libnbc,self"},
    {"OMPI_MCA_osc", "sm"},
    {"HWLOC_COMPONENTS", "no_os,stop"},
    {"HWLOC_PLUGINS_PATH", ""},
    {NULL, NULL},
};

/* Version 4 would start a daemon without these. Version 5 does not, and aborts if given them. */
static const char *const SOLITARY_IN_VERSION_4[][2] = {
    {"OMPI_MCA_ess", "singleton"},
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    {"OMPI_MCA_pmix", "isolated"},
    {"OMPI_MCA_plm", "isolated"},
    {"OMPI_MCA_schizo", "ompi,orte"},
    {"OMPI_MCA_orte_create_session_dirs", "0"},
    {NULL, NULL},
};

/* The library that is loaded need not be the one whose headers axil was built with. */
static bool is_open_mpi_4(void) {
    static const char name[] = "Open MPI v4.";
    char version[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length;
    MPI_Get_library_version(version, &length);
    return strncmp(version, name, sizeof name - 1) == 0;
}

static void set_all(const char *const (*settings)[2]) {
    for (; (*settings)[0]; settings++)
        setenv((*settings)[0], (*settings)[1], true);
}

/* What a launcher may have left for this process or its parent. */
static bool is_from_launcher(const char *entry) {
    static const char *const prefixes[] = {"OMPI_", "ORTE_", "PRTE_", "PMI_", "PMIX_", "SLURM_"};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(entry, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

/* setenv edits the list in place, but never frees or changes a string. */
static char **copy_environment(bool alone) {
    size_t count = 1;
    for (char **entry = environ; entry && *entry; entry++)
        count++;
    char **copy = calloc(count, sizeof *copy), **end = copy;
    for (char **entry = environ; copy && entry && *entry; entry++)
        if (!alone || !is_from_launcher(*entry))
            *end++ = *entry;
    return copy;
}

bool startup_mpi(bool alone) {
    static char **volatile kept; /* for good, though setenv may move on to a list of its own */
    kept = copy_environment(false);
    char **lent = copy_environment(alone);
    if (!kept || !lent) {
        free(lent);
        return false;
    }
    environ = lent;
    if (alone)
        set_all(SOLITARY);
    if (alone && is_open_mpi_4())
        set_all(SOLITARY_IN_VERSION_4);
    /* Workers and gnuplot are forked, and use none of MPI's memory. */
    setenv("OMPI_MCA_mpi_warn_on_fork", "0", false);

    struct sigaction actions[NSIG];
    bool known[NSIG];
    for (int number = 1; number < NSIG; number++)
        known[number] = sigaction(number, NULL, &actions[number]) == 0;
    sigset_t all, mask;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &mask);

    int provided;
    LEAK_CHECKER(disable);
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    LEAK_CHECKER(enable);

    for (int number = 1; number < NSIG; number++)
        if (known[number])
            sigaction(number, &actions[number], NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    environ = kept;
    free(lent);
    return true;
}

void startup_undo(void) {
    LEAK_CHECKER(do_leak_check);
    MPI_Finalize();
}

void startup_examine_machine(struct ranks *ranks) {
    cpu_set_t allowed;
    CPU_ZERO(&allowed);
    sched_getaffinity(0, sizeof allowed, &allowed);
    int users[CPU_SETSIZE];
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &allowed) != 0;
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_size(machine, &ranks->on_machine);
    MPI_Comm_free(&machine);
    double share = 1e-9; /* against round-off */
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        share += CPU_ISSET(core, &allowed) ? 1.0 / users[core] : 0;
    ranks->cores = share < 1 ? 1 : (int)share;
}
