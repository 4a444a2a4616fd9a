/* The constants and functions that every model has. A model's own names come first. */
#include <stdlib.h>

#include "core/model/derived.h"
#include "io/minibex/reader.h"
#include "io/minibex/typos.h"

typedef struct {
    bw_reader *r;
    const bw_token *name;
    const bw_value *arguments;
    size_t count;
} call;

static bw_node_id scalar(const call *c, size_t i)
{
    return bw_as_scalar(c->r, c->name, c->arguments[i]);
}

static bw_node_id binary(const call *c, bw_op op, bw_node_id x, bw_node_id y)
{
    return bw_graph_binary(c->r->graph, op, x, y);
}

static void check_count(const call *c, size_t wanted, bool or_more)
{
    const bool has_decimal_comma = c->count > wanted && !c->r->has_no_places &&
                                   bw_is_near_decimal_comma(c->r->text, c->r->next[-1].offset);
    if (c->count < wanted || (c->count > wanted && !or_more))
        bw_refuse(c->r, c->name, "%.*s takes %s%zu argument%s, not %zu%s", BW_SPELL(c->r, c->name),
                  or_more ? "at least " : "", wanted, wanted == 1 ? "" : "s", c->count,
                  has_decimal_comma ? "; " BW_DECIMAL_COMMA : "");
}

static bw_value apply_operator(const call *c, bw_op op)
{
    check_count(c, (size_t)bw_ops[op].arity, op == BW_MIN || op == BW_MAX);
    if (op == BW_POW)
        return bw_raise(c->r, c->name, c->arguments[0], c->arguments[1]);
    if (op == BW_CHI)
        return bw_scalar(bw_graph_chi(c->r->graph, scalar(c, 0), scalar(c, 1), scalar(c, 2)));
    if (c->count == 1)
        return bw_map(c->r, c->name, op, c->arguments[0]);
    bw_node_id result = scalar(c, 0);
    for (size_t i = 1; i < c->count; i++)
        result = binary(c, op, result, scalar(c, i));
    return bw_scalar(result);
}

static bw_node_id bound_of(const call *c, bool is_upper)
{
    check_count(c, 1, false);
    bw_node_id id = bw_as_constant(c->r, c->name, scalar(c, 0), "the argument");
    const bw_constant *constant = bw_graph_constant(c->r->graph, id);
    double bound = is_upper ? constant->range.hi : bw_lo(constant->range);
    if (constant->lower != BW_NO_NODE)
        return is_upper ? constant->upper : constant->lower;
    if (!constant->is_rational && !isfinite(bound))
        bw_refuse(c->r, c->name, "this bound is infinite");
    return constant->is_rational ? id : bw_graph_number(c->r->graph, bound);
}

static bw_value lower_bound(const call *c) { return bw_scalar(bound_of(c, false)); }
static bw_value upper_bound(const call *c) { return bw_scalar(bound_of(c, true)); }

static bw_value midpoint(const call *c)
{
    bw_node_id lower = bound_of(c, false), sum = binary(c, BW_ADD, lower, bound_of(c, true));
    return bw_scalar(binary(c, BW_MUL, sum, bw_graph_number(c->r->graph, 0.5)));
}

/* at_zero where x = 0, else the quotient, which is at least `least`. The maximum changes no
 * value, but keeps the enclosure sharp near 0. */
static bw_value filled_in(const call *c, bw_node_id at_zero, bw_node_id quotient, bw_node_id least)
{
    bw_node_id size = bw_graph_unary(c->r->graph, BW_ABS, scalar(c, 0));
    return bw_scalar(bw_graph_chi(c->r->graph, size, at_zero, binary(c, BW_MAX, quotient, least)));
}

static bw_node_id over_argument(const call *c, bw_op op)
{
    check_count(c, 1, false);
    return binary(c, BW_DIV, bw_graph_unary(c->r->graph, op, scalar(c, 0)), scalar(c, 0));
}

static bw_value sinc(const call *c)
{
    bw_node_id quotient = binary(c, BW_MIN, over_argument(c, BW_SIN), BW_ONE_NODE);
    bw_node_id square = bw_graph_unary(c->r->graph, BW_SQR, scalar(c, 0));
    bw_node_id drop = binary(c, BW_DIV, square, bw_graph_number(c->r->graph, 6));
    return filled_in(c, BW_ONE_NODE, quotient, binary(c, BW_SUB, BW_ONE_NODE, drop));
}

static bw_value atanhc(const call *c)
{
    return filled_in(c, BW_ONE_NODE, over_argument(c, BW_ATANH), BW_ONE_NODE);
}

