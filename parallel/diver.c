#include "parallel/diver.h"

#include "parallel/worker.h"

enum {
    /* A dive this long may be lost. It stops holding the others back, and shares its boxes. */
    LONG_DIVE = 1024,
    /* `auto` spreads this many eps-boxes, or gives up after this many splits without one. */
    SPREAD_BOXES = 2500,
    SPREAD_PATIENCE = 50000
};

void bw_diver_init(bw_diver *diver, bw_search *search)
{
    *diver = (bw_diver){0};
    for (int d = 0; d < BW_MAX_DIVES; d++)
        diver->dives[d].neighbours_from = SIZE_MAX;
    bw_store_init(&diver->samples, bw_eps_box_bytes(search->problem->shape.variables),
                  &search->budget);
}

void bw_diver_free(bw_diver *diver, bw_search *search)
{
    for (int d = 0; d < BW_MAX_DIVES; d++)
        bw_ranking_free(&diver->dives[d].stack, &search->budget);
    bw_ranking_free(&diver->spare, &search->budget);
    bw_store_free(&diver->samples);
}

static uint64_t found_count(bw_search *search)
{
    return atomic_load_explicit(&search->coordinator.found_count, memory_order_relaxed);
}

bool bw_is_opening_a_paving(const bw_search *search)
{
    return search->plan.order == BW_ORDER_AUTO && !search->strategy->is_sampling;
}

bool bw_has_spread_enough(bw_search *search)
{
    return bw_is_opening_a_paving(search) && found_count(search) >= SPREAD_BOXES;
}

/* The paper's searches run one dive a worker. `auto` fills the lanes with more, once there are
 * enough gaps between the eps-boxes for each dive to have its own. */
static int dive_count(bw_search *search)
{
    if (search->plan.order != BW_ORDER_AUTO)
        return 1;
    uint64_t count = found_count(search) / (16 * (uint64_t)search->running);
    uint64_t most = search->plan.batch / 2 < BW_MAX_DIVES ? search->plan.batch / 2 : BW_MAX_DIVES;
    count = count < most ? count : most;
    return count ? (int)count : 1;
}

static bool reserve(bw_worker *w, int dives)
{
    bw_budget *budget = &w->search->budget;
    const size_t offspring = (size_t)bw_most_children(&w->examiner) * BW_MAX_EXAMINED;
    bool ok = bw_store_reserve(&w->store, (size_t)dives * offspring) &&
              bw_store_reserve(&w->diver.samples, (size_t)dives) && !w->diver.spare.count &&
              bw_ranking_reserve(&w->diver.spare, budget, BW_MAX_SET_ASIDE);
    for (int d = 0; ok && d < dives; d++)
        ok = bw_ranking_reserve(&w->diver.dives[d].stack, budget, 1 + offspring);
    return ok;
}

static void push(bw_dive *dive, bw_ranked entry) { dive->stack.at[dive->stack.count++] = entry; }
static bw_ranked top_of(const bw_dive *dive) { return dive->stack.at[dive->stack.count - 1]; }

static void begin(bw_worker *w, int d, int dives)
{
    bw_dive *dive = &w->diver.dives[d];
    bw_coordinator *coordinator = &w->search->coordinator;
    bw_coordinator_signal(coordinator, w->index, d, BW_NO_KEY, NULL);
    const double began = bw_now();
    bw_ranked first = bw_coordinator_take(coordinator, &w->view, dives, &w->diver.spare);
    bw_charge(first.box ? &w->meter.coordinator : &w->meter.idle, began);
    if (!first.box)
        return;
    bw_worker_turn_view(w);
    push(dive, first);
    dive->key = first.key;
    dive->steps = 0;
    dive->neighbours_from = SIZE_MAX;
    bw_coordinator_signal(coordinator, w->index, d, first.key, first.box);
}

static void hand_back(bw_worker *w, bw_dive *dive, size_t count)
{
    bw_worker_hand_back(w, &dive->stack, count);
    dive->neighbours_from = SIZE_MAX;
}

