#include "bench/scaling/stealing.h"

#include <stdlib.h>

#include "bench/scaling/clocks.h"
#include "parallel/pool/pool.h"

typedef struct {
    bw_indices deque;
    size_t oldest;
    uint32_t held[BW_BATCH]; /* until its batch ends, no thief sees their children */
    size_t held_count;
    unsigned misses;
} worker;

typedef struct {
    const forest *trees;
    const stealing_costs *costs;
    worker *workers;
    int count, idle;
    size_t waiting; /* in all the deques */
} pool;

static size_t size_of(const worker *w) { return w->deque.count - w->oldest; }

static void push(pool *p, worker *w, uint32_t box)
{
    require(BW_PUSH(w->deque, box), "out of memory");
    p->waiting++;
}

static void give(pool *p, worker *w)
{
    for (size_t i = 0; i < w->held_count; i++)
        for (uint32_t k = 0; k < p->trees->children.at[w->held[i]]; k++)
            push(p, w, p->trees->first_child.at[w->held[i]] + k);
    w->held_count = 0;
}

static void take_own(pool *p, worker *w)
{
    const size_t size = size_of(w),
                 most = size < 2 * (size_t)BW_BATCH && p->idle ? (size + 1) / 2 : BW_BATCH;
    w->held_count = size < most ? size : most;
    w->deque.count -= w->held_count;
    memcpy(w->held, w->deque.at + w->deque.count, w->held_count * sizeof *w->held);
}

/* Returns the seconds that it takes, as if every deque that it looks at had changed. */
static double steal(pool *p, int thief)
{
    enum { LINES_TO_LOOK = 2, LINES_TO_STEAL = 4 };
    worker *w = &p->workers[thief];
    worker *victim = w;
    int looked = 0;
    while (looked < p->count - 1 && size_of(victim) < (size_t)BW_BATCHES_TO_SPARE * BW_BATCH) {
        worker *next = &p->workers[(thief + ++looked) % p->count];
        victim = size_of(next) > size_of(victim) ? next : victim;
    }
    const size_t half = (size_of(victim) + 1) / 2;
    while (w->held_count < half && w->held_count < BW_BATCH)
        w->held[w->held_count++] = victim->deque.at[victim->oldest++];
    return p->costs->transfer * (LINES_TO_LOOK * looked + LINES_TO_STEAL * (int)w->held_count);
}

/* Ends the worker's batch and begins the next. Returns the seconds until it acts again. */
static double act(pool *p, int index)
{
    worker *w = &p->workers[index];
    double seconds = 0;
    give(p, w);
    p->idle -= w->misses > 0;
    if (size_of(w))
        take_own(p, w);
    else if (p->waiting)
        seconds = steal(p, index);
    p->waiting -= w->held_count;
    w->misses = w->held_count ? 0 : w->misses + 1;
    p->idle += w->misses > 0;
    return seconds + (w->misses ? back_off_seconds(w->misses) : p->costs->batch[w->held_count]);
}

double simulate_stealing(const forest *trees, const stealing_costs *costs, int workers)
{
    pool p = {trees, costs, calloc((size_t)workers, sizeof(worker)), workers, 0, 0};
    require(p.workers, "out of memory");
    const size_t share = trees->roots / (size_t)workers + 1; /* as bw_switch_frontier deals */
    for (uint32_t root = 0; root < trees->roots; root++)
        push(&p, &p.workers[root / share], root);
    clocks c;
    start_clocks(&c, workers);
    double now = 0;
    while (p.idle < workers) {
        const int index = earliest(&c);
        now = c.at[index];
        set_clock(&c, index, now + act(&p, index));
    }
    for (int i = 0; i < workers; i++)
        free(p.workers[i].deque.at);
    free(p.workers);
    return now;
}