static bw_value atanhccc(const call *c)
{
    bw_node_id excess = binary(c, BW_SUB, over_argument(c, BW_ATANH), BW_ONE_NODE);
    bw_node_id third = binary(c, BW_DIV, BW_ONE_NODE, bw_graph_number(c->r->graph, 3));
    bw_node_id square = bw_graph_unary(c->r->graph, BW_SQR, scalar(c, 0));
    return filled_in(c, third, binary(c, BW_DIV, excess, square), third);
}

static bw_value each_entry(const call *c, bw_node_id (*f)(bw_graph *, bw_node_id))
{
    check_count(c, 1, false);
    const bw_value v = c->arguments[0];
    if (bw_size(v) == 1)
        return bw_scalar(f(c->r->graph, scalar(c, 0)));
    const bw_value result = bw_matrix(c->r, c->name, v.rows, v.columns);
    for (size_t i = 0; i < bw_size(v); i++)
        result.entries[i] = f(c->r->graph, bw_entry(v, i));
    return result;
}

static bw_value cotangent(const call *c) { return each_entry(c, bw_graph_cot); }

/* normcdf(x), or normcdf(x, mean, deviation), which needs a positive deviation. */
static bw_value normcdf(const call *c)
{
    if (c->count == 1)
        return each_entry(c, bw_graph_normcdf);
    check_count(c, 3, false);
    bw_graph *graph = c->r->graph;
    const bw_node_id x = scalar(c, 0), mean = scalar(c, 1), deviation = scalar(c, 2),
                     guard = bw_graph_power(graph, bw_graph_unary(graph, BW_SQRT, deviation), 0),
                     score = binary(c, BW_DIV, binary(c, BW_SUB, x, mean), deviation);
    return bw_scalar(binary(c, BW_MUL, bw_graph_normcdf(graph, score), guard));
}

static bw_value modulo(const call *c)
{
    check_count(c, 2, false);
    return bw_pair_up(c->r, c->name, bw_graph_mod, c->arguments[0], c->arguments[1]);
}

/* round(x), or round(x, places). */
static bw_value rounded(const call *c)
{
    check_count(c, c->count > 1 ? 2 : 1, false);
    const int32_t places =
        c->count > 1 ? bw_as_integer(c->r, c->name, c->arguments[1], "the number of places") : 0;
    if (abs(places) > BW_MAX_PLACES)
        bw_refuse(c->r, c->name, "round takes at most %d places", BW_MAX_PLACES);
    const bw_value v = c->arguments[0];
    if (bw_size(v) == 1)
        return bw_scalar(bw_graph_round(c->r->graph, scalar(c, 0), places));
    const bw_value result = bw_matrix(c->r, c->name, v.rows, v.columns);
    for (size_t i = 0; i < bw_size(v); i++)
        result.entries[i] = bw_graph_round(c->r->graph, bw_entry(v, i), places);
    return result;
}

/* Of all the entries of v, of which there is one at least. */
static bw_node_id reduce(const call *c, bw_op op, bw_value v)
{
    bw_spend(c->r, bw_size(v));
    bw_node_id result = bw_entry(v, 0);
    for (size_t i = 1; i < bw_size(v); i++)
        result = binary(c, op, result, bw_entry(v, i));
    return result;
}

static bw_value euclidean_norm(const call *c, bw_value v)
{
    if (bw_size(v) == 1)
        return bw_map(c->r, c->name, BW_ABS, v);
    const bw_node_id squares = reduce(c, BW_ADD, bw_map(c->r, c->name, BW_SQR, v));
    return bw_scalar(bw_graph_unary(c->r->graph, BW_SQRT, squares));
}

static bw_value hypotenuse(const call *c)
{
    check_count(c, 2, true);
    for (size_t i = 0; i < c->count; i++)
        scalar(c, i);
    return euclidean_norm(c, bw_join(c->r, c->name, c->arguments, c->count, false));
}

