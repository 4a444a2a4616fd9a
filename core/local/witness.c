#include "core/local/witness.h"

#include "core/model/point.h"
#include "core/newton/prove.h"

/* Returns whether the value is now round or on a bound, and so is not to be solved for. */
static bool round_off(double *x, bw_interval domain, double tolerance, bool to_any)
{
    const double nearest = to_any ? floor(*x * 64 + 0.5) / 64 : 0;
    const double landmarks[] = {bw_lo(domain), domain.hi, nearest};
    for (size_t i = 0; i < BW_COUNT(landmarks); i++)
        if (fabs(*x - landmarks[i]) <= tolerance * (1 + fabs(*x)) &&
            bw_is_subset(bw_point(landmarks[i]), domain) && (i < 2 || tolerance > 0)) {
            *x = landmarks[i];
            return true;
        }
    return false;
}

static size_t eliminate_sparsely(const bw_local *l, bw_newton *n)
{
    const size_t count = bw_local_basis(l, n->is_given, BW_NEGLIGIBLE) ? l->comparisons.count : 0;
    size_t rows = 0;
    for (size_t i = 0; i < count && rows < n->most_rows; i++)
        if (l->workspace->basis.at[i] != BW_DEPENDENT_ROW) {
            n->solved[rows] = (uint32_t)l->workspace->basis.at[i];
            n->picked.comparisons[rows++] = l->comparisons.at[i];
        }
    return rows;
}

static size_t eliminate_densely(const bw_local *l, bw_newton *n)
{
    const size_t variables = l->problem->shape.variables;
    size_t rows = 0;
    for (size_t i = 0; i < l->comparisons.count && rows < n->most_rows; i++) {
        if (!l->problem->conditions[l->comparisons.at[i]].is_equation)
            continue;
        if (bw_is_interrupted(n->interruptible, rows * n->left / 16))
            return 0;
        double *row = memset(n->matrix + rows * n->stride, 0, n->left * sizeof(double)), size = 0;
        for (const bw_coefficient *c = l->rows[i].first; c < l->rows[i].end; c++) {
            row[c->variable] = n->is_given[c->variable] ? 0 : c->factor;
            size = bw_max(fabs(row[c->variable]), size);
        }
        for (size_t r = 0; r < rows; r++) {
            const double *above = n->matrix + r * n->stride;
            if (row[n->solved[r]] != 0)
                l->problem->dense->add_scaled(row, -row[n->solved[r]] / above[n->solved[r]], above,
                                              n->left);
            row[n->solved[r]] = 0;
        }
        uint32_t pivot = 0;
        for (uint32_t v = 1; v < variables; v++)
            pivot = fabs(row[v]) > fabs(row[pivot]) ? v : pivot;
        if (fabs(row[pivot]) > 1e-9 * size) {
            n->solved[rows] = pivot;
            n->picked.comparisons[rows++] = l->comparisons.at[i];
        }
    }
    return rows;
}

/* Gaussian elimination in floating point picks equations that are independent, and a variable
 * for each among those that are not yet given. The rest become given. */
static void pick_system(const bw_local *l, bw_newton *n)
{
    n->picked.rows = n->is_sparse ? eliminate_sparsely(l, n) : eliminate_densely(l, n);
    memset(n->is_given, true, l->problem->shape.variables * sizeof(bool));
    for (size_t r = 0; r < n->picked.rows; r++)
        n->is_given[n->solved[r]] = false;
}

static bool is_solution(bw_newton *n, bw_propagator *p, bw_box *witness)
{
    for (size_t v = 0; v < p->problem->stated; v++)
        if (!bw_is_bounded(witness->x[v]) ||
            !bw_is_subset(witness->x[v], p->problem->model->variables.at[v].domain))
            return false;
    return bw_judge_root(n, p, witness, &(bool){false}) == BW_TRUE;
}

/* The root is as far from the point as the search has left it, so the box around it grows. */
static bool enclose_root(const bw_local *l, bw_newton *n, bw_propagator *p, bw_box *root)
{
    static const double shares[] = {1e-12, 1e-9, 1e-6};
    bw_box *around = n->work[3];
    bw_box_copy(&l->problem->shape, around, l->at);
    /* The rounding errors of many equations add up, and each of their steps is expensive. */
    const double least = n->is_sparse ? 1 : 1e-3;
    for (size_t i = n->is_sparse; i < BW_COUNT(shares); i++) {
        for (size_t v = 0; v < l->problem->shape.variables; v++) {
            const double reach =
                n->is_given[v] ? 0 : shares[i] * (fabs(l->x[v]) + least * l->scales[v]);
            around->x[v] = bw_add(l->at->x[v], (bw_interval){reach, reach});
        }
        if (bw_isolate_root(n, p, around, root))
            return true;
    }
    return false;
}

static bool attempt(bw_local *l, bw_newton *n, bw_propagator *p, bw_box *witness, double tolerance,
                    bool to_any)
{
    const bw_problem *problem = l->problem;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        const bool is_given =
            !(l->scales[v] > 0) || round_off(&l->x[v], l->room[v], tolerance, to_any);
        if (n->is_available)
            n->is_given[v] = is_given;
    }
    if (!bw_local_linearise(l, p))
        return false;
    n->picked.rows = 0;
    bw_box_copy(&problem->shape, witness, l->at);
    if (l->violation < 1e-15 && is_solution(n, p, witness))
        return true;
    if (n->is_available)
        pick_system(l, n);
    if (!n->picked.rows || !enclose_root(l, n, p, witness))
        return false;
    /* A margin, within which an independent proof has room. */
    for (size_t v = 0; v < problem->shape.variables; v++)
        if (!n->is_given[v])
            witness->x[v] = bw_add(witness->x[v], (bw_interval){1e-200, 1e-200});
    return is_solution(n, p, witness);
}

/* Whether a fraction with a small denominator lies this near, by the continued fraction of x. */
static bool is_near_a_fraction(double x, double reach)
{
    double rest = fabs(x), denominators[2] = {0, 1};
    while (denominators[1] <= 1000) {
        const double scaled = fabs(x) * denominators[1], before = denominators[1];
        if (fabs(scaled - floor(scaled + 0.5)) <= reach * denominators[1])
            return true;
        rest = 1 / (rest - floor(rest));
        denominators[1] = floor(rest) * denominators[1] + denominators[0];
        denominators[0] = before;
    }
    return false;
}

bool bw_find_rational_witness(const bw_local *l, bw_box *witness)
{
    const bw_problem *problem = l->problem;
    bw_box_copy(&problem->shape, witness, l->at);
    for (size_t v = 0; v < problem->stated; v++) {
        const double reach = 1e-9 * (1 + fabs(l->x[v]));
        if (problem->discrete_of[v])
            continue;
        if (!is_near_a_fraction(l->x[v], reach) || reach > 1e-3)
            return false;
        witness->x[v] = bw_meet(bw_add(bw_point(l->x[v]), (bw_interval){reach, reach}), l->room[v]);
    }
    return bw_judge_simplest_point(problem->model, witness->x, NULL, 0) == BW_TRUE;
}

bool bw_find_witness(bw_local *l, bw_newton *n, bw_propagator *p, bw_box *witness)
{
    static const struct {
        double tolerance;
        bool to_any;
    } roundings[] = {{0, false}, {1e-9, false}, {1e-9, true}, {1e-5, true}};
    for (size_t i = 0; i < BW_COUNT(roundings); i++) {
        if (attempt(l, n, p, witness, roundings[i].tolerance, roundings[i].to_any))
            return true;
    }
    return false;
}
