/* "holds(f)". A comparison and its negation are both false where a side is undefined, so each
 * comparison of f is joined with the conditions under which its sides are defined. Where one of
 * those conditions is undefined itself, another one, further in, is plainly false. So the negation
 * of them all holds exactly where a side is undefined. */
#include <stdlib.h>

#include "core/model/powers.h"
#include "io/minibex/reader.h"

static void require(bw_reader *r, uint32_t list, bw_node_id x, bw_relation relation, double bound)
{
    bw_append_formula(r, list, bw_new_comparison(r, x, relation, bw_graph_number(r->graph, bound)));
}

static void require_nonzero(bw_reader *r, uint32_t list, bw_node_id x)
{
    const bw_constant *constant = bw_graph_constant(r->graph, x);
    if (!constant || (bw_lo(constant->range) <= 0 && constant->range.hi >= 0))
        bw_append_formula(r, list,
                          bw_negate_formula(r, bw_new_comparison(r, x, BW_EQUAL, BW_ZERO_NODE)));
}

static uint32_t add_choice(bw_reader *r, uint32_t all)
{
    const uint32_t any = bw_empty_list(r, false);
    bw_append_formula(r, all, any);
    return any;
}

static void require_base(bw_reader *r, uint32_t all, bw_node_id x, bw_node_id y)
{
    bw_spend(r, r->graph->nodes.count / 64);
    bool *is_whole = bw_find_whole_nodes(r->model);
    if (!is_whole)
        bw_refuse_memory(r);
    const bool takes_any_sign = is_whole[y];
    free(is_whole);
    if (!takes_any_sign)
        require(r, all, x, BW_AT_LEAST, 0);
    const uint32_t any = add_choice(r, all);
    require(r, any, x, BW_ABOVE, 0);
    require(r, any, y, takes_any_sign ? BW_AT_LEAST : BW_ABOVE, 0);
    if (takes_any_sign)
        require(r, any, x, BW_BELOW, 0);
}

/* What the operation needs of its operands. */
static void require_domain(bw_reader *r, uint32_t all, bw_node node)
{
    const bw_node_id x = node.arg[0], y = node.arg[1];
    uint32_t any;
    switch (node.op) {
    case BW_DIV: require_nonzero(r, all, y); break;
    case BW_SQRT: require(r, all, x, BW_AT_LEAST, 0); break;
    case BW_LN: require(r, all, x, BW_ABOVE, 0); break;
    case BW_TAN: require_nonzero(r, all, bw_graph_unary(r->graph, BW_COS, x)); break;
    case BW_ACOSH: require(r, all, x, BW_AT_LEAST, 1); break;
    case BW_ASIN:
    case BW_ACOS:
    case BW_ATANH:
        require(r, all, x, node.op == BW_ATANH ? BW_ABOVE : BW_AT_LEAST, -1);
        require(r, all, x, node.op == BW_ATANH ? BW_BELOW : BW_AT_MOST, 1);
        break;
    case BW_POW: require_base(r, all, x, y); break;
    case BW_ATAN2:
        any = add_choice(r, all);
        bw_append_formula(r, any,
                          bw_negate_formula(r, bw_new_comparison(r, x, BW_EQUAL, BW_ZERO_NODE)));
        bw_append_formula(r, any,
                          bw_negate_formula(r, bw_new_comparison(r, y, BW_EQUAL, BW_ZERO_NODE)));
        break;
    default: /* a new partial operation must not pass for a total one */
        bw_refuse(r, r->next, "'holds' does not support '%s'", bw_ops[node.op].name);
    }
}

static void visit(bw_reader *r, bw_node_id id)
{
    bw_spend(r, 1);
    while (r->visited_in.count <= id)
        if (!BW_PUSH(r->visited_in, 0))
            bw_refuse_memory(r);
    if (r->visited_in.at[id] != r->searches && !BW_PUSH(r->unvisited, id))
        bw_refuse_memory(r);
    r->visited_in.at[id] = r->searches;
}

/* The formula that both are defined; an empty list if they always are. */
static uint32_t where_defined(bw_reader *r, bw_node_id a, bw_node_id b)
{
    bw_enter(r);
    const uint32_t all = bw_empty_list(r, true);
    const size_t outer_choices = r->choices.count;
    r->searches++;
    visit(r, a);
    visit(r, b);
    while (r->unvisited.count) {
        const bw_node_id id = r->unvisited.at[--r->unvisited.count];
        const bw_node node = r->graph->nodes.at[id];
        if (bw_ops[node.op].is_partial)
            require_domain(r, all, node);
        if (node.op == BW_CHI && !BW_PUSH(r->choices, id))
            bw_refuse_memory(r);
        for (int i = 0; i < (node.op == BW_CHI ? 1 : bw_ops[node.op].arity); i++)
            visit(r, node.arg[i]);
    }
    /* chi needs a branch only where it selects that one. */
    while (r->choices.count > outer_choices) {
        const bw_node chi = r->graph->nodes.at[r->choices.at[--r->choices.count]];
        for (int i = 1; i <= 2; i++) {
            const uint32_t branch = where_defined(r, chi.arg[i], chi.arg[i]);
            if (!r->formulas.at[branch].first)
                continue;
            const uint32_t any = add_choice(r, all);
            require(r, any, chi.arg[0], i == 1 ? BW_ABOVE : BW_AT_MOST, 0);
            bw_append_formula(r, any, branch);
        }
    }
    bw_leave(r);
    return all;
}

/* `is_negated` counts the negations between this part and "holds". */
static void make_total(bw_reader *r, uint32_t formula, bool is_negated)
{
    const bw_formula f = r->formulas.at[formula];
    for (uint32_t part = f.first; part; part = r->formulas.at[part].next)
        make_total(r, part, is_negated ^ f.is_negated);
    const uint32_t all = f.kind == BW_COMPARISON ? where_defined(r, f.left, f.right) : 0;
    if (!r->formulas.at[all].first)
        return;
    /* Under a negation, the part c becomes "not (defined and not c)". */
    const uint32_t same = bw_new_comparison(r, f.left, f.relation, f.right);
    r->formulas.at[same].is_negated = is_negated ^ f.is_negated;
    bw_append_formula(r, all, same);
    r->formulas.at[formula] = r->formulas.at[all];
    r->formulas.at[formula].is_negated = is_negated;
    r->formulas.at[formula].next = f.next;
}

void bw_make_total(bw_reader *r, uint32_t formula) { make_total(r, formula, false); }
