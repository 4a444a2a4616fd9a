/* The operations are taken in their order, as by a stack machine. The stack holds the expressions
 * that have no place in the text yet, in the order in which they must appear there. An operation
 * takes those operands that lie on top, and writes any other a second time, which makes no node. */
#include "io/printer/layout.h"

#include <stdlib.h>

enum { LONGEST_REPEAT = 8 };

typedef struct {
    const bw_model *model;
    bw_node_layout *nodes;
    bw_node_id *stack;
    size_t height;
    bw_node_id next;  /* the first node not yet taken */
    bw_indices sides; /* of the statement in hand, in the order of the text */
} machine;

bw_level bw_level_of(bw_op op)
{
    switch (op) {
    case BW_ADD:
    case BW_SUB: return BW_SUM_LEVEL;
    case BW_MUL:
    case BW_DIV:
    case BW_NEG: return BW_PRODUCT_LEVEL;
    case BW_SQR:
    case BW_ODD_POWER:
    case BW_ONE:
    case BW_POW: return BW_POWER_LEVEL;
    default: return BW_ATOM_LEVEL;
    }
}

static bool is_pair(const bw_model *model, uint32_t c, bw_relation first, bw_relation second)
{
    const bw_comparison *a = &model->comparisons.at[c], *b = a + 1;
    return c + 1 < model->comparisons.count && a->relation == first && b->relation == second &&
           a->part == b->part && a->expression == b->expression;
}

bool bw_starts_range(const bw_model *model, uint32_t c)
{
    const bw_comparison *a = &model->comparisons.at[c], *b = a + 1;
    if (!is_pair(model, c, BW_AT_LEAST, BW_AT_MOST) || a->guard != b->guard)
        return false;
    const bw_constant *lower = bw_graph_constant(&model->graph, a->bound),
                      *upper = bw_graph_constant(&model->graph, b->bound);
    return lower->is_rational && upper->is_rational && lower->range.hi < bw_lo(upper->range);
}

bool bw_starts_disequation(const bw_model *model, uint32_t c)
{
    const bw_comparison *a = &model->comparisons.at[c], *b = a + 1;
    if (!is_pair(model, c, BW_BELOW, BW_ABOVE) || a->bound != b->bound || a->guard == b->guard)
        return false;
    const bw_branch *below = &model->branches.at[a->guard], *above = &model->branches.at[b->guard];
    return a->guard != BW_TRUNK && b->guard != BW_TRUNK && below->parent == above->parent &&
           below->first == c && above->past == c + 2;
}

bool bw_is_written_with_last(const bw_model *model, uint32_t c)
{
    return c && (bw_starts_range(model, c - 1) || bw_starts_disequation(model, c - 1));
}

static bool is_operation(const machine *m, bw_node_id id)
{
    return bw_ops[m->model->graph.nodes.at[id].op].arity > 0;
}

static void use(machine *m, bw_node_id id) { m->nodes[id].uses += m->nodes[id].uses < 2; }

/* The opaque node of a quantifier is not written, so it has no use, nor has what only it reads. */
static void count_uses(machine *m)
{
    const bw_model *model = m->model;
    for (uint32_t c = 0; c < model->comparisons.count; c++)
        if (!bw_is_written_with_last(model, c) && !model->comparisons.at[c].quantifier) {
            use(m, model->comparisons.at[c].expression);
            use(m, model->comparisons.at[c].bound);
        }
    use(m, model->objective);
    for (size_t id = model->graph.nodes.count; id-- > 0;) {
        const bw_node *node = &model->graph.nodes.at[id];
        for (int i = 0; m->nodes[id].uses && i < bw_ops[node->op].arity; i++)
            use(m, node->arg[i]);
    }
}

static void name_all_on_stack(machine *m)
{
    while (m->height)
        m->nodes[m->stack[--m->height]].is_named = true;
}

/* Takes the operands that lie on top of the stack, and returns the first node that they make; or
 * `otherwise`, if there is none. An operand that is repeated to the left of one that is taken must
 * be made already, or be the start of that one. If it is not, all on the stack get names. */
static bw_node_id take_operands(machine *m, const bw_node_id *operands, size_t count,
                                bw_node_id otherwise)
{
    size_t height = m->height;
    bw_node_id start = otherwise;
    for (size_t i = count; i-- > 0;) {
        const bw_node_id id = operands[i];
        if (height && m->stack[height - 1] == id) {
            height--;
            start = m->nodes[id].start;
        } else if (id >= start && m->nodes[id].start != start) {
            name_all_on_stack(m);
            return otherwise;
        }
    }
    m->height = height;
    return start;
}

/* The graph has the later of two commuting operands first. The text must have the earlier first if
 * both are to be taken. Otherwise it goes by what reads well: x^2 + y, x + 1, x + y and 2*x. */
static bool writes_earlier_first(const machine *m, const bw_node *node)
{
    const bw_op op = node->op, later = m->model->graph.nodes.at[node->arg[0]].op;
    if (op != BW_ADD && op != BW_MUL && op != BW_MIN && op != BW_MAX)
        return false;
    if (m->height >= 2 && m->stack[m->height - 2] == node->arg[1])
        return true;
    if (op == BW_MUL)
        return later != BW_MUL && later != BW_DIV;
    return later == BW_VARIABLE && !bw_graph_constant(&m->model->graph, node->arg[1]);
}

