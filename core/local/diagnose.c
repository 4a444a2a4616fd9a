#include "core/local/diagnose.h"

#include <stdlib.h>

#include "core/local/hop.h"

/* Constants of a few digits leave misses of about this share of a row's terms, and gradients that
 * are dependent only to about that share. */
#define NEARLY 1e-4

static double weighted_miss(const bw_linear_row *row) { return row->weight * bw_row_miss(row); }

static int worst_first(const void *a, const void *b, void *rows)
{
    const double x = weighted_miss((bw_linear_row *)rows + *(const uint32_t *)a),
                 y = weighted_miss((bw_linear_row *)rows + *(const uint32_t *)b);
    return (x < y) - (x > y);
}

/* At a least-squares minimum, many rows give way a little to the few that clash. */
static bool list_blocking(const bw_local *l, bw_indices *list)
{
    double worst = 0;
    for (size_t r = 0; r < l->comparisons.count; r++)
        worst = bw_max(weighted_miss(&l->rows[r]), worst);
    for (uint32_t r = 0; r < l->comparisons.count; r++)
        if (weighted_miss(&l->rows[r]) > 0.1 * worst && !BW_PUSH(*list, r))
            return false;
    if (list->count)
        qsort_r(list->at, list->count, sizeof *list->at, worst_first, l->rows);
    for (size_t i = 0; i < list->count; i++)
        list->at[i] = l->comparisons.at[list->at[i]];
    return true;
}

static bool list_dependent(const bw_local *l, bw_indices *list)
{
    bool ok = bw_local_basis(l, NULL, 0.01 * NEARLY);
    for (size_t r = 0; ok && r < l->comparisons.count; r++)
        if (l->workspace->basis.at[r] == BW_DEPENDENT_ROW &&
            l->problem->conditions[l->comparisons.at[r]].is_equation)
            ok = BW_PUSH(*list, l->comparisons.at[r]);
    return ok;
}

/* Presolve turns an equation that the others contradict into one between constants. */
static bool list_nearly_true(const bw_problem *problem, bw_findings *findings)
{
    const bw_model *model = problem->model;
    BW_EACH_OWN (c, model, BW_TRUNK) {
        const bw_constant *left =
            bw_graph_constant(&model->graph, model->comparisons.at[c].expression);
        if (!left || !problem->conditions[c].is_equation || bw_has_zero(left->range) ||
            bw_magnitude(left->range) > NEARLY)
            continue;
        findings->miss = bw_max(bw_magnitude(left->range), findings->miss);
        if (!BW_PUSH(findings->dependent, c))
            return false;
    }
    return true;
}

/* A few hops, since a start such as the centre of a sphere gives no direction. */
static bool come_close(bw_local *l, bw_propagator *p)
{
    enum { HOPS = 6 };
    bw_hopper hopper;
    uint64_t random = 0;
    const bool ok = bw_hopper_init(&hopper, l->problem, l->workspace);
    for (int k = 0; ok && !bw_hopper_finish(&hopper, l, p) && l->violation > NEARLY; k++) {
        if (k < HOPS && !bw_is_due(&l->workspace->interrupt) &&
            bw_hopper_start(&hopper, l, &random))
            continue;
        if (hopper.closest.misses < INFINITY)
            bw_local_copy(l, &hopper.closest);
        break;
    }
    bw_hopper_free(&hopper);
    return ok;
}

bool bw_diagnose(bw_local *l, bw_propagator *p, bw_findings *findings)
{
    if (!come_close(l, p))
        return false;
    bw_local_restore(l, p);
    findings->miss = l->misses < INFINITY ? 0 : INFINITY;
    if (findings->miss == INFINITY)
        return true;
    for (size_t r = 0; r < l->comparisons.count; r++)
        findings->miss = bw_max(bw_row_miss(&l->rows[r]), findings->miss);
    return (l->violation <= BW_ACCEPTABLE || list_blocking(l, &findings->blocking)) &&
           (l->violation > NEARLY ||
            (list_dependent(l, &findings->dependent) && list_nearly_true(l->problem, findings)));
}
