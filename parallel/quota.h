/* A limit on a count that workers draw from.
 *
 * While much is left, a worker may lease more than it needs, and so leave the shared counter alone
 * for many batches. It returns the rest before each pause, so that the count is exact there. */
#ifndef BW_QUOTA_H
#define BW_QUOTA_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool is_limited;
    _Atomic int64_t left; /* not counting the leases */
    _Atomic int leases;   /* the workers that hold one */
} bw_quota;

typedef enum {
    BW_QUOTA_LASTS,
    BW_QUOTA_ALL_LEASED, /* a pause will bring the rest back */
    BW_QUOTA_SPENT
} bw_quota_state;

/* Lowers `count` to what the quota grants. `lease` is the worker's own, and starts at 0. `sharers`
 * is the number of workers, or 0 to take no lease. */
bw_quota_state bw_quota_draw(bw_quota *quota, int64_t *lease, int sharers, int *count);
void bw_quota_return(bw_quota *quota, int64_t *lease);

#endif
