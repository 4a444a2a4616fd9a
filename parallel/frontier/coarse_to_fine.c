#include "parallel/frontier/coarse_to_fine.h"

#include <stdlib.h>

#include "parallel/pool/pace.h"
#include "parallel/pool/pooled.h"
#include "strategies/branch/size.h"

/* A level spans at least this many halvings, so that a box is split a few times while it is in the
 * cache. The lowest spans more, since a paving that ends has most of its nodes there. */
enum { LEVELS = 128, LEAST_HALVINGS_A_LEVEL = 2, HALVINGS_OF_THE_LOWEST = 8 };

typedef struct {
    bw_frontier base;
    bw_pool pools[LEVELS]; /* by level */
    int levels;            /* in use */
    double levels_a_halving;
    size_t most_bytes; /* of the budget, from which on the workers dig */
    /* The coarsest level with boxes. It is a hint: if it is wrong, only the order suffers. */
    alignas(BW_CACHE_LINE) _Atomic int top;
} shared;

typedef struct {
    bw_pooled_local base; /* with its deque of the lowest level */
    bw_pace pace;
    int top;   /* it has no box above this level */
    bool digs; /* all that the batch in hand turns into goes to the lowest level */
} local;

static int level_of(const shared *s, const bw_box *box)
{
    const bw_task *task = &s->base.search->task;
    const double excess =
        bw_coarseness(task->problem, task->strategy, box) - HALVINGS_OF_THE_LOWEST;
    return excess > 0 ? (int)bw_min(1 + excess * s->levels_a_halving, s->levels - 1) : 0;
}

/* Spreads the levels between the small boxes and the whole domain. */
static bool plan_levels(shared *s)
{
    const bw_task *task = &s->base.search->task;
    bw_box *whole = bw_allocate(1, task->problem->shape.bytes);
    if (!whole)
        return false;
    bw_initial_box(task->problem, whole);
    const double span = bw_coarseness(task->problem, task->strategy, whole);
    s->levels_a_halving = 1 / bw_max(span / LEVELS, LEAST_HALVINGS_A_LEVEL);
    s->levels = LEVELS;
    s->levels = level_of(s, whole) + 1;
    free(whole);
    return true;
}

static bool init(bw_frontier *f)
{
    shared *s = (shared *)f;
    bw_search *search = f->search;
    /* Who limits the finished boxes does not want far more pending ones. */
    const double few = (double)atomic_load(&search->budget.used) +
                       (double)search->plan.max_boxes * (double)search->seeds.stride;
    s->most_bytes = search->plan.max_boxes && few < (double)search->breadth_bytes
                        ? (size_t)few
                        : search->breadth_bytes;
    bool ok = plan_levels(s);
    for (int level = 0; ok && level < s->levels; level++)
        ok = bw_pool_init(&s->pools[level], (int)search->plan.threads);
    return ok;
}

static void free_shared(bw_frontier *f)
{
    for (int level = 0; level < LEVELS; level++)
        bw_pool_free(&((shared *)f)->pools[level]);
}

static bool init_local(bw_frontier *f, bw_worker *w, void *state)
{
    local *l = state;
    l->pace.batch = 1;
    return bw_pooled_local_init(&l->base, &((shared *)f)->pools[0], w);
}

static bw_deque *deque_at(shared *s, int level, int worker)
{
    return &s->pools[level].deques[worker];
}

static int hinted_top(shared *s) { return atomic_load_explicit(&s->top, memory_order_relaxed); }

static void raise_top(shared *s, local *l, int level)
{
    l->top = level > l->top ? level : l->top;
    if (level > hinted_top(s))
        atomic_store_explicit(&s->top, level, memory_order_relaxed);
}

/* The lowest level has room for all, so it takes the boxes for which their own has none. */
static void put(bw_worker *w, shared *s, int level, bw_box *const *boxes, int count)
{
    if (!bw_deque_owner_reserve(deque_at(s, level, w->index), &w->search->budget, (size_t)count))
        level = 0;
    bw_deque_owner_push(deque_at(s, level, w->index), boxes, count);
    raise_top(s, bw_local_state(w), level);
}

/* Adds the parts of boxes that have waited at a level to the batch, up to `most`. */
static void serve(bw_worker *w, shared *s, int level, bw_box *const *boxes, int count,
                  bw_batch *batch, int most)
{
    bw_box *parts[BW_BATCH * BW_MAX_CHILDREN];
    /* They have left the cache long ago. */
    for (int i = 0; i < count; i++)
        for (size_t at = 0; at < w->store.stride && at < 4 * (size_t)BW_CACHE_LINE;
             at += BW_CACHE_LINE)
            __builtin_prefetch((char *)boxes[i] + at, 1);
    int left = bw_split_open_boxes(w, boxes, count, parts);
    while (left && batch->taken < most)
        batch->boxes[batch->taken++] = parts[--left];
    if (left)
        put(w, s, level, parts, left);
}

/* Serves boxes of the coarsest level at which it finds any, its own or another's. Returns that
 * level, or 0 if there is none above the lowest. */
