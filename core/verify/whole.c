#include "core/verify/whole.h"

#include <string.h>

static void load(bw_checker *c, const bw_interval *box)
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
    load(c, box);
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
        load(c, box);
        return bw_checker_judge(c, comparison, box) == BW_TRUE;
    }
    if (c->case_count && holds_on_treads(c, comparison, box))
        return true;
    if (c->halvings_of_an_ulp) {
        load(c, box);
        if (holds_between_doubles(c, comparison, box, c->halvings_of_an_ulp))
            return true;
    }
    for (;;) {
        load(c, box);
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

/* Of a node just evaluated. An interval cannot show that 1/x misses 0 where x is unbounded. */
static bool is_never_zero(const bw_checker *c, bw_node_id id, int depth)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    if (!mpfi_has_zero(c->values[id]) || node->op == BW_EXP)
        return true;
    const bool follows_first = node->op == BW_MUL || node->op == BW_DIV || node->op == BW_NEG ||
                               node->op == BW_ABS || node->op == BW_SQR || node->op == BW_SQRT ||
                               node->op == BW_ODD_POWER;
    return depth > 0 && follows_first && is_never_zero(c, node->arg[0], depth - 1) &&
           (node->op != BW_MUL || is_never_zero(c, node->arg[1], depth - 1));
}

/* Leaves out a value that the step would take only where its operand is 0, if it never is. */
static bw_interval attained(const bw_checker *c, const bw_node *step, bw_interval values)
{
    enum { DEPTH = 8 };
    mpfi_srcptr operand = c->values[step->arg[0]];
    if (!is_never_zero(c, step->arg[0], DEPTH))
        return values;
    if (mpfr_zero_p(&operand->right) && step->op != BW_CEIL)
        return bw_between(bw_lo(values), -1);
    return mpfr_zero_p(&operand->left) && step->op != BW_FLOOR ? bw_between(1, values.hi) : values;
}

/* Whether the node, just evaluated, jumps between a few cases, which are the integers
 * in `values`. */
static bool has_cases(const bw_checker *c, bw_node_id id, bw_interval *values)
{
    enum { MOST_STEPS = 3 };
    const bw_node *node = &c->model->graph.nodes.at[id];
    if (bw_checker_case_of(c, node) || !bw_checker_is_defined(c, id))
        return false;
    if (node->op == BW_ATAN2 || node->op == BW_CHI) {
        const mpfi_srcptr operands[] = {c->values[node->arg[0]], c->values[node->arg[1]]};
        *values = bw_between(-1, 0);
        return !bw_reference_is_continuous(node->op, operands, NULL);
    }
    *values = bw_reference_get(c->values[id]);
    if (!(node->op == BW_FLOOR || node->op == BW_CEIL || node->op == BW_SIGN) ||
        bw_is_point(*values))
        return false;
    *values = attained(c, node, *values);
    return bw_width(*values) <= MOST_STEPS && bw_magnitude(*values) < BW_LARGEST_INTEGER;
}

/* The first such node on the box, or BW_NO_NODE. */
static bw_node_id find_step(bw_checker *c, bw_conjunct subject, const bw_interval *box,
                            bw_interval *values)
{
    load(c, box);
    for (size_t i = subject.first; i < subject.past; i++) {
        bw_checker_evaluate(c, i);
        for (size_t k = c->first_node[i]; k < c->first_node[i + 1]; k++)
            if (has_cases(c, c->nodes.at[k], values))
                return c->nodes.at[k];
    }
    return BW_NO_NODE;
}

/* Covers the first operands at which a step is in this case. */
static bw_interval preimage(bw_op op, double value)
{
    if (op == BW_ATAN2 || op == BW_CHI)
        return value < 0 ? bw_between(-INFINITY, 0) : bw_between(0, INFINITY);
    if (op == BW_SIGN)
        return (bw_interval){value < 0 ? INFINITY : 0, value > 0 ? INFINITY : 0};
    return op == BW_FLOOR ? bw_between(value, value + 1) : bw_between(value - 1, value);
}

/* At each point the step takes one of these values, so it is enough that the subject holds on the
 * whole box with each of them in the step's place; or, for a step of a variable, on the
 * part of the box that gives that value. */
bool bw_holds_by_cases(bw_checker *c, bw_conjunct subject, bw_interval *box)
{
    if (subject.choice ? branch_holds(c, subject.choice, box)
                       : comparison_holds(c, subject.first, copy_of(c, box)))
        return true;
    bw_interval values;
    const bw_node_id step =
        c->case_count < BW_MOST_CASES ? find_step(c, subject, box, &values) : BW_NO_NODE;
    if (step == BW_NO_NODE)
        return false;
    const bw_node *node = &c->model->graph.nodes.at[step],
                  *operand = &c->model->graph.nodes.at[node->arg[0]];
    bw_interval unused = {0}, *x = operand->op == BW_VARIABLE ? &box[operand->arg[0]] : &unused;
    const bw_interval before = *x;
    bw_case *supposed = &c->cases[c->case_count++];
    bool holds = true;
    for (int i = 0; holds && i <= (int)bw_width(values); i++) {
        *supposed = (bw_case){step, bw_lo(values) + i, preimage(node->op, bw_lo(values) + i)};
        *x = bw_meet(before, supposed->preimage);
        holds = bw_holds_by_cases(c, subject, box);
    }
    *x = before;
    c->case_count--;
    return holds;
}
