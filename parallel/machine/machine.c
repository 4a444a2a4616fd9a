#include "parallel/machine/machine.h"

#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "core/base/array.h"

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

static bool lists(const char *list, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = list; (at = strstr(at, name)); at++)
        if ((at == list || at[-1] == ',') && (!at[length] || at[length] == ','))
            return true;
    return false;
}

/* The process's group in one hierarchy. */
typedef struct {
    const char *root;
    const char *controller; /* NULL in version 2, where one hierarchy has them all */
    const char *path;
    double (*limit_of)(const char *group);
} membership;

/* The least limit of the group at `path` below a mount point, and of its ancestors there. */
static double least_above(const membership *m, const char *mount, const char *path)
{
    char group[2 * PATH_MAX];
    const int top = snprintf(group, PATH_MAX, "%s%s", m->root, mount);
    if (top < 0 || top >= PATH_MAX)
        return INFINITY;
    snprintf(group + top, PATH_MAX, "%s", strcmp(path, "/") != 0 ? path : "");
    double least = INFINITY;
    for (char *cut = group + strlen(group); cut; cut = strrchr(group + top, '/')) {
        *cut = '\0';
        least = fmin(least, m->limit_of(group));
    }
    return least;
}

/* The kernel writes a blank or a backslash in a path as a backslash and three octal digits. */
static char *unescape(char *path)
{
    char *out = path;
    for (const char *at = path; *at; at++, out++) {
        *out = *at;
        if (*at == '\\' && strspn(at + 1, "01234567") >= 3) {
            *out = (char)((at[1] - '0') * 64 + (at[2] - '0') * 8 + at[3] - '0');
            at += 3;
        }
    }
    *out = '\0';
    return path;
}

/* Lines of mountinfo read "id parent device top mount ... - type source options", where `top` is
 * the group that the mount shows: in a container, often not the root. NaN if this line does not
 * show the process's group. */
static double least_in_mount(const membership *m, char *line)
{
    enum { TOP = 3, MOUNT = 4, TYPE = 0, OPTIONS = 2 };
    char *tail = strstr(line, " - cgroup"), *before[MOUNT + 1], *after[OPTIONS + 1];
    if (!tail)
        return NAN;
    tail += strlen(" - ");
    for (size_t i = 0; i < BW_COUNT(after); i++)
        after[i] = strsep(&tail, " \n");
    for (size_t i = 0; i < BW_COUNT(before); i++)
        before[i] = strsep(&line, " ");
    if (!before[MOUNT] || !after[OPTIONS] ||
        (m->controller ? !lists(after[OPTIONS], m->controller)
                       : strcmp(after[TYPE], "cgroup2") != 0))
        return NAN;
    const size_t length = strcmp(unescape(before[TOP]), "/") != 0 ? strlen(before[TOP]) : 0;
    if (strncmp(m->path, before[TOP], length) != 0 || (m->path[length] && m->path[length] != '/'))
        return NAN;
    return least_above(m, unescape(before[MOUNT]), m->path + length);
}

/* Version 1 names a folder after its controllers, though not always in the kernel's order. */
static double least_in_usual_place(const membership *m)
{
    if (!m->controller)
        return least_above(m, "/sys/fs/cgroup", m->path);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/sys/fs/cgroup", m->root);
    DIR *folder = opendir(path);
    double least = INFINITY;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (lists(entry->d_name, m->controller)) {
            snprintf(path, sizeof path, "/sys/fs/cgroup/%s", entry->d_name);
            least = fmin(least, least_above(m, path, m->path));
        }
    if (folder)
        closedir(folder);
    return least;
}

/* The list of mounts is slow to read, so first try the folder named as the kernel lists it. */
static double least_in_hierarchy(const membership *m, const char *controllers)
{
    char mount[LINE], path[3 * PATH_MAX];
    snprintf(mount, sizeof mount, "/sys/fs/cgroup/%.200s", controllers);
    snprintf(path, sizeof path, "%s%s%s/cgroup.procs", m->root, mount, m->path);
    if (!access(path, F_OK))
        return least_above(m, mount, m->path);
    FILE *file = open_in(m->root, "proc/self/mountinfo");
    char line[PATH_MAX];
    double least = NAN;
    while (file && fgets(line, sizeof line, file))
        least = fmin(least, least_in_mount(m, line));
    if (file)
        fclose(file);
    return isnan(least) ? least_in_usual_place(m) : least;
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
        const membership m = {root, *controllers ? controller : NULL, path, limit_of};
        if (!*controllers || lists(controllers, controller))
            least = fmin(least, least_in_hierarchy(&m, controllers));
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
