#include "api/census.h"

#include <pthread.h>

#include "parallel/jobs.h"
#include "parallel/pending.h"

typedef struct {
    const bw_problem *problem;
    bw_stock stock;
    double least; /* of a lifted objective */
} census;

/* Shares of an unbounded domain are measured in angle, which is finite. */
static double extent(bw_interval x, bool is_bounded)
{
    return is_bounded ? 0.5 * x.neg_lo + 0.5 * x.hi : atan(x.neg_lo) + atan(x.hi);
}

static void note_bound(void *context, const bw_box *box)
{
    census *c = context;
    c->least = bw_min(bw_lower_bound(c->problem, box), c->least);
}

void bw_count_box(bw_stock *stock, const bw_problem *problem, const bw_box *box)
{
    double volume = 1, share = 1;
    for (size_t v = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        const bw_places places = d ? bw_places_in(d, box->x[v]) : (bw_places){0, 0};
        bw_interval domain = problem->model->variables.at[v].domain;
        double whole = d ? (double)d->count : extent(domain, bw_is_bounded(domain)),
               part = d ? (double)(places.last - places.first + 1)
                        : extent(box->x[v], bw_is_bounded(domain));
        volume *= d ? 1 : bw_width(box->x[v]);
        share *= whole > 0 ? part / whole : 1;
    }
    stock->boxes++;
    stock->volume += bw_max(volume, 0);
    stock->share += share;
}

static void count_box(void *context, const bw_box *box, double key)
{
    (void)key;
    census *c = context;
    bw_count_box(&c->stock, c->problem, box);
}

typedef struct {
    bw_search *search;
    long double volume, share;
    pthread_mutex_t lock;
} total;

static void count_part(void *context, int part, int parts)
{
    total *sum = context;
    census c = {sum->search->problem, .least = 0};
    bw_search_visit_part(sum->search, part, parts, count_box, &c);
    pthread_mutex_lock(&sum->lock);
    sum->volume += c.stock.volume;
    sum->share += c.stock.share;
    pthread_mutex_unlock(&sum->lock);
}

/* A better solution than the upper bound lies in a pending box or a held one. */
static void enclose_optimum(bw_search *search, bw_summary *summary)
{
    census c = {search->problem, .least = search->upper_bound};
    bw_search_visit_pending(search, note_bound, &c);
    bw_search_visit_roots(search, note_bound, &c);
    const bool is_maximum = summary->sense == BW_MAXIMIZE;
    summary->optimum[is_maximum] = is_maximum ? 0.0 - c.least : 0.0 + c.least;
    summary->optimum[!is_maximum] =
        is_maximum ? 0.0 - search->upper_bound : 0.0 + search->upper_bound;
    summary->is_unbounded = c.least == -INFINITY && search->upper_bound < -BW_UNBOUNDED;
}

void bw_take_census(bw_search *search, bw_summary *summary)
{
    if (summary->sense)
        enclose_optimum(search, summary);
    total c = {search, search->stored.volume, search->stored.share, PTHREAD_MUTEX_INITIALIZER};
    bw_search_share_out(search, bw_search_pending_count(search), count_part, &c);
    bw_tally tally = bw_search_tally(search);
    tally.boxes[BW_PENDING] = bw_search_pending_count(search) + search->stored.boxes;
    tally.volume[BW_PENDING] = c.volume;
    for (int kind = 0; kind < BW_KIND_COUNT; kind++) {
        summary->boxes[kind] = tally.boxes[kind];
        summary->volume[kind] = (double)tally.volume[kind];
    }
    summary->nodes = tally.nodes;
    summary->settled = bw_max(1 - (double)c.share, 0);
    summary->threads = search->running;
}
