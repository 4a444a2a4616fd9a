#include "parallel/search.h"

#include <omp.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "parallel/cluster/barrier.h"
#include "parallel/machine/machine.h"
#include "parallel/machine/team.h"
#include "parallel/pending.h"
#include "parallel/worker.h"

/* The expensive contractors fill the lanes from one box, and a large batch of them would keep work
 * from the thieves. A batch of large boxes should still fit the second-level cache. */
size_t bw_usual_batch(const bw_problem *problem, const bw_strategy *strategy)
{
    const bool is_expensive = bw_is_expensive(problem, strategy);
    const size_t most = !is_expensive                   ? BW_BATCH
                        : problem->shape.variables < 12 ? 8
                                                        : 2,
                 fit = ((size_t)1 << 19) / problem->shape.bytes;
    return fit > most ? most : fit ? fit : 1;
}

bool bw_search_init(bw_search *search, const bw_problem *problem, const bw_strategy *strategy,
                    const bw_plan *plan, bw_sink sink)
{
    *search = (bw_search){problem, strategy, *plan, .sink = sink, .upper_bound = INFINITY};
    int cpus = plan->threads == 1 ? 1 : bw_usable_cpus();
    int threads = plan->threads ? (int)plan->threads : cpus;
    search->plan.threads = (uint64_t)threads;
    search->running = threads;
    search->plan.batch = plan->batch ? plan->batch : bw_usual_batch(problem, strategy);
    /* The boxes that a search starts with may pass the plan's limit, but not the machine's. */
    const size_t usable = bw_usable_memory() / 5 * 4;
    search->plan.memory_limit =
        plan->memory_limit ? plan->memory_limit : usable / (size_t)(1 + plan->sharers);
    search->budget.limit = usable > search->plan.memory_limit ? usable : search->plan.memory_limit;
    search->nodes = (bw_quota){plan->max_nodes > 0, (int64_t)plan->max_nodes, 0};
    search->boxes = (bw_quota){plan->max_boxes > 0, (int64_t)plan->max_boxes, 0};
    bw_store_init(&search->seeds, problem->shape.bytes, &search->budget);
    bw_store_init(&search->seed_samples, bw_eps_box_bytes(problem->shape.variables),
                  &search->budget);
    if (strategy->explain > BW_EXPLAIN_NONE) {
        search->layout = bw_layout_of(problem->model->parts.count, problem->shape.variables);
        if (!(search->blame = bw_allocate(search->layout.words, sizeof(uint64_t))) ||
            !bw_nogood_ring_init(&search->ring, bw_nogood_words(&search->layout)))
            return false;
    }
    /* A square system has a few isolated solutions, and nothing to spread over. */
    search->is_spreading = plan->order == BW_ORDER_MDFS || plan->order == BW_ORDER_DMDFS ||
                           (plan->order == BW_ORDER_AUTO && !search->blame &&
                            (strategy->is_sampling || !problem->is_square));
    search->is_projecting = strategy->is_sampling && plan->order == BW_ORDER_AUTO &&
                            !(problem->is_square && strategy->metric->is_plain);
    /* An opening is as well spread with rough distances, which are a quarter cheaper. */
    const double leeway = bw_is_opening_a_paving(search) ? 2 : 1;
    search->workers = calloc((size_t)threads, sizeof(bw_worker *));
    return bw_pool_init(&search->pool, threads, cpus) && search->workers &&
           (!search->is_projecting || bw_sample_store_init(search)) &&
           (!search->is_spreading || bw_coordinator_init(&search->coordinator, &problem->shape,
                                                         &search->budget, threads, leeway));
}

void bw_search_free(bw_search *search)
{
    for (int i = 0; search->workers && i < search->pool.workers; i++)
        bw_worker_free(search->workers[i]);
    free(search->workers);
    bw_sample_store_free(search);
    free(search->blame);
    bw_nogood_ring_free(&search->ring);
    free(search->seed_roots.at);
    free(search->foreign_stats.at);
    bw_store_free(&search->seeds);
    bw_store_free(&search->seed_samples);
    bw_coordinator_free(&search->coordinator);
    bw_pool_free(&search->pool);
}

