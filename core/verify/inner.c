/* Proves that each comparison holds on a whole box: by evaluation, by monotonicity, by the
 * mean-value form, and failing those on each half. */
#include <stdlib.h>
#include <string.h>

#include "core/verify/checker.h"

enum { MAX_DEPTH = 400, MAX_PIECES = 50000 };

typedef struct {
    bw_checker *checker;
    size_t comparison, variables;
    int pieces;
    mpfi_t *sum; /* sum[1] is a term of sum[0] */
} proof;

static mpfi_srcptr evaluate_on(proof *p, const bw_interval *box)
{
    for (size_t v = 0; v < p->variables; v++)
        bw_reference_set(p->checker->box[v], box[v]);
    return bw_checker_evaluate(p->checker, p->comparison);
}

/* Where the expression is monotone, the worst case lies on a face. Returns whether any moved. */
static bool move_to_worst_faces(proof *p, bw_interval *box)
{
    const bw_relation relation = p->checker->model->comparisons.at[p->comparison].relation;
    const bool fears_large = relation == BW_AT_MOST || relation == BW_BELOW;
    bool has_moved = false;
    for (size_t v = 0; v < p->variables && relation != BW_EQUAL; v++) {
        const bool rises = mpfr_sgn(&p->checker->gradient[v]->left) >= 0,
                   falls = mpfr_sgn(&p->checker->gradient[v]->right) <= 0;
        const double face = rises == fears_large ? box[v].hi : bw_lo(box[v]);
        if ((rises || falls) && !bw_is_point(box[v]) && (isfinite(face) || (rises && falls))) {
            box[v] = bw_point(
                isfinite(face) ? face : bw_middle(bw_meet(box[v], bw_between(-DBL_MAX, DBL_MAX))));
            has_moved = true;
        }
    }
    return has_moved;
}

static bool holds_by_mean_value(proof *p, const bw_interval *box)
{
    bw_checker *c = p->checker;
    mpfi_set_ui(p->sum[0], 0);
    for (size_t v = 0; v < p->variables; v++) {
        if (!bw_is_bounded(box[v]))
            return false;
        mpfi_sub_d(p->sum[1], c->box[v], bw_middle(box[v]));
        mpfi_mul(p->sum[1], p->sum[1], c->gradient[v]);
        mpfi_add(p->sum[0], p->sum[0], p->sum[1]);
        mpfi_set_d(c->box[v], bw_middle(box[v]));
    }
    mpfi_srcptr at_centre = bw_checker_evaluate(c, p->comparison);
    if (at_centre)
        mpfi_add(p->sum[0], p->sum[0], at_centre);
    return at_centre && !mpfi_nan_p(p->sum[0]) && bw_checker_holds(c, p->comparison, p->sum[0]);
}

static double cut_of(bw_interval x)
{
    if (bw_is_bounded(x))
        return bw_middle(x);
    const double reach = bw_min(bw_max(1, -bw_min(x.neg_lo, x.hi)), 1e150);
    return bw_has_zero(x) && bw_min(x.neg_lo, x.hi) > 0
               ? 0
               : copysign(2 * reach * reach, x.hi - x.neg_lo);
}

/* The widest variable that the comparison reads and that can be cut; or `variables`. */
static size_t widest(const proof *p, const bw_interval *box)
{
    const bw_checker *c = p->checker;
    size_t best = p->variables;
    for (size_t k = c->first_node[p->comparison]; k < c->first_node[p->comparison + 1]; k++) {
        const bw_node *node = &c->model->graph.nodes.at[c->nodes.at[k]];
        const size_t v = node->arg[0];
        if (node->op == BW_VARIABLE && bw_lo(box[v]) < cut_of(box[v]) &&
            cut_of(box[v]) < box[v].hi &&
            (best == p->variables || bw_width(box[v]) > bw_width(box[best])))
            best = v;
    }
    return best;
}

/* May change the box. */
static bool holds_on(proof *p, bw_interval *box, int depth)
{
    for (bool has_moved = true; has_moved;) {
        mpfi_srcptr difference = evaluate_on(p, box);
        if (difference && bw_checker_holds(p->checker, p->comparison, difference))
            return true;
        if (!difference || !bw_checker_differentiate(p->checker, p->comparison))
            break;
        has_moved = move_to_worst_faces(p, box);
        if (!has_moved && holds_by_mean_value(p, box))
            return true;
    }
    const size_t v = widest(p, box);
    bw_interval *half = v < p->variables && depth < MAX_DEPTH && ++p->pieces < MAX_PIECES
                            ? malloc(p->variables * sizeof *half)
                            : NULL;
    if (!half)
        return false;
    memcpy(half, box, p->variables * sizeof *half);
    half[v].hi = cut_of(box[v]);
    box[v].neg_lo = -half[v].hi;
    const bool holds = holds_on(p, half, depth + 1) && holds_on(p, box, depth + 1);
    free(half);
    return holds;
}

bool bw_check_inner(bw_checker *checker, const double *row)
{
    const size_t variables = checker->model->variables.count;
    proof p = {checker, 0, variables, .sum = bw_intervals_create(2)};
    bw_interval *box = bw_allocate(variables, sizeof *box);
    bool holds = p.sum && box;
    for (; holds && p.comparison < checker->model->comparisons.count; p.comparison++) {
        for (size_t v = 0; v < variables; v++)
            box[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
        p.pieces = 0;
        holds = holds_on(&p, box, 0);
    }
    free(box);
    bw_intervals_free(p.sum, 2);
    return holds;
}
