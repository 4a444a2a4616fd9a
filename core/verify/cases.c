/* Proofs by cases, for expressions that jump. */
#include <stdlib.h>
#include <string.h>

#include "core/verify/whole.h"

static void evaluate(bw_checker *c, bw_conjunct subject, const bw_interval *box)
{
    bw_checker_load(c, box);
    for (size_t i = subject.first; i < subject.past; i++)
        bw_checker_evaluate(c, i);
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
    evaluate(c, subject, box);
    for (size_t k = c->first_node[subject.first]; k < c->first_node[subject.past]; k++)
        if (has_cases(c, c->nodes.at[k], values))
            return c->nodes.at[k];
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

/* What a sum, a difference or a square in `range` says of one operand. The node has been evaluated.
 */
static bw_interval operand_range(bw_checker *c, const bw_node *node, int operand, bw_interval range)
{
    if (node->op == BW_SQR) {
        bw_reference_set(c->spare, bw_between(0, bw_max(range.hi, 0)));
        mpfi_sqrt(c->spare, c->spare);
        const double root = bw_reference_get(c->spare).hi;
        return bw_between(-root, root);
    }
    bw_reference_set(c->spare, range);
    mpfi_srcptr other = c->values[node->arg[!operand]];
    if (node->op == BW_ADD)
        mpfi_sub(c->spare, c->spare, other);
    else if (operand == 0)
        mpfi_add(c->spare, c->spare, other);
    else
        mpfi_sub(c->spare, other, c->spare);
    return mpfi_nan_p(c->spare) ? bw_entire() : bw_reference_get(c->spare);
}

/* Narrows the box around its points at which the node, just evaluated, lies in the range. */
static void narrow(bw_checker *c, bw_node_id id, bw_interval range, int depth, bw_interval *box)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    if (node->op == BW_VARIABLE) {
        const bw_interval x = bw_meet(box[node->arg[0]], range);
        /* A member of a set must keep the whole of its enclosure. */
        if (bw_holds_a_real(x) && !c->model->variables.at[node->arg[0]].value_count)
            box[node->arg[0]] = x;
    } else if (node->op == BW_NEG && depth) {
        narrow(c, node->arg[0], bw_negate(range), depth - 1, box);
    } else if ((node->op == BW_ADD || node->op == BW_SUB || node->op == BW_SQR) && depth) {
        for (int i = 0; i < bw_ops[node->op].arity; i++)
            narrow(c, node->arg[i], operand_range(c, node, i, range), depth - 1, box);
    }
}

/* Whether the operand, just evaluated, is nowhere in the case. This heeds the open ends that a
 * preimage leaves out. */
static bool is_impossible(const bw_checker *c, const bw_case *supposed)
{
    const bw_node *step = &c->model->graph.nodes.at[supposed->node];
    if (!bw_checker_is_defined(c, step->arg[0]))
        return false;
    mpfi_srcptr x = c->values[step->arg[0]];
    const int below = mpfr_cmp_d(&x->right, bw_lo(supposed->preimage)),
              above = mpfr_cmp_d(&x->left, supposed->preimage.hi);
    const bool is_open_below = step->op == BW_CEIL ||
                               (step->op == BW_CHI && supposed->value == 0) ||
                               (step->op == BW_SIGN && supposed->value > 0),
               is_open_above = step->op == BW_FLOOR || (step->op == BW_SIGN && supposed->value < 0);
    return below < 0 || above > 0 || (below == 0 && is_open_below) || (above == 0 && is_open_above);
}

/* For the last of the supposed cases. May change the box. */
static bool holds_in_case(bw_checker *c, bw_conjunct subject, bw_interval *box)
{
    enum { DEPTH = 4 };
    const bw_case *last = &c->cases[c->case_count - 1];
    const bw_node_id operand = c->model->graph.nodes.at[last->node].arg[0];
    evaluate(c, subject, box);
    if (bw_checker_is_defined(c, operand))
        narrow(c, operand, last->preimage, DEPTH, box);
    evaluate(c, subject, box);
    for (int i = 0; i < c->case_count; i++)
        if (is_impossible(c, &c->cases[i]))
            return true;
    return bw_holds_by_cases(c, subject, box);
}

/* At each point the step takes one of these values. So it is enough that the subject holds with
 * each of them in the step's place, on a part of the box that has all the points with that value.
 */
bool bw_holds_by_cases(bw_checker *c, bw_conjunct subject, const bw_interval *box)
{
    if (bw_holds_untouched(c, subject, box))
        return true;
    bw_interval values;
    const bw_node_id step =
        c->case_count < BW_MOST_CASES ? find_step(c, subject, box, &values) : BW_NO_NODE;
    const size_t bytes = c->model->variables.count * sizeof *box;
    bw_interval *part = step != BW_NO_NODE ? malloc(bytes) : NULL;
    if (!part)
        return false;
    const bw_op op = c->model->graph.nodes.at[step].op;
    bw_case *supposed = &c->cases[c->case_count++];
    bool holds = true;
    for (int i = 0; holds && i <= (int)bw_width(values); i++) {
        *supposed = (bw_case){step, bw_lo(values) + i, preimage(op, bw_lo(values) + i)};
        holds = holds_in_case(c, subject, memcpy(part, box, bytes));
    }
    c->case_count--;
    free(part);
    return holds;
}