/* norm(v), or norm(v, p) for a constant p from 1 to oo. */
static bw_value norm(const call *c)
{
    bw_reader *r = c->r;
    const bw_value v = c->arguments[0];
    if (c->count > 1 && !v.entries)
        bw_refuse(r, c->name, "norm takes a vector: write norm((x, y)) or hypot(x, y)");
    check_count(c, c->count > 1 ? 2 : 1, false);
    if (v.rows > 1 && v.columns > 1)
        bw_refuse(r, c->name, "norm takes a vector, not a matrix");
    const bw_node_id two = bw_graph_number(r->graph, 2),
                     p = c->count > 1 ? bw_as_constant(r, c->name, scalar(c, 1), "the order") : two;
    if (p == two)
        return euclidean_norm(c, v);
    if (bw_lo(bw_graph_constant(r->graph, p)->range) < 1)
        bw_refuse(r, c->name, "the order of a norm must be at least 1");
    const bw_value sizes = bw_map(r, c->name, BW_ABS, v);
    if (c->arguments[1].is_infinite || bw_size(v) == 1)
        return bw_scalar(reduce(c, BW_MAX, sizes));
    for (size_t i = 0; i < bw_size(sizes); i++)
        sizes.entries[i] = bw_raise(r, c->name, bw_scalar(sizes.entries[i]), bw_scalar(p)).scalar;
    const bw_value sum = bw_scalar(reduce(c, BW_ADD, sizes));
    return bw_raise(r, c->name, sum, bw_scalar(binary(c, BW_DIV, BW_ONE_NODE, p)));
}

static bw_value determinant(const call *c)
{
    check_count(c, 1, false);
    const bw_value m = c->arguments[0];
    if (m.rows != m.columns || m.rows > BW_MAX_DETERMINANT)
        bw_refuse(c->r, c->name, "det needs a square matrix of at most %d rows, not %u by %u",
                  BW_MAX_DETERMINANT, m.rows, m.columns);
    bw_spend(c->r, (size_t)m.rows << m.rows);
    bw_node_id entries[BW_MAX_DETERMINANT * BW_MAX_DETERMINANT];
    for (size_t i = 0; i < bw_size(m); i++)
        entries[i] = bw_entry(m, i);
    return bw_scalar(bw_graph_determinant(c->r->graph, entries, m.rows));
}

static bw_value trace(const call *c)
{
    check_count(c, 1, false);
    bw_value m = c->arguments[0];
    if (m.rows != m.columns)
        bw_refuse(c->r, c->name, "trace needs a square matrix, not %u by %u", m.rows, m.columns);
    bw_spend(c->r, m.rows);
    bw_node_id sum = BW_ZERO_NODE;
    for (size_t i = 0; i < m.rows; i++)
        sum = binary(c, BW_ADD, sum, bw_entry(m, i * (m.rows + 1)));
    return bw_scalar(sum);
}

/* size(v) of a vector, or size(m, k): how far the k-th index runs. */
static bw_value size(const call *c)
{
    check_count(c, c->count > 1 ? 2 : 1, false);
    const bw_value v = c->arguments[0];
    if (c->count == 1 && v.rows > 1 && v.columns > 1)
        bw_refuse(c->r, c->name,
                  "this is a matrix: size(m, 1) gives its rows, size(m, 2) its columns");
    if (c->count == 1)
        return bw_scalar(bw_graph_number(c->r->graph, (double)bw_size(v)));
    const uint32_t sizes[] = {v.pages, v.rows / v.pages, v.columns};
    const int32_t indices = v.pages > 1 ? 3 : 2,
                  k = bw_as_integer(c->r, c->name, c->arguments[1], "the second argument of size");
    if (k < 1 || k > indices)
        bw_refuse(c->r, c->name, "the second argument of size must lie between 1 and %d", indices);
    return bw_scalar(bw_graph_number(c->r->graph, sizes[2 - indices + k]));
}

static bw_value cross(const call *c)
{
    check_count(c, 2, false);
    bw_value a = c->arguments[0], b = c->arguments[1];
    if (bw_size(a) != 3 || bw_size(b) != 3)
        bw_refuse(c->r, c->name, "cross needs two vectors of 3 entries");
    bw_value result = bw_matrix(c->r, c->name, a.rows, a.columns);
    for (size_t i = 0; i < 3; i++) {
        size_t j = (i + 1) % 3, k = (i + 2) % 3;
        bw_node_id first = binary(c, BW_MUL, bw_entry(a, j), bw_entry(b, k));
        result.entries[i] =
            binary(c, BW_SUB, first, binary(c, BW_MUL, bw_entry(a, k), bw_entry(b, j)));
    }
    return result;
}

static bw_value element(const call *c)
{
    check_count(c, 2, false);
    return bw_scalar(bw_element(c->r, c->name, scalar(c, 0), c->arguments[1]));
}

static int by_variable(const void *a, const void *b)
{
    const uint32_t x = ((const bw_partial *)a)->variable, y = ((const bw_partial *)b)->variable;
    return (x > y) - (x < y);
}

