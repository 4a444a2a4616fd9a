/* The frontier of MDFS and DMDFS (Chenouard, Goldsztejn and Jermann, 2009): dives that start from
 * the box most distant from the eps-boxes found so far.
 *
 * As in the paper, both halves of a split are contracted before they are ranked, and a dive goes on
 * with the more distant one until it reaches an eps-box. A batch holds one split of each of the
 * worker's dives. Under `auto`, a paving opens in this way, and is then refined coarse to fine. */
#include <stdlib.h>

#include "parallel/coordinator/ranked.h"
#include "parallel/frontier/coarse_to_fine.h"

enum {
    /* A dive this long may be lost. It stops holding the others back, and shares its boxes. */
    LONG_DIVE = 1024,
    /* An opening spreads this many eps-boxes, or gives up after this many splits without one. */
    OPENING_BOXES = 2500,
    OPENING_PATIENCE = 50000,
    /* An opening with this many eps-boxes ends early, if only small gaps are left between them. */
    SHORT_OPENING_BOXES = 200,
    /* A gap is small if it has room for at most this many eps-boxes. */
    BOXES_IN_A_SMALL_GAP = 2000,
    /* Where there is volume to find, even refinement gains more than so many splits in all. */
    OPENING_SPLITS_FOR_VOLUME = 150000
};

typedef struct {
    bw_ranked_frontier base;
    bool is_opening;
    double small_gap; /* a key */
    bw_store foreign; /* for the eps-boxes of earlier runs and other ranks */
    bw_box *scratch;
} shared;

typedef struct {
    bw_ranking *stack;
    double key;     /* of its first box */
    unsigned steps; /* since it began */
    bw_neighbours neighbours;
    size_t neighbours_from; /* they serve the stack from this place up; SIZE_MAX for none */
} dive;

typedef struct {
    bw_ranked_local base;
    shared *frontier;
    bw_coordinator *coordinator;
    dive dives[BW_MAX_DIVES];
    bw_ranking *spare; /* for bw_coordinator_take */
    bw_store eps_boxes;
    uint64_t steps; /* of all its dives */
    /* Of the batch in hand: how many dives it serves; and by place, the dive and the parent's key.
     */
    int active;
    int dive_of[BW_BATCH];
    double keys[BW_BATCH];
} local;

/* A square system has a few isolated solutions, and nothing to open with. */
static bool suits(const bw_search *search)
{
    const bw_order order = (bw_order)search->plan.order;
    return order == BW_ORDER_MDFS || order == BW_ORDER_DMDFS ||
           (order == BW_ORDER_AUTO &&
            (search->task.strategy->goal->wants_spread || !search->task.problem->is_square));
}

static bool wants_spread(const shared *s)
{
    return s->base.base.search->task.strategy->goal->wants_spread;
}

/* Eps-boxes stay on a dive until they are its top. Unless the goal wants them spread too, inner
 * boxes are regions: they are reported at once, and repel nothing. */
static bool is_eps_box(const shared *s, bw_stage stage)
{
    return stage < BW_STAGE_FRESH && !(s->base.base.reported_stages & bw_stage_bit(stage));
}

/* If no box is further than this from an eps-box, the end of the paving is so near that nobody will
 * stop it on the way, except by a count. */
static double small_gap_of(const bw_search *search)
{
    const bw_problem *problem = search->task.problem;
    const bw_plan *plan = &search->plan;
    if (plan->max_boxes || plan->max_nodes || search->task.strategy->units)
        return BW_NO_KEY;
    /* The eps-boxes lie along a manifold, or along the boundary of a region. */
    const double dimensions = (double)problem->reals - bw_max((double)problem->equations, 1),
                 gap = search->task.strategy->eps *
                       pow(BOXES_IN_A_SMALL_GAP, 1 / bw_max(dimensions, 1));
    return gap * gap * bw_max(dimensions, 1); /* keys reach to a far corner, along the diagonal */
}

static bool init(bw_frontier *f)
{
    shared *s = (shared *)f;
    const bw_shape *shape = &f->search->task.problem->shape;
    f->reported_stages = wants_spread(s) ? 0 : bw_stage_bit(BW_STAGE_INNER);
    s->is_opening = f->search->plan.order == BW_ORDER_AUTO && !wants_spread(s);
    s->small_gap = s->is_opening ? small_gap_of(f->search) : BW_NO_KEY;
    /* With no real variable there is no picture to refine, only solutions to list. */
    if (s->is_opening && f->search->task.problem->reals)
        f->successor = &bw_coarse_to_fine_frontier;
    bw_store_init(&s->foreign, bw_eps_box_bytes(shape->variables), &f->search->budget);
    const bool ok = bw_ranked_init(f) && (s->scratch = bw_allocate(1, shape->bytes));
    /* An opening is as well spread with rough distances, which are a quarter cheaper. */
    s->base.coordinator.found.leeway = s->is_opening ? 2 : 1;
    return ok;
}

