/* One rank's part in a search that spans several processes: a layer over its frontier.
 *
 * Only the search's first thread speaks to other ranks. Between batches it passes news; at a pause,
 * when no worker holds a box, it passes boxes. A rank with no box stays in that pause.
 * tests/spin holds models of the protocol. */
#ifndef BW_CLUSTER_H
#define BW_CLUSTER_H

#include "parallel/cluster/lifelines.h"
#include "parallel/cluster/news.h"
#include "parallel/search.h"

struct bw_cluster {
    const bw_transport *transport;
    bw_search *search;
    bw_lifelines lifelines;
    bw_news news;
    double next_poll;
    bw_message work; /* boxes that wait for a pause, if it has a size */
    bool lacks_memory;

    /* Since the last barrier: */
    uint64_t sent, received;
    bool is_called;        /* to the next one */
    bool is_at_barrier;    /* and has come: it sends no more */
    bool sits_out;         /* what a limit has left is too little to share */
    _Atomic bool is_spent; /* its share of a limit */
};

/* Before the run. Becomes the search's peers. On failure it must still be freed. */
bool bw_cluster_init(bw_cluster *cluster, bw_search *search, const bw_transport *transport);
void bw_cluster_free(bw_cluster *cluster);

/* For the cluster's own parts: */
void bw_cluster_send(bw_cluster *cluster, int rank, bw_tag tag, const void *bytes, size_t size);
void bw_cluster_send_to_all(bw_cluster *cluster, bw_tag tag, const void *bytes, size_t size);
void bw_cluster_send_along_lifelines(bw_cluster *cluster, bw_tag tag, const void *bytes,
                                     size_t size);
/* At a pause: acts on all that has come. Returns whether anything had. */
bool bw_cluster_read_messages(bw_cluster *cluster);

#endif
