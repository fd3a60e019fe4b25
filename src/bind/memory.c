#include "bind/memory.h"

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

/* The kernel grants more than it has and then kills the process, so malloc cannot tell. */
double memory_available(void) {
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double available = 1024 * number_in_file("/proc/meminfo", "MemAvailable:");
    return fmin(fmin(physical, available), number_in_file("/sys/fs/cgroup/memory.max", ""));
}
