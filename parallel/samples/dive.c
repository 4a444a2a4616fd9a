#include "parallel/samples/dive.h"

#define NEAR_THE_TOP 0.9

enum { LONGEST_DIVE = 4096 };
/* Any sample gives a key, and where the tree cannot prune, they all give much the same. */
enum { LEAVES_FOR_A_KEY = BW_USUAL_LEAVES / 4 };

static const bw_task *task_of(const bw_sampler *s) { return s->worker->examiner.task; }

static double top_key(bw_sampler *s)
{
    return bw_coordinator_top(&s->shared->base.coordinator, &s->base.view);
}

static void claim(bw_sampler *s, double key)
{
    atomic_store_explicit(&bw_own_claim(s)->key, key, memory_order_release);
}

static bool is_covered(const bw_task *task, const bw_box *box, const double *sample)
{
    const bw_metric *metric = task->strategy->metric;
    for (size_t i = 0; sample && i < metric->count; i++) {
        const bw_interval x = bw_scale(metric->weights[i], box->x[metric->variables[i]]);
        const bw_discrete *d = task->problem->discrete_of[metric->variables[i]];
        const double slack =
            d ? 0 : 2 * task->strategy->eps * metric->weights[i] + 0x1p-49 * fabs(sample[i]);
        if (d ? !bw_is_fixed(d, box) || !bw_is_subset(bw_point(sample[i]), x)
              : !(bw_radius_about(x, sample[i]) <= slack))
            return false;
    }
    return sample != NULL;
}

/* Returns false if the box offers no other sample, and sets it aside. */
static bool renew_key(bw_sampler *s, bw_ranked *entry)
{
    const bw_problem *problem = task_of(s)->problem;
    bool is_in_window = true;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        s->windowed->x[v] =
            bw_meet(entry->box->x[v], bw_window_of(problem->model->variables.at[v].domain));
        is_in_window &= !bw_is_empty(s->windowed->x[v]);
    }
    const double *sample;
    const double key =
        bw_kd_tree_farthest(&s->shared->store.tree, (is_in_window ? s->windowed : entry->box)->x,
                            LEAVES_FOR_A_KEY, s->centre, &sample);
    entry->key = is_in_window ? bw_min(key, entry->key) : 0;
    if (!is_covered(task_of(s), entry->box, sample))
        return true;
    s->covered->at[s->covered->count++] = *entry;
    return false;
}

static void hand_back(bw_sampler *s, size_t count)
{
    bw_ranked_hand_back(s->worker, s->dive, count);
}

/* A key only falls, so one that is renewed and stays near the top is near the true top. */
bool bw_dive_begin(bw_sampler *s)
{
    bw_ranking *dive = s->dive;
    if (dive->count)
        return true;
    s->steps = 0;
    for (int tries = 1; !dive->count && tries <= BW_MOST_PASSED_OVER; tries++) {
        claim(s, top_key(s));
        bw_ranked entry = bw_ranked_pop(s->worker);
        if (!entry.box)
            break;
        if (!renew_key(s, &entry))
            continue;
        dive->at[dive->count++] = entry;
        if (entry.key < NEAR_THE_TOP * top_key(s) && tries < BW_MOST_PASSED_OVER)
            hand_back(s, 1);
    }
    claim(s, dive->count ? dive->at[0].key : 0);
    return dive->count;
}

/* In a box that is known to hold solutions, what counts is how far it reaches in the metric. */
static void choose_split_by_metric(const bw_task *task, bw_box *box)
{
    const bw_metric *metric = task->strategy->metric;
    double widest = 0;
    for (size_t i = 0; i < metric->count && !metric->is_plain; i++) {
        const uint32_t v = metric->variables[i];
        const bw_discrete *d = task->problem->discrete_of[v];
        if (metric->weights[i] * bw_width(box->x[v]) > widest &&
            (d ? !bw_is_fixed(d, box) : bw_can_split(box->x[v], task->strategy->eps))) {
            widest = metric->weights[i] * bw_width(box->x[v]);
            box->split = v;
        }
    }
}

