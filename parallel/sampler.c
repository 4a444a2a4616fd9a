#include "parallel/sampler.h"

#include <stdlib.h>

#include "core/random.h"
#include "parallel/worker.h"

/* Shares of squared distances. A candidate is good enough at once if it has NEARLY_BEST of what any
 * box may hold. Below FAR_WORSE, a box that has given no candidate is worth a long look. */
#define NEARLY_BEST 0.6
#define FAR_WORSE 0.05
/* Against the last sample, or another worker's candidate. */
#define COLLAPSED 0.25

enum { STEPS_A_ROUND = 16, LONG_LOOK = 300, LONGEST_DIVE = 4096 };

/* Two of the diver's lists, so that they count as pending. */
static bw_ranking *dive_of(bw_worker *w) { return &w->diver.dives[0].stack; }
static bw_ranking *covered_of(bw_worker *w) { return &w->diver.dives[1].stack; }
static bw_claim *claim_of(const bw_worker *w, int index)
{
    return &w->search->gallery.claims[index];
}

bool bw_sampler_init(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    const bw_search *search = w->search;
    const bw_metric *metric = search->strategy->metric;
    s->atlas = (bw_atlas){search->problem->kernel, metric, .budget = &w->search->budget};
    s->last = search->gallery.entrance;
    s->patience = LONG_LOOK;
    s->seen = bw_allocate(1, search->problem->shape.bytes);
    s->centre = bw_allocate(metric->stride, sizeof(double));
    for (size_t i = 0; i < metric->count; i++)
        if (!search->problem->discrete_of[metric->variables[i]])
            s->separation =
                bw_max(pow(search->strategy->eps * metric->weights[i], 2), s->separation);
    const bool ok =
        s->seen && s->centre &&
        bw_swarm_init(&s->swarm, &w->examiner.contractor.propagator, search->strategy, &s->atlas);
    s->swarm.random = bw_mix(bw_mix(bw_mix(search->strategy->seed) + (uint64_t)w->index) +
                             search->gallery.recalled->number);
    return ok;
}

void bw_sampler_free(bw_worker *w)
{
    bw_swarm_free(&w->sampler.swarm);
    bw_atlas_free(&w->sampler.atlas);
    free(w->sampler.spare);
    free(w->sampler.seen);
    free(w->sampler.centre);
}

uint64_t bw_search_covered_count(const bw_search *search)
{
    uint64_t count = 0;
    for (int i = 0; search->is_projecting && i < search->running; i++)
        count += search->workers[i] ? covered_of(search->workers[i])->count : 0;
    return count;
}

static bool run_out_of_memory(bw_worker *w)
{
    bw_search_stop(w->search, BW_MEMORY_LIMIT);
    return false;
}

static bool catch_up(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    if (!bw_next_exhibit(s->last))
        return true;
    const double began = bw_now();
    for (bw_exhibit *next; (next = bw_next_exhibit(s->last)); s->last = next) {
        if (!bw_atlas_add(&s->atlas, next->point))
            return run_out_of_memory(w);
        bw_swarm_avoid(&s->swarm, next->point);
    }
    bw_charge(&w->meter.repeated, began);
    return true;
}

static bool reserve(bw_worker *w)
{
    bw_budget *budget = &w->search->budget;
    const size_t boxes = (size_t)STEPS_A_ROUND * BW_MAX_CHILDREN + 2;
    bw_sampler *s = &w->sampler;
    s->spare = s->spare ? s->spare : bw_budget_allocate(budget, bw_exhibit_bytes(w->search));
    return (s->spare &&
            bw_store_reserve(&w->store,
                             (size_t)STEPS_A_ROUND * (size_t)bw_most_children(&w->examiner)) &&
            bw_ranking_reserve(dive_of(w), budget, boxes) &&
            bw_ranking_reserve(covered_of(w), budget, boxes)) ||
           run_out_of_memory(w);
}