bool bw_search_give(bw_search *search, int worker, bw_ranked entry)
{
    bw_deque *deque = &search->pool.deques[worker];
    if (search->is_spreading)
        return bw_coordinator_give(&search->coordinator, worker, &entry, 1);
    if (!bw_deque_owner_reserve(deque, &search->budget, 1))
        return false;
    bw_deque_owner_push(deque, &entry.box, 1);
    return true;
}

bool bw_search_seed(bw_search *search, const bw_box *box)
{
    if (!bw_store_reserve(&search->seeds, 1))
        return false;
    bw_box *copy = bw_store_clone(&search->seeds, &search->problem->shape, box);
    if (copy->stage == BW_STAGE_HELD && copy->state.role == BW_ROLE_INCUMBENT)
        search->upper_bound =
            bw_min(copy->x[search->problem->shape.variables - 1].hi, search->upper_bound);
    if (copy->stage == BW_STAGE_HELD)
        return BW_PUSH(search->seed_roots, copy);
    return bw_search_give(search, 0, (bw_ranked){INFINITY, copy});
}

bool bw_search_keep_away(bw_search *search, const double *rows, size_t count)
{
    const size_t variables = search->problem->shape.variables;
    const bool is_sampling = search->strategy->is_sampling;
    for (; count-- && search->is_spreading && !search->has_spread_enough;
         rows += 1 + 2 * variables) {
        if (rows[0] == BW_INNER && !is_sampling)
            continue;
        if (!bw_store_reserve(&search->seed_samples, 1) || !bw_store_reserve(&search->seeds, 1))
            return false;
        bw_box *box = bw_store_take(&search->seeds);
        bw_box_from_row(&search->problem->shape, box, rows);
        if (search->is_projecting && !bw_sample_store_recall(search, box))
            return false;
        if (!search->is_projecting)
            bw_coordinator_record(&search->coordinator, &search->seed_samples, box->x);
        bw_store_release(&search->seeds, box);
        if (bw_has_spread_enough(search))
            bw_search_end_spreading(search);
    }
    return true;
}

bool bw_search_recall(bw_search *search, const double *rows, size_t count)
{
    bw_tally_rows(&search->earlier, search->problem, rows, count);
    return bw_search_keep_away(search, rows, count);
}

void bw_search_stop_at_total(bw_search *search, uint64_t total)
{
    int64_t left = (int64_t)total - (int64_t)search->seed_roots.count;
    for (int kind = 0; kind < BW_PENDING; kind++)
        left -= (int64_t)search->earlier.boxes[kind];
    if (!search->boxes.is_limited || left < search->boxes.left)
        search->boxes = (bw_quota){true, left, 0};
    if (search->is_projecting && left > 0)
        search->samples.room = search->samples.recalled->number + (uint64_t)search->boxes.left;
    if (left <= 0)
        bw_search_stop(search, BW_BOX_LIMIT);
}

void bw_search_pause(bw_search *search) { bw_pool_call_pause(&search->pool); }

void bw_search_call_host(bw_search *search)
{
    atomic_store(&search->wants_host, true);
    bw_search_pause(search);
}

void bw_search_stop(bw_search *search, bw_reason reason)
{
    int none = BW_NO_REASON;
    /* A rank has only a share of these limits, so a barrier decides. */
    if ((reason == BW_BOX_LIMIT || reason == BW_NODE_LIMIT) && search->cluster)
        atomic_store(&search->cluster->is_spent, true);
    else
        atomic_compare_exchange_strong(&search->reason, &none, (int)reason);
    bw_search_pause(search);
}

static void watch_limits(bw_search *search)
{
    if (search->plan.wants_one_solution && atomic_load(&search->upper_bound) < INFINITY)
        bw_search_stop(search, BW_BOX_LIMIT);
    if (search->plan.cancel && atomic_load(search->plan.cancel))
        bw_search_stop(search, BW_SIGNAL);
}

bool bw_search_is_pausing(bw_search *search)
{
    watch_limits(search);
    if (search->next_pause < INFINITY && bw_coarse_now() >= search->next_pause)
        bw_search_pause(search);
    if (search->cluster && omp_get_thread_num() == 0)
        bw_cluster_poll(search->cluster);
    return atomic_load_explicit(&search->pool.wants_pause, memory_order_relaxed);
}

bool bw_search_needs_host(bw_search *search)
{
    const double now = bw_now();
    watch_limits(search);
    if (now >= search->deadline)
        bw_search_stop(search, BW_TIME_LIMIT);
    return atomic_exchange(&search->wants_host, false) || atomic_load(&search->reason) ||
           now >= search->next_pause;
}

