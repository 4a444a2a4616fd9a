#include "core/local/hop.h"

#include <stdlib.h>

#include "core/base/random.h"

enum { MOST_STEPS = 200, PATIENCE = 30, OFTEN = 8 /* one time in so many */ };

bool bw_hopper_init(bw_hopper *h, const bw_problem *problem, bw_workspace *workspace)
{
    *h = (bw_hopper){.is_blamed = bw_allocate(problem->shape.variables, sizeof(bool))};
    const bool ok = h->is_blamed && bw_local_init(&h->basin, problem, workspace) &&
                    bw_local_init(&h->closest, problem, workspace);
    h->basin.misses = h->closest.misses = INFINITY;
    return ok;
}

void bw_hopper_free(bw_hopper *h)
{
    bw_local_free(&h->basin);
    bw_local_free(&h->closest);
    free(h->is_blamed);
}

/* Marks the variables of the rows that are missed by much more than most. */
static void blame(bw_hopper *h, const bw_local *l)
{
    const bw_linear_row *end = l->rows + l->comparisons.count;
    double worst = 0;
    for (const bw_linear_row *row = l->rows; row < end; row++)
        worst = bw_max(row->weight * bw_row_miss(row), worst);
    const double usual = sqrt(l->misses / (double)l->comparisons.count),
                 threshold = bw_min(2 * usual, 0.5 * worst);
    memset(h->is_blamed, false, l->problem->shape.variables * sizeof(bool));
    for (const bw_linear_row *row = l->rows; row < end; row++)
        if (row->weight * bw_row_miss(row) >= threshold) {
            const bw_indices *read = &l->problem->conditions[row->comparison].tape.variables;
            for (size_t i = 0; i < read->count; i++)
                h->is_blamed[read->at[i]] = true;
        }
}

bool bw_hopper_start(bw_hopper *h, bw_local *l, uint64_t *random)
{
    /* A hop keeps the discrete values and the alternatives, which may be what is wrong. */
    if (h->idle >= (l->problem->is_mixed ? PATIENCE / 10 : PATIENCE) || OFTEN * h->hits > h->starts)
        h->basin.misses = INFINITY;
    if (h->basin.misses == INFINITY)
        return false;
    bw_local_copy(l, &h->basin);
    const double share = bw_random_share(random), reach = 0.025 + 0.475 * share * share;
    for (size_t v = 0; v < l->problem->shape.variables; v++)
        if (h->is_blamed[v] && l->scales[v] > 0) {
            const double moved = l->x[v] + reach * (2 * bw_random_share(random) - 1) * l->scales[v];
            l->x[v] = bw_min(bw_max(moved, bw_lo(l->room[v])), l->room[v].hi);
        }
    return true;
}

bool bw_hopper_finish(bw_hopper *h, bw_local *l, bw_propagator *p)
{
    const bool is_fresh = h->basin.misses == INFINITY;
    h->starts += is_fresh;
    if (bw_locals_restore(&l, p, 1, MOST_STEPS, BW_ROUGHLY)) {
        h->hits += is_fresh;
        h->basin.misses = INFINITY;
        return true;
    }
    h->idle = l->misses < 0.9 * h->basin.misses ? 0 : h->idle + 1;
    if (l->misses < h->basin.misses) {
        bw_local_copy(&h->basin, l);
        blame(h, l);
    }
    if (l->misses < h->closest.misses)
        bw_local_copy(&h->closest, l);
    return false;
}
