/* Functions that a model defines. A call reads the body again, with the arguments in place. */
#include "io/minibex/reader.h"

/* "name = e; ... return e; end", or in a dialect "= e". */
static bw_value read_body(bw_reader *r)
{
    if (r->dialect) {
        bw_expect(r, '=');
        return bw_read_expression(r);
    }
    while (!bw_accept_word(r, "return")) {
        const bw_token *local = bw_expect_name(r, "an assignment or 'return'");
        bw_expect(r, '=');
        bw_declare(r, BW_SYMBOL_LOCAL, local, bw_read_expression(r));
        bw_expect(r, ';');
    }
    const bw_value result = bw_read_expression(r);
    bw_accept(r, ';');
    if (!bw_accept_word(r, "end"))
        bw_refuse_next(r, "'end'");
    return result;
}

/* Reads from the first parameter to the end. The arguments are the top `count` of the stack; a
 * definition has none, and is checked with stand-ins. */
static bw_value expand(bw_reader *r, const bw_token *name, size_t function, size_t count)
{
    const size_t outer_frame = r->frame, outer_function = r->function,
                 first = r->arguments.count - count;
    r->frame = r->symbols.count;
    r->function = function;
    size_t parameters = 0;
    uint32_t stand_in = BW_MAX_ENTRIES; /* above the index of any real variable */
    do {
        const bw_token *parameter = bw_expect_name(r, "the name of a parameter");
        bw_value v = bw_read_shape(r);
        if (parameters < count) {
            bw_value argument = r->arguments.at[first + parameters];
            if (bw_size(argument) != bw_size(v))
                bw_refuse(r, name, "argument %zu must be %u by %u, not %u by %u", parameters + 1,
                          v.rows, v.columns, argument.rows, argument.columns);
            v = bw_fit(r, name, argument, v);
        } else {
            v.entries = bw_matrix(r, parameter, v.rows, v.columns).entries;
            for (size_t i = 0; i < bw_size(v); i++)
                v.entries[i] = bw_graph_variable(r->graph, stand_in++);
        }
        bw_declare(r, BW_SYMBOL_LOCAL, parameter, v);
        parameters++;
    } while (bw_accept(r, ','));
    bw_expect(r, ')');
    if (count && count != parameters)
        bw_refuse(r, name, "%.*s takes %zu argument%s, not %zu", BW_SPELL(r, name), parameters,
                  parameters == 1 ? "" : "s", count);
    const bw_value result = read_body(r);
    bw_forget_symbols(r, r->frame);
    r->frame = outer_frame;
    r->function = outer_function;
    return result;
}

void bw_read_function(bw_reader *r)
{
    const bw_token *name = bw_expect_name(r, "the name of a function");
    bw_expect(r, '(');
    const size_t function = r->symbols.count;
    bw_declare(r, BW_SYMBOL_FUNCTION, name, bw_scalar(BW_ZERO_NODE));
    expand(r, name, function, 0);
    r->symbols.at[function].last = r->next - 1;
}

bw_value bw_read_call(bw_reader *r, const bw_token *name, size_t function)
{
    const size_t count = bw_read_arguments(r, false);
    const bw_token *after = r->next, *outer_call = r->outermost_call;
    const bw_dialect *callers = r->dialect;
    r->outermost_call = outer_call ? outer_call : name;
    r->dialect = r->symbols.at[function].dialect;
    r->next = r->symbols.at[function].name + 2;
    const bw_value result = expand(r, name, function, count);
    r->next = after;
    r->dialect = callers;
    r->outermost_call = outer_call;
    r->arguments.count -= count;
    return result;
}
