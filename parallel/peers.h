/* The other processes of a search, as the search sees them. By default there are none;
 * parallel/cluster puts the ranks of a cluster here. */
#ifndef BW_PEERS_H
#define BW_PEERS_H

#include "boxwood.h"

typedef struct bw_search bw_search;

typedef enum {
    BW_GO_ON,
    BW_GO_ON_AT_ONCE, /* the pause was only to pass boxes, so its handler does not run */
    BW_END,
    BW_GIVE_UP
} bw_resolution;

typedef struct {
    /* For the first worker, between batches. It may ask for a pause. */
    void (*poll)(bw_search *search);
    /* For any worker: adds both pieces to the news for the peers' frontiers. Without memory, it
     * adds neither. */
    void (*post)(bw_search *search, const void *first, size_t first_size, const void *second,
                 size_t second_size);
    /* For any worker: this process has used up its share of the limit on boxes or on nodes. */
    void (*spend)(bw_search *search, bw_reason limit);
    /* At a pause: how the search goes on. `can_go_on` is false after a stop or a failure here. */
    bw_resolution (*resolve)(bw_search *search, bool can_go_on, bw_error *error);
} bw_peers;

#endif
