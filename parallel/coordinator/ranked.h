/* A worker's dealings with the coordinator's list, with their time in its statistics. */
#ifndef BW_RANKED_H
#define BW_RANKED_H

#include "parallel/search.h"

/* After each box that the worker takes. */
void bw_worker_turn_view(bw_worker *worker);

/* The first box in the worker's view, or none. */
bw_ranked bw_worker_pop_ranked(bw_worker *worker);
/* Adds all the boxes, or none if memory runs out. */
bool bw_worker_give_ranked(bw_worker *worker, const bw_ranked *entries, size_t count);
/* Gives the oldest `count` boxes of a stack, or stops the search if memory runs out. */
void bw_worker_hand_back(bw_worker *worker, bw_ranking *stack, size_t count);

/* For a worker that found no box in the list. The last one to do so asks for a pause. */
void bw_wait_for_coordinator(bw_worker *worker, unsigned rounds);

#endif
