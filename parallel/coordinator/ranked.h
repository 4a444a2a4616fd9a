/* What the frontiers that keep their boxes in the coordinator's ranked list have in common. Their
 * shared and local state start with these structs. */
#ifndef BW_RANKED_H
#define BW_RANKED_H

#include "parallel/coordinator/coordinator.h"
#include "parallel/worker.h"

typedef struct {
    bw_frontier base;
    bw_coordinator coordinator;
} bw_ranked_frontier;

typedef struct {
    bw_view view;
    /* The boxes that the worker keeps to itself between batches, such as the stack of each dive.
     * They are pending too. */
    bw_ranking lists[BW_MAX_DIVES + 1];
} bw_ranked_local;

static inline bw_coordinator *bw_coordinator_of(bw_frontier *frontier)
{
    return &((bw_ranked_frontier *)frontier)->coordinator;
}

/* For the members of a bw_frontier_kind with the same names. */
bool bw_ranked_init(bw_frontier *frontier);
void bw_ranked_free(bw_frontier *frontier);
bool bw_ranked_init_local(bw_frontier *frontier, bw_worker *worker, void *local);
void bw_ranked_free_local(bw_frontier *frontier, void *local);
bool bw_ranked_seems_empty(bw_frontier *frontier);
bool bw_ranked_add(bw_frontier *frontier, int worker, const bw_ranked *entries, size_t count);
uint64_t bw_ranked_count(bw_frontier *frontier);
void bw_ranked_visit(bw_frontier *frontier, int part, int parts, bw_entry_visitor *visit,
                     void *context);
void bw_ranked_give_away(bw_frontier *frontier, int64_t most, bw_entry_visitor *take,
                         void *context);

#define BW_RANKED_MEMBERS                                                                 \
    .seems_empty = bw_ranked_seems_empty, .add = bw_ranked_add, .count = bw_ranked_count, \
    .visit = bw_ranked_visit, .give_away = bw_ranked_give_away, .is_ranked = true

/* A worker's dealings with the list, with their time in its statistics. */

/* The first box in the worker's view, or none. */
bw_ranked bw_ranked_pop(bw_worker *worker);
/* After each box that the worker takes in another way. */
void bw_ranked_turn_view(bw_worker *worker);
/* Moves the oldest `count` boxes of one of its own lists to the coordinator. If memory runs out, it
 * moves none and returns false; the second form then stops the search. */
bool bw_ranked_try_hand_back(bw_worker *worker, bw_ranking *list, size_t count);
void bw_ranked_hand_back(bw_worker *worker, bw_ranking *list, size_t count);

#endif
