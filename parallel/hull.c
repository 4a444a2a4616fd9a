#include "parallel/hull.h"

#include <stdlib.h>

/* The order of the parts. Each worker has two: of its finished boxes, and of pending ones. */
enum { STORED, ELSEWHERE, FIRST_WORKER };

static int part_count(const bw_hull_parts *h) { return FIRST_WORKER + 2 * h->workers; }
static bw_interval *part_at(const bw_hull_parts *h, int i)
{
    return h->parts + (size_t)i * h->stride;
}

static bw_interval *pending_part(const bw_hull_parts *h, int worker)
{
    return part_at(h, FIRST_WORKER + h->workers + worker);
}

static void clear(const bw_hull_parts *h, bw_interval *part)
{
    for (size_t v = 0; v < h->problem->stated; v++)
        part[v] = bw_between(INFINITY, -INFINITY);
}

static void widen(const bw_hull_parts *h, bw_interval *part, const bw_interval *x)
{
    for (size_t v = 0; v < h->problem->stated; v++)
        part[v] = bw_hull(part[v], x[v]);
}

bool bw_hull_parts_init(bw_hull_parts *h, const bw_problem *problem, int workers)
{
    const size_t line = BW_CACHE_LINE / sizeof(bw_interval);
    *h = (bw_hull_parts){problem, workers, (problem->stated / line + 1) * line,
                         .row = bw_allocate(1 + 2 * problem->stated, sizeof(double))};
    h->parts = bw_allocate((size_t)part_count(h) * h->stride, sizeof *h->parts);
    for (int i = 0; h->parts && i < part_count(h); i++)
        clear(h, part_at(h, i));
    return h->parts && h->row;
}

void bw_hull_parts_free(bw_hull_parts *h)
{
    free(h->parts);
    free(h->row);
}

void bw_hull_add_rows(bw_hull_parts *h, int worker, const double *rows, size_t count)
{
    const size_t variables = h->problem->stated;
    bw_interval *part = part_at(h, FIRST_WORKER + worker);
    for (size_t v = 0; v < variables; v++) {
        double lo = bw_lo(part[v]), hi = part[v].hi;
        const double *bounds = rows + 1 + 2 * v;
        for (size_t i = 0, columns = 1 + 2 * variables; i < count; i++) {
            lo = bw_min(lo, bounds[i * columns]);
            hi = bw_max(hi, bounds[i * columns + 1]);
        }
        part[v] = bw_between(lo, hi);
    }
}

void bw_hull_add_stored(bw_hull_parts *h, const bw_box *box)
{
    widen(h, part_at(h, STORED), box->x);
}

void bw_hull_clear_pending(bw_hull_parts *h)
{
    for (int worker = 0; worker < h->workers; worker++)
        clear(h, pending_part(h, worker));
}

void bw_hull_add_pending(bw_hull_parts *h, int worker, const bw_box *box)
{
    widen(h, pending_part(h, worker), box->x);
}

void bw_hull_join(bw_hull_parts *h, bool has_stored)
{
    const bw_problem *problem = h->problem;
    bw_interval *all = pending_part(h, 0);
    for (int i = has_stored ? STORED : ELSEWHERE; i < part_count(h); i++)
        widen(h, all, part_at(h, i));
    /* The search pins a variable that nothing reads, and any value will do for it. */
    for (size_t i = 0; i < problem->unused.count; i++)
        if (!bw_is_empty(all[problem->unused.at[i].variable]))
            all[problem->unused.at[i].variable] = problem->unused.at[i].domain;
    h->row[0] = BW_PENDING;
    for (size_t v = 0; v < problem->stated; v++) {
        h->row[1 + 2 * v] = bw_lo(all[v]);
        h->row[2 + 2 * v] = all[v].hi;
    }
}

void bw_hull_merge(const bw_hull_parts *h, const double *row)
{
    for (size_t v = 0; v < h->problem->stated; v++) {
        h->row[1 + 2 * v] = bw_min(h->row[1 + 2 * v], row[1 + 2 * v]);
        h->row[2 + 2 * v] = bw_max(h->row[2 + 2 * v], row[2 + 2 * v]);
    }
}
