#include "parallel/worker.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "parallel/bounder.h"
#include "parallel/paver.h"

/* From this many variables, one node can take a noticeable time. */
enum { LARGE_BOX = 16 };

/* Not at a limit on nodes, which grants its last ones in full. */
static bool must_stop_now(void *context)
{
    bw_search *search = context;
    return atomic_load_explicit(&search->reason, memory_order_relaxed) == BW_SIGNAL ||
           (search->plan.cancel && atomic_load(search->plan.cancel)) ||
           bw_coarse_now() >= search->deadline;
}

static bool has_stopped(void *context)
{
    bw_search *search = context;
    return atomic_load_explicit(&search->reason, memory_order_relaxed) == BW_BOX_LIMIT ||
           must_stop_now(search);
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
    worker->view = bw_whole_view(search->pool.workers, index);
    bw_store_init(&worker->store, shape->bytes, &search->budget);
    bw_diver_init(&worker->diver, search);
    if (!worker->victims || !bw_outbox_init(&worker->outbox, search->problem, search->sink) ||
        !bw_examiner_init(&worker->examiner, search->problem, search->strategy, &worker->store) ||
        (search->problem->model->appended &&
         !bw_optimiser_init(&worker->examiner.optimiser, &worker->examiner.contractor.propagator,
                            search->strategy, &search->upper_bound)) ||
        (search->blame && !bw_explainer_init(&worker->explainer, search, &worker->examiner)) ||
        (search->is_projecting && !bw_sampler_init(worker))) {
        bw_worker_free(worker);
        return NULL;
    }
    if (shape->variables >= LARGE_BOX || worker->examiner.has_long_tapes)
        worker->examiner.contractor.propagator.interrupt = (bw_interrupt){must_stop_now, search};
    worker->examiner.optimiser.workspace.interrupt = (bw_interrupt){must_stop_now, search};
    worker->sampler.swarm.workspace.interrupt = (bw_interrupt){has_stopped, search};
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

/* How many of `count` the quota grants. Taking its last stops the search. Only work on the pool is
 * quick enough to need leases. */
static int draw(bw_search *search, bw_quota *quota, int64_t *lease, int count, bw_reason reason)
{
    const bw_quota_state state =
        bw_quota_draw(quota, lease, search->is_spreading ? 0 : search->running, &count);
    if (state == BW_QUOTA_SPENT)
        bw_search_stop(search, reason);
    else if (state == BW_QUOTA_ALL_LEASED)
        bw_search_pause(search);
    return count;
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
        bw_pool_back_off(pool, w->index, rounds);
    atomic_fetch_sub(&pool->idle, 1);
    bw_charge(&w->meter.idle, began);
}

int bw_worker_take(bw_worker *w, bool is_oldest_first, bw_box **boxes, int most)
{
    bw_pool *pool = &w->search->pool;
    const int count = bw_pool_take_own(pool, w->index, is_oldest_first, boxes, most);
    if (count)
        return count;
    const int stolen = bw_pool_steal(pool, w->victims, boxes, most);
    w->meter.steals += (uint64_t)stolen;
    return stolen;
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
    return draw(w->search, &w->search->nodes, &w->leased_nodes, count, BW_NODE_LIMIT);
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

int bw_worker_may_report(bw_worker *w, int count)
{
    return draw(w->search, &w->search->boxes, &w->leased_boxes, count, BW_BOX_LIMIT);
}

static bool is_held_back(const bw_problem *problem, const bw_box *box)
{
    if (box->stage != BW_STAGE_CERTIFIED)
        return problem->model->appended;
    return problem->is_square || box->state.role == BW_ROLE_ROOT;
}

void bw_worker_report(bw_worker *w, bw_box *box)
{
    if (is_held_back(w->search->problem, box)) {
        box->stage = BW_STAGE_HELD;
        if (!BW_PUSH(w->roots, box))
            w->outbox.failed = !bw_fail_memory(&w->outbox.error);
    } else {
        bw_outbox_put(&w->outbox, box, (bw_kind)box->stage);
        bw_store_release(&w->store, box);
    }
    if (w->outbox.failed)
        bw_search_pause(w->search);
}

void bw_worker_keep_order(bw_worker *w, uint64_t found)
{
    enum { ONE_IN = 32 }; /* of the boxes found, those that may be late */
    const int running = w->search->running;
    if (running > 1 && w->outbox.count * ONE_IN * (uint64_t)running > found)
        bw_outbox_flush(&w->outbox);
}

static void work_on_list(bw_worker *w, bool (*do_round)(bw_worker *worker))
{
    for (unsigned misses = 0; !bw_search_is_pausing(w->search);)
        if (do_round(w))
            misses = 0;
        else
            bw_wait_for_coordinator(w, misses++);
}

static void work(bw_worker *worker)
{
    const bw_search *search = worker->search;
    if (search->blame)
        bw_worker_explain(worker);
    else if (search->is_projecting)
        work_on_list(worker, bw_sample_round);
    else if (!search->is_spreading)
        bw_worker_pave(worker);
    else if (search->problem->model->appended && search->plan.order == BW_ORDER_AUTO)
        bw_worker_bound(worker);
    else
        work_on_list(worker, bw_dive_round);
}

void bw_worker_do_shift(bw_worker *w)
{
    const double began = bw_now();
    const bw_rounding nearest = bw_round_upward();
    work(w);
    bw_outbox_flush(&w->outbox);
    bw_quota_return(&w->search->nodes, &w->leased_nodes);
    bw_quota_return(&w->search->boxes, &w->leased_boxes);
    bw_round_restore(nearest);
    bw_charge(&w->meter.on_shift, began);
}
