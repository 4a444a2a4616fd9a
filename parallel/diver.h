/* A worker's part in MDFS and DMDFS: dives that start from the coordinator's most distant box.
 *
 * As in the paper, both halves of a split are contracted before they are ranked, and a dive goes
 * on with the more distant one until it reaches an eps-box. */
#ifndef BW_DIVER_H
#define BW_DIVER_H

#include "parallel/search.h"

typedef struct {
    bw_ranking stack;
    double key;     /* of its first box */
    unsigned steps; /* since it began */
    bw_neighbours neighbours;
    size_t neighbours_from; /* they serve the stack from this place up; SIZE_MAX for none */
} bw_dive;

typedef struct {
    bw_dive dives[BW_MAX_DIVES];
    bw_ranking spare;
    bw_store samples;
} bw_diver;

void bw_diver_init(bw_diver *diver, bw_search *search);
void bw_diver_free(bw_diver *diver, bw_search *search);

/* Whether `auto` has spread enough of a paving to go on by work stealing. */
bool bw_has_spread_enough(bw_search *search);

/* bw_coordinator_pop and bw_coordinator_give, with their time in the worker's statistics. */
bw_ranked bw_worker_pop_ranked(bw_worker *worker);
bool bw_worker_give_ranked(bw_worker *worker, const bw_ranked *entries, size_t count);

/* For a worker that found no box in the list. The last one to do so asks for a pause. */
void bw_wait_for_coordinator(bw_worker *worker, unsigned rounds);

/* Dives until the search wants a pause. Needs upward rounding. */
void bw_worker_dive(bw_worker *worker);

#endif
