#include "parallel/quota.h"

enum { LEASE = 4096 };

/* Returns how much of `asked` it got. */
static int64_t take(bw_quota *quota, int64_t asked, bool *is_last)
{
    int64_t left = atomic_load(&quota->left), got;
    do
        got = left >= asked ? asked : left > 0 ? left : 0;
    while (!atomic_compare_exchange_weak(&quota->left, &left, left - got));
    *is_last = left <= asked;
    return got;
}

bw_quota_state bw_quota_draw(bw_quota *quota, int64_t *lease, int sharers, int *count)
{
    if (!quota->is_limited || !*count)
        return BW_QUOTA_LASTS;
    if (*lease > *count) {
        *lease -= *count;
        return BW_QUOTA_LASTS;
    }
    const int64_t held = *lease;
    const bool renews = sharers && atomic_load(&quota->left) > 2 * (int64_t)LEASE * sharers;
    if (renews && !held)
        atomic_fetch_add(&quota->leases, 1);
    bool is_last;
    const int64_t got = held + take(quota, *count - held + (renews ? LEASE : 0), &is_last);
    *count = got < *count ? (int)got : *count;
    *lease = got - *count;
    if ((renews || held) && !*lease)
        atomic_fetch_sub(&quota->leases, 1);
    if (!is_last)
        return BW_QUOTA_LASTS;
    /* In this order, since a lease is back in `left` before it stops counting. */
    return atomic_load(&quota->leases) || atomic_load(&quota->left) > 0 ? BW_QUOTA_ALL_LEASED
                                                                        : BW_QUOTA_SPENT;
}

void bw_quota_return(bw_quota *quota, int64_t *lease)
{
    if (!*lease)
        return;
    atomic_fetch_add(&quota->left, *lease);
    atomic_fetch_sub(&quota->leases, 1);
    *lease = 0;
}
