#include "parallel/frontier/frontier.h"

#include <stdlib.h>

#include "parallel/worker.h"

#define ADDRESS_OF(name) &(name),
static const bw_frontier_kind *const kinds[] = {BW_FRONTIERS(ADDRESS_OF)};

const bw_frontier_kind *bw_frontier_kind_for(const bw_search *search)
{
    size_t i = 0;
    while (i + 1 < BW_COUNT(kinds) && !kinds[i]->suits(search))
        i++;
    return kinds[i];
}

bw_frontier *bw_frontier_create(const bw_frontier_kind *kind, bw_search *search)
{
    bw_frontier *f = bw_allocate(1, kind->bytes);
    if (!f)
        return NULL;
    *f = (bw_frontier){kind, search, bw_allocate(search->plan.threads, sizeof(void *)),
                       bw_stage_bit(BW_STAGE_INNER) | bw_stage_bit(BW_STAGE_CERTIFIED) |
                           bw_stage_bit(BW_STAGE_UNDECIDED),
                       &bw_work_stealing_frontier};
    if (f->locals && kind->init(f))
        return f;
    bw_frontier_free(f);
    return NULL;
}

void bw_frontier_free(bw_frontier *f)
{
    if (!f)
        return;
    for (int i = 0; f->locals && i < (int)f->search->plan.threads; i++)
        bw_frontier_remove_worker(f, i);
    f->kind->free(f);
    free(f->locals);
    free(f);
}

bool bw_frontier_add_worker(bw_frontier *f, bw_worker *worker)
{
    void *local = f->locals[worker->index] = bw_allocate(1, f->kind->local_bytes);
    return local && f->kind->init_local(f, worker, local);
}

void bw_frontier_remove_worker(bw_frontier *f, int worker)
{
    if (f->locals[worker])
        f->kind->free_local(f, f->locals[worker]);
    free(f->locals[worker]);
    f->locals[worker] = NULL;
}

typedef struct {
    bw_frontier *to;
    uint64_t share, dealt;
    bool failed;
} dealer;

/* In runs, so that neighbours in memory stay with one worker. */
static void deal(void *context, bw_ranked entry)
{
    dealer *d = context;
    d->failed = d->failed || !d->to->kind->add(d->to, (int)(d->dealt++ / d->share), &entry, 1);
}

bool bw_switch_frontier(bw_search *search, const bw_frontier_kind *kind)
{
    bw_frontier *old = search->frontier, *anew = bw_frontier_create(kind, search);
    dealer d = {anew, old->kind->count(old) / (uint64_t)search->running + 1, .failed = !anew};
    for (int i = 0; !d.failed && i < search->running; i++)
        d.failed = !bw_frontier_add_worker(anew, search->workers[i]);
    old->kind->visit(old, 0, 1, deal, &d);
    search->frontier = d.failed ? old : anew;
    bw_frontier_free(d.failed ? anew : old);
    return !d.failed;
}
