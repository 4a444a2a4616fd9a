#include <stdlib.h>

#include "core/base/random.h"
#include "parallel/cluster/cluster.h"
#include "parallel/cluster/work_message.h"
#include "parallel/machine/machine.h"

enum { ASKS_US = 1, HANGS_ON_US = 2, WE_HANG_ON_IT = 4 };
enum { RANDOM_TRIES = 2, NO_ONE = -1 };

bool bw_lifelines_init(bw_cluster *c)
{
    c->lifelines = (bw_lifelines){bw_allocate((size_t)c->transport->ranks, 1),
                                  .random = (uint64_t)c->transport->rank, .start = bw_now()};
    return c->lifelines.ties && BW_RESERVE(c->lifelines.work, bw_work_message_capacity(c->search));
}

void bw_lifelines_free(bw_lifelines *l)
{
    free(l->ties);
    free(l->work.at);
}

/* The receipts form a binary tree, as if each rank had been woken by its parent. */
void bw_lifelines_reset(bw_cluster *c)
{
    bw_lifelines *l = &c->lifelines;
    const int rank = c->transport->rank, ranks = c->transport->ranks;
    memset(l->ties, 0, (size_t)ranks);
    l->waiting = 0;
    l->tries = RANDOM_TRIES;
    l->is_asking = false;
    l->creditor = rank == BW_LEADER ? NO_ONE : (rank - 1) / 2;
    l->receipts = (2 * rank + 1 < ranks) + (2 * rank + 2 < ranks);
}

static void take_work(bw_cluster *c, const bw_message *work)
{
    bw_lifelines *l = &c->lifelines;
    c->lacks_memory |= !bw_work_message_unpack(c->search, work->bytes, work->size);
    l->tries = RANDOM_TRIES;
    if (l->creditor == NO_ONE && c->transport->rank != BW_LEADER)
        l->creditor = work->rank;
    else if (!c->is_at_barrier)
        bw_cluster_send(c, work->rank, BW_TAG_RECEIPT, NULL, 0);
}

void bw_lifelines_read(bw_cluster *c, const bw_message *message)
{
    bw_lifelines *l = &c->lifelines;
    switch (message->tag) {
    case BW_TAG_REQUEST:
    case BW_TAG_LIFELINE:
        l->ties[message->rank] |= message->tag == BW_TAG_REQUEST ? ASKS_US : HANGS_ON_US;
        l->waiting++;
        l->next_donation = message->tag == BW_TAG_REQUEST ? 0 : l->next_donation;
        break;
    case BW_TAG_ANSWER: l->is_asking = false; break;
    case BW_TAG_DONATION: l->ties[message->rank] &= (uint8_t)~WE_HANG_ON_IT; break;
    default: l->receipts--;
    }
    if (message->size)
        take_work(c, message);
}

bool bw_lifelines_are_due(const bw_cluster *c, double now)
{
    return c->lifelines.waiting && now >= c->lifelines.next_donation;
}

/* Chores that need a pause grow rarer as the run goes on. */
static double next_chore(const bw_lifelines *l, double now)
{
    return now + bw_min(5e-4 + (now - l->start) / 32, 0.05);
}

static void ask_at_random(bw_cluster *c)
{
    const int step = 1 + (int)(bw_random_share(&c->lifelines.random) * (c->transport->ranks - 1));
    c->lifelines.is_asking = true;
    bw_cluster_send(c, (c->transport->rank + step) % c->transport->ranks, BW_TAG_REQUEST, NULL, 0);
}

void bw_lifelines_rebalance(bw_cluster *c, double now)
{
    bw_lifelines *l = &c->lifelines;
    const bw_frontier_kind *kind = c->search->frontier->kind;
    if (!(kind->is_ranked || kind->keeps_ranks_abreast) || c->sits_out || l->is_asking ||
        now < l->next_rebalancing)
        return;
    l->next_rebalancing = next_chore(l, now);
    ask_at_random(c);
}

/* A request is answered in any case; a lifeline only with boxes. */
static void serve(bw_cluster *c, int rank, int tie, bool has_boxes)
{
    bw_lifelines *l = &c->lifelines;
    if (!(l->ties[rank] & tie))
        return;
    const size_t size = has_boxes ? bw_work_message_pack(c->search, l->work.at) : 0;
    if (!size && tie == HANGS_ON_US)
        return;
    bw_cluster_send(c, rank, tie == ASKS_US ? BW_TAG_ANSWER : BW_TAG_DONATION, l->work.at, size);
    l->receipts += size > 0;
    l->ties[rank] &= (uint8_t)~tie;
    l->waiting--;
}

void bw_lifelines_give(bw_cluster *c)
{
    for (int rank = 0; c->lifelines.waiting && rank < c->transport->ranks; rank++) {
        serve(c, rank, ASKS_US, true);
        serve(c, rank, HANGS_ON_US, true);
    }
    c->lifelines.next_donation = c->lifelines.waiting ? next_chore(&c->lifelines, bw_now()) : 0;
}

static void seek_boxes(bw_cluster *c)
{
    bw_lifelines *l = &c->lifelines;
    if (l->tries > 0) {
        l->tries--;
        ask_at_random(c);
        return;
    }
    for (int step = 1; step < c->transport->ranks; step *= 2) {
        const int rank = bw_lifeline(c->transport, step);
        if (!(l->ties[rank] & WE_HANG_ON_IT))
            bw_cluster_send(c, rank, BW_TAG_LIFELINE, NULL, 0);
        l->ties[rank] |= WE_HANG_ON_IT;
    }
}

bool bw_lifelines_idle(bw_cluster *c)
{
    bw_lifelines *l = &c->lifelines;
    for (int rank = 0; l->waiting && rank < c->transport->ranks; rank++)
        serve(c, rank, ASKS_US, false);
    if (!c->sits_out && !l->is_asking)
        seek_boxes(c);
    if (!l->receipts && l->creditor != NO_ONE) {
        bw_cluster_send(c, l->creditor, BW_TAG_RECEIPT, NULL, 0);
        l->creditor = NO_ONE;
    }
    return !l->receipts && c->transport->rank == BW_LEADER;
}
