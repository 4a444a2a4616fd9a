/* The operators on numbers, in both readings (io/smtlib/reader.h). */
#include "core/model/derived.h"
#include "core/model/powers.h"
#include "io/smtlib/reader.h"

typedef bw_smt_value value;

/* Makes the value 0, and unspecified, where the test is at most 0; or, `when_positive`, where it is
 * not. */
static void leave_open(bw_smt *r, value *z, bw_node_id test, bool when_positive)
{
    bw_graph *graph = &r->model->graph;
    const bw_constant *constant = bw_graph_constant(graph, test);
    if (constant && (when_positive ? constant->range.hi <= 0 : constant->range.neg_lo < 0))
        return;
    z->node = when_positive ? bw_graph_chi(graph, test, z->node, BW_ZERO_NODE)
                            : bw_graph_chi(graph, test, BW_ZERO_NODE, z->node);
    z->is_open =
        bw_formula_join(&r->formulas, BW_OR, z->is_open,
                        bw_formula_compare(&r->formulas, test,
                                           when_positive ? BW_ABOVE : BW_AT_MOST, BW_ZERO_NODE));
}

static bw_node_id size_of(bw_smt *r, bw_node_id x)
{
    return bw_graph_unary(&r->model->graph, BW_ABS, x);
}

/* For a function that has a domain. `x` is its first operand, and `y` its last. */
static void keep_to_domain(bw_smt *r, value *z, bw_op op, bw_node_id x, bw_node_id y)
{
    bw_graph *graph = &r->model->graph;
    switch (op) {
    case BW_DIV: leave_open(r, z, size_of(r, y), false); break;
    case BW_LN: leave_open(r, z, x, false); break;
    case BW_SQRT: leave_open(r, z, bw_graph_unary(graph, BW_NEG, x), true); break;
    case BW_TAN: leave_open(r, z, size_of(r, bw_graph_unary(graph, BW_COS, x)), false); break;
    case BW_ATAN2:
        leave_open(r, z, bw_graph_binary(graph, BW_MAX, size_of(r, x), size_of(r, y)), false);
        break;
    case BW_ASIN:
    case BW_ACOS:
        leave_open(r, z, bw_graph_binary(graph, BW_SUB, size_of(r, x), BW_ONE_NODE), true);
        break;
    default: break;
    }
}

static value combined(bw_smt *r, value a, value b, bw_node_id node)
{
    return (value){a.sort > b.sort ? a.sort : b.sort, node,
                   .is_open = bw_formula_join(&r->formulas, BW_OR, a.is_open, b.is_open)};
}

/* A product with equal factors is a square, which intervals know not to be negative. */
static value binary(bw_smt *r, bw_op op, value a, value b)
{
    bw_graph *graph = &r->model->graph;
    value z =
        combined(r, a, b,
                 op == BW_MUL && a.node == b.node ? bw_graph_unary(graph, BW_SQR, a.node)
                                                  : bw_graph_binary(graph, op, a.node, b.node));
    z.sort = bw_ops[op].is_partial ? BW_SORT_REAL : z.sort;
    keep_to_domain(r, &z, op, a.node, b.node);
    return z;
}

/* Euclid's division, whose remainder is never negative. */
static value divide_whole(bw_smt *r, value a, value b, bool wants_remainder)
{
    bw_graph *graph = &r->model->graph;
    const bw_node_id size = size_of(r, b.node),
                     times = bw_graph_unary(graph, BW_FLOOR,
                                            bw_graph_binary(graph, BW_DIV, a.node, size));
    value z =
        combined(r, a, b,
                 wants_remainder ? bw_graph_mod(graph, a.node, size)
                                 : bw_graph_binary(graph, BW_MUL,
                                                   bw_graph_unary(graph, BW_SIGN, b.node), times));
    leave_open(r, &z, size, false);
    return z;
}

/* A base that is not positive is specified only under a constant exponent: a whole one, unless that
 * makes 0^0 or a division by 0; or, for a base of 0, a positive one. Solvers differ on a
 * negative base under a varying exponent, so that is refused. */
