#include "parallel/loop.h"

#include "core/base/rounding.h"

/* Examines the fresh boxes that the node limit allows, and appends the pieces cut off. */
static void examine(bw_worker *w, bw_batch *b)
{
    bw_lanes fresh = 0;
    for (int i = 0; i < b->taken; i++)
        fresh |= (bw_lanes)(b->boxes[i]->stage == BW_STAGE_FRESH) << i;
    int wanted = bw_lane_count(fresh);
    const int granted = bw_worker_may_examine(w, wanted);
    for (; wanted > granted; wanted--)
        fresh &= fresh - 1;
    const int pieces = fresh ? bw_examine(&w->examiner, b->boxes, fresh, b->boxes + b->taken) : 0;
    const bool was_interrupted = pieces < 0;
    w->nodes += was_interrupted ? 0 : (uint64_t)granted;
    b->count = b->taken + (was_interrupted ? 0 : pieces);
}

/* Leaves in the batch only what goes back to the frontier. */
static void retire(bw_worker *w, bw_batch *b, unsigned reported_stages)
{
    bw_box *finished[BW_COUNT(b->boxes)], *empty[BW_BATCH + 1];
    const unsigned kept_stages = ~(reported_stages | bw_stage_bit(BW_STAGE_EMPTY));
    int finished_count = 0, empty_count = 0, kept = 0;
    /* Without branches: a box's fate is what a processor cannot predict. */
    for (int i = 0, count = b->count; i < count; i++) {
        bw_box *box = b->boxes[i];
        const unsigned stage = box->stage;
        finished[finished_count] = empty[empty_count] = b->boxes[kept] = box;
        b->places[kept] = (uint16_t)i;
        finished_count += (int)(reported_stages >> stage & 1);
        empty_count += stage == BW_STAGE_EMPTY;
        kept += (int)(kept_stages >> stage & 1);
    }
    const int granted = finished_count ? bw_worker_may_report(w, finished_count) : 0;
    for (int i = granted; i < finished_count; i++) {
        b->places[kept] = BW_BATCH;
        b->boxes[kept++] = finished[i];
    }
    if (granted)
        bw_worker_report(w, finished, granted);
    for (int i = 0; i < empty_count; i++)
        bw_store_release(&w->store, empty[i]);
    b->count = kept;
}

bool bw_search_one_batch(bw_worker *w, bw_batch *batch)
{
    const bw_frontier *frontier = w->search->frontier;
    batch->taken = 0;
    if (!frontier->kind->pop(w, batch))
        return false;
    examine(w, batch);
    retire(w, batch, frontier->reported_stages);
    frontier->kind->push(w, batch);
    const uint64_t most = w->search->nodes_until_pause;
    if (most && w->nodes - w->nodes_at_pause >= most)
        bw_search_call_host(w->search);
    return true;
}

void bw_wait_for_work(bw_worker *w, unsigned misses)
{
    const double began = bw_now();
    bw_search *search = w->search;
    bw_frontier *frontier = search->frontier;
    const bool is_last = atomic_fetch_add(&search->idlers.count, 1) + 1 == search->running;
    if (is_last && frontier->kind->seems_empty(frontier))
        bw_search_pause(search); /* where the end is confirmed, with no box in anyone's hands */
    do
        bw_idle_once(&search->idlers, w->index, misses++);
    while (frontier->kind->seems_empty(frontier) && !bw_must_pause(w));
    atomic_fetch_sub(&search->idlers.count, 1);
    bw_charge(&w->meter.idle, began);
}

static void run_loop(bw_worker *w)
{
    bw_batch batch = {0};
    for (unsigned misses = 0; !bw_must_pause(w);) {
        if (bw_search_one_batch(w, &batch))
            misses = 0;
        else
            bw_wait_for_work(w, misses++);
    }
}

void bw_work_until_pause(bw_worker *w)
{
    const double began = bw_now();
    const bw_frontier_kind *kind = w->search->frontier->kind;
    const bw_rounding nearest = bw_round_upward();
    w->nodes_at_pause = w->nodes;
    (kind->drive ? kind->drive : run_loop)(w);
    bw_worker_flush(w);
    bw_round_restore(nearest);
    bw_charge(&w->meter.working, began);
}
