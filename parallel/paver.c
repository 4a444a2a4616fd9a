#include "parallel/paver.h"

#include "parallel/worker.h"

/* The most boxes that one box can turn into. */
enum { MAX_OFFSPRING = BW_MAX_CHILDREN + BW_MAX_PIECES };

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

/* Makes sure beforehand that a batch cannot run out of memory half way. */
static bool reserve(bw_worker *w, int batch)
{
    size_t boxes = (size_t)batch * (size_t)(bw_most_children(&w->examiner) + BW_MAX_PIECES);
    return bw_store_reserve(&w->store, boxes) &&
           bw_deque_owner_reserve(&w->search->pool.deques[w->index], &w->search->budget, boxes);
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

void bw_worker_pave(bw_worker *w)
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
        const int examined = bw_worker_examine(w, boxes, taken);
        classify(&o, boxes, examined);
        report(w, &o);
        split(w, &o);
        give(w, &o);
        pace(w, taken, bw_coarse_now() - start);
    }
}
