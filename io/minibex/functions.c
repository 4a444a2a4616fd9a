/* Functions that a model defines. A call reads the body again, with the arguments in place. */
#include "io/minibex/reader.h"

/* Reads from the first parameter to "end". The arguments are the top `count` of the stack; a
 * definition has none, and is checked with stand-ins. */
static bw_value expand(bw_reader *r, const bw_token *name, size_t count)
{
    const size_t outer_frame = r->frame, first = r->arguments.count - count;
    const bw_token *outer_start = r->function_start;
    r->frame = r->symbols.count;
    r->function_start = r->next - 2; /* its own name, so that it cannot call itself */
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
    while (!bw_accept_word(r, "return")) {
        const bw_token *local = bw_expect_name(r, "an assignment or 'return'");
        bw_expect(r, '=');
        bw_declare(r, BW_SYMBOL_LOCAL, local, bw_read_expression(r));
        bw_expect(r, ';');
    }
    bw_value result = bw_read_expression(r);
    bw_accept(r, ';');
    if (!bw_accept_word(r, "end"))
        bw_refuse_next(r, "'end'");
    bw_forget_symbols(r, r->frame);
    r->frame = outer_frame;
    r->function_start = outer_start;
    return result;
}

void bw_read_function(bw_reader *r)
{
    const bw_token *name = bw_expect_name(r, "the name of a function");
    bw_expect(r, '(');
    bw_declare(r, BW_SYMBOL_FUNCTION, name, bw_scalar(BW_ZERO_NODE))->parameters = r->next;
    expand(r, name, 0);
}

bw_value bw_read_call(bw_reader *r, const bw_token *name, bw_symbol function)
{
    size_t count = bw_read_arguments(r, false);
    const bw_token *after = r->next;
    r->next = function.parameters;
    bw_value result = expand(r, name, count);
    r->next = after;
    r->arguments.count -= count;
    return result;
}
