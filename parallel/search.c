#include "parallel/search.h"

#include <omp.h>
#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "parallel/loop.h"
#include "parallel/machine/team.h"
#include "strategies/goal/goal.h"

/* Each snapshot writes the whole frontier, so unasked it gets far less than a machine has. */
enum { USUAL_BREADTH = 512 << 20 };

static void poll_no_one(bw_search *search) { (void)search; }

static void post_to_no_one(bw_search *search, const void *first, size_t first_size,
                           const void *second, size_t second_size)
{
    (void)search, (void)first, (void)first_size, (void)second, (void)second_size;
}

static bw_resolution resolve_alone(bw_search *search, bool can_go_on, bw_error *error)
{
    if (!bw_search_check_workers(search, error))
        return BW_GIVE_UP;
    const bool has_work = bw_search_open_count(search) || search->stored.total.boxes;
    return can_go_on && !atomic_load(&search->reason) && has_work ? BW_GO_ON : BW_END;
}

static const bw_peers no_peers = {poll_no_one, post_to_no_one, bw_search_stop, resolve_alone};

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

/* Not at a limit on nodes, which grants its last ones in full. */
static bool must_stop_now(void *context)
{
    bw_search *search = context;
    return atomic_load_explicit(&search->reason, memory_order_relaxed) == BW_SIGNAL ||
           (search->plan.cancel && atomic_load(search->plan.cancel)) ||
           bw_coarse_now() >= search->deadline;
}

bool bw_search_init(bw_search *search, const bw_problem *problem, const bw_strategy *strategy,
                    const bw_plan *plan, bw_sink sink)
{
    *search = (bw_search){{problem, strategy, &search->upper_bound, {must_stop_now, search}, NULL},
                          *plan,
                          .sink = sink,
                          .peers = &no_peers,
                          .upper_bound = INFINITY};
    const int cpus = plan->threads == 1 ? 1 : bw_usable_cpus(),
              threads = plan->threads ? (int)plan->threads : cpus;
    search->plan.threads = (uint64_t)threads;
    search->running = threads;
    bw_idlers_init(&search->idlers, threads, cpus);
    search->plan.batch = plan->batch ? plan->batch : bw_usual_batch(problem, strategy);
    /* The boxes that a search starts with may pass the plan's limit, but not the machine's. */
    const size_t usable = bw_usable_memory() / 5 * 4;
    search->plan.memory_limit =
        plan->memory_limit ? plan->memory_limit : usable / (size_t)(1 + plan->sharers);
    search->budget.limit = usable > search->plan.memory_limit ? usable : search->plan.memory_limit;
    const size_t half = search->plan.memory_limit / 2;
    search->breadth_bytes = plan->memory_limit || half < USUAL_BREADTH ? half : USUAL_BREADTH;
    search->nodes = (bw_quota){plan->max_nodes > 0, (int64_t)plan->max_nodes, 0};
    search->boxes = (bw_quota){plan->max_boxes || plan->total_boxes, (int64_t)plan->max_boxes, 0};
    bw_store_init(&search->seeds, problem->shape.bytes, &search->budget);
    return (!strategy->goal->init_shared || strategy->goal->init_shared(&search->task)) &&
           (search->workers = calloc((size_t)threads, sizeof(bw_worker *))) &&
           bw_reduction_init(&search->reduction, &search->task, threads) &&
           bw_hull_parts_init(&search->hull, problem, threads) &&
           (search->frontier = bw_frontier_create(bw_frontier_kind_for(search), search));
}

void bw_search_free(bw_search *search)
{
    bw_frontier_free(search->frontier);
    for (uint64_t i = 0; search->workers && i < search->plan.threads; i++)
        bw_worker_free(search->workers[i]);
    free(search->workers);
    bw_reduction_free(&search->reduction);
    bw_hull_parts_free(&search->hull);
    bw_store_free(&search->seeds);
    if (search->task.strategy && search->task.strategy->goal->free_shared)
        search->task.strategy->goal->free_shared(&search->task);
}

bool bw_search_seed(bw_search *search, const bw_box *box)
{
    if (!bw_store_reserve(&search->seeds, 1))
        return false;
    bw_box *copy = bw_store_clone(&search->seeds, &search->task.problem->shape, box);
    if (copy->stage != BW_STAGE_HELD)
        return search->frontier->kind->add(search->frontier, 0, &(bw_ranked){INFINITY, copy}, 1);
    search->earlier_boxes++;
    return bw_reduction_restore(&search->reduction, BW_ELSEWHERE, copy);
}

void bw_search_reduce(bw_search *search, int worker, const double *rows, size_t count)
{
    bw_reduction_add(&search->reduction, worker, rows, count);
    bw_hull_add_rows(&search->hull, worker, rows, count);
}

bool bw_search_recall(bw_search *search, const double *rows, size_t count)
{
    bw_frontier *frontier = search->frontier;
    search->earlier_boxes += count;
    bw_search_reduce(search, BW_ELSEWHERE, rows, count);
    return !frontier->kind->recall || frontier->kind->recall(frontier, rows, count);
}

/* A box goes back to the store of the worker that finishes it. So those stores must serve here, or
 * memory would grow by all that is ever loaded. */
static bw_store *fullest_store(bw_search *search)
{
    bw_store *best = &search->seeds;
    for (int i = 0; i < search->running; i++)
        if (search->workers[i]->store.free_count > best->free_count)
            best = &search->workers[i]->store;
    return best;
}

