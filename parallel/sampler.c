#include "parallel/sampler.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "parallel/scout.h"
#include "parallel/worker.h"

/* Shares of squared distances. Below FAR_WORSE of what any box may hold, a box that has given no
 * candidate is worth a long look. That bound says less the larger the model is. */
#define FAR_WORSE 0.05
/* Against the last sample, or another worker's candidate. */
#define COLLAPSED 0.25
/* Of the effort on a model with many constraints. The first is doubled where rounds are cheap. */
#define HOPPING_SHARE 0.15
#define DIVING_SHARE 0.2

enum { LONG_LOOK = 300 };

static bw_claim *claim_of(const bw_worker *w, int index)
{
    return &w->search->samples.claims[index];
}

static void claim_best(bw_worker *w, double square)
{
    atomic_store_explicit(&claim_of(w, w->index)->best, square, memory_order_release);
}

/* A round costs in proportion to the entries of the Jacobian. */
static double thoroughness_for(const bw_problem *problem)
{
    const double small = 200;
    return !bw_has_many_constraints(problem)
               ? 1
               : bw_min(small / (double)problem->first_reader[problem->shape.variables], 1);
}

bool bw_sampler_init(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    const bw_search *search = w->search;
    const bw_metric *metric = search->strategy->metric;
    s->last = search->samples.head;
    s->thoroughness = thoroughness_for(search->problem);
    s->patience = s->thoroughness * LONG_LOOK;
    bw_store_init(&s->leaves, bw_leaf_bytes(metric), &w->search->budget);
    s->seen = bw_allocate(1, search->problem->shape.bytes);
    s->centre = bw_allocate(metric->stride, sizeof(double));
    for (size_t i = 0; i < metric->count; i++)
        if (!search->problem->discrete_of[metric->variables[i]])
            s->separation =
                bw_max(pow(search->strategy->eps * metric->weights[i], 2), s->separation);
    const bool ok = s->seen && s->centre &&
                    bw_swarm_init(&s->swarm, &w->examiner.contractor.propagator, search->strategy,
                                  &search->samples.tree);
    s->swarm.random = bw_mix(bw_mix(bw_mix(search->strategy->seed) + (uint64_t)w->index) +
                             search->samples.recalled->number);
    return ok;
}

void bw_sampler_free(bw_worker *w)
{
    bw_swarm_free(&w->sampler.swarm);
    bw_store_free(&w->sampler.leaves);
    free(w->sampler.spare);
    free(w->sampler.seen);
    free(w->sampler.centre);
}

static bool run_out_of_memory(bw_worker *w)
{
    bw_search_stop(w->search, BW_MEMORY_LIMIT);
    return false;
}

/* Takes in the sample store's new samples. */
static bool catch_up(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    bw_sample *next = bw_next_sample(s->last);
    if (!next)
        return true;
    const double began = bw_now();
    bw_prefetch(next, bw_sample_bytes(w->search));
    while (next) {
        bw_sample *after = bw_next_sample(next);
        if (after) /* it comes from another core's cache, meanwhile */
            bw_prefetch(after, bw_sample_bytes(w->search));
        bw_swarm_avoid(&s->swarm, next->point);
        s->last = next;
        next = after;
    }
    bw_charge(&w->meter.repeated, began);
    return bw_sample_store_index(&w->search->samples, s->last->number, &s->leaves,
                                 &w->meter.exclusive) ||
           run_out_of_memory(w);
}

static bool reserve(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    if (!s->spare)
        s->spare = bw_budget_allocate(&w->search->budget, bw_sample_bytes(w->search));
    const size_t leaves = s->last->number > BW_BLOCK ? BW_LEAVES_FOR_A_POINT : 0;
    return (s->spare && bw_store_reserve(&s->leaves, leaves) && bw_scout_reserve(w)) ||
           run_out_of_memory(w);
}

bw_reception bw_sampler_offer(bw_worker *w, bw_box *box, double square)
{
    bw_sampler *s = &w->sampler;
    const bw_sample_store *samples = &w->search->samples;
    bw_sample *sample = s->spare;
    if (!sample || !catch_up(w))
        return BW_REFUSED;
    bw_metric_centre(samples->tree.metric, box->x, sample->point);
    const bw_reception reception =
        bw_sample_store_admit(samples, sample, bw_least_square(s, square));
    if (reception == BW_REFUSED)
        return reception;
    bw_sample_store_remember(&w->search->samples, &w->search->problem->shape, box);
    if (!s->is_lost && s->misses && COLLAPSED * sample->square > s->last->square)
        s->patience = s->thoroughness * LONG_LOOK;
    s->hits = s->misses = 0;
    if (reception == BW_PROPOSED) {
        samples->propose(samples->context, box, square);
        bw_swarm_avoid(&s->swarm, sample->point);
        return reception;
    }
    s->spare = NULL;
    bw_worker_may_report(w, 1); /* the sample store has no more room than the quota */
    bw_worker_report(w, box);
    bw_worker_keep_order(w, sample->number);
    return reception;
}

