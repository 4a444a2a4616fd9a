#include "tests/support/oracle.h"

#include "core/model/reference.h"

enum { PRECISION = 160 };

static bool is_point(mpfi_srcptr x) { return mpfr_equal_p(&x->left, &x->right); }

static answer evaluate(const bw_graph *graph, bw_node_id id, const double *point, mpfi_ptr result);

static answer evaluate_operator(const bw_graph *graph, const bw_node *node, const double *point,
                                mpfi_ptr result, mpfi_t x[3])
{
    answer defined = evaluate(graph, node->arg[0], point, x[0]);
    if (node->op == BW_CHI && defined == YES) {
        if (!bw_reference_is_continuous(BW_CHI, (mpfi_srcptr[]){x[0]}, NULL))
            return UNSURE;
        return evaluate(graph, node->arg[mpfr_sgn(&x[0]->right) <= 0 ? 1 : 2], point, result);
    }
    const bool is_binary = bw_ops[node->op].arity == 2;
    if (is_binary && defined == YES)
        defined = evaluate(graph, node->arg[1], point, x[1]);
    if (defined != YES ||
        bw_reference_apply(result, node->op, (mpfi_srcptr[]){x[0], x[1]}, node->arg[1]))
        return defined;
    /* Only exact operands show for sure that the value is undefined, but for a plain sign. */
    bool is_exact = is_point(x[0]) && (!is_binary || is_point(x[1])) && node->op != BW_TAN;
    bool needs_positive = node->op == BW_SQRT || node->op == BW_LN || node->op == BW_LOG2 ||
                          node->op == BW_LOG10 || node->op == BW_X_LN_X || node->op == BW_POW;
    return is_exact || (needs_positive && mpfr_sgn(&x[0]->right) < 0) ? NO : UNSURE;
}

static answer evaluate(const bw_graph *graph, bw_node_id id, const double *point, mpfi_ptr result)
{
    const bw_node *node = &graph->nodes.at[id];
    const bw_constant *constant = bw_graph_constant(graph, id);
    if (constant && constant->is_rational)
        mpfi_set_q(result, constant->rational);
    else if (constant || node->op == BW_VARIABLE)
        bw_reference_set(result, constant ? constant->range : bw_point(point[node->arg[0]]));
    if (bw_ops[node->op].arity == 0)
        return YES;
    mpfi_t x[3];
    for (int i = 0; i < 3; i++)
        mpfi_init2(x[i], PRECISION);
    answer defined = evaluate_operator(graph, node, point, result, x);
    for (int i = 0; i < 3; i++)
        mpfi_clear(x[i]);
    return defined;
}

answer oracle_evaluate(const bw_graph *graph, bw_node_id root, const double *point,
                       bw_interval *value)
{
    mpfi_t result;
    mpfi_init2(result, PRECISION);
    answer defined = evaluate(graph, root, point, result);
    *value = defined == YES ? bw_reference_get(result) : bw_entire();
    mpfi_clear(result);
    return defined;
}

static answer compare(bw_interval x, bw_relation relation, bw_interval bound)
{
    if (relation == BW_AT_LEAST || relation == BW_ABOVE)
        return compare(bound, relation == BW_ABOVE ? BW_BELOW : BW_AT_MOST, x);
    bool is_below = x.hi<bw_lo(bound), is_above = bw_lo(x)> bound.hi;
    bool is_equal = x.hi <= bw_lo(bound) && bw_lo(x) >= bound.hi;
    if (!is_below && !is_above && !is_equal)
        return UNSURE;
    return (relation != BW_EQUAL && is_below) || (relation != BW_BELOW && is_equal) ? YES : NO;
}

answer oracle_satisfies(const bw_model *model, size_t comparison, const double *point,
                        answer *is_defined)
{
    const bw_comparison *c = &model->comparisons.at[comparison];
    bw_interval value;
    *is_defined = oracle_evaluate(&model->graph, c->expression, point, &value);
    return *is_defined != YES
               ? *is_defined
               : compare(value, c->relation, bw_graph_constant(&model->graph, c->bound)->range);
}

answer oracle_is_solution(const bw_model *model, const double *point)
{
    answer all = YES, is_defined;
    for (size_t i = 0; i < model->comparisons.count && all != NO; i++) {
        const answer one = oracle_satisfies(model, i, point, &is_defined);
        all = one == YES ? all : one;
    }
    return all;
}
