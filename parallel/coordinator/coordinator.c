#include "parallel/coordinator/coordinator.h"

#include <stdlib.h>

/* Both compare squared distances. A box is crowded if a dive in flight would cut its key by this
 * much, and outclassed if its key is this far below that of a box out of reach. */
#define CROWDED 0.7
#define OUTCLASSED 0.25
#define HOME_FAVOUR 1.02

static double peek(_Atomic double *x) { return atomic_load_explicit(x, memory_order_relaxed); }
static void post(_Atomic double *x, double value)
{
    atomic_store_explicit(x, value, memory_order_relaxed);
}

static _Atomic double *position_of(bw_coordinator *c, int worker, int dive)
{
    return c->positions + (size_t)worker * c->position_stride +
           (size_t)dive * (1 + c->shape->variables);
}

bool bw_coordinator_init(bw_coordinator *c, const bw_shape *shape, bw_budget *budget, int workers,
                         double leeway)
{
    *c = (bw_coordinator){shape,
                          budget,
                          workers,
                          workers == 1 ? 1 : 2 * workers,
                          .found = {shape->variables, leeway, NULL},
                          .position_stride = BW_MAX_DIVES * (1 + shape->variables)};
    c->shards = bw_allocate((size_t)c->shard_count, sizeof *c->shards);
    c->positions = bw_allocate((size_t)workers * c->position_stride, sizeof *c->positions);
    if (!c->shards || !c->positions)
        return false;
    for (int i = 0; i < c->shard_count; i++)
        post(&c->shards[i].top, BW_NO_KEY);
    for (int i = 0; i < workers * BW_MAX_DIVES; i++)
        post(position_of(c, i / BW_MAX_DIVES, i % BW_MAX_DIVES), BW_NO_KEY);
    return true;
}

void bw_coordinator_free(bw_coordinator *c)
{
    for (int i = 0; c->shards && i < c->shard_count; i++)
        bw_ranking_free(&c->shards[i].heap, c->budget);
    free(c->shards);
    free(c->positions);
    *c = (bw_coordinator){0};
}

static bool is_locked(bw_shard *shard)
{
    return atomic_load_explicit(&shard->is_locked, memory_order_relaxed);
}

static bool try_lock(bw_shard *shard)
{
    return !is_locked(shard) &&
           !atomic_exchange_explicit(&shard->is_locked, true, memory_order_acquire);
}

static void unlock(bw_shard *shard)
{
    post(&shard->top, shard->heap.count ? shard->heap.at[0].key : BW_NO_KEY);
    atomic_store_explicit(&shard->is_locked, false, memory_order_release);
}

bool bw_coordinator_give(bw_coordinator *c, int worker, const bw_ranked *entries, size_t count)
{
    int index = 2 * worker;
    while (!try_lock(&c->shards[index]))
        index = (index + 1) % c->shard_count;
    bw_shard *shard = &c->shards[index];
    bool has_room = bw_ranking_reserve(&shard->heap, c->budget, count);
    for (size_t i = 0; has_room && i < count; i++)
        bw_heap_push(&shard->heap, c->shape, entries[i]);
    unlock(shard);
    return has_room;
}

/* Twice the workers in view, or the one heap of a lone worker. */
static int shards_in(const bw_coordinator *c, const bw_view *view)
{
    return c->workers == 1 ? 1 : 2 * view->count;
}

static int shard_at(const bw_view *view, int index)
{
    return 2 * bw_in_view(view, index / 2) + index % 2;
}

double bw_coordinator_top(bw_coordinator *c, const bw_view *view)
{
    double top = BW_NO_KEY;
    for (int i = 0; i < shards_in(c, view); i++)
        top = bw_max(top, peek(&c->shards[shard_at(view, i)].top));
    return top;
}

bool bw_coordinator_seems_empty(bw_coordinator *c)
{
    for (int i = 0; i < c->shard_count; i++)
        if (peek(&c->shards[i].top) != BW_NO_KEY)
            return false;
    return true;
}

/* The free heap with the best top, or -1. A worker's own heap is warm in its cache, so its key
 * counts `favour` times. */
static int best_shard(bw_coordinator *c, const bw_view *view, double favour)
{
    int best = -1;
    double best_key = BW_NO_KEY;
    for (int i = 0; i < shards_in(c, view); i++) {
        bw_shard *shard = &c->shards[shard_at(view, i)];
        double key = peek(&shard->top);
        key = i == 0 && key > 0 ? key * favour : key;
        if (key > best_key && !is_locked(shard)) {
            best = shard_at(view, i);
            best_key = key;
        }
    }
    return best;
}