/* From the reader's partials, which are sorted. It is defined only where f is. */
static bw_node_id derivative(const call *c, bw_node_id f, bw_node_id x)
{
    bw_reader *r = c->r;
    if (r->graph->nodes.at[x].op != BW_VARIABLE)
        bw_refuse(r, c->name, "diff differentiates by variables only");
    const bw_partial sought = {.variable = r->graph->nodes.at[x].arg[0]};
    const bw_partial *found =
        r->partials.count
            ? bsearch(&sought, r->partials.at, r->partials.count, sizeof sought, by_variable)
            : NULL;
    return binary(c, BW_MUL, found ? found->derivative : BW_ZERO_NODE,
                  bw_graph_power(r->graph, f, 0));
}

/* diff(f, x, y, ...): a row for each entry of f, and a column for each variable. */
static bw_value jacobian(const call *c)
{
    enum { STEPS_A_NODE = 8 };
    check_count(c, 2, true);
    bw_reader *r = c->r;
    size_t width = 0, filled = 0;
    for (size_t k = 1; k < c->count; k++)
        width += bw_size(c->arguments[k]);
    bw_value result = bw_matrix(r, c->name, bw_size(c->arguments[0]), width);
    for (size_t row = 0; row < result.rows; row++) {
        bw_node_id f = bw_entry(c->arguments[0], row);
        r->partials.count = 0;
        if (!bw_gradient(r->graph, &r->walk, f, &r->partials) && !r->graph->failed)
            bw_refuse_memory(r);
        bw_spend(r, STEPS_A_NODE * r->walk.order.count + result.columns);
        if (r->partials.count)
            qsort(r->partials.at, r->partials.count, sizeof *r->partials.at, by_variable);
        for (size_t k = 1; k < c->count; k++)
            for (size_t i = 0; i < bw_size(c->arguments[k]); i++)
                result.entries[filled++] = derivative(c, f, bw_entry(c->arguments[k], i));
    }
    return result;
}

/* "sum(v)" or "prod(v)", after the bracket. */
static bw_value read_reduction(bw_reader *r, const bw_token *name, bw_op op)
{
    const bw_value v = bw_read_expression(r);
    if (!v.entries || (v.rows > 1 && v.columns > 1) || r->next->kind == ',')
        bw_refuse(r, name, "%.*s takes a vector, or a range and a term, as in (i = 1:n, x(i))",
                  BW_SPELL(r, name));
    bw_expect(r, ')');
    return bw_scalar(reduce(&(call){r, .name = name}, op, v));
}

/* "sum(i = first:last, term)", or the same with "prod". */
static bw_value read_series(bw_reader *r, const bw_token *name, bw_op op)
{
    bw_expect(r, '(');
    if (!bw_is_at_definition(r))
        return read_reduction(r, name, op);
    bw_loop loop = bw_read_loop_range(r);
    bw_expect(r, ',');
    const bw_token *body = r->next;
    bw_value total = bw_scalar(op == BW_ADD ? BW_ZERO_NODE : BW_ONE_NODE);
    for (int32_t i = loop.first; i <= loop.last; i++) {
        r->next = body;
        bw_declare(r, BW_SYMBOL_LOCAL, loop.name, bw_scalar(bw_graph_number(r->graph, i)));
        bw_value term = bw_read_expression(r);
        bw_forget_symbols(r, r->symbols.count - 1);
        total = i == loop.first ? term : bw_combine(r, name, op, total, term);
    }
    for (int depth = 0;
         loop.first > loop.last && r->next->kind && (depth || r->next->kind != ')');) {
        int kind = bw_take(r)->kind;
        depth += (kind == '(') - (kind == ')');
    }
    bw_expect(r, ')');
    return total;
}

bw_value bw_infinity(bw_reader *r)
{
    bw_value v = bw_scalar(bw_graph_enclosed(r->graph, bw_between(DBL_MAX, INFINITY)));
    v.is_infinite = true;
    return v;
}

static bool read_builtin_constant(bw_reader *r, const bw_token *name, bw_value *result)
{
    if (bw_is_word(r, name, "pi") || bw_is_word(r, name, "\u03c0")) {
        *result = bw_scalar(bw_graph_unary(r->graph, BW_ACOS, bw_graph_number(r->graph, -1)));
    } else if (bw_is_word(r, name, "oo") || bw_is_word(r, name, "\u221e")) {
        *result = bw_infinity(r);
    } else {
        return false;
    }
    return true;
}

static const struct {
    const char *name;
    bw_value (*apply)(const call *);
    bool is_unreserved; /* as in bw_op_info */
} others[] = {
    {"inf", lower_bound, false}, {"sup", upper_bound, false}, {"mid", midpoint, false},
    {"sinc", sinc, false},       {"atanhc", atanhc, false},   {"atanhccc", atanhccc, false},
    {"trace", trace, false},     {"cross", cross, false},     {"diff", jacobian, false},
    {"element", element, false}, {"cot", cotangent, true},    {"normcdf", normcdf, true},
    {"mod", modulo, true},       {"round", rounded, true},    {"hypot", hypotenuse, true},
    {"norm", norm, true},        {"det", determinant, true},  {"size", size, true}};

