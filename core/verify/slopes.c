/* The checker's derivatives, in reverse mode. */
#include "core/verify/checker.h"

/* (a + b x^2), raised to -1, or to -1/2 if `is_rooted`. */
static void inverse_quadratic(mpfi_ptr d, long a, long b, mpfi_srcptr x, bool is_rooted)
{
    mpfi_sqr(d, x);
    mpfi_mul_si(d, d, b);
    mpfi_add_si(d, d, a);
    if (is_rooted)
        mpfi_sqrt(d, d);
    mpfi_inv(d, d);
}

/* For an operator that has no rule here: it proves nothing, where a wrong slope could prove
 * anything. */
static void any_slope(mpfi_ptr d) { bw_reference_set(d, bw_entire()); }

/* 2/sqrt(pi) exp(-x^2) */
static void slope_of_erf(mpfi_ptr d, mpfi_ptr spare, mpfi_srcptr x)
{
    mpfi_sqr(d, x);
    mpfi_neg(d, d);
    mpfi_exp(d, d);
    mpfi_const_pi(spare);
    mpfi_sqrt(spare, spare);
    mpfi_div(d, d, spare);
    mpfi_mul_ui(d, d, 2);
}

static void slope_of_unary(mpfi_ptr d, mpfi_ptr spare, const bw_node *node, mpfi_srcptr x,
                           mpfi_srcptr z)
{
    switch (node->op) {
    case BW_NEG: mpfi_set_si(d, -1); break;
    case BW_SQR: mpfi_mul_ui(d, x, 2); break;
    case BW_ODD_POWER:
        mpfi_abs(d, x);
        mpfr_pow_ui(&d->left, &d->left, node->arg[1] - 1, MPFR_RNDD);
        mpfr_pow_ui(&d->right, &d->right, node->arg[1] - 1, MPFR_RNDU);
        mpfi_mul_ui(d, d, node->arg[1]);
        break;
    case BW_SQRT: mpfi_d_div(d, 0.5, z); break;
    case BW_CBRT: inverse_quadratic(d, 0, 3, z, false); break;
    case BW_ABS: bw_reference_apply(d, BW_SIGN, &x, 0); break;
    case BW_EXP: mpfi_set(d, z); break;
    case BW_LN: mpfi_inv(d, x); break;
    case BW_LOG2:
    case BW_LOG10:
        mpfi_set_ui(d, node->op == BW_LOG2 ? 2 : 10);
        mpfi_log(d, d);
        mpfi_mul(d, d, x);
        mpfi_inv(d, d);
        break;
    case BW_X_LN_X:
        mpfi_log(d, x);
        mpfi_add_ui(d, d, 1);
        break;
    case BW_ERF:
    case BW_ERFC: slope_of_erf(d, spare, x); break;
    case BW_SIN: bw_reference_apply(d, BW_COS, &x, 0); break;
    case BW_COS: bw_reference_apply(d, BW_SIN, &x, 0); break;
    case BW_TAN:
    case BW_TANH:
        mpfi_sqr(d, z);
        mpfi_mul_si(d, d, node->op == BW_TAN ? 1 : -1);
        mpfi_add_ui(d, d, 1);
        break;
    case BW_ASIN:
    case BW_ACOS: inverse_quadratic(d, 1, -1, x, true); break;
    case BW_ATAN: inverse_quadratic(d, 1, 1, x, false); break;
    case BW_SINH: mpfi_cosh(d, x); break;
    case BW_COSH: mpfi_sinh(d, x); break;
    case BW_ASINH: inverse_quadratic(d, 1, 1, x, true); break;
    case BW_ACOSH: inverse_quadratic(d, -1, 1, x, true); break;
    case BW_ATANH: inverse_quadratic(d, 1, -1, x, false); break;
    case BW_ONE:
    case BW_SIGN:
    case BW_FLOOR:
    case BW_CEIL: mpfi_set_ui(d, 0); break;
    default: any_slope(d);
    }
    if (node->op == BW_COS || node->op == BW_ACOS || node->op == BW_ERFC)
        mpfi_neg(d, d);
}

