/* Work stealing between ranks, by lifelines, and seeing that all ranks have run out.
 *
 * An idle rank asks a few others at random. If they have nothing, it leaves a standing request with
 * each of its lifelines, and is silent until one of them has boxes to give.
 *
 * Each message with boxes gets a receipt, as in the algorithm of Dijkstra and Scholten. An idle
 * rank that is woken by one holds that receipt back until it is idle again and has all its own. So
 * the leader has all its receipts only when no rank is busy and no box is under way. That only
 * calls a barrier, which counts the boxes: no solution depends on it. */
#ifndef BW_LIFELINES_H
#define BW_LIFELINES_H

#include "parallel/cluster/messages.h"

typedef struct bw_cluster bw_cluster;

typedef struct {
    uint8_t *ties;  /* by rank: the requests that stand between it and this one */
    int waiting;    /* how many of them are to this one */
    int tries;      /* random requests left before it turns to its lifelines */
    bool is_asking; /* one of those has no answer yet */
    int creditor;   /* whose receipt it holds back, or -1 */
    int receipts;   /* that it waits for */
    uint64_t random;
    double start, next_donation, next_rebalancing;
    bw_bytes work;
} bw_lifelines;

/* `step` is a power of 2. These links join any two ranks by a path of logarithmic length. */
static inline int bw_lifeline(const bw_transport *transport, int step)
{
    return (transport->rank + step) % transport->ranks;
}

/* On failure they must still be freed. */
bool bw_lifelines_init(bw_cluster *cluster);
void bw_lifelines_free(bw_lifelines *lifelines);

/* After a barrier, when no message is under way: forgets all requests, and counts all ranks as
 * busy. */
void bw_lifelines_reset(bw_cluster *cluster);

/* A message with boxes needs a pause. */
void bw_lifelines_read(bw_cluster *cluster, const bw_message *message);

/* Whether a thief is worth a pause. */
bool bw_lifelines_are_due(const bw_cluster *cluster, double now);

/* In a ranked search, a rank with only poor boxes is never idle. So busy ranks ask too. */
void bw_lifelines_rebalance(bw_cluster *cluster, double now);

/* At a pause of a busy rank, and of an idle one. The latter returns true on the leader, once all
 * ranks are idle. */
void bw_lifelines_give(bw_cluster *cluster);
bool bw_lifelines_idle(bw_cluster *cluster);

#endif
