#include "io/printer/outlining.h"

#include <stdlib.h>

/* Of an expression that is written out in full: its leaves, and its levels of brackets. */
struct bw_extent {
    double size;
    uint32_t depth;
};

static struct bw_extent extent_of(const bw_outliner *o, bw_node_id id)
{
    const bw_node *nodes = o->writer->model->graph.nodes.at;
    const int arity = bw_ops[nodes[id].op].arity;
    struct bw_extent whole = {!arity, 0};
    for (int i = 0; i < arity; i++) {
        const bw_node_id operand = bw_written_operand(&o->writer->layout, id, i);
        const uint32_t depth =
            o->extents[operand].depth + !(i == 0 && bw_goes_on(nodes[id].op, nodes[operand].op));
        whole.size += o->extents[operand].size;
        whole.depth = depth > whole.depth ? depth : whole.depth;
    }
    return whole;
}

bool bw_begin_outlining(bw_outliner *o, bw_writer *w, bw_text_buffer *functions)
{
    const size_t count = w->model->graph.nodes.count;
    *o = (bw_outliner){w, functions, .extents = bw_allocate(count, sizeof *o->extents)};
    for (bw_node_id id = 0; o->extents && id < count; id++)
        o->extents[id] = extent_of(o, id);
    return o->extents != NULL;
}

/* The function's name, and the variables of the last walk: as its parameters, which hide those of
 * the model; or as its arguments. A function needs one at least, so the node of 0 may stand in. */
static void put_heading(bw_outliner *o, uint32_t c, bool is_call)
{
    bw_writer *w = o->writer;
    size_t count = 0;
    bw_put_own_name(w, "f", c);
    bw_put(w, "(");
    for (const bw_node_id *id = o->walk.order.at; id < BW_PAST(o->walk.order); id++) {
        if (w->model->graph.nodes.at[*id].op != BW_VARIABLE)
            continue;
        bw_put(w, count++ ? ", " : "");
        w->layout.nodes[*id].is_named = !is_call;
        bw_put_expression(w, *id, BW_SUM_LEVEL);
    }
    if (!count)
        is_call ? bw_put(w, "0") : bw_put_name(w, BW_ZERO_NODE);
    bw_put(w, ")");
}

static void define_function(bw_outliner *o, uint32_t c, bw_node_id expression)
{
    bw_writer *w = o->writer;
    bw_put(w, "function ");
    put_heading(o, c, false);
    bw_put(w, "\n");
    for (const bw_node_id *id = o->walk.order.at; id < BW_PAST(o->walk.order); id++)
        if (*id >= w->leaves.starts.count && w->layout.nodes[*id].is_named)
            bw_define_operation(w, *id);
    bw_put(w, "  return ");
    bw_put_expression(w, expression, BW_SUM_LEVEL);
    bw_put(w, ";\nend\n");
}

void bw_outline(bw_outliner *o, uint32_t c)
{
    enum { SHORT = 200, MOST_GROWTH = 4 };
    bw_writer *w = o->writer;
    const bw_node_id expression = w->model->comparisons.at[c].expression;
    const struct bw_extent extent = o->extents[expression];
    const bool is_deep = extent.depth > BW_PRINTED_DEPTH;
    if ((!is_deep && extent.size <= SHORT) || bw_is_written_with_last(w->model, c))
        return;
    w->text->has_failed |= !bw_walk_from(&o->walk, &w->model->graph, &expression, 1);
    bw_take_failure(w->text, o->functions);
    if (w->text->has_failed ||
        (!is_deep && extent.size <= MOST_GROWTH * (double)o->walk.order.count))
        return;
    bw_text_buffer *own = w->text;
    w->text = o->functions;
    define_function(o, c, expression);
    w->text = own;
    put_heading(o, c, true);
    w->layout.nodes[expression].is_split = false; /* the call stands for the whole difference */
}

void bw_end_outlining(bw_outliner *o)
{
    const bw_writer *w = o->writer;
    for (size_t id = w->leaves.starts.count; id < w->model->graph.nodes.count; id++)
        w->layout.nodes[id].is_named = false;
    bw_walk_free(&o->walk);
    free(o->extents);
}