/* By `own`, where `other` is the other operand. */
static void slope_of_binary(mpfi_ptr d, mpfi_ptr spare, bw_op op, bool is_first, mpfi_srcptr own,
                            mpfi_srcptr other, mpfi_srcptr z)
{
    switch (op) {
    case BW_ADD: mpfi_set_ui(d, 1); break;
    case BW_SUB: mpfi_set_si(d, is_first ? 1 : -1); break;
    case BW_MUL: mpfi_set(d, other); break;
    case BW_DIV: is_first ? mpfi_inv(d, other) : mpfi_div(d, z, own); break;
    case BW_POW:
        mpfi_sub_ui(spare, other, 1); /* y x^(y - 1) stays bounded at 0, where y z/x does not */
        if (is_first && bw_reference_apply(d, BW_POW, (mpfi_srcptr[]){own, spare}, 0)) {
            mpfi_mul(d, d, other);
            break;
        }
        is_first ? mpfi_div(d, other, own) : mpfi_log(d, other);
        mpfi_mul(d, d, z);
        break;
    case BW_ATAN2:
        mpfi_sqr(d, own);
        mpfi_sqr(spare, other);
        mpfi_add(d, d, spare);
        mpfi_div(d, other, d);
        break;
    case BW_MIN:
    case BW_MAX:
        op == BW_MAX ? mpfi_sub(spare, own, other) : mpfi_sub(spare, other, own);
        mpfi_interv_si(d, mpfr_sgn(&spare->left) > 0, mpfr_sgn(&spare->right) >= 0);
        break;
    default: any_slope(d);
    }
    if (!is_first && (op == BW_DIV || op == BW_ATAN2))
        mpfi_neg(d, d);
}

void bw_checker_find_partial(bw_checker *c, bw_node_id id, int i)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    const int arity = bw_ops[node->op].arity;
    if (arity == 1)
        slope_of_unary(c->factor, c->spare, node, c->values[node->arg[0]], c->values[id]);
    else if (arity == 2)
        slope_of_binary(c->factor, c->spare, node->op, i == 0, c->values[node->arg[i]],
                        c->values[node->arg[1 - i]], c->values[id]);
    else
        mpfi_set_ui(c->factor, i > 0);
}

static void pass_down(bw_checker *c, bw_node_id id)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    for (int i = 0; i < 3 && i < bw_ops[node->op].arity; i++) {
        if (!bw_checker_reads(c, node, i) || bw_graph_constant(&c->model->graph, node->arg[i]))
            continue;
        bw_checker_find_partial(c, id, i);
        mpfi_mul(c->factor, c->factor, c->adjoints[id]);
        mpfi_add(c->adjoints[node->arg[i]], c->adjoints[node->arg[i]], c->factor);
    }
}

/* Only the last comparison's variables have a slope, which in a large model are few. */
static void clear_gradient(bw_checker *c)
{
    for (size_t k = c->differentiated ? c->first_node[c->differentiated - 1] : 0;
         k < c->first_node[c->differentiated]; k++) {
        const bw_node *node = &c->model->graph.nodes.at[c->nodes.at[k]];
        if (node->op == BW_VARIABLE)
            mpfi_set_ui(c->gradient[node->arg[0]], 0);
    }
}

bool bw_checker_differentiate(bw_checker *c, size_t comparison)
{
    const bw_node_id root = c->model->comparisons.at[comparison].expression;
    const size_t first = c->first_node[comparison], end = c->first_node[comparison + 1];
    if (!bw_checker_is_continuous(c, root))
        return false;
    clear_gradient(c);
    c->differentiated = comparison + 1;
    for (size_t k = first; k < end; k++)
        mpfi_set_ui(c->adjoints[c->nodes.at[k]], c->nodes.at[k] == root);
    for (size_t k = end; k-- > first;) {
        const bw_node_id id = c->nodes.at[k];
        const bw_node *node = &c->model->graph.nodes.at[id];
        if (mpfi_nan_p(c->adjoints[id]))
            return false;
        if (node->op == BW_VARIABLE)
            mpfi_set(c->gradient[node->arg[0]], c->adjoints[id]);
        else if (!mpfi_is_zero(c->adjoints[id]))
            pass_down(c, id);
    }
    return true;
}