static void free_shared(bw_frontier *f)
{
    bw_store_free(&((shared *)f)->foreign);
    free(((shared *)f)->scratch);
    bw_ranked_free(f);
}

static bool init_local(bw_frontier *f, bw_worker *w, void *state)
{
    local *l = state;
    l->frontier = (shared *)f;
    l->coordinator = bw_coordinator_of(f);
    for (int d = 0; d < BW_MAX_DIVES; d++) {
        l->dives[d].stack = &l->base.lists[d];
        l->dives[d].neighbours_from = SIZE_MAX;
    }
    l->spare = &l->base.lists[BW_MAX_DIVES];
    bw_store_init(&l->eps_boxes, bw_eps_box_bytes(f->search->task.problem->shape.variables),
                  &f->search->budget);
    return bw_ranked_init_local(f, w, state);
}

static void free_local(bw_frontier *f, void *state)
{
    bw_store_free(&((local *)state)->eps_boxes);
    bw_ranked_free_local(f, state);
}

static uint64_t found_count(shared *s)
{
    return atomic_load_explicit(&s->base.coordinator.found_count, memory_order_relaxed);
}

static bool has_opened(shared *s) { return s->is_opening && found_count(s) >= OPENING_BOXES; }

/* The store must have room for it. */
static void record(shared *s, bw_store *store, const bw_interval *x)
{
    bw_coordinator_record(&s->base.coordinator, store, x);
    if (has_opened(s))
        bw_search_fall_back(s->base.base.search);
}

/* The paper's searches run one dive a worker. `auto` fills the lanes with more, once there are
 * enough gaps between the eps-boxes for each dive to have its own. */
static int dive_count(const bw_search *search, shared *s)
{
    if (search->plan.order != BW_ORDER_AUTO)
        return 1;
    uint64_t count = found_count(s) / (16 * (uint64_t)search->running);
    uint64_t most = search->plan.batch / 2 < BW_MAX_DIVES ? search->plan.batch / 2 : BW_MAX_DIVES;
    count = count < most ? count : most;
    return count ? (int)count : 1;
}

static bool reserve(bw_worker *w, local *l)
{
    bw_budget *budget = &w->search->budget;
    const size_t offspring = (size_t)bw_most_children(&w->examiner) * BW_MAX_EXAMINED;
    bool ok = bw_store_reserve(&w->store, (size_t)l->active * offspring) &&
              bw_store_reserve(&l->eps_boxes, (size_t)l->active) && !l->spare->count &&
              bw_ranking_reserve(l->spare, budget, BW_MAX_SET_ASIDE);
    /* Each dive has room for its own children, and for a share of the rest of the batch. */
    for (int d = 0; ok && d < l->active; d++)
        ok = bw_ranking_reserve(l->dives[d].stack, budget, 2 * offspring);
    return ok;
}

static void put(dive *d, bw_ranked entry) { d->stack->at[d->stack->count++] = entry; }
static bw_ranked top_of(const dive *d) { return d->stack->at[d->stack->count - 1]; }

static void begin(bw_worker *w, local *l, int index)
{
    dive *d = &l->dives[index];
    bw_coordinator_signal(l->coordinator, w->index, index, BW_NO_KEY, NULL);
    const double began = bw_now();
    const bw_ranked first = bw_coordinator_take(l->coordinator, &l->base.view, l->active, l->spare);
    bw_charge(first.box ? &w->meter.coordinator : &w->meter.idle, began);
    if (!first.box)
        return;
    if (first.key < l->frontier->small_gap && found_count(l->frontier) >= SHORT_OPENING_BOXES)
        bw_search_fall_back(w->search);
    bw_ranked_turn_view(w);
    put(d, first);
    d->key = first.key;
    d->steps = 0;
    d->neighbours_from = SIZE_MAX;
    bw_coordinator_signal(l->coordinator, w->index, index, first.key, first.box);
}

static void hand_back(bw_worker *w, dive *d, size_t count)
{
    bw_ranked_hand_back(w, d->stack, count);
    d->neighbours_from = SIZE_MAX;
}

