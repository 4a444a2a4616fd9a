#include "parallel/worker.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/rounding.h"
#include "parallel/bounder.h"

/* From this many variables, one node can take a noticeable time. */
enum { LARGE_BOX = 16 };

/* The most boxes that one box can turn into. */
enum { MAX_OFFSPRING = BW_MAX_CHILDREN + BW_MAX_PIECES };

/* Not at a limit on nodes, which grants its last ones in full. */
static bool must_stop_now(void *context)
{
    bw_search *search = context;
    return atomic_load_explicit(&search->reason, memory_order_relaxed) == BW_SIGNAL ||
           bw_coarse_now() >= search->deadline;
}

bw_worker *bw_worker_create(bw_search *search, int index)
{
    const double began = bw_now();
    bw_worker *worker = bw_allocate(1, sizeof *worker);
    if (!worker)
        return NULL;
    const bw_shape *shape = &search->problem->shape;
    worker->search = search;
    worker->index = index;
    worker->victims = bw_allocate((size_t)search->pool.workers, sizeof *worker->victims);
    worker->batch = 1;
    bw_store_init(&worker->store, shape->bytes, &search->budget);
    bw_diver_init(&worker->diver, search);
    if (!worker->victims || !bw_outbox_init(&worker->outbox, search->problem, search->sink) ||
        !bw_examiner_init(&worker->examiner, search->problem, search->strategy, &worker->store) ||
        (search->problem->model->is_lifted &&
         !bw_optimizer_init(&worker->examiner.optimizer, &worker->examiner.contractor.propagator,
                            search->strategy, &search->ceiling)) ||
        (search->blame && !bw_explainer_init(&worker->explainer, search, &worker->examiner)) ||
        (search->is_projecting && !bw_sampler_init(worker))) {
        bw_worker_free(worker);
        return NULL;
    }
    if (shape->variables >= LARGE_BOX && !search->blame)
        worker->examiner.contractor.interrupt = (bw_interrupt){must_stop_now, search};
    bw_placement_neighbours(&search->placement, index, worker->victims);
    worker->meter.on_shift = worker->meter.repeated = bw_now() - began;
    return worker;
}

void bw_worker_free(bw_worker *worker)
{
    if (!worker)
        return;
    bw_examiner_free(&worker->examiner);
    bw_outbox_free(&worker->outbox);
    bw_store_free(&worker->store);
    bw_diver_free(&worker->diver, worker->search);
    bw_explainer_free(&worker->explainer);
    bw_sampler_free(worker);
    free(worker->roots.at);
    free(worker->victims);
    free(worker);
}

/* How many of `wanted` the quota grants. Taking its last stops the search. */
static int draw(bw_search *search, bw_quota *quota, int wanted, bw_reason reason)
{
    if (!quota->is_limited || !wanted)
        return wanted;
    int64_t left = atomic_fetch_sub_explicit(&quota->left, wanted, memory_order_relaxed);
    if (left <= wanted)
        bw_search_stop(search, reason);
    return left >= wanted ? wanted : left > 0 ? (int)left : 0;
}

void bw_wait_for_work(bw_worker *w)
{
    const double began = bw_now();
    bw_search *search = w->search;
    bw_pool *pool = &search->pool;
    bool is_last = atomic_fetch_add(&pool->idle, 1) + 1 == search->running;
    if (is_last && bw_pool_seems_empty(pool))
        bw_search_pause(search); /* where the end is confirmed, with every worker at rest */
    for (unsigned rounds = 0; !bw_search_is_pausing(search) && bw_pool_seems_empty(pool); rounds++)
        bw_pool_back_off(pool, rounds);
    atomic_fetch_sub(&pool->idle, 1);
    bw_charge(&w->meter.idle, began);
}

/* Makes sure beforehand that a batch cannot run out of memory half way. */
static bool reserve(bw_worker *w, int batch)
{
    size_t boxes = (size_t)batch * (size_t)(bw_most_children(&w->examiner) + BW_MAX_PIECES);
    return bw_store_reserve(&w->store, boxes) &&
           bw_deque_owner_reserve(&w->search->pool.deques[w->index], &w->search->budget, boxes);
}

int bw_worker_take(bw_worker *w, bool is_oldest_first, bw_box **boxes, int most)
{
    bw_pool *pool = &w->search->pool;
    const int count = bw_pool_take_own(pool, w->index, is_oldest_first, boxes, most);
    if (count || !(boxes[0] = bw_pool_steal(pool, w->victims)))
        return count;
    w->meter.steals++;
    return 1;
}

static int take(bw_worker *w, bw_box **boxes)
{
    bw_search *search = w->search;
    int most = w->batch;
    while (most > 0 && !reserve(w, most))
        most /= 2;
    if (most == 0) {
        bw_search_stop(search, BW_MEMORY_LIMIT);
        return 0;
    }
    bool is_breadth_first =
        search->plan.order == BW_ORDER_BFS && !bw_budget_is_tight(&search->budget);
    return bw_worker_take(w, is_breadth_first, boxes, most);
}

static bw_lanes lanes_at(bw_box *const *boxes, int count, bw_stage stage)
{
    bw_lanes lanes = 0;
    for (int i = 0; i < count; i++)
        lanes |= (bw_lanes)(boxes[i]->stage == stage) << i;
    return lanes;
}

