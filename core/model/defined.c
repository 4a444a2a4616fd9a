#include "core/model/defined.h"

#include <stdlib.h>

#include "core/model/powers.h"

void bw_definedness_free(bw_definedness *d)
{
    free(d->unvisited.at);
    free(d->choices.at);
    free(d->visited_in.at);
    bw_walk_free(&d->walk);
}

static bw_formula_id fail(bw_definedness *d, bw_failure failure)
{
    d->formulas->failure = d->formulas->failure ? d->formulas->failure : failure;
    return BW_NO_FORMULA;
}

static bw_formula_id compare(bw_definedness *d, bw_node_id x, bw_relation relation, double bound)
{
    return bw_formula_compare(d->formulas, x, relation, bw_graph_number(&d->model->graph, bound));
}

static bw_formula_id both(bw_definedness *d, bw_formula_id a, bw_formula_id b)
{
    return bw_formula_join(d->formulas, BW_AND, a, b);
}

static bw_formula_id either(bw_definedness *d, bw_formula_id a, bw_formula_id b)
{
    return bw_formula_join(d->formulas, BW_OR, a, b);
}

static bw_formula_id nonzero(bw_definedness *d, bw_node_id x)
{
    const bw_constant *constant = bw_graph_constant(&d->model->graph, x);
    return constant && !bw_has_zero(constant->range)
               ? BW_NO_FORMULA
               : bw_formula_differ(d->formulas, x, BW_ZERO_NODE);
}

/* An exponent that is a whole number allows a negative base (core/model/powers.h). */
static bw_formula_id domain_of_power(bw_definedness *d, bw_node_id x, bw_node_id y)
{
    d->steps += d->model->graph.nodes.count / 64;
    bool *is_whole = bw_find_whole_nodes(d->model);
    if (!is_whole)
        return fail(d, BW_LACKS_MEMORY);
    const bool takes_any_sign = is_whole[y];
    free(is_whole);
    const bw_formula_id positive = compare(d, x, BW_ABOVE, 0),
                        any = either(d, positive,
                                     compare(d, y, takes_any_sign ? BW_AT_LEAST : BW_ABOVE, 0));
    return takes_any_sign ? either(d, any, compare(d, x, BW_BELOW, 0))
                          : both(d, compare(d, x, BW_AT_LEAST, 0), any);
}

bw_formula_id bw_formula_of_domain(bw_definedness *d, bw_node node)
{
    const bw_node_id x = node.arg[0], y = node.arg[1];
    bw_formula_id first;
    switch (node.op) {
    case BW_DIV: return nonzero(d, y);
    case BW_SQRT: return compare(d, x, BW_AT_LEAST, 0);
    case BW_LOG2:
    case BW_LOG10:
    case BW_X_LN_X:
    case BW_LN: return compare(d, x, BW_ABOVE, 0);
    case BW_TAN: return nonzero(d, bw_graph_unary(&d->model->graph, BW_COS, x));
    case BW_ACOSH: return compare(d, x, BW_AT_LEAST, 1);
    case BW_ASIN:
    case BW_ACOS:
    case BW_ATANH:
        first = compare(d, x, node.op == BW_ATANH ? BW_ABOVE : BW_AT_LEAST, -1);
        return both(d, first, compare(d, x, node.op == BW_ATANH ? BW_BELOW : BW_AT_MOST, 1));
    case BW_POW: return domain_of_power(d, x, y);
    case BW_ATAN2:
        first = bw_formula_differ(d->formulas, x, BW_ZERO_NODE);
        return either(d, first, bw_formula_differ(d->formulas, y, BW_ZERO_NODE));
    default: return fail(d, BW_UNKNOWN_DOMAIN); /* a new operator must not pass for a total one */
    }
}

static void visit(bw_definedness *d, bw_node_id id)
{
    bool ok = true;
    while (ok && d->visited_in.count <= id)
        ok = BW_PUSH(d->visited_in, 0);
    if (!ok || (d->visited_in.at[id] != d->searches && !BW_PUSH(d->unvisited, id)))
        fail(d, BW_LACKS_MEMORY);
    else
        d->visited_in.at[id] = d->searches;
    if (++d->steps > BW_MAX_STEPS)
        fail(d, BW_TOO_MANY_STEPS);
}

