#include "core/verify/checker.h"

#include <stdlib.h>

#include "core/model/walk.h"

enum { UNDEFINED, DEFINED, CONTINUOUS };

mpfi_t *bw_intervals_create(size_t count)
{
    mpfi_t *intervals = bw_allocate(count, sizeof *intervals);
    for (size_t i = 0; intervals && i < count; i++) {
        if (i % 128 == 0 && !bw_has_room(0)) {
            bw_intervals_free(intervals, i);
            return NULL;
        }
        mpfi_init2(intervals[i], BW_CHECK_PRECISION);
    }
    return intervals;
}

void bw_intervals_free(mpfi_t *intervals, size_t count)
{
    for (size_t i = 0; intervals && i < count; i++)
        mpfi_clear(intervals[i]);
    free(intervals);
}

static bool list_nodes(bw_checker *c)
{
    const bw_model *model = c->model;
    bw_walk walk = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < model->comparisons.count; i++) {
        ok = bw_walk_from(&walk, &model->graph, &model->comparisons.at[i].expression, 1);
        for (size_t k = 0; ok && k < walk.order.count; k++)
            ok = BW_PUSH(c->nodes, walk.order.at[k]);
        c->first_node[i + 1] = c->nodes.count;
    }
    bw_walk_free(&walk);
    return ok;
}

void bw_checker_set_precision(bw_checker *c, mpfr_prec_t bits)
{
    mpfi_set_prec(c->bound, bits);
    for (bw_node_id id = 0; id < c->model->graph.nodes.count; id++) {
        const bw_constant *constant = bw_graph_constant(&c->model->graph, id);
        mpfi_set_prec(c->values[id], bits);
        if (constant && constant->is_rational)
            mpfi_set_q(c->values[id], constant->rational);
        else if (constant)
            bw_reference_set(c->values[id], constant->range);
        c->states[id] = CONTINUOUS;
    }
}

bool bw_checker_init(bw_checker *c, const bw_model *model)
{
    const size_t nodes = model->graph.nodes.count;
    *c = (bw_checker){model,
                      .first_node = bw_allocate(model->comparisons.count + 1, sizeof(size_t))};
    mpfi_init2(c->bound, BW_CHECK_PRECISION);
    mpfi_init2(c->factor, BW_CHECK_PRECISION);
    mpfi_init2(c->spare, BW_CHECK_PRECISION);
    mpfi_init2(c->sum, BW_CHECK_PRECISION);
    c->face = bw_allocate(model->variables.count, sizeof *c->face);
    c->values = bw_intervals_create(nodes);
    c->adjoints = bw_intervals_create(nodes);
    c->states = bw_allocate(nodes, 1);
    c->box = bw_intervals_create(model->variables.count);
    c->gradient = bw_intervals_create(model->variables.count);
    if (!c->first_node || !c->values || !c->adjoints || !c->states || !c->box || !c->gradient ||
        !c->face)
        return false;
    bw_checker_set_precision(c, BW_CHECK_PRECISION);
    return list_nodes(c);
}

void bw_checker_free(bw_checker *c)
{
    bw_intervals_free(c->values, c->model->graph.nodes.count);
    bw_intervals_free(c->adjoints, c->model->graph.nodes.count);
    bw_intervals_free(c->box, c->model->variables.count);
    bw_intervals_free(c->gradient, c->model->variables.count);
    mpfi_clear(c->bound);
    mpfi_clear(c->factor);
    mpfi_clear(c->spare);
    mpfi_clear(c->sum);
    free(c->face);
    bw_walk_free(&c->walk);
    free(c->states);
    free(c->nodes.at);
    free(c->first_node);
}

/* A chi does not read the branch that it never takes. */
static bool reads(const bw_checker *c, const bw_node *node, int operand)
{
    if (node->op != BW_CHI || operand == 0)
        return true;
    mpfi_srcptr condition = c->values[node->arg[0]];
    return operand == 1 ? mpfr_sgn(&condition->left) <= 0 : mpfr_sgn(&condition->right) > 0;
}

static uint8_t evaluate_node(bw_checker *c, bw_node_id id)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    mpfi_ptr value = c->values[id];
    mpfi_srcptr x[3] = {value, value, value};
    uint8_t state = CONTINUOUS;
    for (int i = 0; i < 3 && i < bw_ops[node->op].arity && state != UNDEFINED; i++) {
        x[i] = c->values[node->arg[i]];
        if (reads(c, node, i) && c->states[node->arg[i]] < state)
            state = c->states[node->arg[i]];
    }
    if (state == UNDEFINED || !bw_reference_apply(value, node->op, x, node->arg[1]))
        return UNDEFINED;
    for (int i = 0; i < c->case_count; i++)
        if (c->cases[i].node == id)
            bw_reference_set(value, bw_point(c->cases[i].value));
    return bw_reference_is_continuous(node->op, x, value) ? state : DEFINED;
}