static void take_operation(machine *m, bw_node_id id)
{
    const bw_node *node = &m->model->graph.nodes.at[id];
    const int arity = bw_ops[node->op].arity;
    bw_node_layout *own = &m->nodes[id];
    own->is_swapped = writes_earlier_first(m, node);
    const bw_node_id operands[3] = {node->arg[own->is_swapped], node->arg[!own->is_swapped],
                                    node->arg[2]};
    own->start = take_operands(m, operands, (size_t)arity, id);
    int size = 0, depth = 0;
    for (int i = 0; i < arity && i < 3; i++) {
        const bw_node_layout *operand = &m->nodes[operands[i]];
        const bool is_atom = operand->is_named || !is_operation(m, operands[i]);
        const bool goes_on =
            i == 0 && bw_goes_on(node->op, m->model->graph.nodes.at[operands[i]].op);
        const int own_depth = (is_atom ? 0 : operand->depth) + !goes_on;
        size += is_atom ? 1 : operand->size + (arity == 1);
        /* Each "[a, b]" that is read is a new unknown, so it must not be repeated. */
        const bw_constant *constant = bw_graph_constant(&m->model->graph, operands[i]);
        size += constant && !constant->is_rational ? LONGEST_REPEAT + 1 : 0;
        depth = own_depth > depth ? own_depth : depth;
    }
    own->size = (uint8_t)(size > LONGEST_REPEAT ? LONGEST_REPEAT + 1 : size);
    own->depth = (uint8_t)depth;
    m->stack[m->height++] = id;
    if ((own->uses > 1 && size > LONGEST_REPEAT) || depth >= BW_PRINTED_DEPTH)
        name_all_on_stack(m);
}

/* Takes the operations before `past`, and then a statement of these sides. */
static void take_statement(machine *m, bw_node_id past, const bw_node_id *sides, size_t count)
{
    for (; m->next < past; m->next++)
        if (is_operation(m, m->next) && m->nodes[m->next].uses)
            take_operation(m, m->next);
    take_operands(m, sides, count, m->next);
    name_all_on_stack(m);
}

/* The reader makes the differences of a statement's comparisons last, in their order. So those that
 * are the last nodes here can be left to it. Returns the first of them, or `past`. */
static bw_node_id split_differences(machine *m, const bw_part *part, bw_node_id past)
{
    const bw_graph *graph = &m->model->graph;
    for (uint32_t c = part->past; c-- > part->first;) {
        const bw_comparison *comparison = &m->model->comparisons.at[c];
        const bw_node_id id = comparison->expression;
        const bw_node *node = &graph->nodes.at[id];
        if (id + 1 == past && id >= m->next && node->op == BW_SUB && m->nodes[id].uses == 1 &&
            comparison->bound == BW_ZERO_NODE && !bw_graph_constant(graph, node->arg[0]) &&
            !bw_graph_constant(graph, node->arg[1]) && !bw_starts_range(m->model, c) &&
            !bw_is_written_with_last(m->model, c))
            m->nodes[--past].is_split = true;
    }
    return past;
}

static bool take_part(machine *m, const bw_part *part)
{
    const bw_comparison *comparisons = m->model->comparisons.at;
    bw_node_id past = m->next;
    for (uint32_t c = part->first; c < part->past; c++)
        past = comparisons[c].expression < past ? past : comparisons[c].expression + 1;
    const bw_node_id first_split = split_differences(m, part, past);
    m->sides.count = 0;
    for (uint32_t c = part->first; c < part->past; c++) {
        const bw_node_id id = comparisons[c].expression, *sides = m->model->graph.nodes.at[id].arg;
        if (bw_is_written_with_last(m->model, c) || comparisons[c].quantifier)
            continue;
        const bool is_split = m->nodes[id].is_split;
        if (!BW_PUSH(m->sides, is_split ? sides[0] : id) ||
            (is_split && !BW_PUSH(m->sides, sides[1])))
            return false;
    }
    take_statement(m, first_split, m->sides.at, m->sides.count);
    m->next = past;
    return true;
}

bool bw_lay_out(bw_text_layout *layout, const bw_model *model)
{
    const size_t count = model->graph.nodes.count;
    *layout = (bw_text_layout){model, bw_allocate(count, sizeof *layout->nodes),
                               bw_allocate(model->parts.count + 1, sizeof(bw_node_id))};
    machine m = {model, layout->nodes, .stack = bw_allocate(count, sizeof(bw_node_id))};
    bool ok = layout->nodes && layout->defined_before && m.stack;
    if (ok) {
        count_uses(&m);
        while (m.next < count && !is_operation(&m, m.next))
            m.next++;
        take_statement(&m, model->objective + 1, &model->objective, 1);
        layout->defined_before[0] = m.next;
    }
    for (size_t i = 0; ok && i < model->parts.count; i++) {
        ok = take_part(&m, &model->parts.at[i]);
        layout->defined_before[i + 1] = m.next;
    }
    free(m.stack);
    free(m.sides.at);
    return ok;
}

void bw_text_layout_free(bw_text_layout *layout)
{
    free(layout->nodes);
    free(layout->defined_before);
}