/* The dive has reached an eps-box, which is nearer to the boxes that it passed than any other. */
static void end_at_eps_box(bw_worker *w, local *l, dive *d)
{
    const size_t variables = w->examiner.problem->shape.variables;
    bw_box *box = top_of(d).box;
    if (!bw_worker_may_report(w, 1))
        return;
    d->stack->count--;
    record(l->frontier, &l->eps_boxes, box->x);
    w->search->peers->post(w->search, box->x, variables * sizeof *box->x, "", 0);
    for (bw_ranked *passed = d->stack->at; passed < BW_PAST(*d->stack); passed++)
        passed->key = bw_min(bw_squared_distance(variables, passed->box->x, box->x), passed->key);
    hand_back(w, d, d->stack->count);
    bw_worker_report(w, &box, 1);
    bw_worker_keep_order(w, found_count(l->frontier));
}

/* Before the box at the top is split: finds the few eps-boxes that can be nearest to its parts. */
static void find_neighbours(bw_nearest *found, dive *d)
{
    enum { FEW = 4, RETRY_STEPS = 4 };
    const bw_ranked top = top_of(d);
    const size_t place = d->stack->count - 1;
    if (place >= d->neighbours_from && d->neighbours.count > FEW) {
        bw_neighbours_narrow(&d->neighbours, found->variables, top.box->x, top.key);
        d->neighbours_from = place;
    } else if (place < d->neighbours_from) {
        const bool tries = d->neighbours_from != SIZE_MAX || d->steps % RETRY_STEPS == 0;
        d->neighbours_from = tries && bw_neighbours_find(&d->neighbours, found, top.box->x, top.key)
                                 ? place
                                 : SIZE_MAX;
    }
}

/* An opening steers by the eps-boxes right beside the dive's first box. Keys then come out too
 * large at times, which the coordinator mends when they reach the top. */
static void find_close_neighbours(bw_nearest *found, dive *d)
{
    const bw_ranked top = top_of(d);
    if (bw_neighbours_find(&d->neighbours, found, top.box->x, 0.1 * top.key))
        d->neighbours_from = 0;
}

/* Ends the dive, or puts its top box into the batch, split if it is open. */
static void advance(bw_worker *w, local *l, int index, bw_batch *batch)
{
    dive *d = &l->dives[index];
    const bw_ranked top = top_of(d);
    if (is_eps_box(l->frontier, top.box->stage)) {
        end_at_eps_box(w, l, d);
        return;
    }
    if (!l->frontier->is_opening)
        find_neighbours(&l->coordinator->found, d);
    else if (d->steps == 0)
        find_close_neighbours(&l->coordinator->found, d);
    d->stack->count--;
    bw_box **children = batch->boxes + batch->taken;
    children[0] = top.box;
    int count =
        top.box->stage == BW_STAGE_OPEN ? bw_branch_out(&w->examiner, top.box, children) : 1;
    for (; count > 0; count--, batch->taken++) {
        l->dive_of[batch->taken] = index;
        l->keys[batch->taken] = top.key;
    }
}

static bool pop(bw_worker *w, bw_batch *batch)
{
    bw_search *search = w->search;
    local *l = bw_local_state(w);
    l->active = dive_count(search, l->frontier);
    const bool has_room = reserve(w, l);
    if (!wants_spread(l->frontier) && (!has_room || bw_budget_is_tight(&search->budget))) {
        bw_search_fall_back(search);
        return false;
    }
    if (!has_room) {
        bw_search_stop(search, BW_MEMORY_LIMIT);
        return false;
    }
    bool is_busy = false, may_begin = true;
    for (int i = 0; i < l->active; i++) {
        const bw_ranking *stack = l->dives[i].stack;
        if (!stack->count && may_begin) {
            begin(w, l, i);
            may_begin = stack->count > 0 && !l->spare->count;
        } else if (!stack->count) {
            bw_coordinator_signal(l->coordinator, w->index, i, BW_NO_KEY, NULL);
        }
        is_busy |= stack->count > 0;
        if (stack->count && batch->taken + bw_most_children(&w->examiner) <= BW_BATCH)
            advance(w, l, i, batch);
    }
    return is_busy;
}

static double key_of(bw_nearest *found, const dive *d, bw_ranked entry)
{
    if (d->neighbours_from == SIZE_MAX)
        return bw_nearest_distance(found, entry.box->x, entry.key);
    return bw_neighbours_distance(&d->neighbours, found->variables, entry.box->x, entry.key);
}

