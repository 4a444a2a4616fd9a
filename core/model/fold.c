#include "core/model/fold.h"

#include "core/model/reference.h"

enum {
    PRECISION = 128,
    /* Larger rationals are folded as intervals, so that a tower of powers stays cheap. */
    MAX_RATIONAL_BITS = 8192
};

bw_interval bw_enclose_rational(mpq_srcptr value)
{
    mpfi_t enclosure;
    mpfi_init2(enclosure, DBL_MANT_DIG);
    mpfi_set_q(enclosure, value);
    bw_interval range = bw_reference_get(enclosure);
    mpfi_clear(enclosure);
    return range;
}

static size_t bits_of(mpq_srcptr x)
{
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2);
}

/* `result` starts as 0/1. Returns false where the result is not a rational of modest size. */
static bool apply_exactly(mpq_ptr result, const bw_node *node, mpq_srcptr x, mpq_srcptr y)
{
    if (bits_of(x) + bits_of(y) > MAX_RATIONAL_BITS)
        return false;
    switch (node->op) {
    case BW_ADD: mpq_add(result, x, y); return true;
    case BW_SUB: mpq_sub(result, x, y); return true;
    case BW_MUL:
    case BW_SQR: mpq_mul(result, x, y); return true;
    case BW_DIV:
        if (mpq_sgn(y) == 0)
            return false;
        mpq_div(result, x, y);
        return true;
    case BW_NEG: mpq_neg(result, x); return true;
    case BW_ABS: mpq_abs(result, x); return true;
    case BW_MIN: mpq_set(result, mpq_cmp(x, y) < 0 ? x : y); return true;
    case BW_MAX: mpq_set(result, mpq_cmp(x, y) > 0 ? x : y); return true;
    case BW_SIGN: mpq_set_si(result, mpq_sgn(x), 1); return true;
    case BW_FLOOR: mpz_fdiv_q(mpq_numref(result), mpq_numref(x), mpq_denref(x)); return true;
    case BW_CEIL: mpz_cdiv_q(mpq_numref(result), mpq_numref(x), mpq_denref(x)); return true;
    case BW_ODD_POWER:
        if (bits_of(x) * node->arg[1] > MAX_RATIONAL_BITS)
            return false;
        mpz_pow_ui(mpq_numref(result), mpq_numref(x), node->arg[1]);
        mpz_pow_ui(mpq_denref(result), mpq_denref(x), node->arg[1]);
        return true;
    default: return false;
    }
}

static bw_node_id fold_exactly(bw_graph *graph, const bw_node *node, const bw_constant *x,
                               const bw_constant *y)
{
    if (!x->is_rational || !y->is_rational)
        return BW_NO_NODE;
    mpq_t value;
    mpq_init(value);
    bool is_exact = apply_exactly(value, node, x->rational, y->rational);
    bw_node_id id = is_exact ? bw_graph_rational(graph, value) : BW_NO_NODE;
    mpq_clear(value);
    return id;
}

static bw_node_id fold_enclosed(bw_graph *graph, const bw_node *node,
                                const bw_constant *const operands[3])
{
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
    return id;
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
    return id != BW_NO_NODE ? id : fold_enclosed(graph, node, operands);
}