static value power(bw_smt *r, const bw_sexpr *name, value a, value b)
{
    bw_graph *graph = &r->model->graph;
    const bw_constant *constant = bw_graph_constant(graph, b.node);
    const bool is_whole = constant && constant->is_rational &&
                          !mpz_cmp_ui(mpq_denref(constant->rational), 1),
               is_positive = constant && constant->range.neg_lo < 0;
    const bw_constant *base = bw_graph_constant(graph, a.node);
    if (!constant && !(base && base->range.neg_lo < 0))
        bw_smt_refuse(r, name,
                      "a power needs a constant exponent, or a positive constant base; write (exp "
                      "(* y (log x)))");
    bw_failure failure = BW_NO_FAILURE;
    value z = combined(r, a, b, bw_graph_raise(graph, a.node, b.node, &failure));
    bw_smt_check(r, name, failure);
    z.sort = is_whole && is_positive ? a.sort : BW_SORT_REAL;
    if (!is_whole || !is_positive)
        keep_to_domain(r, &z, is_whole ? BW_DIV : is_positive ? BW_SQRT : BW_LN, a.node, a.node);
    return z;
}

static const struct {
    const char *name;
    bw_op op;
} functions[] = {
    {"+", BW_ADD},     {"-", BW_SUB},        {"*", BW_MUL},       {"/", BW_DIV},
    {"min", BW_MIN},   {"max", BW_MAX},      {"atan2", BW_ATAN2}, {"arctan2", BW_ATAN2},
    {"abs", BW_ABS},   {"to_int", BW_FLOOR}, {"sqrt", BW_SQRT},   {"exp", BW_EXP},
    {"log", BW_LN},    {"sin", BW_SIN},      {"cos", BW_COS},     {"tan", BW_TAN},
    {"asin", BW_ASIN}, {"arcsin", BW_ASIN},  {"acos", BW_ACOS},   {"arccos", BW_ACOS},
    {"atan", BW_ATAN}, {"arctan", BW_ATAN},  {"sinh", BW_SINH},   {"cosh", BW_COSH},
    {"tanh", BW_TANH}};

static value apply_function(bw_smt *r, const bw_sexpr *name, size_t count, bw_op op)
{
    const size_t arity = (size_t)bw_ops[op].arity;
    const value *x = bw_smt_operands(r, name, count, op == BW_DIV || op == BW_ATAN2 ? 2 : 1,
                                     arity == 1 || op == BW_ATAN2 ? arity : SIZE_MAX, BW_SORT_REAL);
    value z = x[0];
    if (arity == 1 || (op == BW_SUB && count == 1)) {
        z.node = bw_graph_unary(&r->model->graph, op == BW_SUB ? BW_NEG : op, z.node);
        z.sort = op == BW_FLOOR                 ? BW_SORT_INT
                 : op == BW_SUB || op == BW_ABS ? z.sort
                                                : BW_SORT_REAL;
        keep_to_domain(r, &z, op, x[0].node, x[0].node);
    }
    for (size_t i = 1; i < count; i++)
        z = binary(r, op, z, x[i]);
    return z;
}

bool bw_smt_apply_arithmetic(bw_smt *r, const bw_sexpr *name, size_t count, value *z)
{
    bw_graph *graph = &r->model->graph;
    for (size_t i = 0; i < BW_COUNT(functions); i++)
        if (bw_smt_is(r, name, functions[i].name)) {
            *z = apply_function(r, name, count, functions[i].op);
            return true;
        }
    if (bw_smt_is(r, name, "div") || bw_smt_is(r, name, "mod")) {
        const value *x = bw_smt_operands(r, name, count, 2, SIZE_MAX, BW_SORT_INT);
        *z = x[0];
        for (size_t i = 1; i < count; i++)
            *z = divide_whole(r, *z, x[i], bw_smt_is(r, name, "mod"));
    } else if (bw_smt_is(r, name, "^") || bw_smt_is(r, name, "pow")) {
        const value *x = bw_smt_operands(r, name, count, 2, 2, BW_SORT_REAL);
        *z = power(r, name, x[0], x[1]);
    } else if (bw_smt_is(r, name, "to_real")) {
        *z = *bw_smt_operands(r, name, count, 1, 1, BW_SORT_INT);
        z->sort = BW_SORT_REAL;
    } else if (!count && (bw_smt_is(r, name, "real.pi") || bw_smt_is(r, name, "pi"))) {
        *z = (value){BW_SORT_REAL,
                     .node = bw_graph_unary(graph, BW_ACOS, bw_graph_number(graph, -1))};
    } else {
        return false;
    }
    return true;
}