/* Reports the box, unless a sample has come in that takes away much of its distance. */
static bool report(bw_worker *w, bw_box *box, double square)
{
    bw_sampler *s = &w->sampler;
    bw_search *search = w->search;
    if (!s->spare)
        return false;
    bw_metric_centre(s->atlas.metric, box->x, s->spare->point);
    do {
        bw_near near;
        if (!catch_up(w) || s->last->number >= search->gallery.room)
            return false;
        bw_atlas_search(&s->atlas, s->spare->point, 1, BW_USUAL_LEAVES, &near);
        s->spare->square = near.count ? near.squares[0] : 0;
        if (near.count &&
            (near.squares[0] <= s->separation || near.squares[0] < NEARLY_BEST * square))
            return false;
        if (search->gallery.propose) {
            search->gallery.propose(search->gallery.context, box, square);
            bw_swarm_avoid(&s->swarm, s->spare->point);
            s->hits = s->misses = 0;
            return false;
        }
    } while (!bw_hang(s->last, s->spare));
    const uint64_t number = s->spare->number;
    if (!s->is_lost && s->misses && COLLAPSED * s->spare->square > s->last->square)
        s->patience = LONG_LOOK;
    s->spare = NULL;
    s->hits = s->misses = 0;
    bw_worker_may_report(w, 1); /* the gallery has no more room than the quota */
    bw_worker_report(w, box);
    /* The first samples are the ones whose order matters; do not let one worker's pile up. */
    if (search->running > 1 && w->outbox.count * 32 * (uint64_t)search->running > number)
        bw_outbox_flush(&w->outbox);
    return true;
}

static bool is_covered(const bw_search *search, const bw_box *box, const double *sample)
{
    const bw_metric *metric = search->strategy->metric;
    for (size_t i = 0; sample && i < metric->count; i++) {
        const bw_interval x = bw_scale(metric->weights[i], box->x[metric->variables[i]]);
        const bw_discrete *d = search->problem->discrete_of[metric->variables[i]];
        const double slack =
            d ? 0 : 2 * search->strategy->eps * metric->weights[i] + 0x1p-49 * fabs(sample[i]);
        if (d ? !bw_is_fixed(d, box) || !bw_is_subset(bw_point(sample[i]), x)
              : !(bw_radius_about(x, sample[i]) <= slack))
            return false;
    }
    return sample != NULL;
}

/* Renews the key. Returns false if the box offers no other sample, and sets it aside. */
static bool rank(bw_worker *w, bw_ranked *entry)
{
    const bw_problem *problem = w->search->problem;
    bw_box *seen = w->sampler.seen;
    bool is_in_window = true;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        seen->x[v] =
            bw_meet(entry->box->x[v], bw_window_of(problem->model->variables.at[v].domain));
        is_in_window &= !bw_is_empty(seen->x[v]);
    }
    const double *sample;
    const double key = bw_atlas_farthest(&w->sampler.atlas, (is_in_window ? seen : entry->box)->x,
                                         w->sampler.centre, &sample);
    entry->key = is_in_window ? bw_min(key, entry->key) : 0;
    if (!is_covered(w->search, entry->box, sample))
        return true;
    covered_of(w)->at[covered_of(w)->count++] = *entry;
    return false;
}

static void hand_back(bw_worker *w, size_t count)
{
    bw_ranking *dive = dive_of(w);
    if (!count || (!bw_worker_give_ranked(w, dive->at, count) && !run_out_of_memory(w)))
        return;
    dive->count -= count;
    memmove(dive->at, dive->at + count, dive->count * sizeof *dive->at);
}

