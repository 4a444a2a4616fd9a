#include "parallel/cluster/barrier.h"

#include "core/base/error.h"

enum { NODES, BOXES, LIMITS };

/* What a rank brings. */
typedef struct {
    uint64_t sent, received, open;
    int64_t left[LIMITS];
    double upper_bound;
    int64_t reason;
} report;

static bw_quota *quota_of(bw_search *search, int limit)
{
    return limit == NODES ? &search->nodes : &search->boxes;
}

static report report_of(bw_cluster *c)
{
    bw_search *search = c->search;
    report mine = {c->sent, c->received, bw_search_open_count(search) + search->stored.total.boxes,
                   .upper_bound = atomic_load(&search->upper_bound),
                   .reason = atomic_load(&search->reason)};
    for (int limit = 0; limit < LIMITS; limit++) {
        const int64_t left = atomic_load(&quota_of(search, limit)->left);
        mine.left[limit] = left > 0 ? left : 0;
    }
    return mine;
}

/* Also finds the first rank that has work. */
static report sum_up(const report *all, int ranks, int *first_busy)
{
    report sum = {.upper_bound = INFINITY};
    for (int rank = ranks - 1; rank >= 0; rank--) {
        sum.sent += all[rank].sent;
        sum.received += all[rank].received;
        sum.open += all[rank].open;
        sum.upper_bound = bw_min(all[rank].upper_bound, sum.upper_bound);
        sum.reason = all[rank].reason ? all[rank].reason : sum.reason;
        for (int limit = 0; limit < LIMITS; limit++)
            sum.left[limit] += all[rank].left[limit];
        *first_busy = all[rank].open ? rank : *first_busy;
    }
    return sum;
}

static report reach_cut(bw_cluster *c, int *first_busy)
{
    const bw_transport *t = c->transport;
    bw_cluster_send_along_lifelines(c, BW_TAG_CALL, NULL, 0);
    c->is_at_barrier = true;
    report sum;
    do {
        bw_cluster_read_messages(c);
        const report mine = report_of(c);
        sum = sum_up(t->gather(t->context, &mine, sizeof mine), t->ranks, first_busy);
    } while (sum.received != sum.sent);
    c->sent = c->received = 0;
    c->is_called = c->is_at_barrier = c->sits_out = false;
    atomic_store(&c->is_spent, false);
    return sum;
}

/* Evenly; or all to one busy rank, if some would get none. Only the leader counts samples that it
 * alone decides on. */
static void share_out(bw_cluster *c, int limit, int64_t left, int first_busy)
{
    bw_quota *quota = quota_of(c->search, limit);
    const int rank = c->transport->rank, ranks = c->transport->ranks;
    if (!quota->is_limited || (limit == BOXES && c->search->frontier->kind->only_leader_reports))
        return;
    const int64_t share = left >= ranks        ? left / ranks + (rank < left % ranks)
                          : rank == first_busy ? left
                                               : 0;
    atomic_store(&quota->left, share);
    c->sits_out |= share == 0;
}

static bw_reason reason_to_stop(const bw_search *search, const report *sum)
{
    if (sum->reason)
        return (bw_reason)sum->reason;
    if ((search->boxes.is_limited && !sum->left[BOXES]) ||
        (search->plan.wants_one_solution && sum->upper_bound < INFINITY))
        return BW_BOX_LIMIT;
    return search->nodes.is_limited && !sum->left[NODES] ? BW_NODE_LIMIT : BW_NO_REASON;
}

bw_resolution bw_cluster_barrier(bw_cluster *c, bw_error *error)
{
    bw_search *search = c->search;
    int first_busy = BW_LEADER;
    const double began = bw_now();
    const report sum = reach_cut(c, &first_busy);
    bw_charge(&search->clock.waited, began);
    const bool is_ok =
        bw_search_check_workers(search, error) && (!c->lacks_memory || bw_fail_memory(error));
    if (!bw_agree(c->transport, is_ok, error))
        return BW_GIVE_UP;
    atomic_store(&search->upper_bound, sum.upper_bound);
    const bw_reason reason = reason_to_stop(search, &sum);
    if (reason)
        atomic_store(&search->reason, (int)reason);
    for (int limit = 0; limit < LIMITS; limit++)
        share_out(c, limit, sum.left[limit], first_busy);
    bw_lifelines_reset(c);
    return reason || !sum.open ? BW_END : BW_GO_ON;
}
