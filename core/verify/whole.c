#include "core/verify/whole.h"

#include <string.h>

void bw_checker_load(bw_checker *c, const bw_interval *box)
{
    for (size_t v = 0; v < c->model->variables.count; v++)
        bw_reference_set(c->box[v], box[v]);
}

/* Where the expression is monotone, the worst case lies on a face. Returns whether any moved. */
static bool move_to_worst_faces(const bw_checker *c, size_t comparison, bw_interval *box)
{
    const bw_relation relation = c->model->comparisons.at[comparison].relation;
    const bool fears_large = relation == BW_AT_MOST || relation == BW_BELOW;
    bool has_moved = false;
    for (size_t v = 0; v < c->model->variables.count && relation != BW_EQUAL; v++) {
        const bool rises = mpfr_sgn(&c->gradient[v]->left) >= 0,
                   falls = mpfr_sgn(&c->gradient[v]->right) <= 0;
        const double face = rises == fears_large ? box[v].hi : bw_lo(box[v]);
        if ((rises || falls) && !bw_is_point(box[v]) && !c->model->variables.at[v].value_count &&
            (isfinite(face) || (rises && falls))) {
            box[v] = bw_point(
                isfinite(face) ? face : bw_middle(bw_meet(box[v], bw_between(-DBL_MAX, DBL_MAX))));
            has_moved = true;
        }
    }
    return has_moved;
}

static bool holds_by_mean_value(bw_checker *c, size_t comparison, const bw_interval *box)
{
    mpfi_set_ui(c->sum, 0);
    for (size_t v = 0; v < c->model->variables.count; v++) {
        if (!bw_is_bounded(box[v]))
            return false;
        mpfi_sub_d(c->factor, c->box[v], bw_middle(box[v]));
        mpfi_mul(c->factor, c->factor, c->gradient[v]);
        mpfi_add(c->sum, c->sum, c->factor);
        mpfi_set_d(c->box[v], bw_middle(box[v]));
    }
    mpfi_srcptr at_centre = bw_checker_evaluate(c, comparison);
    if (at_centre)
        mpfi_add(c->sum, c->sum, at_centre);
    return at_centre && !mpfi_nan_p(c->sum) && bw_checker_holds(c, comparison, c->sum);
}

/* Where the supposed cases hold. That region need not be convex, so slopes are of no use. */
static bool holds_on_treads(bw_checker *c, size_t comparison, const bw_interval *box)
{
    bw_checker_load(c, box);
    c->keeps_to_preimages = true;
    const bw_truth truth = bw_checker_judge(c, comparison, box);
    c->keeps_to_preimages = false;
    return truth == BW_TRUE;
}

/* Of the comparison's variables that lie between two adjacent doubles, the one that is still widest
 * in checker->box, as a share of that gap. NULL if there is none. */
static mpfi_ptr widest_within_an_ulp(bw_checker *c, size_t comparison, const bw_interval *box)
{
    mpfi_ptr widest = NULL;
    double most = 0;
    for (size_t k = c->first_node[comparison]; k < c->first_node[comparison + 1]; k++) {
        const bw_node *node = &c->model->graph.nodes.at[c->nodes.at[k]];
        const size_t v = node->arg[0];
        if (node->op != BW_VARIABLE || !bw_is_bounded(box[v]) || bw_is_point(box[v]) ||
            nextafter(bw_lo(box[v]), INFINITY) != box[v].hi)
            continue;
        mpfi_diam_abs(&c->spare->left, c->box[v]);
        mpfr_div_d(&c->spare->left, &c->spare->left, bw_width(box[v]), MPFR_RNDN);
        const double share = mpfr_get_d(&c->spare->left, MPFR_RNDN);
        widest = share > most ? c->box[v] : widest;
        most = bw_max(share, most);
    }
    return widest;
}

/* Far from 0 one ulp is a long way, and a box of doubles cannot be cut there. This halves
 * checker->box instead. */
static bool holds_between_doubles(bw_checker *c, size_t comparison, const bw_interval *box,
                                  int halvings)
{
    mpfi_srcptr difference = bw_checker_evaluate(c, comparison);
    if (difference && bw_checker_holds(c, comparison, difference))
        return true;
    mpfi_ptr x = halvings ? widest_within_an_ulp(c, comparison, box) : NULL;
    mpfi_t *parts = x ? bw_intervals_create(3, c->precision) : NULL;
    if (!parts)
        return false;
    mpfi_set(parts[2], x);
    mpfi_bisect(parts[0], parts[1], x);
    bool holds = true;
    for (int i = 0; holds && i < 2; i++) {
        mpfi_set(x, parts[i]);
        holds = holds_between_doubles(c, comparison, box, halvings - 1);
    }
    mpfi_set(x, parts[2]);
    bw_intervals_free(parts, 3);
    return holds;
}

static bool comparison_holds(bw_checker *c, size_t comparison, bw_interval *box)
{
    if (bw_quantifier_of(c->model, comparison)) {
        bw_checker_load(c, box);
        return bw_checker_judge(c, comparison, box) == BW_TRUE;
    }
    if (c->case_count && holds_on_treads(c, comparison, box))
        return true;
    if (c->halvings_of_an_ulp) {
        bw_checker_load(c, box);
        if (holds_between_doubles(c, comparison, box, c->halvings_of_an_ulp))
            return true;
    }
    for (;;) {
        bw_checker_load(c, box);
        const bw_truth truth = bw_checker_judge(c, comparison, box);
        if (truth != BW_UNKNOWN || !bw_checker_differentiate(c, comparison))
            return truth == BW_TRUE;
        if (!move_to_worst_faces(c, comparison, box))
            return holds_by_mean_value(c, comparison, box);
    }
}

static bw_interval *copy_of(bw_checker *c, const bw_interval *box)
{
    return memcpy(c->face, box, c->model->variables.count * sizeof *box);
}

static bool branch_holds(bw_checker *c, uint32_t branch, const bw_interval *box)
{
    const bool is_choice = c->model->branches.at[branch].is_choice;
    BW_EACH_OWN (own, c->model, branch)
        if (!comparison_holds(c, own, copy_of(c, box)))
            return false;
    BW_EACH_BRANCH (child, c->model, branch)
        if (branch_holds(c, child, box) == is_choice)
            return is_choice;
    return !is_choice;
}

bool bw_holds_whole(bw_checker *c, bw_conjunct subject, bw_interval *box)
{
    return subject.choice ? branch_holds(c, subject.choice, box)
                          : comparison_holds(c, subject.first, box);
}

bool bw_holds_untouched(bw_checker *c, bw_conjunct subject, const bw_interval *box)
{
    return subject.choice ? branch_holds(c, subject.choice, box)
                          : comparison_holds(c, subject.first, copy_of(c, box));
}
