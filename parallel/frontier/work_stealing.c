#include "parallel/frontier/work_stealing.h"

#include "parallel/pool/pooled.h"

typedef struct {
    bw_pooled_local base;
    int batch;    /* kept small enough for a stop to be prompt */
    double began; /* the batch in hand */
} local;

static bool suits(const bw_search *search)
{
    (void)search;
    return true;
}

static bool init_local(bw_frontier *f, bw_worker *w, void *state)
{
    ((local *)state)->batch = 1;
    return bw_pooled_init_local(f, w, state);
}

static bool pop(bw_worker *w, bw_batch *batch)
{
    bw_search *search = w->search;
    local *l = bw_local_state(w);
    l->began = bw_coarse_now();
    const size_t offspring = (size_t)bw_most_children(&w->examiner) + BW_MAX_PIECES;
    int most = l->batch;
    while (most > 0 && !bw_pooled_reserve(w, (size_t)most * offspring))
        most /= 2;
    if (most == 0) {
        bw_search_stop(search, BW_MEMORY_LIMIT);
        return false;
    }
    const bool is_breadth_first =
        search->plan.order == BW_ORDER_BFS && !bw_budget_is_tight(&search->budget);
    batch->taken = bw_pooled_take(w, is_breadth_first, batch->boxes, most);
    return batch->taken > 0;
}

/* A pause waits for the slowest batch, so a batch should take a few hundredths of a second at
 * most. Its size changes no result. */
static void pace(local *l, int taken, int most)
{
    const double seconds = bw_coarse_now() - l->began;
    if (seconds > 0.05)
        l->batch = taken / 4 + 1;
    else if (seconds < 0.02 && taken == l->batch)
        l->batch = 2 * taken < most ? 2 * taken : most;
}

static void push(bw_worker *w, const bw_batch *batch)
{
    local *l = bw_local_state(w);
    bw_box *boxes[BW_BATCH * (BW_MAX_CHILDREN + BW_MAX_PIECES)];
    int count = 0;
    for (bw_box *const *box = batch->boxes, *const *end = box + batch->count; box < end; box++)
        if ((*box)->stage == BW_STAGE_OPEN)
            count += bw_branch_out(&w->examiner, *box, boxes + count);
        else
            boxes[count++] = *box;
    bw_deque_owner_push(l->base.deque, boxes, count);
    pace(l, batch->taken, (int)w->search->plan.batch);
}

const bw_frontier_kind bw_work_stealing_frontier = {
    BW_POOLED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(bw_pooled_frontier),
    .local_bytes = sizeof(local),
    .init = bw_pooled_init,
    .free = bw_pooled_free,
    .init_local = init_local,
    .free_local = bw_pooled_free_local,
    .pop = pop,
    .push = push,
};

typedef struct {
    bw_pool *pool;
    uint64_t share, dealt;
} dealer;

/* In runs, so that neighbours in memory stay with one worker. */
static void deal(void *context, bw_ranked entry)
{
    dealer *d = context;
    bw_deque_owner_push(&d->pool->deques[d->dealt++ / d->share], &entry.box, 1);
}

bool bw_switch_to_work_stealing(bw_search *search)
{
    bw_frontier *old = search->frontier,
                *anew = bw_frontier_create(&bw_work_stealing_frontier, search);
    if (!anew)
        return false;
    dealer d = {&((bw_pooled_frontier *)anew)->pool,
                old->kind->count(old) / (uint64_t)search->running + 1, 0};
    bool ok = true;
    for (int i = 0; ok && i < search->running; i++)
        ok = bw_frontier_add_worker(anew, search->workers[i]) &&
             bw_deque_owner_reserve(&d.pool->deques[i], &search->budget, d.share);
    if (ok) {
        old->kind->visit(old, 0, 1, deal, &d);
        search->frontier = anew;
    }
    bw_frontier_free(ok ? old : anew);
    return ok;
}
