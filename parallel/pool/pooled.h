/* What the frontiers that keep their boxes in the pool have in common. Their shared and local state
 * start with these structs. */
#ifndef BW_POOLED_H
#define BW_POOLED_H

#include "parallel/pool/pool.h"
#include "parallel/worker.h"

typedef struct {
    bw_frontier base;
    bw_pool pool;
} bw_pooled_frontier;

typedef struct {
    bw_deque *deque; /* its own */
    int *victims;    /* the other workers, nearest first */
} bw_pooled_local;

/* For the members of a bw_frontier_kind with the same names. */
bool bw_pooled_init(bw_frontier *frontier);
void bw_pooled_free(bw_frontier *frontier);
bool bw_pooled_init_local(bw_frontier *frontier, bw_worker *worker, void *local);
void bw_pooled_free_local(bw_frontier *frontier, void *local);
bool bw_pooled_seems_empty(bw_frontier *frontier);
bool bw_pooled_add(bw_frontier *frontier, int worker, const bw_ranked *entries, size_t count);
uint64_t bw_pooled_count(bw_frontier *frontier);
void bw_pooled_visit(bw_frontier *frontier, int part, int parts, bw_entry_visitor *visit,
                     void *context);
void bw_pooled_give_away(bw_frontier *frontier, int64_t most, bw_entry_visitor *take,
                         void *context);

#define BW_POOLED_MEMBERS                                                                 \
    .seems_empty = bw_pooled_seems_empty, .add = bw_pooled_add, .count = bw_pooled_count, \
    .visit = bw_pooled_visit, .give_away = bw_pooled_give_away

/* Makes room for so many more boxes, in the worker's store and in its deque. */
static inline bool bw_pooled_reserve(bw_worker *w, size_t boxes)
{
    const bw_pooled_local *local = bw_local_state(w);
    return bw_store_reserve(&w->store, boxes) &&
           bw_deque_owner_reserve(local->deque, &w->search->budget, boxes);
}

/* Takes up to `most` of the worker's own boxes, or else steals them. Returns how many. */
int bw_pooled_take(bw_worker *worker, bool is_oldest_first, bw_box **boxes, int most);

/* The same steps on a given pool, for a frontier that has several. The last returns how many of
 * `most` it did not give. */
bool bw_pooled_local_init(bw_pooled_local *local, bw_pool *pool, bw_worker *worker);
int bw_pooled_take_from(bw_worker *worker, bw_pool *pool, bool is_oldest_first, bw_box **boxes,
                        int most);
void bw_pooled_visit_in(bw_pool *pool, int part, int parts, bw_entry_visitor *visit, void *context);
int64_t bw_pooled_give_from(bw_pool *pool, int running, int64_t most, bw_entry_visitor *take,
                            void *context);

/* Copies the boxes to `parts`, each open one as its children, and returns how many there are. */
static inline int bw_split_open_boxes(bw_worker *worker, bw_box *const *boxes, int count,
                                      bw_box **parts)
{
    int made = 0;
    for (int i = 0; i < count; i++)
        if (boxes[i]->stage == BW_STAGE_OPEN)
            made += bw_branch_out(&worker->examiner, boxes[i], parts + made);
        else
            parts[made++] = boxes[i];
    return made;
}

#endif