int bw_worker_may_examine(bw_worker *w, int count)
{
    return draw(w->search, &w->search->nodes, count, BW_NODE_LIMIT);
}

int bw_worker_examine(bw_worker *w, bw_box **boxes, int count)
{
    bw_lanes fresh = lanes_at(boxes, count, BW_STAGE_FRESH);
    int wanted = bw_lane_count(fresh), granted = bw_worker_may_examine(w, wanted);
    for (; wanted > granted; wanted--)
        fresh &= fresh - 1;
    const int pieces = fresh ? bw_examine(&w->examiner, boxes, fresh, boxes + count) : 0;
    if (pieces < 0)
        return count;
    w->outbox.tally.nodes += (uint64_t)granted;
    return count + pieces;
}

/* A batch, sorted by what becomes of each box. */
typedef struct {
    bw_box *finished[BW_BATCH * MAX_OFFSPRING], *open[BW_BATCH * MAX_OFFSPRING];
    bw_box *empty[BW_BATCH * MAX_OFFSPRING], *unfinished[BW_BATCH * MAX_OFFSPRING];
    int finished_count, open_count, empty_count, unfinished_count;
} outcome;

/* Without branches: a box's fate is what a processor cannot predict. */
static void classify(outcome *o, bw_box *const *boxes, int count)
{
    int finished = 0, open = 0, empty = 0, fresh = 0;
    for (int i = 0; i < count; i++) {
        bw_box *box = o->finished[finished] = o->open[open] = o->empty[empty] =
            o->unfinished[fresh] = boxes[i];
        finished += bw_box_is_finished(box);
        open += box->stage == BW_STAGE_OPEN;
        empty += box->stage == BW_STAGE_EMPTY;
        fresh += box->stage == BW_STAGE_FRESH;
    }
    o->finished_count = finished;
    o->open_count = open;
    o->empty_count = empty;
    o->unfinished_count = fresh;
}

int bw_worker_may_report(bw_worker *w, int count)
{
    return draw(w->search, &w->search->boxes, count, BW_BOX_LIMIT);
}

static bool is_held_back(const bw_problem *problem, const bw_box *box)
{
    if (box->stage != BW_STAGE_CERTIFIED)
        return problem->model->is_lifted;
    return problem->is_square || box->memory[BW_ROLE] == BW_ROLE_ROOT;
}

void bw_worker_report(bw_worker *w, bw_box *box)
{
    if (is_held_back(w->search->problem, box)) {
        box->stage = BW_STAGE_ROOT;
        if (!BW_PUSH(w->roots, box))
            w->outbox.failed = !bw_fail_memory(&w->outbox.error);
    } else {
        bw_outbox_put(&w->outbox, box, (bw_kind)box->stage);
        bw_store_release(&w->store, box);
    }
    if (w->outbox.failed)
        bw_search_pause(w->search);
}

static void report(bw_worker *w, outcome *o)
{
    const int count = o->finished_count, granted = bw_worker_may_report(w, count);
    for (int i = 0; i < count; i++)
        if (i < granted)
            bw_worker_report(w, o->finished[i]);
        else
            o->unfinished[o->unfinished_count++] = o->finished[i];
    for (int i = 0; i < o->empty_count; i++)
        bw_store_release(&w->store, o->empty[i]);
}

static void split(bw_worker *w, outcome *o)
{
    for (int i = 0; i < o->open_count; i++)
        o->unfinished_count +=
            bw_branch_out(&w->examiner, o->open[i], o->unfinished + o->unfinished_count);
}

static void give(bw_worker *w, const outcome *o)
{
    bw_deque_owner_push(&w->search->pool.deques[w->index], o->unfinished, o->unfinished_count);
}

/* A pause waits for the slowest batch, so a batch should take a few hundredths of a second at
 * most. Its size changes no result. */
static void pace(bw_worker *w, int taken, double seconds)
{
    const int most = (int)w->search->plan.batch;
    if (seconds > 0.05)
        w->batch = taken / 4 + 1;
    else if (seconds < 0.02 && taken == w->batch)
        w->batch = 2 * taken < most ? 2 * taken : most;
}

static void work_on_pool(bw_worker *w)
{
    bw_box *boxes[BW_BATCH * MAX_OFFSPRING] = {0};
    outcome o;
    while (!bw_search_is_pausing(w->search)) {
        const double start = bw_coarse_now();
        const int taken = take(w, boxes);
        if (taken == 0) {
            bw_wait_for_work(w);
            continue;
        }
        classify(&o, boxes, bw_worker_examine(w, boxes, taken));
        report(w, &o);
        split(w, &o);
        give(w, &o);
        pace(w, taken, bw_coarse_now() - start);
    }
}

static void work(bw_worker *worker)
{
    const bw_search *search = worker->search;
    if (search->blame)
        bw_worker_explain(worker);
    else if (search->is_projecting)
        bw_worker_sample(worker);
    else if (!search->is_spreading)
        work_on_pool(worker);
    else if (search->problem->model->is_lifted && search->plan.order == BW_ORDER_AUTO)
        bw_worker_bound(worker);
    else
        bw_worker_dive(worker);
}

void bw_worker_do_shift(bw_worker *w)
{
    const double began = bw_now();
    const bw_rounding nearest = bw_round_upward();
    work(w);
    bw_outbox_flush(&w->outbox);
    bw_round_restore(nearest);
    bw_charge(&w->meter.on_shift, began);
}