/* The dive has reached an eps-box, which is nearer to the boxes that it passed than any other. */
static void surface(bw_worker *w, bw_dive *dive)
{
    bw_search *search = w->search;
    bw_box *box = top_of(dive).box;
    if (!bw_worker_may_report(w, 1))
        return;
    dive->stack.count--;
    bw_coordinator_record(&search->coordinator, &w->diver.samples, box->x);
    for (size_t i = 0; i < dive->stack.count; i++) {
        bw_ranked *passed = &dive->stack.at[i];
        passed->key =
            bw_min(bw_squared_distance(search->problem->shape.variables, passed->box->x, box->x),
                   passed->key);
    }
    hand_back(w, dive, dive->stack.count);
    bw_worker_report(w, box);
    bw_worker_keep_order(w, found_count(search));
    if (bw_has_spread_enough(search))
        bw_search_end_spreading(search);
}

/* A paving's inner boxes are regions, not eps-boxes: they are reported, and repel nothing. */
static bool is_region(const bw_search *search, const bw_box *box)
{
    return box->stage == BW_STAGE_INNER && !search->strategy->is_sampling;
}

/* Puts a box where it belongs: nowhere, in the output, or on the dive. */
static void place(bw_worker *w, bw_dive *dive, bw_ranked entry)
{
    if (entry.box->stage == BW_STAGE_EMPTY)
        bw_store_release(&w->store, entry.box);
    else if (is_region(w->search, entry.box) && bw_worker_may_report(w, 1))
        bw_worker_report(w, entry.box);
    else
        push(dive, entry);
}

/* Before the box at the top is split. */
static void look_around(bw_nearest *found, bw_dive *dive)
{
    enum { FEW = 4, RETRY_STEPS = 4 };
    const bw_ranked top = top_of(dive);
    const size_t place = dive->stack.count - 1;
    if (place >= dive->neighbours_from && dive->neighbours.count > FEW) {
        bw_neighbours_narrow(&dive->neighbours, found->variables, top.box->x, top.key);
        dive->neighbours_from = place;
    } else if (place < dive->neighbours_from) {
        bool tries = dive->neighbours_from != SIZE_MAX || dive->steps % RETRY_STEPS == 0;
        dive->neighbours_from =
            tries && bw_neighbours_find(&dive->neighbours, found, top.box->x, top.key) ? place
                                                                                       : SIZE_MAX;
    }
}

/* The opening of a paving steers by the eps-boxes right beside the dive's first box. Keys then come
 * out too large at times, which the coordinator mends when they reach the top. */
static void glance_around(bw_nearest *found, bw_dive *dive)
{
    const bw_ranked top = top_of(dive);
    if (bw_neighbours_find(&dive->neighbours, found, top.box->x, 0.1 * top.key))
        dive->neighbours_from = 0;
}

static double key_of(bw_nearest *found, const bw_dive *dive, bw_ranked entry)
{
    if (dive->neighbours_from == SIZE_MAX)
        return bw_nearest_distance(found, entry.box->x, entry.key);
    return bw_neighbours_distance(&dive->neighbours, found->variables, entry.box->x, entry.key);
}

/* Sorts the boxes from `first` up so that the most distant is on top. A single one keeps its
 * parent's key, which bounds its own. */
static void rank(bw_worker *w, bw_dive *dive, size_t first)
{
    /* After these first splits, a choice moves the eps-box by a small part of its gap. */
    if (bw_is_opening_a_paving(w->search) && dive->steps >= 2 * w->search->problem->shape.variables)
        return;
    bw_ranked *at = dive->stack.at;
    for (size_t i = first; dive->stack.count > first + 1 && i < dive->stack.count; i++) {
        bw_ranked entry = {key_of(&w->search->coordinator.found, dive, at[i]), at[i].box};
        size_t k = i;
        for (; k > first && bw_ranks_before(&w->search->problem->shape, at[k - 1], entry); k--)
            at[k] = at[k - 1];
        at[k] = entry;
    }
}

