#include "parallel/pending.h"

#include "parallel/worker.h"

enum { LISTS_OF_A_WORKER = BW_MAX_DIVES + 1, PREFETCH = 16 };

/* The coordinator's heaps, then each worker's lists. NULL past the last. */
static bw_ranking *ranking_at(bw_search *search, int index)
{
    if (!search->is_spreading)
        return NULL;
    if (index < search->coordinator.shard_count)
        return &search->coordinator.shards[index].heap;
    index -= search->coordinator.shard_count;
    int worker = index / LISTS_OF_A_WORKER, list = index % LISTS_OF_A_WORKER;
    if (worker >= search->running || !search->workers[worker])
        return NULL;
    bw_diver *diver = &search->workers[worker]->diver;
    return list < BW_MAX_DIVES ? &diver->dives[list].stack : &diver->spare;
}

uint64_t bw_search_pending_count(bw_search *search)
{
    uint64_t count = 0;
    for (int i = 0; i < search->pool.workers; i++)
        count += (uint64_t)bw_deque_size(&search->pool.deques[i]);
    for (int i = 0; ranking_at(search, i); i++)
        count += ranking_at(search, i)->count;
    return count;
}

void bw_search_visit_part(bw_search *search, int part, int parts, bw_key_visitor *visit,
                          void *context)
{
    for (int i = part; i < search->pool.workers; i += parts) {
        bw_deque *deque = &search->pool.deques[i];
        for (int64_t k = 0, size = bw_deque_size(deque); k < size; k++)
            visit(context, bw_deque_at_rest_peek(deque, k), INFINITY);
    }
    const bw_ranking *ranking;
    for (int i = 0; (ranking = ranking_at(search, i)); i++) {
        const size_t end = ranking->count * (size_t)(part + 1) / (size_t)parts;
        for (size_t k = ranking->count * (size_t)part / (size_t)parts; k < end; k++) {
            if (k + PREFETCH < end)
                __builtin_prefetch(ranking->at[k + PREFETCH].box);
            visit(context, ranking->at[k].box, ranking->at[k].key);
        }
    }
}

typedef struct {
    bw_box_visitor *visit;
    void *context;
} keyless;

static void visit_without_key(void *context, const bw_box *box, double key)
{
    (void)key;
    ((keyless *)context)->visit(((keyless *)context)->context, box);
}

void bw_search_visit_pending(bw_search *search, bw_box_visitor *visit, void *context)
{
    bw_search_visit_part(search, 0, 1, visit_without_key, &(keyless){visit, context});
}

/* What a better solution has overtaken is left out. Ties go to the first incumbent. */
static bool still_counts(const bw_search *search, const bw_box *box, bool *has_incumbent)
{
    if (!search->problem->model->appended)
        return true;
    const bw_interval y = box->x[search->problem->stated];
    if (box->state.role != BW_ROLE_INCUMBENT)
        return bw_lo(y) <= search->upper_bound;
    const bool is_best = !*has_incumbent && y.hi <= search->upper_bound;
    *has_incumbent |= is_best;
    return is_best;
}

void bw_search_visit_roots(const bw_search *search, bw_box_visitor *visit, void *context)
{
    bool has_incumbent = false;
    for (int i = -1; i < search->pool.workers; i++) {
        const bw_worker *worker = i < 0 ? NULL : search->workers[i];
        const bw_roots *roots = i < 0 ? &search->seed_roots : worker ? &worker->roots : NULL;
        const bw_box *incumbent = worker ? worker->examiner.optimiser.incumbent : NULL;
        if (incumbent && incumbent->stage == BW_STAGE_HELD &&
            still_counts(search, incumbent, &has_incumbent))
            visit(context, incumbent);
        for (size_t k = 0; roots && k < roots->count; k++)
            if (still_counts(search, roots->at[k], &has_incumbent))
                visit(context, roots->at[k]);
    }
}

static void count_one(void *count, const bw_box *box) { *(size_t *)count += box != NULL; }

size_t bw_search_root_count(const bw_search *search)
{
    size_t count = 0;
    bw_search_visit_roots(search, count_one, &count);
    return count;
}

bool bw_search_move_to_pool(bw_search *search)
{
    /* In runs, so that neighbours in memory stay with one worker. */
    const uint64_t share = bw_search_pending_count(search) / (uint64_t)search->running + 1;
    for (int i = 0; i < search->running; i++)
        if (!bw_deque_owner_reserve(&search->pool.deques[i], &search->budget, share))
            return false;
    bw_ranking *ranking;
    uint64_t moved = 0;
    for (int i = 0; (ranking = ranking_at(search, i)); i++) {
        for (size_t k = 0; k < ranking->count; k++)
            bw_deque_owner_push(&search->pool.deques[moved++ / share], &ranking->at[k].box, 1);
        bw_ranking_free(ranking, &search->budget);
    }
    search->is_spreading = false;
    return true;
}
