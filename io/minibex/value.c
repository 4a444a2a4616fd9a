/* Operations on scalars, vectors and matrices of expressions. */
#include "core/model/powers.h"
#include "io/minibex/reader.h"

bw_value bw_matrix(bw_reader *r, const bw_token *at, size_t rows, size_t columns)
{
    if (rows > BW_MAX_ENTRIES || columns > BW_MAX_ENTRIES || rows * columns > BW_MAX_ENTRIES)
        bw_refuse(r, at, "a vector or matrix may have at most %d entries", BW_MAX_ENTRIES);
    bw_spend(r, 16 + rows * columns);
    bw_node_id *entries = bw_reader_allocate(r, rows * columns * sizeof *entries);
    return (bw_value){(uint32_t)rows, (uint32_t)columns, 1, .entries = entries};
}

bw_node_id bw_as_scalar(bw_reader *r, const bw_token *at, bw_value v)
{
    if (bw_size(v) != 1)
        bw_refuse(r, at, "expected one value, found %u by %u", v.rows, v.columns);
    return bw_entry(v, 0);
}

bw_node_id bw_as_constant(bw_reader *r, const bw_token *at, bw_node_id id, const char *role)
{
    if (bw_graph_constant(r->graph, id))
        return id;
    if (!bw_walk_from(&r->walk, r->graph, &id, 1))
        bw_refuse_memory(r);
    for (size_t i = 0; i < r->walk.order.count; i++)
        if (r->graph->nodes.at[r->walk.order.at[i]].op == BW_VARIABLE)
            bw_refuse(r, at, "%s must be a constant", role);
    bw_refuse(r, at, "%s is undefined, or too close to an undefined value to tell", role);
}

int32_t bw_as_integer(bw_reader *r, const bw_token *at, bw_value v, const char *role)
{
    bw_node_id id = bw_as_constant(r, at, bw_as_scalar(r, at, v), role);
    bw_interval range = bw_graph_constant(r->graph, id)->range;
    if (!bw_is_point(range) || range.hi != floor(range.hi) || fabs(range.hi) > BW_MAX_INTEGER)
        bw_refuse(r, at, "%s must be an integer of at most %d in size", role, BW_MAX_INTEGER);
    return (int32_t)range.hi;
}

/* A scalar fills any shape, and a vector may lie either way. */
bw_value bw_fit(bw_reader *r, const bw_token *at, bw_value v, bw_value shape)
{
    bool are_vectors = (v.rows == 1 || v.columns == 1) && (shape.rows == 1 || shape.columns == 1);
    if (bw_size(v) == 1) {
        v.scalar = bw_entry(v, 0);
        v.entries = NULL;
    } else if (bw_size(v) != bw_size(shape) || (v.rows != shape.rows && !are_vectors)) {
        bw_refuse(r, at, "sizes do not match: %u by %u, and %u by %u", shape.rows, shape.columns,
                  v.rows, v.columns);
    }
    return (bw_value){shape.rows, shape.columns, shape.pages, v.scalar, v.entries, v.is_infinite};
}

bw_value bw_map(bw_reader *r, const bw_token *at, bw_op op, bw_value v)
{
    if (bw_size(v) == 1) {
        bw_value result = bw_scalar(bw_graph_unary(r->graph, op, bw_entry(v, 0)));
        result.is_infinite = v.is_infinite && op == BW_NEG;
        return result;
    }
    bw_value result = bw_matrix(r, at, v.rows, v.columns);
    for (size_t i = 0; i < bw_size(v); i++)
        result.entries[i] = bw_graph_unary(r->graph, op, bw_entry(v, i));
    return result;
}

static bw_value multiply(bw_reader *r, const bw_token *at, bw_value a, bw_value b)
{
    if (a.columns == 1 && b.columns == 1 && a.rows == b.rows) /* a dot product */
        a = bw_transpose(r, at, a);
    if (a.columns != b.rows)
        bw_refuse(r, at, "cannot multiply %u by %u with %u by %u", a.rows, a.columns, b.rows,
                  b.columns);
    bw_value product = bw_matrix(r, at, a.rows, b.columns);
    bw_spend(r, bw_size(product) * a.columns);
    for (size_t i = 0; i < bw_size(product); i++)
        for (size_t k = 0; k < a.columns; k++) {
            bw_node_id term =
                bw_graph_binary(r->graph, BW_MUL, bw_entry(a, i / b.columns * a.columns + k),
                                bw_entry(b, k * b.columns + i % b.columns));
            product.entries[i] = bw_graph_binary(r->graph, BW_ADD, product.entries[i], term);
        }
    return product;
}

