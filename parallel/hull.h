/* The hull of all that a search has not ruled out, which holds every solution. It is gathered in
 * parts, each for one thread, so that no lock is needed. */
#ifndef BW_HULL_H
#define BW_HULL_H

#include "core/problem/problem.h"

typedef struct {
    const bw_problem *problem;
    int workers;
    size_t stride;
    bw_interval *parts;
    double *row; /* the result, as in bw_summary */
} bw_hull_parts;

/* On failure the parts must still be freed. */
bool bw_hull_parts_init(bw_hull_parts *parts, const bw_problem *problem, int workers);
void bw_hull_parts_free(bw_hull_parts *parts);

/* Finished boxes only add up. The worker may be BW_ELSEWHERE. */
void bw_hull_add_rows(bw_hull_parts *parts, int worker, const double *rows, size_t count);
/* A pending box that is kept outside the frontier. */
void bw_hull_add_stored(bw_hull_parts *parts, const bw_box *box);

/* The boxes in memory shrink, so they are gathered anew each time: clear, add and join. */
void bw_hull_clear_pending(bw_hull_parts *parts);
void bw_hull_add_pending(bw_hull_parts *parts, int worker, const bw_box *box);
void bw_hull_join(bw_hull_parts *parts, bool has_stored);
/* Widens the result by that of another rank. */
void bw_hull_merge(const bw_hull_parts *parts, const double *row);

#endif
