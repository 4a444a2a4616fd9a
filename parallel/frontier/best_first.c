/* The frontier of best-first search, for a goal that ranks its boxes. In branch and bound the
 * lowest bound goes first, so the bound on the optimum rises steadily, and is of use after any
 * stop.
 *
 * An open box is split only when its turn comes, since the goal may have pruned it by then. When
 * memory is tight, the search falls back to depth-first. */
#include "parallel/coordinator/ranked.h"

static bool suits(const bw_search *search)
{
    return search->task.strategy->goal->rank && search->plan.order == BW_ORDER_AUTO;
}

/* Boxes on their way to the coordinator. They stay here only if memory runs out. */
static bw_ranking *outgoing_of(bw_worker *w)
{
    return &((bw_ranked_local *)bw_local_state(w))->lists[0];
}

static bool pop(bw_worker *w, bw_batch *batch)
{
    bw_search *search = w->search;
    const bw_goal *goal = search->task.strategy->goal;
    const size_t most =
        (search->plan.batch + (size_t)bw_most_children(&w->examiner)) * BW_MAX_EXAMINED;
    if (outgoing_of(w)->count || bw_budget_is_tight(&search->budget) ||
        !bw_store_reserve(&w->store, most) ||
        !bw_ranking_reserve(outgoing_of(w), &search->budget, most)) {
        bw_search_fall_back(search);
        return false;
    }
    while (batch->taken < (int)search->plan.batch &&
           batch->taken + bw_most_children(&w->examiner) <= BW_BATCH) {
        bw_box *box = bw_ranked_pop(w).box;
        if (!box)
            break;
        if (goal->prune)
            goal->prune(&w->examiner, &box, 1);
        if (box->stage == BW_STAGE_OPEN)
            batch->taken += bw_branch_out(&w->examiner, box, batch->boxes + batch->taken);
        else
            batch->boxes[batch->taken++] = box;
    }
    return batch->taken > 0;
}

static void push(bw_worker *w, const bw_batch *batch)
{
    const bw_task *task = &w->search->task;
    bw_ranking *outgoing = outgoing_of(w);
    double keys[BW_COUNT(batch->boxes)];
    task->strategy->goal->rank(&w->examiner, batch->boxes, batch->count, keys);
    for (int i = 0; i < batch->count; i++)
        outgoing->at[outgoing->count++] = (bw_ranked){keys[i], batch->boxes[i]};
    bw_ranked_try_hand_back(w, outgoing, outgoing->count);
}

const bw_frontier_kind bw_best_first_frontier = {
    BW_RANKED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(bw_ranked_frontier),
    .local_bytes = sizeof(bw_ranked_local),
    .init = bw_ranked_init,
    .free = bw_ranked_free,
    .init_local = bw_ranked_init_local,
    .free_local = bw_ranked_free_local,
    .pop = pop,
    .push = push,
};