static int take_coarsest(bw_worker *w, shared *s, bw_batch *batch, int most)
{
    local *l = bw_local_state(w);
    bw_box *boxes[BW_BATCH];
    const int hint = hinted_top(s);
    int level = hint > l->top ? hint : l->top, count = 0;
    while (level > 0 &&
           !(count = bw_pooled_take_from(w, &s->pools[level], false, boxes, (most + 1) / 2)))
        level--;
    l->top = level;
    if (level != hint)
        atomic_store_explicit(&s->top, level, memory_order_relaxed);
    serve(w, s, level, boxes, count, batch, most);
    /* The last boxes of a level would leave lanes empty. */
    for (int k = level - 1; k > 0 && batch->taken < most && !bw_is_cpu_idle(&w->search->idlers);
         k--)
        if (bw_deque_size(deque_at(s, k, w->index))) {
            count = bw_deque_owner_pop_newest(deque_at(s, k, w->index), boxes,
                                              (most - batch->taken + 1) / 2);
            serve(w, s, k, boxes, count, batch, most);
        }
    return level;
}

static bool pop(bw_worker *w, bw_batch *batch)
{
    shared *s = (shared *)w->search->frontier;
    local *l = bw_local_state(w);
    const int most = bw_begin_batch(w, &l->pace, l->base.deque, 2);
    if (!most)
        return false;
    l->digs = atomic_load_explicit(&w->search->budget.used, memory_order_relaxed) > s->most_bytes;
    if (!(l->digs && bw_deque_size(l->base.deque)) && take_coarsest(w, s, batch, most))
        return true;
    l->digs = true;
    batch->taken = bw_pooled_take_from(w, &s->pools[0], false, batch->boxes, most);
    /* A low hint must not hide another worker's boxes from one that has none. */
    if (!batch->taken)
        l->top = s->levels - 1;
    return batch->taken > 0;
}

/* Above the lowest level a box waits whole, which takes half the memory of its parts. */
static void push(bw_worker *w, const bw_batch *batch)
{
    shared *s = (shared *)w->search->frontier;
    local *l = bw_local_state(w);
    bw_box *lowest[BW_BATCH * (BW_MAX_CHILDREN + BW_MAX_PIECES)];
    int count = 0;
    if (l->digs)
        count = bw_split_open_boxes(w, batch->boxes, batch->count, lowest);
    for (bw_box *const *box = batch->boxes; !l->digs && box < batch->boxes + batch->count; box++) {
        const int level = level_of(s, *box);
        if (level)
            put(w, s, level, box, 1);
        else
            count += bw_split_open_boxes(w, box, 1, lowest + count);
    }
    bw_deque_owner_push(l->base.deque, lowest, count);
    bw_end_batch(w, &l->pace, batch->taken);
}

static bool seems_empty(bw_frontier *f)
{
    shared *s = (shared *)f;
    for (int level = 0; level < s->levels; level++)
        if (!bw_pool_seems_empty(&s->pools[level]))
            return false;
    return true;
}

static bool add(bw_frontier *f, int worker, const bw_ranked *entries, size_t count)
{
    shared *s = (shared *)f;
    size_t counts[LEVELS] = {0};
    for (size_t i = 0; i < count; i++)
        counts[level_of(s, entries[i].box)]++;
    for (int level = 0; level < s->levels; level++)
        if (counts[level] &&
            !bw_deque_owner_reserve(deque_at(s, level, worker), &f->search->budget, counts[level]))
            return false;
    for (size_t i = 0; i < count; i++) {
        const int level = level_of(s, entries[i].box);
        bw_deque_owner_push(deque_at(s, level, worker), &entries[i].box, 1);
        raise_top(s, f->locals[worker], level);
    }
    return true;
}

static uint64_t count(bw_frontier *f)
{
    shared *s = (shared *)f;
    uint64_t sum = 0;
    for (int level = 0; level < s->levels; level++)
        sum += bw_pool_count(&s->pools[level]);
    return sum;
}

static void visit(bw_frontier *f, int part, int parts, bw_entry_visitor *visitor, void *context)
{
    shared *s = (shared *)f;
    for (int level = 0; level < s->levels; level++)
        bw_pooled_visit_in(&s->pools[level], part, parts, visitor, context);
}

static bw_deque *nth_deque(bw_frontier *f, size_t index)
{
    shared *s = (shared *)f;
    const size_t workers = f->search->plan.threads, level = index / workers;
    return level < (size_t)s->levels ? deque_at(s, (int)level, (int)(index % workers)) : NULL;
}

/* The coarsest first, so that a rank which lags behind gets help. */
static void give_away(bw_frontier *f, int64_t most, bw_entry_visitor *take, void *context)
{
    shared *s = (shared *)f;
    for (int level = s->levels - 1; level >= 0 && most > 0; level--)
        most = bw_pooled_give_from(&s->pools[level], f->search->running, most, take, context);
}

const bw_frontier_kind bw_coarse_to_fine_frontier = {
    .bytes = sizeof(shared),
    .local_bytes = sizeof(local),
    .init = init,
    .free = free_shared,
    .init_local = init_local,
    .free_local = bw_pooled_free_local,
    .pop = pop,
    .push = push,
    .seems_empty = seems_empty,
    .add = add,
    .count = count,
    .visit = visit,
    .give_away = give_away,
    .deque = nth_deque,
    .keeps_ranks_abreast = true,
};
