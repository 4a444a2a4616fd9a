#include "parallel/samples/sampler.h"

#include <stdlib.h>

#include "core/base/random.h"

/* Shares of squared distances. Below FAR_WORSE of what any box may hold, a box that has given no
 * candidate is worth a long look. That bound says less the larger the model is. */
#define FAR_WORSE 0.05
/* Against the last sample, or another worker's candidate. */
#define COLLAPSED 0.25

enum { LONG_LOOK = 300 };

/* A round costs in proportion to the entries of the Jacobian. */
static double thoroughness_for(const bw_problem *problem)
{
    const double small = 200;
    return !bw_has_many_constraints(problem)
               ? 1
               : bw_min(small / (double)problem->first_reader[problem->shape.variables], 1);
}

/* Once the samples are complete, no candidate is of any use. */
static bool has_stopped(void *context)
{
    bw_search *search = context;
    return atomic_load_explicit(&search->reason, memory_order_relaxed) == BW_BOX_LIMIT ||
           bw_is_due(&search->task.interrupt);
}

bool bw_sampler_init(bw_frontier *f, bw_worker *w, void *sampler)
{
    bw_sampler *s = sampler;
    const bw_problem *problem = f->search->task.problem;
    const bw_strategy *strategy = f->search->task.strategy;
    const bw_metric *metric = strategy->metric;
    s->shared = (bw_sampling *)f;
    s->worker = w;
    s->last = s->shared->store.head;
    s->thoroughness = thoroughness_for(problem);
    s->patience = (unsigned)(s->thoroughness * LONG_LOOK);
    s->dive = &s->base.lists[0];
    s->covered = &s->base.lists[1];
    bw_store_init(&s->leaves, bw_leaf_bytes(metric), &f->search->budget);
    s->windowed = bw_allocate(1, problem->shape.bytes);
    s->centre = bw_allocate(metric->stride, sizeof(double));
    for (size_t i = 0; i < metric->count; i++)
        if (!problem->discrete_of[metric->variables[i]])
            s->separation = bw_max(pow(strategy->eps * metric->weights[i], 2), s->separation);
    const bool ok = s->windowed && s->centre &&
                    bw_swarm_init(&s->swarm, &w->examiner.contractor.propagator, strategy,
                                  &s->shared->store.tree);
    s->swarm.workspace.interrupt = (bw_interrupt){has_stopped, f->search};
    s->swarm.random = bw_mix(bw_mix(bw_mix(strategy->seed) + (uint64_t)w->index) +
                             s->shared->store.recalled->number);
    return ok && bw_ranked_init_local(f, w, sampler);
}

void bw_sampler_free(bw_frontier *f, void *sampler)
{
    bw_sampler *s = sampler;
    bw_swarm_free(&s->swarm);
    bw_store_free(&s->leaves);
    free(s->spare);
    free(s->windowed);
    free(s->centre);
    bw_ranked_free_local(f, sampler);
}

static bool run_out_of_memory(bw_sampler *s)
{
    bw_search_stop(s->worker->search, BW_MEMORY_LIMIT);
    return false;
}

bool bw_sampler_reserve(bw_sampler *s)
{
    bw_worker *w = s->worker;
    bw_budget *budget = &w->search->budget;
    if (!s->spare)
        s->spare = bw_budget_allocate(budget, bw_sample_bytes(&s->shared->store));
    const size_t leaves = s->last->number > BW_BLOCK ? BW_LEAVES_FOR_A_POINT : 0,
                 boxes = (size_t)bw_most_children(&w->examiner) + 2;
    return (s->spare && bw_store_reserve(&s->leaves, leaves) &&
            bw_store_reserve(&w->store, boxes) && bw_ranking_reserve(s->dive, budget, boxes) &&
            bw_ranking_reserve(s->covered, budget, boxes + BW_MOST_PASSED_OVER)) ||
           run_out_of_memory(s);
}

