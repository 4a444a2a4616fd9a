#include "parallel/summary.h"

#include <pthread.h>

#include "parallel/jobs.h"

/* Shares of an unbounded domain are measured in angle, which is finite. */
static double extent(bw_interval x, bool is_bounded)
{
    return is_bounded ? 0.5 * x.neg_lo + 0.5 * x.hi : atan(x.neg_lo) + atan(x.hi);
}

void bw_count_pending(bw_pending_total *total, const bw_problem *problem, const bw_box *box)
{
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
        unused += is_unused;
        share *= whole > 0 ? part / whole : 1;
    }
    total->boxes++;
    total->volume += bw_max(volume, 0);
    total->share += share;
}

typedef struct {
    const bw_search *search;
    bw_pending_total total;
    pthread_mutex_t lock;
} counter;

static void count_entry(void *context, bw_ranked entry)
{
    counter *c = context;
    bw_count_pending(&c->total, c->search->task.problem, entry.box);
}

static void count_part(void *context, int part, int parts)
{
    counter *all = context, own = {.search = all->search};
    bw_frontier *frontier = all->search->frontier;
    frontier->kind->visit(frontier, part, parts, count_entry, &own);
    pthread_mutex_lock(&all->lock);
    all->total.boxes += own.total.boxes;
    all->total.volume += own.total.volume;
    all->total.share += own.total.share;
    pthread_mutex_unlock(&all->lock);
}

static void visit_pending(void *search, bw_box_visitor *visit, void *context)
{
    bw_search_visit_pending(search, visit, context);
}

void bw_search_summarise(bw_search *search, bw_summary *summary)
{
    counter pending = {search, search->stored.total, PTHREAD_MUTEX_INITIALIZER};
    bw_search_share_out(search, bw_search_pending_count(search), count_part, &pending);
    memset(summary->boxes, 0, sizeof summary->boxes);
    memset(summary->volume, 0, sizeof summary->volume);
    summary->explanation_bytes = 0;
    summary->boxes[BW_PENDING] = pending.total.boxes;
    summary->volume[BW_PENDING] = (double)pending.total.volume;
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
    sum->nodes += part->nodes;
    sum->threads += part->threads;
    sum->explanation_bytes += part->explanation_bytes;
    bw_reduction_merge(&search->reduction, sum, part);
}
