#include "parallel/summary.h"

#include <pthread.h>

#include "parallel/jobs.h"
#include "strategies/goal/goal.h"

/* Shares of an unbounded domain are measured in angle, which is finite. */
static double extent(bw_interval x, bool is_bounded)
{
    return is_bounded ? 0.5 * x.neg_lo + 0.5 * x.hi : atan(x.neg_lo) + atan(x.hi);
}

void bw_count_pending(bw_pending_total *total, const bw_task *task, const bw_box *box)
{
    const bw_problem *problem = task->problem;
    double volume = 1, share = 1;
    for (size_t v = 0, unused = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        const bw_places places = d ? bw_places_in(d, box->x[v]) : (bw_places){0, 0};
        bw_interval domain = problem->model->variables.at[v].domain;
        double whole = d ? (double)d->count : extent(domain, bw_is_bounded(domain)),
               part = d ? (double)(places.last - places.first + 1)
                        : extent(box->x[v], bw_is_bounded(domain));
        const bool is_unused =
            unused < problem->unused.count && problem->unused.at[unused].variable == v;
        volume *= d ? 1 : bw_width(is_unused ? problem->unused.at[unused].domain : box->x[v]);
        total->widest = bw_max(d ? 0 : bw_width_in_units(task->strategy, box->x, v), total->widest);
        unused += is_unused;
        share *= whole > 0 ? part / whole : 1;
    }
    total->boxes++;
    total->volume += bw_max(volume, 0);
    total->share += share;
}

typedef struct {
    bw_search *search;
    bw_pending_total total;
    pthread_mutex_t lock;
    int part;
} counter;

static void count_box(void *context, const bw_box *box)
{
    counter *c = context;
    bw_count_pending(&c->total, &c->search->task, box);
    bw_hull_add_pending(&c->search->hull, c->part, box);
}

static void count_entry(void *context, bw_ranked entry) { count_box(context, entry.box); }

static void count_part(void *context, int part, int parts)
{
    counter *all = context, own = {.search = all->search, .part = part};
    bw_frontier *frontier = all->search->frontier;
    frontier->kind->visit(frontier, part, parts, count_entry, &own);
    pthread_mutex_lock(&all->lock);
    all->total.boxes += own.total.boxes;
    all->total.volume += own.total.volume;
    all->total.share += own.total.share;
    all->total.widest = bw_max(own.total.widest, all->total.widest);
    pthread_mutex_unlock(&all->lock);
}

static void visit_pending(void *search, bw_box_visitor *visit, void *context)
{
    bw_search_visit_pending(search, visit, context);
}

void bw_search_summarise(bw_search *search, bw_summary *summary)
{
    counter pending = {search, search->stored.total, PTHREAD_MUTEX_INITIALIZER, 0};
    bw_hull_clear_pending(&search->hull);
    bw_search_share_out(search, bw_search_pending_count(search), count_part, &pending);
    /* Until the end, some finished boxes are neither reported nor pending. */
    counter held = {.search = search};
    if (search->task.strategy->goal->paves && !bw_reduction_is_finished(&search->reduction))
        bw_reduction_save(&search->reduction, count_box, &held);
    bw_hull_join(&search->hull, search->stored.total.boxes > 0);
    summary->hull = search->hull.row;
    summary->widest_pending = pending.total.widest;
    memset(summary->boxes, 0, sizeof summary->boxes);
    memset(summary->volume, 0, sizeof summary->volume);
    summary->explanation_bytes = 0;
    summary->boxes[BW_PENDING] = pending.total.boxes;
    summary->volume[BW_PENDING] = (double)pending.total.volume;
    summary->volume[BW_UNDECIDED] = (double)held.total.volume;
    summary->settled = bw_max(1 - (double)pending.total.share, 0);
    summary->nodes = bw_search_nodes(search);
    summary->threads = search->running;
    bw_reduction_summarise(&search->reduction, (bw_box_source){visit_pending, search}, summary);
    if (search->frontier->kind->summarise)
        search->frontier->kind->summarise(search->frontier, summary);
}

void bw_search_merge_summary(const bw_search *search, bw_summary *sum, const bw_summary *part)
{
    sum->boxes[BW_PENDING] += part->boxes[BW_PENDING];
    sum->volume[BW_PENDING] += part->volume[BW_PENDING];
    sum->settled = bw_max(sum->settled - (1 - part->settled), 0);
    sum->widest_pending = bw_max(part->widest_pending, sum->widest_pending);
    sum->nodes += part->nodes;
    sum->threads += part->threads;
    sum->explanation_bytes += part->explanation_bytes;
    bw_reduction_merge(&search->reduction, sum, part);
}

/* A volume is a product of widths. This bounds how much an error in a part of it can grow. */
static double most_growth(const bw_problem *problem, const double *hull)
{
    double growth = 1;
    for (size_t v = 0; v < problem->stated; v++)
        growth *= bw_max(hull[2 + 2 * v] - hull[1 + 2 * v], 1);
    return growth;
}

/* The sums are rounded, and the margin is twice what that can do. A box's volume takes two
 * roundings a variable, and is added to fewer than 2^24 others in doubles, and from then on in long
 * doubles. An underflow errs by at most BW_TINIEST, times the factors that follow it. */
static void bound_volume(const bw_problem *problem, bw_summary *summary)
{
    double boxes = 0, sum = 0;
    for (int kind = 0; kind < BW_KIND_COUNT; kind++) {
        boxes += (double)summary->boxes[kind];
        sum += summary->volume[kind];
    }
    const double steps = 2 * (double)problem->stated,
                 margin = 2 * ((steps + 0x1p24) * DBL_EPSILON + boxes * (double)LDBL_EPSILON),
                 growth = most_growth(problem, summary->hull),
                 lost = growth * BW_TINIEST * steps * boxes;
    summary->volume_bounds[0] =
        bw_max(bw_min(summary->volume[BW_INNER], DBL_MAX) * (1 - margin) - lost, 0);
    summary->volume_bounds[1] = sum * (1 + margin) + lost;
}

void bw_search_complete_summary(const bw_search *search, bw_summary *summary)
{
    const bw_problem *problem = search->task.problem;
    const bool paves = search->task.strategy->goal->paves;
    uint64_t boxes = 0;
    for (int kind = 0; kind < BW_KIND_COUNT; kind++)
        boxes += summary->boxes[kind];
    summary->hull = paves && boxes ? summary->hull : NULL;
    summary->widest_pending = paves ? summary->widest_pending : NAN;
    summary->volume_bounds[0] = summary->volume_bounds[1] = NAN;
    if (summary->hull && problem->reals && !problem->equations && !problem->is_square &&
        !problem->has_only_equations && !problem->discretes.count)
        bound_volume(problem, summary);
}
