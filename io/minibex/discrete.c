/* Sets of values, integer variables and `element`. */
#include <stdlib.h>

#include "io/decimal.h"
#include "io/minibex/reader.h"

enum { SORTING_STEPS = 16 }; /* for each value */

static int by_value(const void *a, const void *b, void *graph)
{
    const double x = bw_graph_constant(graph, *(const bw_node_id *)a)->range.hi,
                 y = bw_graph_constant(graph, *(const bw_node_id *)b)->range.hi;
    return (x > y) - (x < y);
}

void bw_add_members(bw_reader *r, const bw_token *at, bw_value v)
{
    if (r->model->values.count + bw_size(v) > BW_MAX_ENTRIES)
        bw_refuse(r, at, "the sets of a model may have at most %d values", BW_MAX_ENTRIES);
    bw_spend(r, SORTING_STEPS * bw_size(v));
    for (size_t i = 0; i < bw_size(v); i++) {
        const bw_node_id id = bw_as_constant(r, at, bw_entry(v, i), "a value of a set");
        const bw_constant *value = bw_graph_constant(r->graph, id);
        if (value->lower != BW_NO_NODE || !bw_is_bounded(value->range))
            bw_refuse(r, at, "a value of a set must be one finite number");
        if (!BW_PUSH(r->model->values, id))
            bw_refuse_memory(r);
    }
}

bw_range bw_finish_set(bw_reader *r, const bw_token *at, size_t first)
{
    if (r->model->values.count == first)
        bw_refuse(r, at, "a set needs at least one value");
    bw_node_id *values = r->model->values.at + first;
    const size_t count = r->model->values.count - first;
    qsort_r(values, count, sizeof *values, by_value, r->graph);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        if (values[i] == values[kept - 1])
            continue;
        const bw_interval below = bw_graph_constant(r->graph, values[kept - 1])->range;
        if (below.hi >= bw_lo(bw_graph_constant(r->graph, values[i])->range))
            bw_refuse(r, at, "two values of this set, near %s, are too close to tell apart",
                      bw_numeral_of(below.hi).text);
        values[kept++] = values[i];
    }
    r->model->values.count = first + kept;
    return (bw_range){(uint32_t)first, (uint32_t)kept};
}

bw_range bw_read_set(bw_reader *r)
{
    const bw_token *open = bw_take(r);
    const size_t first = r->model->values.count;
    do {
        const bw_token *at = r->next;
        if (at->kind == '}')
            bw_refuse(r, at, "a set needs at least one value");
        bw_add_members(r, at, bw_read_expression(r));
    } while (r->dialect ? bw_accept(r, r->dialect->separator) : bw_accept_comma(r));
    bw_expect(r, '}');
    return bw_finish_set(r, open, first);
}

void bw_make_integer(bw_reader *r, const bw_token *at, uint32_t variable)
{
    bw_variable *v = &r->model->variables.at[variable];
    bw_check_may_be_discrete(r, at, v);
    bw_spend(r, v->value_count / 4);
    for (uint32_t i = v->first_value; i < v->first_value + v->value_count; i++) {
        const bw_interval value = bw_graph_constant(r->graph, r->model->values.at[i])->range;
        if (!bw_is_point(value) || value.hi != floor(value.hi))
            bw_refuse(r, at, "'%s' is an integer, but its set holds %s", v->name,
                      bw_numeral_of(value.hi).text);
    }
    v->is_integer = true;
}

/* Entry i, counted from 1, where the index is within a half of i. The cuts lie between integers,
 * so that ruling an entry out moves a bound of the index past it. */
static bw_node_id select_entry(bw_graph *graph, bw_node_id index, bw_value entries, size_t first,
                               size_t last, bw_node_id undefined)
{
    if (first == last)
        return first < 1 || first > bw_size(entries) ? undefined : bw_entry(entries, first - 1);
    const size_t middle = (first + last) / 2;
    const bw_node_id cut = bw_graph_number(graph, (double)middle + 0.5);
    const bw_node_id lower = select_entry(graph, index, entries, first, middle, undefined);
    const bw_node_id upper = select_entry(graph, index, entries, middle + 1, last, undefined);
    return bw_graph_chi(graph, bw_graph_binary(graph, BW_SUB, index, cut), lower, upper);
}

bw_node_id bw_element(bw_reader *r, const bw_token *at, bw_node_id index, bw_value entries)
{
    if (entries.rows > 1 && entries.columns > 1)
        bw_refuse(r, at, "element picks from a vector, not a matrix");
    bw_spend(r, 4 * bw_size(entries));
    bw_graph *graph = r->graph;
    const bw_node_id undefined = bw_graph_binary(graph, BW_DIV, BW_ONE_NODE, BW_ZERO_NODE);
    const bw_node_id entry =
        select_entry(graph, index, entries, 0, bw_size(entries) + 1, undefined);
    const bw_node node = graph->nodes.at[index];
    /* While a function is defined, its parameters are stand-ins past the model's variables. */
    if (node.op == BW_VARIABLE && node.arg[0] < r->model->variables.count &&
        r->model->variables.at[node.arg[0]].is_integer)
        return entry;
    const bw_node_id fraction =
        bw_graph_binary(graph, BW_SUB, index, bw_graph_unary(graph, BW_FLOOR, index));
    return bw_graph_chi(graph, fraction, entry, undefined);
}
