/* Operations on scalars, vectors and matrices of expressions. */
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

bw_value bw_raise(bw_reader *r, const bw_token *at, bw_value base, bw_value exponent)
{
    bw_node_id x = bw_as_scalar(r, at, base), y = bw_as_scalar(r, at, exponent);
    const bw_constant *constant = bw_graph_constant(r->graph, y);
    if (!constant)
        return bw_scalar(bw_graph_binary(r->graph, BW_POW, x, y));
    bw_interval range = constant->range;
    if (constant->is_rational && !mpz_cmp_ui(mpq_denref(constant->rational), 1))
        return bw_scalar(
            bw_graph_power(r->graph, x, bw_as_integer(r, at, exponent, "an exponent")));
    if (bw_is_point(range) && range.hi == 0.5)
        return bw_scalar(bw_graph_unary(r->graph, BW_SQRT, x));
    /* Whether a negative base is allowed hangs on this, so a guess could lose solutions. */
    bool is_thin = bw_width(range) <= 1e-9 * bw_max(1, bw_magnitude(range));
    if (!constant->is_rational && is_thin && bw_magnitude(range) > BW_LARGEST_INTEGER)
        bw_refuse(r, at, "an exponent may be at most %d in size", BW_MAX_INTEGER);
    if (!constant->is_rational && is_thin && floor(range.hi) >= bw_lo(range))
        bw_refuse(r, at, "cannot tell whether this exponent is an integer; write it as a number");
    return bw_scalar(bw_graph_binary(r->graph, BW_POW, x, y));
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