/* The first samples get more rounds: each of them shapes the picture, and finds a component. */
static bool is_good_enough(bw_worker *w, double square)
{
    bw_sampler *s = &w->sampler;
    double upper_bound = bw_coordinator_top(&w->search->coordinator, &w->view), rival = 0;
    for (int i = 0; i < w->view.count; i++) {
        bw_claim *claim = claim_of(w, bw_in_view(&w->view, i));
        upper_bound = bw_max(atomic_load(&claim->key), upper_bound);
        rival = bw_max(atomic_load(&claim->best), rival);
    }
    if (square <= s->separation || square < COLLAPSED * rival)
        return false;
    if (!s->last->number || square >= BW_NEARLY_BEST * upper_bound)
        return true;
    /* Boxes that are empty but hard to refute would cost a long look for every sample. So looks
     * that find nothing grow shorter. */
    if (square < COLLAPSED * s->last->square ||
        (s->is_lost && square < FAR_WORSE * sqrt(s->thoroughness) * upper_bound)) {
        if (s->hits + s->misses < s->patience)
            return false;
        s->patience -= (s->patience + 3 * (s->thoroughness < 1)) / 4;
        return true;
    }
    return s->hits + s->misses > (uint64_t)(64 * sqrt(s->thoroughness)) / (s->last->number + 4);
}

static void offer_best(bw_worker *w)
{
    bw_swarm *swarm = &w->sampler.swarm;
    bw_candidate *best = bw_swarm_best(swarm);
    const double square = best->square;
    claim_best(w, w->sampler.last->number ? square : 0);
    if (!is_good_enough(w, square))
        return;
    bw_box *sample = bw_store_take(&w->store);
    if (!bw_swarm_finish(swarm, best, sample) || bw_sampler_offer(w, sample, square) != BW_REPORTED)
        bw_store_release(&w->store, sample);
    claim_best(w, 0);
}

static void count_round(bw_sampler *s, bw_find find)
{
    s->is_lost = find != BW_FOUND_CANDIDATE;
    ++*(s->is_lost ? &s->misses : &s->hits);
}

/* With few constraints, a random point is soon projected onto them. */
static bw_find renew_by_draws(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    const bw_find find = bw_scout(w);
    count_round(s, find);
    /* A long dive must not starve the swarm. */
    if (s->is_lost && s->misses >= 8 && s->misses % 8)
        return find;
    if (find == BW_FOUND_NO_CANDIDATE && !w->search->problem->is_square) {
        bw_swarm_draw(&s->swarm, NULL);
        if (!s->last->number && bw_swarm_best(&s->swarm)->square < 0)
            bw_swarm_hop(&s->swarm);
    }
    if (catch_up(w))
        bw_swarm_push(&s->swarm);
    return find;
}

/* In damped steps, of which one costs about as much as a node. A round counts as one more, so that
 * every kind of work gets its turn even where the others find nothing to do. */
static uint64_t effort_so_far(const bw_worker *w)
{
    return w->sampler.swarm.workspace.damped_steps + w->outbox.tally.nodes + w->sampler.rounds;
}

/* With many, a fresh start is long and may well fail, while a step from a known solution is short.
 * But only fresh starts and dives find other components, so each keeps a share of the effort. */
static bw_find renew_by_travel(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    const uint64_t before = effort_so_far(w);
    bw_find find = BW_FOUND_NO_CANDIDATE;
    if (s->hopping <= HOPPING_SHARE * (1 + s->thoroughness) * before ||
        !bw_swarm_travel(&s->swarm, atomic_load(&w->search->samples.first_solution))) {
        bw_swarm_hop(&s->swarm);
        s->hopping += effort_so_far(w) - before;
    }
    if (s->scouting <= DIVING_SHARE * before && (before || bw_swarm_best(&s->swarm)->square < 0)) {
        const uint64_t began = effort_so_far(w);
        find = bw_scout(w);
        s->scouting += effort_so_far(w) - began;
    }
    s->rounds++;
    count_round(s, find);
    if (catch_up(w))
        bw_swarm_push(&s->swarm);
    return find;
}

bool bw_sample_round(bw_worker *w)
{
    bw_sampler *s = &w->sampler;
    if (!reserve(w) || !catch_up(w))
        return true;
    const bw_find find = s->swarm.workspace.is_damped && !w->search->problem->is_square
                             ? renew_by_travel(w)
                             : renew_by_draws(w);
    if (reserve(w) && catch_up(w))
        offer_best(w);
    if (find == BW_FOUND_NO_BOX)
        claim_best(w, 0);
    return find != BW_FOUND_NO_BOX;
}