/* Such a box can never be reported, even if no one sample covers it. */
static bool is_beside_sample(bw_sampler *s, const bw_box *box)
{
    const bw_kd_tree *tree = &s->shared->store.tree;
    bw_near near;
    bw_metric_centre(tree->metric, box->x, s->centre);
    bw_kd_tree_search(tree, s->centre, 1, BW_USUAL_LEAVES, &near);
    return near.count && near.squares[0] <= s->separation;
}

static bool offer_proved_neighbour(bw_sampler *s, const bw_box *box)
{
    if (box->stage != BW_STAGE_UNDECIDED || task_of(s)->problem->is_square)
        return false;
    bw_box *proved = bw_store_take(&s->worker->store);
    const bw_reception reception =
        bw_swarm_prove_near(&s->swarm, box, proved) ? bw_sampler_offer(s, proved, 0) : BW_REFUSED;
    if (reception != BW_REPORTED)
        bw_store_release(&s->worker->store, proved);
    return reception != BW_REFUSED;
}

/* If the eps-box is as good as any candidate, it is the next sample; or rather a proved solution
 * beside it is, which then covers it. */
static void end_at_eps_box(bw_sampler *s, bw_ranked top)
{
    if (renew_key(s, &top)) {
        /* A candidate that lies beside a sample is never offered, so it is not worth a wait. */
        const double rival = bw_swarm_best(&s->swarm)->square;
        const bool is_due = top.key >= BW_NEARLY_BEST * rival || rival <= s->separation;
        if (!is_due || offer_proved_neighbour(s, top.box) ||
            bw_sampler_offer(s, top.box, 0) != BW_REPORTED) {
            bw_ranking *list = is_beside_sample(s, top.box) ? s->covered : s->dive;
            list->at[list->count++] = top;
        }
    }
    hand_back(s, s->dive->count);
}

/* At the first box of a dive, and ever more rarely on the way down. In a square system a root must
 * be proved the only one, which is left to the boxes. */
static bool draws_at(const bw_sampler *s, const bw_box *box)
{
    return box->stage == BW_STAGE_OPEN && !task_of(s)->problem->is_square &&
           (s->steps <= 1 || (s->steps >= 8 && (s->steps & (s->steps - 1)) == 0));
}

int bw_dive_split(bw_sampler *s, bw_box **children)
{
    const bw_ranked top = s->dive->at[--s->dive->count];
    s->has_drawn = draws_at(s, top.box) && bw_swarm_draw(&s->swarm, top.box);
    if (bw_box_is_finished(top.box)) {
        end_at_eps_box(s, top);
        return 0;
    }
    if (s->has_drawn)
        choose_split_by_metric(task_of(s), top.box);
    s->parent_key = top.key;
    children[0] = top.box;
    return top.box->stage == BW_STAGE_OPEN ? bw_branch_out(&s->worker->examiner, top.box, children)
                                           : 1;
}

void bw_dive_rank(bw_sampler *s, bw_box *const *children, int count)
{
    bw_ranking *dive = s->dive;
    const size_t first = dive->count;
    for (int i = 0; i < count; i++) {
        bw_ranked entry = {s->parent_key, children[i]};
        if (!renew_key(s, &entry))
            continue;
        size_t k = dive->count++;
        for (; k > first && dive->at[k - 1].key > entry.key; k--)
            dive->at[k] = dive->at[k - 1];
        dive->at[k] = entry;
    }
    s->steps++;
}

void bw_dive_suspend(bw_sampler *s)
{
    const bool is_lost =
        s->steps >= LONGEST_DIVE + 64 * task_of(s)->problem->shape.variables && s->last->number;
    if (s->has_drawn || is_lost)
        hand_back(s, s->dive->count);
    else if (s->dive->count > 1 && bw_is_anyone_idle(&s->worker->search->idlers))
        hand_back(s, 1);
    if (!s->dive->count)
        claim(s, 0);
}
