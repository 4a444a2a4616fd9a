#include "core/model/fold.h"

#include "core/model/exact.h"
#include "core/model/reference.h"

enum { PRECISION = 128 };

bw_interval bw_enclose_rational(mpq_srcptr value)
{
    const bw_mpfr_state callers = bw_reference_enter();
    mpfi_t enclosure;
    mpfi_init2(enclosure, DBL_MANT_DIG);
    mpfi_set_q(enclosure, value);
    bw_interval range = bw_reference_get(enclosure);
    mpfi_clear(enclosure);
    bw_reference_leave(callers);
    return range;
}

double bw_nearest_double(mpq_srcptr value)
{
    const bw_mpfr_state callers = bw_reference_enter();
    MPFR_DECL_INIT(nearest, DBL_MANT_DIG);
    mpfr_set_q(nearest, value, MPFR_RNDN);
    const double result = mpfr_get_d(nearest, MPFR_RNDN);
    bw_reference_leave(callers);
    return result;
}

static bw_node_id fold_exactly(bw_graph *graph, const bw_node *node, const bw_constant *x,
                               const bw_constant *y)
{
    if (!x->is_rational || !y->is_rational)
        return BW_NO_NODE;
    bw_graph_spend(graph, (bw_limbs(x->rational) + bw_limbs(y->rational)) / 5);
    mpq_t value;
    mpq_init(value);
    bool is_exact = bw_apply_exactly(value, node, x->rational, y->rational);
    bw_node_id id = is_exact ? bw_graph_rational(graph, value) : BW_NO_NODE;
    mpq_clear(value);
    return id;
}

static bw_node_id fold_enclosed(bw_graph *graph, const bw_node *node,
                                const bw_constant *const operands[3])
{
    const bw_mpfr_state callers = bw_reference_enter();
    mpfi_t result, x[3];
    mpfi_init2(result, PRECISION);
    for (int i = 0; i < 3; i++) {
        mpfi_init2(x[i], PRECISION);
        if (operands[i]->is_rational)
            mpfi_set_q(x[i], operands[i]->rational);
        else
            bw_reference_set(x[i], operands[i]->range);
    }
    bool is_defined =
        bw_reference_apply(result, node->op, (mpfi_srcptr[]){x[0], x[1], x[2]}, node->arg[1]);
    bw_node_id id = is_defined ? bw_graph_enclosed(graph, bw_reference_get(result)) : BW_NO_NODE;
    mpfi_clear(result);
    for (int i = 0; i < 3; i++)
        mpfi_clear(x[i]);
    bw_reference_leave(callers);
    return id;
}

/* Elementary functions take long, and longer on a huge argument, which they must first reduce. */
static size_t cost_of_enclosing(const bw_node *node, const bw_constant *x)
{
    if (bw_ops[node->op].cost < 2)
        return 2;
    if (node->op == BW_ERF || node->op == BW_ERFC)
        return 200;
    return bw_magnitude(x->range) > 1e30 ? 1000 : node->op == BW_POW ? 96 : 32;
}

bw_node_id bw_fold(bw_graph *graph, const bw_node *node)
{
    const bw_constant *operands[3];
    for (int i = 0; i < 3; i++) {
        operands[i] = bw_graph_constant(graph, node->arg[i < bw_ops[node->op].arity ? i : 0]);
        if (!operands[i])
            return BW_NO_NODE;
    }
    bw_node_id id = fold_exactly(graph, node, operands[0], operands[1]);
    if (id != BW_NO_NODE)
        return id;
    return bw_graph_spend(graph, cost_of_enclosing(node, operands[0]))
               ? fold_enclosed(graph, node, operands)
               : BW_ZERO_NODE;
}
