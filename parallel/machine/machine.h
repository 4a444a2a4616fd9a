/* What this process may use of the machine. */
#ifndef BW_MACHINE_H
#define BW_MACHINE_H

#include <stddef.h>

/* `root` is put before /proc and /sys: "" for the real ones. Both return infinity for no limit. */
double bw_cgroup_cpu_quota(const char *root);
double bw_cgroup_free_memory(const char *root);

/* Within the affinity mask and the control group's quota. */
int bw_usable_cpus(void);
/* Bytes free, within the control group's limit and the limits on address space and data. */
size_t bw_usable_memory(void);

/* Seconds on a steady clock. The coarse one is far quicker, and lags by a few milliseconds. */
double bw_now(void);
double bw_coarse_now(void);

#endif