bool bw_search_load(bw_search *search, const char *boxes, size_t count)
{
    const bw_shape *shape = &search->task.problem->shape;
    bw_store *store = fullest_store(search);
    bw_ranked *entries = bw_allocate(count, sizeof *entries);
    bool ok = entries && bw_store_reserve(store, count);
    for (size_t i = 0; ok && i < count; i++, boxes += shape->bytes)
        entries[i] = (bw_ranked){INFINITY, bw_store_clone(store, shape, (const bw_box *)boxes)};
    ok = ok && search->frontier->kind->add(search->frontier, 0, entries, count);
    free(entries);
    return ok;
}

void bw_search_pause(bw_search *search) { bw_call_pause(&search->idlers); }

void bw_search_call_host(bw_search *search)
{
    atomic_store(&search->wants_host, true);
    bw_search_pause(search);
}

void bw_search_stop(bw_search *search, bw_reason reason)
{
    atomic_compare_exchange_strong(&search->reason, &(int){BW_NO_REASON}, (int)reason);
    bw_search_pause(search);
}

void bw_search_fall_back(bw_search *search)
{
    atomic_store(&search->wants_fallback, true);
    bw_search_pause(search);
}

static void watch_limits(bw_search *search)
{
    if (search->plan.wants_one_solution && bw_upper_bound(&search->task) < INFINITY)
        search->peers->spend(search, BW_BOX_LIMIT);
    if (search->plan.cancel && atomic_load(search->plan.cancel))
        bw_search_stop(search, BW_SIGNAL);
}

bool bw_search_is_pausing(bw_search *search, int worker)
{
    watch_limits(search);
    if (search->next_pause < INFINITY && bw_coarse_now() >= search->next_pause)
        bw_search_pause(search);
    if (worker == 0)
        search->peers->poll(search);
    return bw_is_pause_called(&search->idlers);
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

uint64_t bw_search_nodes(const bw_search *search)
{
    uint64_t nodes = search->earlier_nodes;
    for (int i = 0; i < search->running; i++)
        nodes += search->workers[i] ? search->workers[i]->nodes : 0;
    return nodes;
}

uint64_t bw_search_pending_count(const bw_search *search)
{
    return search->frontier->kind->count(search->frontier);
}

uint64_t bw_search_open_count(const bw_search *search)
{
    bw_frontier *f = search->frontier;
    return f->kind->count(f) - (f->kind->count_set_aside ? f->kind->count_set_aside(f) : 0);
}

typedef struct {
    bw_box_visitor *visit;
    void *context;
} keyless;

static void visit_without_key(void *context, bw_ranked entry)
{
    ((keyless *)context)->visit(((keyless *)context)->context, entry.box);
}

void bw_search_visit_pending(const bw_search *search, bw_box_visitor *visit, void *context)
{
    search->frontier->kind->visit(search->frontier, 0, 1, visit_without_key,
                                  &(keyless){visit, context});
}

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

typedef struct {
    bw_pause_handler *handler;
    void *context;
    bw_error *error;
    bool failed;
} host;

/* A failure is kept as the first worker's. */
static bool refill(bw_search *search)
{
    bw_outbox *outbox = &search->workers[0]->outbox;
    if (search->stored.total.boxes && !bw_search_open_count(search))
        outbox->failed = !search->stored.refill(search->stored.context, &outbox->error);
    return !outbox->failed;
}

/* The calling thread's work while the others wait. */
static void hold_pause(bw_search *search, host *h)
{
    /* Cleared before the reason is read, so that a later stop asks for another pause. */
    atomic_store(&search->idlers.wants_pause, 0);
    if (bw_now() >= search->deadline)
        bw_search_stop(search, BW_TIME_LIMIT);
    const bool can_go_on = bw_search_check_workers(search, NULL) && !atomic_load(&search->reason);
    if (can_go_on && atomic_exchange(&search->wants_fallback, false) &&
        !bw_switch_frontier(search, search->frontier->successor))
        bw_search_stop(search, BW_MEMORY_LIMIT);
    bw_resolution resolution =
        search->peers->resolve(search, can_go_on && refill(search), h->error);
    if (resolution == BW_END && search->next_round)
        resolution = search->next_round(search->round_context, h->error);
    if (resolution == BW_GO_ON_AT_ONCE)
        return;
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
        const double arrived = bw_now();
#pragma omp barrier
        if (index == 0) {
            bw_charge(&search->clock.waited, arrived);
            hold_pause(search, h);
        }
#pragma omp barrier
        if (search->is_over)
            break;
        bw_work_until_pause(worker);
    }
    bw_round_restore(callers);
    bw_placement_unpin(&search->placement, pin);
}

void bw_search_begin(bw_search *search)
{
    const bw_plan *plan = &search->plan;
    const double start = bw_now();
    search->clock.began = search->clock.began > 0 ? search->clock.began : start;
    search->deadline = plan->time_limit > 0 ? start + plan->time_limit : INFINITY;
    search->budget.limit = plan->memory_limit;
    const int64_t left = (int64_t)plan->total_boxes - (int64_t)search->earlier_boxes;
    if (plan->total_boxes && (!plan->max_boxes || left < search->boxes.left))
        search->boxes.left = left;
    if (plan->total_boxes && left <= 0)
        search->peers->spend(search, BW_BOX_LIMIT);
    if (search->frontier->kind->begin)
        search->frontier->kind->begin(search->frontier);
}

bool bw_search_run(bw_search *search, bw_pause_handler *handler, void *context, bw_error *error)
{
    host h = {handler, context, error, false};
    bw_search_begin(search);
    bw_placement_init(&search->placement, search->idlers.workers, NULL);
#pragma omp parallel num_threads(bw_team_size(search->idlers.workers))
    run_thread(search, &h);
    bw_placement_free(&search->placement);
    return !h.failed;
}
