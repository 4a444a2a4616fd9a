#include "parallel/scout.h"

#include "parallel/worker.h"

#define NEAR_THE_TOP 0.9

enum { STEPS_A_ROUND = 16, LONGEST_DIVE = 4096 };
/* Any sample gives a key, and where the tree cannot prune, they all give much the same. */
enum { LEAVES_FOR_A_KEY = BW_USUAL_LEAVES / 4 };

/* Two of the diver's lists, so that they count as pending. */
static bw_ranking *dive_of(bw_worker *w) { return &w->diver.dives[0].stack; }
static bw_ranking *covered_of(bw_worker *w) { return &w->diver.dives[1].stack; }

uint64_t bw_search_covered_count(const bw_search *search)
{
    uint64_t count = 0;
    for (int i = 0; search->is_projecting && i < search->running; i++)
        count += search->workers[i] ? covered_of(search->workers[i])->count : 0;
    return count;
}

bool bw_scout_reserve(bw_worker *w)
{
    bw_budget *budget = &w->search->budget;
    const size_t boxes = (size_t)STEPS_A_ROUND * (size_t)bw_most_children(&w->examiner) + 2;
    return bw_store_reserve(&w->store, boxes) && bw_ranking_reserve(dive_of(w), budget, boxes) &&
           bw_ranking_reserve(covered_of(w), budget, boxes);
}

static double top_key(bw_worker *w)
{
    return bw_coordinator_top(&w->search->coordinator, &w->view);
}

static void claim(bw_worker *w, double key)
{
    atomic_store_explicit(&w->search->samples.claims[w->index].key, key, memory_order_release);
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
    const double key =
        bw_kd_tree_farthest(&w->search->samples.tree, (is_in_window ? seen : entry->box)->x,
                            LEAVES_FOR_A_KEY, w->sampler.centre, &sample);
    entry->key = is_in_window ? bw_min(key, entry->key) : 0;
    if (!is_covered(w->search, entry->box, sample))
        return true;
    covered_of(w)->at[covered_of(w)->count++] = *entry;
    return false;
}

static void hand_back(bw_worker *w, size_t count) { bw_worker_hand_back(w, dive_of(w), count); }

/* A key only falls, so one that is renewed and stays near the top is near the true top. */
static void begin_dive(bw_worker *w)
{
    enum { MOST_TRIES = 100 };
    bw_ranking *dive = dive_of(w);
    w->sampler.steps = 0;
    for (int tries = 1; !dive->count && tries <= MOST_TRIES; tries++) {
        claim(w, top_key(w));
        bw_ranked entry = bw_worker_pop_ranked(w);
        if (!entry.box)
            break;
        if (!rank(w, &entry))
            continue;
        dive->at[dive->count++] = entry;
        if (entry.key < NEAR_THE_TOP * top_key(w) && tries < MOST_TRIES)
            hand_back(w, 1);
    }
    claim(w, dive->count ? dive->at[0].key : 0);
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
    bw_metric_centre(w->search->strategy->metric, box->x, s->centre);
    bw_kd_tree_search(&w->search->samples.tree, s->centre, 1, BW_USUAL_LEAVES, &near);
    return near.count && near.squares[0] <= s->separation;
}

static bool offer_stand_in(bw_worker *w, const bw_box *box)
{
    if (box->stage != BW_STAGE_UNDECIDED || w->search->problem->is_square)
        return false;
    bw_box *proved = bw_store_take(&w->store);
    const bw_reception reception = bw_swarm_prove_near(&w->sampler.swarm, box, proved)
                                       ? bw_sampler_offer(w, proved, 0)
                                       : BW_REFUSED;
    if (reception != BW_REPORTED)
        bw_store_release(&w->store, proved);
    return reception != BW_REFUSED;
}

/* The dive has reached an eps-box. If that is as good as any candidate, it is the next sample; or
 * rather a proved solution beside it is, which then covers it. */
static void surface(bw_worker *w)
{
    bw_ranking *dive = dive_of(w);
    bw_ranked top = dive->at[--dive->count];
    if (rank(w, &top)) {
        /* A candidate that lies beside a sample is never offered, so it is not worth a wait. */
        const double rival = bw_swarm_best(&w->sampler.swarm)->square;
        const bool is_due = top.key >= BW_NEARLY_BEST * rival || rival <= w->sampler.separation;
        if (!is_due || offer_stand_in(w, top.box) ||
            bw_sampler_offer(w, top.box, 0) != BW_REPORTED) {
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

bw_find bw_scout(bw_worker *w)
{
    if (!dive_of(w)->count)
        begin_dive(w);
    if (!dive_of(w)->count)
        return BW_FOUND_NO_BOX;
    const bool has_candidate = explore(w);
    if (!dive_of(w)->count)
        claim(w, 0);
    return has_candidate ? BW_FOUND_CANDIDATE : BW_FOUND_NO_CANDIDATE;
}