/* The rest have grammars of their own. */
static const struct {
    const char *name;
    bool is_unreserved;
} words[] = {{"pi", false},    {"\u03c0", false},  {"oo", false},   {"sum", false},
             {"not", false},   {"integer", false}, {"soft", false}, {"prod", true},
             {"ifelse", true}, {"csv", true}};

const char *bw_builtin_name(size_t index)
{
    if (index < BW_OP_COUNT)
        return bw_ops[index].is_function ? bw_ops[index].name : "";
    index -= BW_OP_COUNT;
    if (index < BW_COUNT(others))
        return others[index].name;
    index -= BW_COUNT(others);
    return index < BW_COUNT(words) ? words[index].name : NULL;
}

bool bw_names_builtin(const char *name, size_t length)
{
    for (size_t i = 0; bw_builtin_name(i); i++)
        if (bw_is_spelt(name, length, bw_builtin_name(i)))
            return true;
    return false;
}

static bool is_unreserved(size_t index)
{
    if (index < BW_OP_COUNT)
        return bw_ops[index].is_unreserved;
    index -= BW_OP_COUNT;
    return index < BW_COUNT(others) ? others[index].is_unreserved
                                    : words[index - BW_COUNT(others)].is_unreserved;
}

bool bw_is_reserved(const char *name, size_t length)
{
    for (size_t i = 0; bw_builtin_name(i); i++)
        if (!is_unreserved(i) && bw_is_spelt(name, length, bw_builtin_name(i)))
            return true;
    return false;
}

/* An operator, or BW_OP_COUNT plus a place among the others; NO_FUNCTION if there is none. */
enum { NO_FUNCTION = BW_OP_COUNT + BW_COUNT(others) };

static size_t find_function(bw_reader *r, const bw_token *name)
{
    bw_spend(r, 12);
    for (size_t op = 0; op < BW_OP_COUNT; op++)
        if (bw_ops[op].is_function && bw_is_word(r, name, bw_ops[op].name))
            return op;
    size_t other = 0;
    while (other < BW_COUNT(others) && !bw_is_word(r, name, others[other].name))
        other++;
    return BW_OP_COUNT + other;
}

static bw_value apply_function(bw_reader *r, const bw_token *name, size_t function, size_t count)
{
    const call c = {r, name, r->arguments.at + r->arguments.count - count, count};
    const bw_value result = function < BW_OP_COUNT ? apply_operator(&c, (bw_op)function)
                                                   : others[function - BW_OP_COUNT].apply(&c);
    r->arguments.count -= count;
    return result;
}

bw_value bw_apply_builtin(bw_reader *r, const bw_token *name, size_t count)
{
    const size_t function = find_function(r, name);
    if (function == NO_FUNCTION)
        bw_refuse_unknown(r, name);
    return apply_function(r, name, function, count);
}

bool bw_read_builtin(bw_reader *r, const bw_token *name, bw_value *result)
{
    if (read_builtin_constant(r, name, result))
        return true;
    const bool is_call = r->next->kind == '(';
    if (!r->dialect && (bw_is_word(r, name, "sum") || (is_call && bw_is_word(r, name, "prod")))) {
        *result = read_series(r, name, bw_is_word(r, name, "sum") ? BW_ADD : BW_MUL);
        return true;
    }
    if (!r->dialect && (bw_is_word(r, name, "if") || (is_call && bw_is_word(r, name, "ifelse")))) {
        *result = bw_read_conditional(r, name);
        return true;
    }
    if (!r->dialect && is_call && bw_is_word(r, name, "csv")) {
        *result = bw_read_csv(r, name);
        return true;
    }
    if (!r->dialect && (bw_is_word(r, name, "integer") || bw_is_word(r, name, "not")))
        bw_refuse(r, name, "'%.*s' makes a constraint, which is not a number", BW_SPELL(r, name));
    const size_t function = find_function(r, name);
    if (function == NO_FUNCTION || (!is_call && is_unreserved(function)))
        return false;
    if (r->next->kind != '(' && bw_is_word(r, name, "inf"))
        bw_refuse(r, name,
                  r->dialect ? "unknown name 'inf'; infinity needs its sign, as in +inf"
                             : "infinity is written 'oo'");
    const size_t count = bw_read_arguments(r, function == BW_MIN || function == BW_MAX);
    *result = apply_function(r, name, function, count);
    return true;
}