static bw_ranked pop_best(bw_coordinator *c, bw_view *view, double favour)
{
    const bw_view whole = bw_whole_view(c->workers, view->members[0]);
    bw_ranked entry = {BW_NO_KEY, NULL};
    while (!entry.box) {
        int best = best_shard(c, view, favour);
        if (best < 0 && view->count < c->workers)
            best = best_shard(c, &whole, favour);
        if (best < 0)
            break;
        bw_shard *shard = &c->shards[best];
        if (!try_lock(shard))
            continue;
        if (shard->heap.count)
            entry = bw_heap_pop(&shard->heap, c->shape);
        unlock(shard);
        bw_view_favour(view, best / 2);
    }
    return entry;
}

bw_ranked bw_coordinator_pop_in_view(bw_coordinator *c, bw_view *view)
{
    return pop_best(c, view, 1);
}

bw_ranked bw_coordinator_pop(bw_coordinator *c, int worker)
{
    bw_view whole = bw_whole_view(c->workers, worker);
    return pop_best(c, &whole, 1);
}

/* The squared distance from the box to the nearest dive in view. Raises `best` to their keys. */
static double distance_to_dives(bw_coordinator *c, const bw_view *view, int dives,
                                const bw_box *box, double *best)
{
    double least = INFINITY;
    for (int i = 0; i < view->count; i++)
        for (int dive = 0; dive < dives; dive++) {
            _Atomic double *position = position_of(c, bw_in_view(view, i), dive);
            double key = peek(position), sum = 0;
            if (key == BW_NO_KEY)
                continue;
            for (size_t v = 0; v < c->shape->variables; v++) {
                double at = peek(&position[1 + v]),
                       reach = bw_max(box->x[v].hi - at, at + box->x[v].neg_lo);
                sum += reach * reach;
            }
            least = bw_min(sum, least);
            *best = bw_max(key, *best);
        }
    return least;
}

/* A take may pop many stale keys, and should scan all the heaps only once. So this picks, beside
 * the worker itself, those with the best tops. */
static bw_view shortlist(bw_coordinator *c, const bw_view *view)
{
    bw_view best = *view;
    double tops[BW_VIEW_WIDTH] = {INFINITY};
    if (view->count <= BW_VIEW_WIDTH)
        return best;
    best.count = 1;
    for (int i = 1; i < view->count; i++) {
        const int worker = bw_in_view(view, i);
        bw_shard *pair = c->shards + 2 * (size_t)worker;
        const double top = bw_max(peek(&pair[0].top), peek(&pair[1].top));
        if (best.count == BW_VIEW_WIDTH && top <= tops[BW_VIEW_WIDTH - 1])
            continue;
        int place = best.count < BW_VIEW_WIDTH ? best.count++ : BW_VIEW_WIDTH - 1;
        for (; tops[place - 1] < top; place--) {
            tops[place] = tops[place - 1];
            best.members[place] = best.members[place - 1];
        }
        tops[place] = top;
        best.members[place] = worker;
    }
    return best;
}

bw_ranked bw_coordinator_take(bw_coordinator *c, bw_view *view, int dives, bw_ranking *spare)
{
    const int worker = view->members[0];
    bw_view heaps = shortlist(c, view);
    bw_ranked taken = {BW_NO_KEY, NULL};
    while (!taken.box && spare->count < BW_MAX_SET_ASIDE) {
        bw_ranked entry = pop_best(c, &heaps, HOME_FAVOUR);
        if (!entry.box)
            break;
        const double stale = entry.key;
        entry.key = bw_nearest_distance(&c->found, entry.box->x, stale);
        double rival = bw_coordinator_top(c, &heaps);
        if (entry.key < stale && entry.key <= rival && bw_coordinator_give(c, worker, &entry, 1))
            continue;
        const double clearance = distance_to_dives(c, view, dives, entry.box, &rival);
        const bool is_outclassed = entry.key < OUTCLASSED * rival;
        if (!is_outclassed && clearance >= CROWDED * entry.key)
            taken = entry;
        else
            spare->at[spare->count++] = entry;
        if (is_outclassed)
            break;
    }
    if (spare->count && bw_coordinator_give(c, worker, spare->at, spare->count))
        spare->count = 0;
    view->members[1] = heaps.members[1];
    return taken;
}

void bw_coordinator_signal(bw_coordinator *c, int worker, int dive, double key, const bw_box *box)
{
    _Atomic double *position = position_of(c, worker, dive);
    for (size_t v = 0; key != BW_NO_KEY && v < c->shape->variables; v++)
        post(&position[1 + v], 0.5 * box->x[v].hi - 0.5 * box->x[v].neg_lo);
    post(position, key);
}

void bw_coordinator_record(bw_coordinator *c, bw_store *store, const bw_interval *x)
{
    bw_nearest_insert(&c->found, bw_store_take(store), x);
    atomic_fetch_add_explicit(&c->found_count, 1, memory_order_relaxed);
}
