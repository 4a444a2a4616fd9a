#include "parallel/search.h"

#include <omp.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/rounding.h"
#include "parallel/machine.h"
#include "parallel/worker.h"

bool bw_search_init(bw_search *search, const bw_problem *problem, const bw_strategy *strategy,
                    const bw_plan *plan, bw_sink sink)
{
    *search = (bw_search){problem, strategy, *plan, .sink = sink};
    int cpus = plan->threads == 1 ? 1 : bw_usable_cpus();
    int threads = plan->threads ? (int)plan->threads : cpus;
    search->plan.threads = (uint64_t)threads;
    search->running = threads;
    if (!plan->batch) { /* a batch of large boxes should still fit the second-level cache */
        size_t fit = ((size_t)1 << 19) / problem->shape.bytes;
        search->plan.batch = fit > BW_BATCH ? BW_BATCH : fit ? fit : 1;
    }
    search->budget.limit = plan->memory_limit ? plan->memory_limit : bw_usable_memory() / 5 * 4;
    search->nodes = (bw_quota){plan->max_nodes > 0, (int64_t)plan->max_nodes};
    search->boxes = (bw_quota){plan->max_boxes > 0, (int64_t)plan->max_boxes};
    bw_store_init(&search->seeds, &problem->shape, &search->budget);
    search->workers = calloc((size_t)threads, sizeof(bw_worker *));
    return bw_pool_init(&search->pool, threads, cpus) && search->workers;
}

void bw_search_free(bw_search *search)
{
    for (int i = 0; search->workers && i < search->pool.workers; i++)
        bw_worker_free(search->workers[i]);
    free(search->workers);
    bw_store_free(&search->seeds);
    bw_pool_free(&search->pool);
}

bw_box *bw_search_seed(bw_search *search)
{
    /* The boxes that a search starts with are never given up, whatever the limit. */
    size_t limit = search->budget.limit;
    search->budget.limit = SIZE_MAX;
    bw_deque *first = &search->pool.deques[0];
    bool has_room =
        bw_store_reserve(&search->seeds, 1) && bw_deque_owner_reserve(first, &search->budget, 1);
    search->budget.limit = limit;
    if (!has_room)
        return NULL;
    bw_box *box = bw_store_take(&search->seeds);
    bw_deque_owner_push(first, &box, 1);
    return box;
}

void bw_search_pause(bw_search *search) { atomic_store(&search->wants_pause, true); }

void bw_search_stop(bw_search *search, bw_reason reason)
{
    int none = BW_NO_REASON;
    atomic_compare_exchange_strong(&search->reason, &none, (int)reason);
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

uint64_t bw_search_pending_count(bw_search *search)
{
    uint64_t count = 0;
    for (int i = 0; i < search->pool.workers; i++)
        count += (uint64_t)bw_deque_size(&search->pool.deques[i]);
    return count;
}

void bw_search_visit_pending(bw_search *search, bw_box_visitor *visit, void *context)
{
    for (int i = 0; i < search->pool.workers; i++) {
        bw_deque *deque = &search->pool.deques[i];
        for (int64_t k = 0, size = bw_deque_size(deque); k < size; k++)
            visit(context, bw_deque_at_rest_peek(deque, k));
    }
}

typedef struct {
    bw_pause_handler *handler;
    void *context;
    double due; /* when the handler wants its next call */
    bw_error *error;
    bool failed;
} host;

static bool check_workers(const bw_search *search, bw_error *error)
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

/* The calling thread's work while the others wait. */
static void hold_pause(bw_search *search, host *h, bool is_first)
{
    /* Cleared before the reason is read, so that a later stop asks for another pause. */
    atomic_store(&search->wants_pause, false);
    if (bw_now() >= search->deadline)
        bw_search_stop(search, BW_TIME_LIMIT);
    h->failed = !check_workers(search, h->error);
    search->is_over = h->failed || atomic_load(&search->reason) || !bw_search_pending_count(search);
    if (!search->is_over && !is_first) {
        double wait = h->handler(h->context, search);
        search->is_over = h->failed = wait < 0;
        h->due = bw_now() + wait;
    } else if (is_first && h->due <= bw_now()) {
        bw_search_pause(search);
    }
    search->next_pause = bw_min(h->due, search->deadline);
}

static void run_thread(bw_search *search, host *h)
{
    const int index = omp_get_thread_num();
    const bw_pin pin = bw_placement_pin(&search->placement, index);
    const bw_rounding callers = bw_round_nearest();
    bw_worker *worker = search->workers[index] = bw_worker_create(search, index);
    if (index == 0)
        search->running = omp_get_num_threads();
    for (bool is_first = true;; is_first = false) {
#pragma omp barrier
        if (index == 0)
            hold_pause(search, h, is_first);
#pragma omp barrier
        if (search->is_over)
            break;
        const bw_rounding nearest = bw_round_upward();
        bw_worker_run(worker);
        bw_round_restore(nearest);
    }
    bw_round_restore(callers);
    bw_placement_unpin(&search->placement, pin);
}

bool bw_search_run(bw_search *search, bw_pause_handler *handler, void *context, double first_pause,
                   bw_error *error)
{
    const double start = bw_now();
    host h = {handler, context, start + first_pause, error, false};
    search->deadline = search->plan.time_limit > 0 ? start + search->plan.time_limit : INFINITY;
    bw_placement_init(&search->placement, search->pool.workers, NULL);
#pragma omp parallel num_threads(search->pool.workers)
    run_thread(search, &h);
    bw_placement_free(&search->placement);
    return !h.failed;
}
