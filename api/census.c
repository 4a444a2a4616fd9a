#include "api/census.h"

#include "parallel/pending.h"

typedef struct {
    const bw_model *model;
    long double volume, share;
} census;

/* Shares of an unbounded domain are measured in angle, which is finite. */
static double extent(bw_interval x, bool is_bounded)
{
    return is_bounded ? 0.5 * x.neg_lo + 0.5 * x.hi : atan(x.neg_lo) + atan(x.hi);
}

static void count_box(void *context, const bw_box *box)
{
    census *c = context;
    double volume = 1, share = 1;
    for (size_t v = 0; v < c->model->variables.count; v++) {
        bw_interval domain = c->model->variables.at[v].domain;
        double whole = extent(domain, bw_is_bounded(domain));
        volume *= bw_width(box->x[v]);
        share *= whole > 0 ? extent(box->x[v], bw_is_bounded(domain)) / whole : 1;
    }
    c->volume += bw_max(volume, 0);
    c->share += share;
}

void bw_take_census(bw_search *search, bw_summary *summary)
{
    census c = {search->problem->model, 0, 0};
    bw_search_visit_pending(search, count_box, &c);
    bw_tally tally = bw_search_tally(search);
    tally.boxes[BW_PENDING] = bw_search_pending_count(search);
    tally.volume[BW_PENDING] = c.volume;
    for (int kind = 0; kind < BW_KIND_COUNT; kind++) {
        summary->boxes[kind] = tally.boxes[kind];
        summary->volume[kind] = (double)tally.volume[kind];
    }
    summary->nodes = tally.nodes;
    summary->settled = bw_max(1 - (double)c.share, 0);
    summary->threads = search->running;
}