uint64_t bw_search_open_count(bw_search *search)
{
    return bw_search_pending_count(search) - bw_search_covered_count(search);
}

void bw_search_end_spreading(bw_search *search)
{
    atomic_store(&search->has_spread_enough, true);
    bw_search_pause(search);
}

bw_tally bw_search_tally(const bw_search *search)
{
    bw_tally sum = search->earlier;
    for (int i = 0; i < search->pool.workers; i++)
        if (search->workers[i])
            bw_tally_add(&sum, &search->workers[i]->outbox.tally);
    return sum;
}

typedef struct {
    bw_pause_handler *handler;
    void *context;

    bw_error *error;
    bool failed;
} host;

bool bw_search_check_workers(const bw_search *search, bw_error *error)
{
    for (int i = 0; i < search->running; i++) {
        const bw_worker *worker = search->workers[i];
        if (!worker)
            return bw_fail_memory(error);
        if (worker->outbox.failed)
            return bw_fail(error, worker->outbox.error.code, "%s", worker->outbox.error.message);
    }
    return true;
}

static bw_resolution resolve_alone(bw_search *search, bw_error *error)
{
    return !bw_search_check_workers(search, error) ? BW_GIVE_UP
           : atomic_load(&search->reason) || !(bw_search_open_count(search) || search->stored.boxes)
               ? BW_END
               : BW_GO_ON;
}

/* The calling thread's work while the others wait. */
static void hold_pause(bw_search *search, host *h)
{
    /* Cleared before the reason is read, so that a later stop asks for another pause. */
    atomic_store(&search->pool.wants_pause, 0);
    if (bw_now() >= search->deadline)
        bw_search_stop(search, BW_TIME_LIMIT);
    const bool can_go_on = bw_search_check_workers(search, NULL) && !atomic_load(&search->reason);
    if (can_go_on && search->is_spreading && atomic_load(&search->has_spread_enough) &&
        !bw_search_move_to_pool(search))
        bw_search_stop(search, BW_MEMORY_LIMIT);
    const bool has_failed =
        can_go_on && search->stored.boxes && !bw_search_open_count(search) &&
        !search->refill(search->refill_context, &search->workers[0]->outbox.error);
    if (has_failed)
        search->workers[0]->outbox.failed = true;
    if (can_go_on && !has_failed && search->cluster && !bw_cluster_pause(search->cluster))
        return;
    const bw_resolution resolution = search->cluster ? bw_cluster_barrier(search->cluster, h->error)
                                                     : resolve_alone(search, h->error);
    const double due = resolution == BW_GO_ON ? h->handler(h->context) : INFINITY;
    h->failed = resolution == BW_GIVE_UP || due < 0;
    search->is_over = h->failed || resolution == BW_END;
    search->next_pause = bw_min(due, search->deadline);
}

static void run_thread(bw_search *search, host *h)
{
    const int index = omp_get_thread_num();
    const bw_pin pin = bw_placement_pin(&search->placement, index);
    const bw_rounding callers = bw_round_nearest();
    bw_worker *worker = search->workers[index] = bw_worker_create(search, index);
    if (index == 0)
        search->running = omp_get_num_threads();
    for (;;) {
        const double at_rest = bw_now();
#pragma omp barrier
        if (index == 0) {
            bw_charge(&search->clock.waited, at_rest);
            hold_pause(search, h);
        }
#pragma omp barrier
        if (search->is_over)
            break;
        bw_worker_do_shift(worker);
    }
    bw_round_restore(callers);
    bw_placement_unpin(&search->placement, pin);
}

bool bw_search_run(bw_search *search, bw_pause_handler *handler, void *context, bw_error *error)
{
    const double start = bw_now();
    host h = {handler, context, error, false};
    search->clock.began = search->clock.began > 0 ? search->clock.began : start;
    search->deadline = search->plan.time_limit > 0 ? start + search->plan.time_limit : INFINITY;
    search->budget.limit = search->plan.memory_limit;
    bw_placement_init(&search->placement, search->pool.workers, NULL);
#pragma omp parallel num_threads(bw_team_size(search->pool.workers))
    run_thread(search, &h);
    bw_placement_free(&search->placement);
    return !h.failed;
}