/* The formula that both nodes are defined; BW_NO_FORMULA if they always are. */
static bw_formula_id where_defined(bw_definedness *d, bw_node_id a, bw_node_id b, int depth)
{
    if (depth > BW_MAX_NESTING)
        return fail(d, BW_TOO_DEEP);
    bw_formula_id all = BW_NO_FORMULA;
    const size_t outer_choices = d->choices.count;
    d->searches++;
    visit(d, a);
    visit(d, b);
    while (d->unvisited.count && !d->formulas->failure) {
        const bw_node_id id = d->unvisited.at[--d->unvisited.count];
        const bw_node node = d->model->graph.nodes.at[id];
        if (bw_ops[node.op].is_partial)
            all = both(d, all, bw_formula_of_domain(d, node));
        if (node.op == BW_CHI && !BW_PUSH(d->choices, id))
            fail(d, BW_LACKS_MEMORY);
        for (int i = 0; i < (node.op == BW_CHI ? 1 : bw_ops[node.op].arity); i++)
            visit(d, node.arg[i]);
    }
    /* chi needs a branch only where it selects that one. */
    while (d->choices.count > outer_choices && !d->formulas->failure) {
        const bw_node chi = d->model->graph.nodes.at[d->choices.at[--d->choices.count]];
        for (int i = 1; i <= 2; i++) {
            const bw_formula_id branch = where_defined(d, chi.arg[i], chi.arg[i], depth + 1);
            const bw_relation is_passed_over = i == 1 ? BW_ABOVE : BW_AT_MOST;
            if (branch)
                all = both(d, all, either(d, compare(d, chi.arg[0], is_passed_over, 0), branch));
        }
    }
    return all;
}

/* What takes the place of a part of the formula. Both arrays go by polarity: whether an odd number
 * of negations stands above the part. */
typedef struct {
    bool is_wanted[2];
    bw_formula_id image[2];
} replacement;

/* A comparison c becomes "defined and c", and under a negation "not (defined and not c)". */
static bw_formula_id replace(bw_definedness *d, bw_formula_id id, bool is_negated,
                             const replacement *table, bw_formula_id first)
{
    bw_formulas *f = d->formulas;
    const bw_formula part = f->list.at[id];
    if (part.kind == BW_NOT)
        return bw_formula_not(f, table[part.arg[0] - first].image[!is_negated]);
    if (bw_operands_of(part.kind) == 1)
        return bw_formula_wrap(f, part.kind, table[part.arg[0] - first].image[is_negated],
                               part.arg[1]);
    if (part.kind != BW_COMPARISON)
        return bw_formula_join(f, part.kind, table[part.arg[0] - first].image[is_negated],
                               table[part.arg[1] - first].image[is_negated]);
    const bw_formula_id defined = where_defined(d, part.arg[0], part.arg[1], 1);
    return is_negated ? bw_formula_not(f, both(d, defined, bw_formula_not(f, id)))
                      : both(d, defined, id);
}

/* Operands come before their users. So a pass downward finds the polarities in which each part
 * occurs, and a pass upward replaces it, without recursion. */
bw_formula_id bw_formula_holds(bw_definedness *d, bw_formula_id formula)
{
    if (!formula)
        return formula;
    const bw_formula_id first = d->formulas->list.at[formula].first;
    replacement *table = bw_allocate(formula - first + 1, sizeof *table);
    if (!table)
        return fail(d, BW_LACKS_MEMORY);
    d->steps += formula - first;
    table[formula - first].is_wanted[false] = true;
    for (bw_formula_id id = formula; id > first; id--) {
        const bw_formula *part = &d->formulas->list.at[id];
        for (int i = 0; i < bw_operands_of(part->kind); i++)
            for (int polarity = 0; polarity < 2; polarity++)
                table[part->arg[i] - first].is_wanted[polarity ^ (part->kind == BW_NOT)] |=
                    table[id - first].is_wanted[polarity];
    }
    for (bw_formula_id id = first; id <= formula; id++)
        for (int polarity = 0; polarity < 2; polarity++)
            if (table[id - first].is_wanted[polarity])
                table[id - first].image[polarity] = replace(d, id, polarity, table, first);
    const bw_formula_id result = table[formula - first].image[false];
    free(table);
    return result;
}
