#include "parallel/explainer.h"

#include <stdlib.h>

#include "parallel/worker.h"

/* A new box is tried against all that are kept, and a node against the latest. */
enum { KEPT_NOGOODS = 512, LATEST_NOGOODS = 32 };

bool bw_explainer_init(bw_explainer *x, bw_search *search, bw_examiner *examiner)
{
    static const bw_backjump_rule backjumps[] = {[BW_ORDER_AUTO] = BW_BACKJUMP,
                                                 [BW_ORDER_BACKJUMP] = BW_BACKJUMP,
                                                 [BW_ORDER_DBT] = BW_DBT,
                                                 [BW_ORDER_REPAIR] = BW_REPAIR};
    x->nogoods = malloc((KEPT_NOGOODS + 1) * search->ring.words * sizeof(uint64_t));
    const bool ok = bw_trail_init(&x->trail, examiner, backjumps[search->plan.order]) && x->nogoods;
    x->trail.may_go_coarse = search->plan.order == BW_ORDER_AUTO;
    return ok;
}

void bw_explainer_free(bw_explainer *x)
{
    bw_trail_free(&x->trail);
    free(x->nogoods);
}

/* The ring has one place more than it keeps, to read into. */
static bw_nogood *nogood_at(const bw_worker *w, uint64_t index)
{
    return (bw_nogood *)(w->explainer.nogoods + index % (KEPT_NOGOODS + 1) * w->search->ring.words);
}

static void exchange_nogoods(bw_worker *w)
{
    bw_explainer *x = &w->explainer;
    bw_search *search = w->search;
    x->trail.learnt->author = (uint64_t)w->index;
    if (x->trail.has_learnt)
        bw_nogood_ring_publish(&search->ring, x->trail.learnt);
    x->trail.has_learnt = false;
    while (bw_nogood_ring_read(&search->ring, &x->cursor, nogood_at(w, x->nogood_count)))
        x->nogood_count +=
            !search->plan.no_share || nogood_at(w, x->nogood_count)->author == (uint64_t)w->index;
}

static void apply_nogoods(bw_worker *w, uint64_t most)
{
    bw_explainer *x = &w->explainer;
    exchange_nogoods(w);
    for (uint64_t age = 1; age <= most && age <= x->nogood_count && !x->trail.is_over; age++)
        bw_trail_apply(&x->trail, nogood_at(w, x->nogood_count - age));
}

static bw_deque *deque_of(const bw_worker *w) { return &w->search->pool.deques[w->index]; }

/* For a finished box, and for all that the trail may have to hand back after one more node. */
static bool reserve(bw_worker *w, size_t depth)
{
    if (bw_store_reserve(&w->store, depth + 4) &&
        bw_deque_owner_reserve(deque_of(w), &w->search->budget, depth + 4))
        return true;
    bw_search_stop(w->search, BW_MEMORY_LIMIT);
    return false;
}

static void deliver(bw_worker *w, bw_box *box)
{
    if (bw_worker_may_report(w, 1))
        bw_worker_report(w, box);
    else
        bw_deque_owner_push(deque_of(w), &box, 1);
}

static void hand_back(bw_worker *w)
{
    bw_trail *trail = &w->explainer.trail;
    for (size_t i = 0; !trail->is_over && i <= trail->depth; i++) {
        bw_box *box = bw_store_take(&w->store);
        if (bw_trail_hand_back(trail, i, box))
            bw_deque_owner_push(deque_of(w), &box, 1);
        else
            bw_store_release(&w->store, box);
    }
}

static bool should_share(const bw_worker *w)
{
    return w->explainer.trail.depth &&
           atomic_load_explicit(&w->search->pool.idle, memory_order_relaxed) &&
           bw_deque_size(deque_of(w)) == 0;
}

static void search_box(bw_worker *w, bw_box *box)
{
    bw_trail *trail = &w->explainer.trail;
    bw_trail_begin(trail, box);
    bw_store_release(&w->store, box);
    apply_nogoods(w, KEPT_NOGOODS);
    while (!trail->is_over && reserve(w, trail->depth) && bw_worker_may_examine(w, 1)) {
        w->outbox.tally.nodes++;
        bw_box *result = bw_store_take(&w->store);
        if (bw_trail_step(trail, result))
            deliver(w, result);
        else
            bw_store_release(&w->store, result);
        if (bw_trail_is_spent(trail) || should_share(w) || bw_search_is_pausing(w->search))
            break;
        apply_nogoods(w, LATEST_NOGOODS);
    }
    hand_back(w);
    exchange_nogoods(w);
}

void bw_worker_explain(bw_worker *w)
{
    bw_search *search = w->search;
    while (!bw_search_is_pausing(search) && reserve(w, 0)) {
        bw_box *box;
        if (!bw_worker_take(w, false, &box, 1))
            bw_wait_for_work(w);
        else if (bw_box_is_finished(box))
            deliver(w, box);
        else
            search_box(w, box);
    }
}

static const bw_trail *trail_of(const bw_search *search, int index)
{
    return search->blame && search->workers[index] ? &search->workers[index]->explainer.trail
                                                   : NULL;
}

void bw_search_merge_blame(bw_search *search)
{
    for (int i = 0; i < search->pool.workers; i++)
        if (trail_of(search, i))
            bw_unite(search->blame, trail_of(search, i)->blame, search->layout.first_decision);
}

uint64_t bw_search_usage(const bw_search *search, size_t part)
{
    uint64_t sum = 0;
    for (int i = 0; i < search->pool.workers; i++)
        sum += trail_of(search, i) ? trail_of(search, i)->usage[part] : 0;
    return sum;
}

uint64_t bw_search_explanation_bytes(const bw_search *search)
{
    uint64_t sum = 0;
    for (int i = 0; i < search->pool.workers; i++) {
        const bw_reason_store *reasons =
            trail_of(search, i) ? &trail_of(search, i)->deducer.reasons : NULL;
        sum += reasons ? reasons->most_in_use * reasons->event_bytes : 0;
    }
    return sum;
}