mpfi_srcptr bw_checker_evaluate(bw_checker *c, size_t comparison)
{
    c->evaluations++;
    for (size_t k = c->first_node[comparison]; k < c->first_node[comparison + 1]; k++) {
        const bw_node_id id = c->nodes.at[k];
        const bw_node *node = &c->model->graph.nodes.at[id];
        if (node->op == BW_VARIABLE)
            mpfi_set(c->values[id], c->box[node->arg[0]]);
        else if (node->op != BW_CONSTANT)
            c->states[id] = evaluate_node(c, id);
    }
    const bw_comparison *asked = &c->model->comparisons.at[comparison];
    if (c->states[asked->expression] == UNDEFINED)
        return NULL;
    mpfi_sub(c->bound, c->values[asked->expression], c->values[asked->bound]);
    return mpfi_nan_p(c->bound) ? NULL : c->bound;
}

bool bw_checker_is_defined(const bw_checker *c, bw_node_id node)
{
    return c->states[node] != UNDEFINED;
}

bool bw_checker_holds(const bw_checker *c, size_t comparison, mpfi_srcptr difference)
{
    const int lo = mpfr_sgn(&difference->left), hi = mpfr_sgn(&difference->right);
    switch (c->model->comparisons.at[comparison].relation) {
    case BW_AT_MOST: return hi <= 0;
    case BW_BELOW: return hi < 0;
    case BW_AT_LEAST: return lo >= 0;
    case BW_ABOVE: return lo > 0;
    default: return lo == 0 && hi == 0;
    }
}

static bool fails(const bw_checker *c, size_t comparison, mpfi_srcptr difference)
{
    const bw_relation relation = c->model->comparisons.at[comparison].relation;
    return (mpfr_sgn(&difference->left) > 0 && relation != BW_AT_LEAST && relation != BW_ABOVE) ||
           (mpfr_sgn(&difference->right) < 0 && relation != BW_AT_MOST && relation != BW_BELOW);
}

bw_truth bw_checker_judge(bw_checker *c, size_t comparison, const bw_interval *x)
{
    mpfi_srcptr difference = bw_checker_evaluate(c, comparison);
    if (difference && bw_checker_holds(c, comparison, difference))
        return BW_TRUE;
    if (difference && fails(c, comparison, difference))
        return BW_FALSE;
    if (c->case_count) /* the rational arithmetic knows nothing of them */
        return BW_UNKNOWN;
    for (size_t k = c->first_node[comparison]; k < c->first_node[comparison + 1]; k++) {
        const bw_node *node = &c->model->graph.nodes.at[c->nodes.at[k]];
        if (node->op == BW_VARIABLE && !bw_is_point(x[node->arg[0]]) &&
            !c->model->variables.at[node->arg[0]].value_count)
            return BW_UNKNOWN;
    }
    return bw_compare_exactly(c->model, &c->walk, comparison, x);
}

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

static void slope_of_unary(mpfi_ptr d, const bw_node *node, mpfi_srcptr x, mpfi_srcptr z)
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
    case BW_ABS: bw_reference_apply(d, BW_SIGN, &x, 0); break;
    case BW_EXP: mpfi_set(d, z); break;
    case BW_LN: mpfi_inv(d, x); break;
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
    default: mpfi_set_ui(d, 0);
    }
    if (node->op == BW_COS || node->op == BW_ACOS)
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
        is_first ? mpfi_div(d, other, own) : mpfi_log(d, other);
        mpfi_mul(d, d, z);
        break;
    case BW_ATAN2:
        mpfi_sqr(d, own);
        mpfi_sqr(spare, other);
        mpfi_add(d, d, spare);
        mpfi_div(d, other, d);
        break;
    default: /* min and max */
        op == BW_MAX ? mpfi_sub(spare, own, other) : mpfi_sub(spare, other, own);
        mpfi_interv_si(d, mpfr_sgn(&spare->left) > 0, mpfr_sgn(&spare->right) >= 0);
    }
    if (!is_first && (op == BW_DIV || op == BW_ATAN2))
        mpfi_neg(d, d);
}

static void pass_down(bw_checker *c, bw_node_id id)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    const int arity = bw_ops[node->op].arity;
    for (int i = 0; i < 3 && i < arity; i++) {
        if (!reads(c, node, i) || bw_graph_constant(&c->model->graph, node->arg[i]))
            continue;
        if (arity == 1)
            slope_of_unary(c->factor, node, c->values[node->arg[0]], c->values[id]);
        else if (arity == 2)
            slope_of_binary(c->factor, c->spare, node->op, i == 0, c->values[node->arg[i]],
                            c->values[node->arg[1 - i]], c->values[id]);
        else
            mpfi_set_ui(c->factor, i > 0);
        mpfi_mul(c->factor, c->factor, c->adjoints[id]);
        mpfi_add(c->adjoints[node->arg[i]], c->adjoints[node->arg[i]], c->factor);
    }
}

bool bw_checker_differentiate(bw_checker *c, size_t comparison)
{
    const bw_node_id root = c->model->comparisons.at[comparison].expression;
    const size_t first = c->first_node[comparison], end = c->first_node[comparison + 1];
    if (c->states[root] != CONTINUOUS)
        return false;
    for (size_t v = 0; v < c->model->variables.count; v++)
        mpfi_set_ui(c->gradient[v], 0);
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