static void steer(bw_worker *w, int d)
{
    bw_search *search = w->search;
    bw_dive *dive = &w->diver.dives[d];
    if (!dive->stack.count)
        return;
    const bool is_long = ++dive->steps >= LONG_DIVE;
    if (dive->steps < 16 || dive->steps % 8 == 0)
        bw_coordinator_signal(&search->coordinator, w->index, d, is_long ? BW_NO_KEY : dive->key,
                              top_of(dive).box);
    if (search->plan.order == BW_ORDER_MDFS &&
        found_count(search) > 0) /* it asks after every split */
        hand_back(w, dive, dive->stack.count);
    else if (is_long && dive->stack.count > 1 && !search->pool.is_crowded &&
             atomic_load_explicit(&search->pool.idle, memory_order_relaxed))
        hand_back(w, dive, 1);
    if (dive->steps >= SPREAD_PATIENCE && bw_is_opening_a_paving(search))
        bw_search_end_spreading(search);
}

/* Takes the top of a dive, and returns how many boxes to examine in its place. */
static int advance(bw_worker *w, bw_dive *dive, bw_box **children, double *key)
{
    const bw_search *search = w->search;
    const bw_ranked top = top_of(dive);
    *key = top.key;
    if (bw_box_is_finished(top.box) && !is_region(search, top.box)) {
        surface(w, dive);
        return 0;
    }
    if (!bw_is_opening_a_paving(search))
        look_around(&w->search->coordinator.found, dive);
    else if (dive->steps == 0)
        glance_around(&w->search->coordinator.found, dive);
    dive->stack.count--;
    if (top.box->stage == BW_STAGE_OPEN)
        return bw_branch_out(&w->examiner, top.box, children);
    children[0] = top.box;
    return 1;
}

/* One split of each dive, all in one batch. Returns whether any dive had a box. */
static bool step(bw_worker *w, int dives)
{
    bw_box *boxes[BW_BATCH * BW_MAX_EXAMINED];
    int ends[BW_MAX_DIVES], count = 0;
    double keys[BW_MAX_DIVES];
    bool is_busy = false, may_begin = true;
    for (int d = 0; d < dives; d++) {
        bw_dive *dive = &w->diver.dives[d];
        if (!dive->stack.count && may_begin) {
            begin(w, d, dives);
            may_begin = dive->stack.count > 0 && !w->diver.spare.count;
        } else if (!dive->stack.count) {
            bw_coordinator_signal(&w->search->coordinator, w->index, d, BW_NO_KEY, NULL);
        }
        is_busy |= dive->stack.count > 0;
        keys[d] = INFINITY;
        const bool has_lanes = count + bw_most_children(&w->examiner) <= BW_BATCH;
        ends[d] = count +=
            dive->stack.count && has_lanes ? advance(w, dive, boxes + count, &keys[d]) : 0;
    }
    const int with_pieces = bw_worker_examine(w, boxes, count);
    for (int d = 0, i = 0; d < dives; d++) {
        bw_dive *dive = &w->diver.dives[d];
        const size_t first = dive->stack.count;
        for (; i < ends[d]; i++)
            place(w, dive, (bw_ranked){keys[d], boxes[i]});
        rank(w, dive, first);
        steer(w, d);
    }
    /* Pieces stay on a dive only past the box limit; each dive has room for its share. */
    for (int i = count; i < with_pieces; i++)
        place(w, &w->diver.dives[i % dives], (bw_ranked){INFINITY, boxes[i]});
    return is_busy;
}

bool bw_dive_round(bw_worker *w)
{
    bw_search *search = w->search;
    const int dives = dive_count(search);
    const bool has_room = reserve(w, dives);
    if (!search->strategy->is_sampling && (!has_room || bw_budget_is_tight(&search->budget)))
        bw_search_end_spreading(search);
    else if (!has_room)
        bw_search_stop(search, BW_MEMORY_LIMIT);
    else
        return step(w, dives);
    return true;
}
