#include "parallel/machine.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "core/array.h"

enum { LINE = 512 };

static FILE *open_in(const char *folder, const char *name)
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, "re");
}

/* The number in the given column of the first line that starts with `key`; NaN if there is none,
 * as for "max" or "-1". */
static double read_number(const char *folder, const char *name, const char *key, int column)
{
    FILE *file = open_in(folder, name);
    char line[LINE];
    double number = NAN;
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        const char *at = line;
        for (int i = 0; i < column; i++) {
            at += strcspn(at, " \t");
            at += strspn(at, " \t");
        }
        if (*at >= '0' && *at <= '9')
            number = (double)strtoull(at, NULL, 10);
        break;
    }
    if (file)
        fclose(file);
    return number;
}

/* fmin passes over NaN, so only the files of the right version of cgroups count. */
static double cpus_of(const char *group)
{
    return fmin(read_number(group, "cpu.max", "", 0) / read_number(group, "cpu.max", "", 1),
                read_number(group, "cpu.cfs_quota_us", "", 0) /
                    read_number(group, "cpu.cfs_period_us", "", 0));
}

/* Cached files can be dropped, so they do not count as used; those of a tmpfs cannot. Past
 * memory.high, the kernel slows the process to a crawl. */
static double memory_of(const char *group)
{
    double limit = fmin(read_number(group, "memory.max", "", 0),
                        read_number(group, "memory.limit_in_bytes", "", 0));
    limit = fmin(limit, read_number(group, "memory.high", "", 0));
    if (!(limit < 0x1p60))
        return INFINITY;
    double used = fmax(read_number(group, "memory.stat", "anon ", 1),
                       read_number(group, "memory.stat", "total_rss ", 1));
    double shared = fmax(read_number(group, "memory.stat", "shmem ", 1),
                         read_number(group, "memory.stat", "total_shmem ", 1));
    return limit - fmax(used, 0) - fmax(shared, 0);
}

/* The least limit of the process's groups and their ancestors. Lines of /proc/self/cgroup read
 * "number:controllers:path", with no controllers in version 2. */
static double least_limit(const char *root, const char *controller,
                          double (*limit_of)(const char *group))
{
    FILE *file = open_in(root, "proc/self/cgroup");
    char line[PATH_MAX];
    double least = INFINITY;
    while (file && fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':'),
             *path = controllers ? strchr(++controllers, ':') : NULL;
        if (!path)
            continue;
        *path++ = '\0';
        if (*controllers && !strstr(controllers, controller))
            continue;
        for (char *cut = path + strlen(path); cut; cut = strrchr(path, '/')) {
            *cut = '\0';
            char group[PATH_MAX + LINE];
            snprintf(group, sizeof group, "%s/sys/fs/cgroup/%s%s", root, controllers, path);
            least = fmin(least, limit_of(group));
        }
    }
    if (file)
        fclose(file);
    return least;
}

double bw_cgroup_cpu_quota(const char *root) { return least_limit(root, "cpu", cpus_of); }
double bw_cgroup_free_memory(const char *root) { return least_limit(root, "memory", memory_of); }

int bw_usable_cpus(void)
{
    return (int)fmax(1, fmin(omp_get_num_procs(), ceil(bw_cgroup_cpu_quota(""))));
}

static double left_under(int resource, const char *used_key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - 1024 * read_number("/proc/self", "status", used_key, 1);
}

size_t bw_usable_memory(void)
{
    double bytes =
        fmin(1024 * read_number("/proc", "meminfo", "MemAvailable:", 1), bw_cgroup_free_memory(""));
    bytes = fmin(bytes, fmin(left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:")));
    return bytes < (double)(SIZE_MAX / 2) ? (size_t)fmax(bytes, 0) : SIZE_MAX / 2;
}

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double bw_now(void) { return read_clock(CLOCK_MONOTONIC); }
double bw_coarse_now(void) { return read_clock(CLOCK_MONOTONIC_COARSE); }
