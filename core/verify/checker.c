#include "core/verify/checker.h"

#include <stdlib.h>

#include "core/model/walk.h"
#include "core/verify/quantified.h"

enum { UNDEFINED, DEFINED, CONTINUOUS };

mpfi_t *bw_intervals_create(size_t count, mpfr_prec_t bits)
{
    mpfi_t *intervals = bw_allocate(count, sizeof *intervals);
    for (size_t i = 0; intervals && i < count; i++) {
        if (i % 128 == 0 && !bw_has_room(0)) {
            bw_intervals_free(intervals, i);
            return NULL;
        }
        mpfi_init2(intervals[i], bits);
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
    c->precision = bits;
    mpfi_set_prec(c->bound, bits);
    mpfi_set_prec(c->factor, bits);
    for (size_t v = 0; v < c->model->variables.count; v++) {
        mpfi_set_prec(c->box[v], bits);
        mpfi_set_prec(c->gradient[v], bits);
        mpfi_set_ui(c->gradient[v], 0);
    }
    for (bw_node_id id = 0; id < c->model->graph.nodes.count; id++) {
        const bw_constant *constant = bw_graph_constant(&c->model->graph, id);
        mpfi_set_prec(c->values[id], bits);
        mpfi_set_prec(c->adjoints[id], bits);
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
    c->values = bw_intervals_create(nodes, BW_CHECK_PRECISION);
    c->adjoints = bw_intervals_create(nodes, BW_CHECK_PRECISION);
    c->states = bw_allocate(nodes, 1);
    c->box = bw_intervals_create(model->variables.count, BW_CHECK_PRECISION);
    c->gradient = bw_intervals_create(model->variables.count, BW_CHECK_PRECISION);
    if (!c->first_node || !c->values || !c->adjoints || !c->states || !c->box || !c->gradient ||
        !c->face)
        return false;
    bw_checker_set_precision(c, BW_CHECK_PRECISION);
    return list_nodes(c) && bw_quantifier_checkers_init(c);
}

void bw_checker_free(bw_checker *c)
{
    bw_quantifier_checkers_free(c);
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

const bw_case *bw_checker_case_of(const bw_checker *c, const bw_node *node)
{
    for (int i = 0; i < c->case_count; i++)
        if (&c->model->graph.nodes.at[c->cases[i].node] == node)
            return &c->cases[i];
    return NULL;
}

bool bw_checker_reads(const bw_checker *c, const bw_node *node, int operand)
{
    if (node->op != BW_CHI || operand == 0)
        return true;
    const bw_case *supposed = bw_checker_case_of(c, node);
    if (supposed)
        return (operand == 1) == (supposed->value < 0);
    mpfi_srcptr condition = c->values[node->arg[0]];
    return operand == 1 ? mpfr_sgn(&condition->left) <= 0 : mpfr_sgn(&condition->right) > 0;
}

static uint8_t angle_on_side(bw_checker *c, mpfi_ptr value, const mpfi_srcptr *x, double side)
{
    mpfi_abs(c->spare, x[0]);
    if (!bw_reference_apply(value, BW_ATAN2, (mpfi_srcptr[]){c->spare, x[1]}, 0))
        return UNDEFINED;
    if (side < 0)
        mpfi_neg(value, value);
    return DEFINED;
}

static uint8_t evaluate_node(bw_checker *c, bw_node_id id)
{
    const bw_node *node = &c->model->graph.nodes.at[id];
    mpfi_ptr value = c->values[id];
    mpfi_srcptr x[3] = {value, value, value};
    uint8_t state = CONTINUOUS;
    for (int i = 0; i < 3 && i < bw_ops[node->op].arity && state != UNDEFINED; i++) {
        x[i] = c->values[node->arg[i]];
        if (bw_checker_reads(c, node, i) && c->states[node->arg[i]] < state)
            state = c->states[node->arg[i]];
    }
    if (state == UNDEFINED || !bw_reference_apply(value, node->op, x, node->arg[1]))
        return UNDEFINED;
    if (node->op == BW_SUB && node->arg[0] == node->arg[1])
        mpfi_set_ui(value, 0);
    const bw_case *supposed = bw_checker_case_of(c, node);
    if (supposed && node->op == BW_ATAN2)
        return angle_on_side(c, value, x, supposed->value);
    if (supposed && node->op == BW_CHI)
        mpfi_set(value, x[supposed->value < 0 ? 1 : 2]);
    else if (supposed)
        bw_reference_set(value, bw_point(supposed->value));
    return supposed || bw_reference_is_continuous(node->op, x, value) ? state : DEFINED;
}

void bw_checker_evaluate_node(bw_checker *c, bw_node_id id)
{
    c->states[id] = evaluate_node(c, id);
}

static void keep_to_treads(bw_checker *c, bw_node_id id)
{
    for (int i = 0; i < c->case_count && c->states[id] != UNDEFINED; i++) {
        if (c->model->graph.nodes.at[c->cases[i].node].arg[0] != id)
            continue;
        bw_reference_set(c->spare, c->cases[i].preimage);
        if (mpfr_lessequal_p(&c->spare->left, &c->values[id]->right) &&
            mpfr_lessequal_p(&c->values[id]->left, &c->spare->right))
            mpfi_intersect(c->values[id], c->values[id], c->spare);
    }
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
        if (c->keeps_to_preimages && node->op != BW_CONSTANT)
            keep_to_treads(c, id);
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

bool bw_checker_is_continuous(const bw_checker *c, bw_node_id node)
{
    return c->states[node] == CONTINUOUS;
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
    if (bw_quantifier_of(c->model, comparison))
        return bw_quantifier_holds(c, comparison) ? BW_TRUE : BW_UNKNOWN;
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
