#include "core/model/exact.h"

#include <stdlib.h>

/* Larger rationals are given up on, so that a tower of powers stays cheap. */
enum { MAX_RATIONAL_BITS = 8192 };

static size_t bits_of(mpq_srcptr x)
{
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2);
}

/* It is rational only at the whole powers of the base. */
static bool logarithm(mpq_ptr result, mpq_srcptr x, unsigned long base)
{
    const bool is_whole = !mpz_cmp_ui(mpq_denref(x), 1);
    if (mpq_sgn(x) <= 0 || (!is_whole && mpz_cmp_ui(mpq_numref(x), 1)))
        return false;
    mpz_t rest, factor;
    mpz_init(rest);
    mpz_init_set_ui(factor, base);
    const long count = (long)mpz_remove(rest, is_whole ? mpq_numref(x) : mpq_denref(x), factor);
    const bool is_power = !mpz_cmp_ui(rest, 1);
    mpq_set_si(result, is_whole ? count : -count, 1);
    mpz_clears(rest, factor, (mpz_ptr)0);
    return is_power;
}

bool bw_apply_exactly(mpq_ptr result, const bw_node *node, mpq_srcptr x, mpq_srcptr y)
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
    case BW_LOG2: return logarithm(result, x, 2);
    case BW_LOG10: return logarithm(result, x, 10);
    case BW_CBRT:
        return mpz_root(mpq_numref(result), mpq_numref(x), 3) &&
               mpz_root(mpq_denref(result), mpq_denref(x), 3);
    case BW_ODD_POWER:
        if (bits_of(x) * node->arg[1] > MAX_RATIONAL_BITS)
            return false;
        mpz_pow_ui(mpq_numref(result), mpq_numref(x), node->arg[1]);
        mpz_pow_ui(mpq_denref(result), mpq_denref(x), node->arg[1]);
        return true;
    default: return false;
    }
}

typedef struct {
    mpq_t number;
    bool is_known;
} value;

static bool set_constant(mpq_ptr result, const bw_constant *constant)
{
    if (constant->is_rational)
        mpq_set(result, constant->rational);
    return constant->is_rational;
}

static bool set_variable(mpq_ptr result, const bw_model *model, uint32_t index, bw_interval x)
{
    const bw_variable *variable = &model->variables.at[index];
    for (uint32_t i = 0; i < variable->value_count; i++) {
        const bw_constant *member =
            bw_graph_constant(&model->graph, model->values.at[variable->first_value + i]);
        if (bw_is_subset(x, member->range))
            return set_constant(result, member);
    }
    /* Narrowing may leave a discrete variable at a point that is none of its values. */
    if (!bw_is_point(x) || variable->value_count || (variable->is_integer && x.hi != floor(x.hi)))
        return false;
    mpq_set_d(result, x.hi);
    return true;
}

static bool apply(mpq_ptr result, const bw_node *node, const value *values, const bw_walk *walk)
{
    const value *x = &values[walk->place.at[node->arg[0]]];
    if (!x->is_known)
        return false;
    if (node->op == BW_CHI) {
        x = &values[walk->place.at[node->arg[mpq_sgn(x->number) <= 0 ? 1 : 2]]];
        mpq_set(result, x->number);
        return x->is_known;
    }
    const value *y = bw_ops[node->op].arity == 2 ? &values[walk->place.at[node->arg[1]]] : x;
    return y->is_known && bw_apply_exactly(result, node, x->number, y->number);
}

static bw_truth relate(int order, bw_relation relation)
{
    const bool holds = order < 0   ? relation == BW_AT_MOST || relation == BW_BELOW
                       : order > 0 ? relation == BW_AT_LEAST || relation == BW_ABOVE
                                   : relation != BW_BELOW && relation != BW_ABOVE;
    return holds ? BW_TRUE : BW_FALSE;
}

bw_truth bw_compare_exactly(const bw_model *model, bw_walk *walk, size_t comparison,
                            const bw_interval *x)
{
    const bw_comparison *asked = &model->comparisons.at[comparison];
    const bw_constant *bound = bw_graph_constant(&model->graph, asked->bound);
    value *values = bound->is_rational && bw_walk_from(walk, &model->graph, &asked->expression, 1)
                        ? malloc(walk->order.count * sizeof *values)
                        : NULL;
    if (!values)
        return BW_UNKNOWN;
    bw_truth truth = BW_UNKNOWN;
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node_id id = walk->order.at[i];
        const bw_node *node = &model->graph.nodes.at[id];
        mpq_ptr result = values[i].number;
        mpq_init(result);
        values[i].is_known =
            node->op == BW_CONSTANT   ? set_constant(result, bw_graph_constant(&model->graph, id))
            : node->op == BW_VARIABLE ? set_variable(result, model, node->arg[0], x[node->arg[0]])
                                      : apply(result, node, values, walk);
        if (id == asked->expression && values[i].is_known)
            truth = relate(mpq_cmp(result, bound->rational), asked->relation);
    }
    for (size_t i = 0; i < walk->order.count; i++)
        mpq_clear(values[i].number);
    free(values);
    return truth;
}
