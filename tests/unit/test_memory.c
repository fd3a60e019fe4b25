/* The memory that control groups leave, from stand-ins for /proc and /sys. */
#include "support.h"
#include "system/memory.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct file {
    const char *name, *text;
};

static double left_with(const struct file *files, int count) {
    char root[] = "cgroups-XXXXXX";
    char path[PATH_MAX];
    assert_non_null(mkdtemp(root));
    for (int k = 0; k < count; k++) {
        (void)snprintf(path, sizeof path, "%s/%s", root, files[k].name);
        for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
            *slash = '\0';
            (void)mkdir(path, S_IRWXU);
            *slash = '/';
        }
        FILE *file = fopen(path, "w");
        assert_true(file && fputs(files[k].text, file) >= 0 && fclose(file) == 0);
    }
    const double left = memory_left_in_cgroups(root);
    for (int k = 0; k < count; k++) {
        (void)snprintf(path, sizeof path, "%s/%s", root, files[k].name);
        for (char *end = path + strlen(path); end; end = strrchr(path, '/')) {
            *end = '\0';
            (void)remove(path);
        }
    }
    return left;
}

static void a_jobs_limit_binds_its_tasks(void **state) {
    (void)state;
    const struct file files[] = {
        {"proc/self/cgroup", "0::/slurm/job_7/task_0\n"},
        {"sys/fs/cgroup/slurm/memory.max", "64000\n"},
        {"sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"},
        {"sys/fs/cgroup/slurm/job_7/memory.stat", "anon 1000\nfile 2500\nanon_thp 5\n"},
        {"sys/fs/cgroup/slurm/job_7/task_0/memory.max", "max\n"},
    };
    assert_true(left_with(files, 5) == 3000);
    assert_true(left_with(files, 2) == 64000);
    assert_true(left_with(files, 1) == INFINITY);
}

static void the_first_version_is_read_too(void **state) {
    (void)state;
    const struct file files[] = {
        {"proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/job_7/step_0\n0::/\n"},
        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"}, /* a container's own */
        {"sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n"},
        {"sys/fs/cgroup/memory/job_7/memory.limit_in_bytes", "4000\n"},
        {"sys/fs/cgroup/memory/job_7/memory.stat", "rss 0\ntotal_rss 500\ntotal_rss_huge 2\n"},
    };
    assert_true(left_with(files, 5) == 3500);
    assert_true(left_with(files, 3) == 9000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_jobs_limit_binds_its_tasks),
        cmocka_unit_test(the_first_version_is_read_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