/* A key only falls, so one that is renewed and stays near the top is near the true top. */
static void begin_dive(bw_worker *w)
{
    enum { MOST_TRIES = 100 };
    bw_coordinator *coordinator = &w->search->coordinator;
    bw_ranking *dive = dive_of(w);
    w->sampler.steps = 0;
    for (int tries = 1; !dive->count && tries <= MOST_TRIES; tries++) {
        atomic_store(&claim_of(w, w->index)->key, bw_coordinator_top(coordinator));
        bw_ranked entry = bw_worker_pop_ranked(w);
        if (!entry.box)
            break;
        if (!rank(w, &entry))
            continue;
        dive->at[dive->count++] = entry;
        if (entry.key < 0.9 * bw_coordinator_top(coordinator) && tries < MOST_TRIES)
            hand_back(w, 1);
    }
    atomic_store(&claim_of(w, w->index)->key, dive->count ? dive->at[0].key : 0);
}

/* In a box that is known to hold solutions, what counts is how far it reaches in the metric. */
static void split_in_metric(const bw_search *search, bw_box *box)
{
    const bw_metric *metric = search->strategy->metric;
    double widest = 0;
    for (size_t i = 0; i < metric->count && !metric->is_plain; i++) {
        const uint32_t v = metric->variables[i];
        const bw_discrete *d = search->problem->discrete_of[v];
        if (metric->weights[i] * bw_width(box->x[v]) > widest &&
            (d ? !bw_is_fixed(d, box) : bw_can_split(box->x[v], search->strategy->eps))) {
            widest = metric->weights[i] * bw_width(box->x[v]);
            box->split = v;
        }
    }
}

/* Replaces the top of the dive by its parts, with the one that reaches farthest on top. */
static void go_down(bw_worker *w)
{
    bw_ranking *dive = dive_of(w);
    const bw_ranked top = dive->at[--dive->count];
    const size_t first = dive->count;
    bw_box *boxes[BW_MAX_CHILDREN] = {top.box};
    const int count = bw_worker_examine(
        w, boxes,
        top.box->stage == BW_STAGE_OPEN ? bw_branch_out(&w->examiner, top.box, boxes) : 1);
    for (int i = 0; i < count; i++) {
        bw_ranked entry = {top.key, boxes[i]};
        if (entry.box->stage == BW_STAGE_EMPTY) {
            bw_store_release(&w->store, entry.box);
        } else if (rank(w, &entry)) {
            size_t k = dive->count++;
            for (; k > first && dive->at[k - 1].key > entry.key; k--)
                dive->at[k] = dive->at[k - 1];
            dive->at[k] = entry;
        }
    }
    w->sampler.steps++;
}

/* Such a box can never be reported, even if no one sample covers it. */
static bool is_beside_sample(bw_worker *w, const bw_box *box)
{
    bw_sampler *s = &w->sampler;
    bw_near near;
    bw_metric_centre(s->atlas.metric, box->x, s->centre);
    bw_atlas_search(&s->atlas, s->centre, 1, BW_USUAL_LEAVES, &near);
    return near.count && near.squares[0] <= s->separation;
}

/* The dive has reached an eps-box. If that is as good as any candidate, it is the next sample; or
 * rather a proved solution beside it is, which then covers it. */
static void surface(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    bw_ranking *dive = dive_of(w);
    bw_ranked top = dive->at[--dive->count];
    if (rank(w, &top)) {
        bw_box *proved = bw_store_take(&w->store);
        const bool is_due = top.key >= NEARLY_BEST * bw_swarm_best(&s->swarm)->square;
        const bool has_stand_in =
            is_due && top.box->stage == BW_STAGE_UNDECIDED && !w->search->problem->is_square &&
            bw_swarm_prove_near(&s->swarm, top.box, proved) && report(w, proved, 0);
        if (!has_stand_in)
            bw_store_release(&w->store, proved);
        if (has_stand_in || !is_due || !report(w, top.box, 0)) {
            bw_ranking *list = is_beside_sample(w, top.box) ? covered_of(w) : dive;
            list->at[list->count++] = top;
        }
    }
    hand_back(w, dive->count);
}

/* At the first box of a dive, and ever more rarely on the way down. In a square system a root must
 * be proved the only one, which is left to the boxes. */
static bool draws_at(const bw_worker *w, const bw_box *box)
{
    const unsigned steps = w->sampler.steps;
    return box->stage == BW_STAGE_OPEN && !w->search->problem->is_square &&
           (steps <= 1 || (steps >= 8 && (steps & (steps - 1)) == 0));
}