/* Sorts the boxes from `first` up so that the most distant is on top. A single one keeps its
 * parent's key, which bounds its own. */
static void rank(local *l, dive *d, size_t first)
{
    const bw_shape *shape = l->coordinator->shape;
    /* After these first splits, a choice moves the eps-box by a small part of its gap. */
    if (l->frontier->is_opening && d->steps >= 2 * shape->variables)
        return;
    bw_ranked *at = d->stack->at;
    for (size_t i = first; d->stack->count > first + 1 && i < d->stack->count; i++) {
        const bw_ranked entry = {key_of(&l->coordinator->found, d, at[i]), at[i].box};
        size_t k = i;
        for (; k > first && bw_ranks_before(shape, at[k - 1], entry); k--)
            at[k] = at[k - 1];
        at[k] = entry;
    }
}

/* Tells the others where the dive is, and gives back what it should not keep. */
static void count_step(bw_worker *w, local *l, int index)
{
    bw_search *search = w->search;
    dive *d = &l->dives[index];
    const bool is_long = ++d->steps >= LONG_DIVE;
    if (d->steps < 16 || d->steps % 8 == 0)
        bw_coordinator_signal(l->coordinator, w->index, index, is_long ? BW_NO_KEY : d->key,
                              top_of(d).box);
    /* MDFS asks the coordinator after every split. */
    if (search->plan.order == BW_ORDER_MDFS && found_count(l->frontier) > 0)
        hand_back(w, d, d->stack->count);
    else if (is_long && d->stack->count > 1 && bw_is_cpu_idle(&search->idlers))
        hand_back(w, d, 1);
    const bw_problem *problem = search->task.problem;
    const bool has_volume = problem->reals && !problem->equations && !problem->bands,
               has_lasted = ++l->steps * (uint64_t)search->running >= OPENING_SPLITS_FOR_VOLUME;
    if (l->frontier->is_opening && (d->steps >= OPENING_PATIENCE || (has_volume && has_lasted)))
        bw_search_fall_back(search);
}

static void push(bw_worker *w, const bw_batch *batch)
{
    local *l = bw_local_state(w);
    int i = 0;
    for (int index = 0; index < l->active; index++) {
        dive *d = &l->dives[index];
        const size_t first = d->stack->count;
        for (; i < batch->count && batch->places[i] < batch->taken &&
               l->dive_of[batch->places[i]] == index;
             i++)
            put(d, (bw_ranked){l->keys[batch->places[i]], batch->boxes[i]});
        rank(l, d, first);
        if (d->stack->count)
            count_step(w, l, index);
    }
    for (int index = 0; i < batch->count; i++, index = index + 1 < l->active ? index + 1 : 0)
        put(&l->dives[index], (bw_ranked){INFINITY, batch->boxes[i]});
}

/* Returns false if memory runs out. */
static bool record_foreign(shared *s, const bw_interval *x)
{
    if (!bw_store_reserve(&s->foreign, 1))
        return false;
    record(s, &s->foreign, x);
    return true;
}

static bool recall(bw_frontier *f, const double *rows, size_t count)
{
    shared *s = (shared *)f;
    const bw_shape *shape = s->base.coordinator.shape;
    for (; count-- && !has_opened(s); rows += 1 + 2 * shape->variables) {
        bw_box_from_result(f->search->task.problem, s->scratch, rows);
        if (is_eps_box(s, (bw_stage)rows[0]) && !record_foreign(s, s->scratch->x))
            return false;
    }
    return true;
}

/* The news is the eps-boxes that the workers have posted. */
static bw_audience write_news(bw_frontier *f, bw_bytes *news)
{
    (void)f, (void)news;
    return BW_TO_ALL;
}

/* Without memory for them, the boxes only spread less well. */
static void read_news(bw_frontier *f, const char *news, size_t size)
{
    shared *s = (shared *)f;
    const size_t bytes = s->base.coordinator.shape->variables * sizeof(bw_interval);
    for (size_t at = 0; at < size && !has_opened(s); at += bytes)
        record_foreign(s, (const bw_interval *)(news + at));
}

const bw_frontier_kind bw_most_distant_frontier = {
    BW_RANKED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(shared),
    .local_bytes = sizeof(local),
    .init = init,
    .free = free_shared,
    .init_local = init_local,
    .free_local = free_local,
    .pop = pop,
    .push = push,
    .recall = recall,
    .write_news = write_news,
    .read_news = read_news,
};
