#include "parallel/worker.h"

#include <stdlib.h>

#include "core/base/error.h"

static bool reduce_and_pass_on(void *context, const double *rows, size_t count, bw_error *error)
{
    bw_worker *w = context;
    bw_search_reduce(w->search, w->index, rows, count);
    const double began = bw_now();
    const bool ok = w->search->sink.accept(w->search->sink.context, rows, count, error);
    bw_charge(&w->meter.output, began);
    return ok;
}

static bool pass_on_witnesses(void *context, const double *entries, size_t bytes, bw_error *error)
{
    const bw_sink *sink = &((bw_worker *)context)->search->sink;
    return !sink->accept_witnesses || sink->accept_witnesses(sink->context, entries, bytes, error);
}

static bool register_incumbents(bw_worker *w)
{
    for (size_t i = 0; i < w->examiner.incumbent_count; i++)
        if (!bw_reduction_restore(&w->search->reduction, w->index, w->examiner.incumbents[i]))
            return false;
    return true;
}

bw_worker *bw_worker_create(bw_search *search, int index)
{
    const double began = bw_now();
    const bw_problem *problem = search->task.problem;
    bw_worker *w = bw_allocate(1, sizeof *w);
    if (!w)
        return NULL;
    w->search = search;
    w->index = index;
    bw_store_init(&w->store, problem->shape.bytes, &search->budget);
    if (!bw_outbox_init(&w->outbox, problem, (bw_sink){reduce_and_pass_on, w, pass_on_witnesses}) ||
        !bw_examiner_init(&w->examiner, &search->task, &w->store) ||
        !bw_frontier_add_worker(search->frontier, w) || !register_incumbents(w)) {
        bw_frontier_remove_worker(search->frontier, index);
        bw_worker_free(w);
        return NULL;
    }
    w->meter.working = w->meter.repeated = bw_now() - began;
    return w;
}

void bw_worker_free(bw_worker *w)
{
    if (!w)
        return;
    bw_examiner_free(&w->examiner);
    bw_outbox_free(&w->outbox);
    bw_store_free(&w->store);
    free(w);
}

/* How many of `count` the quota grants. Taking its last ends the search. Leases would let one
 * worker's boxes count before better ones of another, so a ranked frontier takes none. */
static int draw(bw_search *search, bw_quota *quota, int64_t *lease, int count, bw_reason limit)
{
    if (!quota->is_limited)
        return count;
    const bw_quota_state state = bw_quota_draw(
        quota, lease, search->frontier->kind->is_ranked ? 0 : search->running, &count);
    if (state == BW_QUOTA_SPENT)
        search->peers->spend(search, limit);
    else if (state == BW_QUOTA_ALL_LEASED)
        bw_search_pause(search);
    return count;
}

int bw_worker_may_examine(bw_worker *w, int count)
{
    return draw(w->search, &w->search->nodes, &w->leased_nodes, count, BW_NODE_LIMIT);
}

int bw_worker_may_report(bw_worker *w, int count)
{
    return draw(w->search, &w->search->boxes, &w->leased_boxes, count, BW_BOX_LIMIT);
}

void bw_worker_report(bw_worker *w, bw_box **boxes, int count)
{
    w->reported += (uint64_t)count;
    count = bw_reduction_hold(&w->search->reduction, w->index, boxes, count);
    if (count < 0)
        w->outbox.failed = !bw_fail_memory(&w->outbox.error);
    for (int i = 0; i < count; i++) {
        bw_outbox_put(&w->outbox, boxes[i], (bw_kind)boxes[i]->stage);
        bw_store_release(&w->store, boxes[i]);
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

void bw_worker_flush(bw_worker *w)
{
    bw_outbox_flush(&w->outbox);
    bw_quota_return(&w->search->nodes, &w->leased_nodes);
    bw_quota_return(&w->search->boxes, &w->leased_boxes);
}