bw_value bw_combine(bw_reader *r, const bw_token *at, bw_op op, bw_value a, bw_value b)
{
    if (bw_size(a) == 1 && bw_size(b) == 1)
        return bw_scalar(bw_graph_binary(r->graph, op, bw_entry(a, 0), bw_entry(b, 0)));
    if (op == BW_MUL && bw_size(a) > 1 && bw_size(b) > 1)
        return multiply(r, at, a, b);
    if (op == BW_DIV)
        bw_as_scalar(r, at, b);
    else if (op != BW_MUL && (a.rows != b.rows || a.columns != b.columns))
        bw_refuse(r, at, "sizes do not match: %u by %u, and %u by %u", a.rows, a.columns, b.rows,
                  b.columns);
    bw_value shape = bw_size(a) > 1 ? a : b, result = bw_matrix(r, at, shape.rows, shape.columns);
    a = bw_fit(r, at, a, shape);
    b = bw_fit(r, at, b, shape);
    for (size_t i = 0; i < bw_size(result); i++)
        result.entries[i] = bw_graph_binary(r->graph, op, bw_entry(a, i), bw_entry(b, i));
    return result;
}

bw_value bw_pair_up(bw_reader *r, const bw_token *at, bw_pair_function *f, bw_value a, bw_value b)
{
    if (bw_size(a) == 1 && bw_size(b) == 1)
        return bw_scalar(f(r->graph, bw_entry(a, 0), bw_entry(b, 0)));
    if (bw_size(a) == 1)
        a = bw_fit(r, at, a, b);
    b = bw_fit(r, at, b, a);
    const bw_value result = bw_matrix(r, at, a.rows, a.columns);
    for (size_t i = 0; i < bw_size(result); i++)
        result.entries[i] = f(r->graph, bw_entry(a, i), bw_entry(b, i));
    return result;
}

bw_value bw_raise(bw_reader *r, const bw_token *at, bw_value base, bw_value exponent)
{
    bw_node_id x = bw_as_scalar(r, at, base), y = bw_as_scalar(r, at, exponent);
    bw_failure failure = BW_NO_FAILURE;
    const bw_node_id power = bw_graph_raise(r->graph, x, y, &failure);
    bw_check(r, at, failure);
    return bw_scalar(power);
}

static bool is_reversed(const bw_constant *lower, const bw_constant *upper)
{
    if (lower->is_rational && upper->is_rational)
        return mpq_cmp(lower->rational, upper->rational) > 0;
    return bw_lo(lower->range) > upper->range.hi;
}

bw_value bw_interval_of(bw_reader *r, const bw_token *at, bw_value lower, bw_value upper)
{
    const bw_constant *lo = bw_graph_constant(r->graph, bw_entry(lower, 0)),
                      *hi = bw_graph_constant(r->graph, bw_entry(upper, 0));
    if (!lo || !hi || is_reversed(lo, hi))
        bw_refuse(r, at, "this interval is reversed: its lower bound is above its upper bound");
    if ((lower.is_infinite && lo->range.hi > 0) || (upper.is_infinite && hi->range.hi < 0))
        bw_refuse(r, at, "this interval holds no real number");
    return bw_scalar(bw_graph_interval(r->graph, bw_entry(lower, 0), bw_entry(upper, 0)));
}

bw_value bw_transpose(bw_reader *r, const bw_token *at, bw_value v)
{
    if (v.entries && (v.rows == 1 || v.columns == 1)) /* its entries keep their order */
        return (bw_value){v.columns, v.rows, 1, .entries = v.entries};
    bw_value result = bw_matrix(r, at, v.columns, v.rows);
    for (size_t i = 0; i < bw_size(v); i++)
        result.entries[i % v.columns * v.rows + i / v.columns] = bw_entry(v, i);
    return result;
}

bw_value bw_slice(bw_reader *r, const bw_token *at, bw_value v, bw_range rows, bw_range columns)
{
    size_t first = (size_t)rows.first * v.columns + columns.first;
    if (rows.count == 1 && columns.count == 1)
        return bw_scalar(bw_entry(v, first));
    if (rows.count == 1 || columns.count == v.columns)
        return (bw_value){
            rows.count, columns.count, 1, v.scalar, v.entries ? v.entries + first : NULL, false};
    bw_value result = bw_matrix(r, at, rows.count, columns.count);
    for (size_t i = 0; i < bw_size(result); i++)
        result.entries[i] = bw_entry(v, first + i / columns.count * v.columns + i % columns.count);
    return result;
}

/* Sets the parts side by side, or one below the other if it `stacks`. */
bw_value bw_join(bw_reader *r, const bw_token *at, const bw_value *parts, size_t count, bool stacks)
{
    size_t length = 0, breadth = stacks ? parts[0].columns : parts[0].rows;
    for (size_t k = 0; k < count; k++) {
        if ((stacks ? parts[k].columns : parts[k].rows) != breadth)
            bw_refuse(r, at,
                      "part %zu is %u by %u, which does not line up with the first, %u by %u",
                      k + 1, parts[k].rows, parts[k].columns, parts[0].rows, parts[0].columns);
        length += stacks ? parts[k].rows : parts[k].columns;
    }
    bw_value result = bw_matrix(r, at, stacks ? length : breadth, stacks ? breadth : length);
    for (size_t k = 0, corner = 0; k < count; k++) {
        bw_value part = parts[k];
        for (size_t i = 0; i < bw_size(part); i++)
            result.entries[corner + i / part.columns * result.columns + i % part.columns] =
                bw_entry(part, i);
        corner += stacks ? bw_size(part) : part.columns;
    }
    return result;
}