/* Returns whether a box gave a candidate. */
static bool explore(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    bw_ranking *dive = dive_of(w);
    for (int step = 0; step < STEPS_A_ROUND && dive->count && !bw_search_is_pausing(w->search);
         step++) {
        bw_box *box = dive->at[dive->count - 1].box;
        if (bw_box_is_finished(box)) {
            surface(w);
            break;
        }
        const bool is_hit = draws_at(w, box) && bw_swarm_draw(&s->swarm, box);
        if (is_hit)
            split_in_metric(w->search, box);
        go_down(w);
        if (is_hit) {
            hand_back(w, dive->count);
            return true;
        }
    }
    if (s->steps >= LONGEST_DIVE + 64 * w->search->problem->shape.variables && s->last->number)
        hand_back(w, dive->count);
    else if (dive->count > 1 && atomic_load_explicit(&w->search->pool.idle, memory_order_relaxed))
        hand_back(w, 1);
    return false;
}

/* The first samples get more rounds: each of them shapes the picture, and finds a component. */
static bool is_good_enough(bw_worker *w, double square)
{
    bw_sampler *s = &w->sampler;
    double ceiling = bw_coordinator_top(&w->search->coordinator), rival = 0;
    for (int i = 0; i < w->search->running; i++) {
        ceiling = bw_max(atomic_load(&claim_of(w, i)->key), ceiling);
        rival = bw_max(atomic_load(&claim_of(w, i)->best), rival);
    }
    if (square <= s->separation || square < COLLAPSED * rival)
        return false;
    if (!s->last->number || square >= NEARLY_BEST * ceiling)
        return true;
    /* Boxes that are empty but hard to refute would cost a long look for every sample. So looks
     * that find nothing grow shorter. */
    if (square < COLLAPSED * s->last->square || (s->is_lost && square < FAR_WORSE * ceiling)) {
        if (s->hits + s->misses < s->patience)
            return false;
        s->patience -= s->patience / 4;
        return true;
    }
    return s->hits + s->misses > 64 / (s->last->number + 4);
}

static void offer_best(bw_worker *w)
{
    bw_swarm *swarm = &w->sampler.swarm;
    bw_candidate *best = bw_swarm_best(swarm);
    const double square = best->square;
    atomic_store(&claim_of(w, w->index)->best, w->sampler.last->number ? square : 0);
    if (!is_good_enough(w, square))
        return;
    bw_box *sample = bw_store_take(&w->store);
    if (!bw_swarm_finish(swarm, best, sample) || !report(w, sample, square))
        bw_store_release(&w->store, sample);
    atomic_store(&claim_of(w, w->index)->best, 0);
}

void bw_worker_sample(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    bw_claim *claim = claim_of(w, w->index);
    for (unsigned idle_rounds = 0; !bw_search_is_pausing(w->search) && reserve(w) && catch_up(w);) {
        if (!dive_of(w)->count)
            begin_dive(w);
        const bool has_box = dive_of(w)->count > 0;
        s->is_lost = !(has_box && explore(w));
        ++*(s->is_lost ? &s->misses : &s->hits);
        if (!dive_of(w)->count)
            atomic_store(&claim->key, 0);
        /* A long dive must not starve the swarm. */
        const bool tends_swarm = !s->is_lost || s->misses < 8 || s->misses % 8 == 0;
        if (tends_swarm && s->is_lost && has_box && !w->search->problem->is_square)
            bw_swarm_draw(&s->swarm, NULL);
        if (catch_up(w) && tends_swarm)
            bw_swarm_push(&s->swarm);
        if (reserve(w) && catch_up(w))
            offer_best(w);
        idle_rounds = has_box ? 0 : idle_rounds + 1;
        if (!has_box) {
            atomic_store(&claim->best, 0);
            bw_wait_for_coordinator(w, idle_rounds);
        }
    }
}