bool bw_sampler_catch_up(bw_sampler *s)
{
    bw_sample *next = bw_next_sample(s->last);
    if (!next)
        return true;
    bw_sample_store *store = &s->shared->store;
    bw_meter *meter = &s->worker->meter;
    const double began = bw_now();
    bw_prefetch(next, bw_sample_bytes(store));
    while (next) {
        bw_sample *after = bw_next_sample(next);
        if (after) /* it comes from another core's cache, meanwhile */
            bw_prefetch(after, bw_sample_bytes(store));
        bw_swarm_avoid(&s->swarm, next->point);
        s->last = next;
        next = after;
    }
    bw_charge(&meter->repeated, began);
    return bw_sample_store_index(store, s->last->number, &s->leaves, &meter->exclusive) ||
           run_out_of_memory(s);
}

bw_reception bw_sampler_offer(bw_sampler *s, bw_box *box, double square)
{
    bw_worker *w = s->worker;
    bw_sample_store *store = &s->shared->store;
    const bw_shape *shape = &w->examiner.problem->shape;
    bw_sample *sample = s->spare;
    if (!sample || !bw_sampler_catch_up(s))
        return BW_REFUSED;
    bw_metric_centre(store->tree.metric, box->x, sample->point);
    const bw_reception reception = bw_sample_store_admit(store, sample, bw_least_square(s, square));
    if (reception == BW_REFUSED)
        return reception;
    bw_sample_store_remember(store, shape, box);
    if (!s->has_missed && s->misses && COLLAPSED * sample->square > s->last->square)
        s->patience = (unsigned)(s->thoroughness * LONG_LOOK);
    s->hits = s->misses = 0;
    if (reception == BW_PROPOSED) {
        w->search->peers->post(w->search, &(bw_proposal){square}, sizeof(bw_proposal), box,
                               shape->bytes);
        bw_swarm_avoid(&s->swarm, sample->point);
        return reception;
    }
    s->spare = NULL;
    bw_worker_may_report(w, 1); /* the store has no more room than the quota */
    bw_worker_report(w, &box, 1);
    bw_worker_keep_order(w, sample->number);
    return reception;
}

/* The first samples get more rounds: each of them shapes the picture, and finds a component. */
static bool is_good_enough(bw_sampler *s, double square)
{
    const bw_view *view = &s->base.view;
    double reach = bw_coordinator_top(&s->shared->base.coordinator, view), rival = 0;
    for (int i = 0; i < view->count; i++) {
        bw_claim *claim = &s->shared->claims[bw_in_view(view, i)];
        reach = bw_max(atomic_load(&claim->key), reach);
        rival = bw_max(atomic_load(&claim->best), rival);
    }
    if (square <= s->separation || square < COLLAPSED * rival)
        return false;
    if (!s->last->number || square >= BW_NEARLY_BEST * reach)
        return true;
    /* Boxes that are empty but hard to refute would cost a long look for every sample. So looks
     * that find nothing grow shorter. */
    if (square < COLLAPSED * s->last->square ||
        (s->has_missed && square < FAR_WORSE * sqrt(s->thoroughness) * reach)) {
        if (s->hits + s->misses < s->patience)
            return false;
        s->patience -= (s->patience + 3 * (s->thoroughness < 1)) / 4;
        return true;
    }
    return s->hits + s->misses > (uint64_t)(64 * sqrt(s->thoroughness)) / (s->last->number + 4);
}

void bw_sampler_offer_best(bw_sampler *s)
{
    bw_store *boxes = &s->worker->store;
    bw_candidate *best = bw_swarm_best(&s->swarm);
    const double square = best->square;
    atomic_store_explicit(&bw_own_claim(s)->best, s->last->number ? square : 0,
                          memory_order_release);
    if (!is_good_enough(s, square))
        return;
    bw_box *box = bw_store_take(boxes);
    if (!bw_swarm_finish(&s->swarm, best, box) || bw_sampler_offer(s, box, square) != BW_REPORTED)
        bw_store_release(boxes, box);
    atomic_store_explicit(&bw_own_claim(s)->best, 0, memory_order_release);
}
