#include "system/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The number after `label` at the start of a line of a file, or infinity. */
static double number_in_file(const char *path, const char *label) {
    FILE *file = fopen(path, "r");
    double number = INFINITY;
    char line[128];
    while (file && fgets(line, sizeof line, file)) {
        char *end;
        char *start = line + strlen(label);
        if (strncmp(line, label, strlen(label)) == 0) {
            double found = (double)strtoll(start, &end, 10);
            number = end == start ? number : found;
        }
    }
    if (file)
        fclose(file);
    return number;
}

/* Where each version of cgroups keeps a group's limit, and the use that cannot be reclaimed. */
static const struct hierarchy {
    const char *controllers, *mount, *limit, *use;
} hierarchies[] = {
    {"", "/sys/fs/cgroup", "memory.max", "anon "},
    {"memory", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "},
};

static double number_in_group(const char *root, const struct hierarchy *hierarchy,
                              const char *group, const char *name, const char *label) {
    char path[2 * PATH_MAX];
    (void)snprintf(path, sizeof path, "%s%s%s/%s", root, hierarchy->mount, group, name);
    return number_in_file(path, label);
}

/* A batch system limits the job, which is a group or two above that of its task. */
static double left_in_ancestors(const char *root, const struct hierarchy *hierarchy,
                                const char *start) {
    char group[PATH_MAX];
    (void)snprintf(group, sizeof group, "%s", start);
    double least = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        const double limit = number_in_group(root, hierarchy, group, hierarchy->limit, "");
        const double use = number_in_group(root, hierarchy, group, "memory.stat", hierarchy->use);
        least = fmin(least, fmax(0, limit - (isfinite(use) ? use : 0)));
    }
    return least;
}

double memory_left_in_cgroups(const char *root) {
    char line[PATH_MAX];
    (void)snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "r");
    double least = INFINITY;
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line; /* number:controllers:group */
        (void)strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        for (size_t k = 0; group && k < sizeof hierarchies / sizeof *hierarchies; k++)
            if (*hierarchies[k].controllers
                    ? strstr(controllers, hierarchies[k].controllers) != NULL
                    : !*controllers)
                least = fmin(least, left_in_ancestors(root, &hierarchies[k], group));
    }
    if (file)
        fclose(file);
    return least;
}

/* The kernel grants more than it has and then kills the process, so malloc cannot tell. */
double memory_available(void) {
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double available = 1024 * number_in_file("/proc/meminfo", "MemAvailable:");
    return fmin(fmin(physical, available), memory_left_in_cgroups(""));
}
