#include "core/relax/lifting.h"

#include <stdlib.h>

#include "core/model/gradient.h"
#include "core/relax/flatten.h"

enum { MAX_DEPTH = 200, MAX_ROWS = 320, MAX_ENTRIES = 1 << 18, MAX_NODES = 200000 };

/* What a node depends on: a variable's index, or one of these. */
enum { NO_VARIABLE = -1, NOT_A_CURVE = -2 };

/* Ranges close at second order only with the relaxation, so for them it pays on a fit of a few
 * parameters to many data too. */
static size_t most_rows(const bw_model *model)
{
    enum { FEW_VARIABLES = 30, MAX_ROWS_FOR_RANGES = 4096 };
    return model->watched.count && model->variables.count <= FEW_VARIABLES ? MAX_ROWS_FOR_RANGES
                                                                           : MAX_ROWS;
}

typedef struct {
    int32_t sole; /* the one variable of which it is a smooth function */
    uint32_t term_plus_one;
    uint32_t rows; /* in how many comparisons it is an atom */
} node_facts;

typedef struct {
    bw_lifting *lifting;
    bw_graph *graph;
    bw_walk *walk;
    BW_ARRAY(node_facts) facts;
    BW_ARRAY(bw_node_id) ranges, curves;
    bw_partials partials;
    node_facts ignored;
    int depth;
    bool failed, is_too_deep;
} builder;

static bool is_smooth(bw_op op)
{
    return !bw_ops[op].jumps && op != BW_ABS && op != BW_MIN && op != BW_MAX;
}

/* The pointer lasts until the next call. */
static node_facts *facts_of(builder *b, bw_node_id id)
{
    while (!b->failed && b->facts.count <= id) {
        const bw_node *node = &b->graph->nodes.at[b->facts.count];
        int32_t sole = node->op == BW_VARIABLE ? (int32_t)node->arg[0]
                       : is_smooth(node->op)   ? NO_VARIABLE
                                               : NOT_A_CURVE;
        for (int i = 0; i < bw_ops[node->op].arity; i++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): operands come first */
            int32_t other = b->facts.at[node->arg[i]].sole;
            sole = sole == NO_VARIABLE                     ? other
                   : other == NO_VARIABLE || other == sole ? sole
                                                           : NOT_A_CURVE;
        }
        b->failed |= !BW_PUSH(b->facts, (node_facts){sole, 0, 0});
    }
    return b->failed ? &b->ignored : &b->facts.at[id];
}

static uint32_t term_of(builder *b, bw_node_id atom);

static bw_form form_of_sum(builder *b, bw_addends *sum)
{
    bw_lifting *lifting = b->lifting;
    for (size_t i = 0; i < sum->count; i++) /* first, since their own summands go in between */
        if (sum->at[i].atom != BW_ONE_NODE)
            term_of(b, sum->at[i].atom);
    bw_form form = {(uint32_t)lifting->summands.count, 0, bw_point(0), 0};
    for (size_t i = 0; i < sum->count && !b->failed; i++) {
        const bw_interval factor = bw_graph_constant(b->graph, sum->at[i].factor)->range;
        if (sum->at[i].atom == BW_ONE_NODE) {
            form.constant = factor;
        } else {
            const bw_summand summand = {term_of(b, sum->at[i].atom), factor};
            b->failed |= !BW_PUSH(lifting->summands, summand);
            form.count++;
        }
    }
    return form;
}

static uint32_t range_of(builder *b, bw_node_id id)
{
    b->failed |= !BW_PUSH(b->ranges, id);
    return (uint32_t)b->ranges.count - 1;
}

static bw_form operand_of(builder *b, bw_node_id id)
{
    bw_addends sum = {0};
    b->failed |= !bw_flatten(b->graph, b->walk, id, &sum);
    bw_form form = b->failed ? (bw_form){0} : form_of_sum(b, &sum);
    form.range = range_of(b, id);
    free(sum.at);
    return form;
}

/* The expression with `fresh` in the place of `operand`, which is all that varies in it. */
static bw_node_id substitute(builder *b, bw_node_id id, bw_node_id operand, bw_node_id fresh)
{
    bw_graph *graph = b->graph;
    const bw_walk *walk = b->walk;
    bw_node_id *images = bw_walk_from(b->walk, graph, &id, 1)
                             ? bw_allocate(walk->order.count, sizeof *images)
                             : NULL;
    b->failed |= !images;
    for (size_t i = 0; images && i < walk->order.count; i++) {
        const bw_node_id old = walk->order.at[i];
        const bw_node node = graph->nodes.at[old];
        const int arity = bw_ops[node.op].arity;
        const bw_node_id x = arity ? images[walk->place.at[node.arg[0]]] : old;
        if (old == operand || arity == 0 || arity == 3)
            id = old == operand ? fresh : old;
        else if (node.op == BW_ODD_POWER)
            id = bw_graph_power(graph, x, (int32_t)node.arg[1]);
        else
            id = arity == 1
                     ? bw_graph_unary(graph, node.op, x)
                     : bw_graph_binary(graph, node.op, x, images[walk->place.at[node.arg[1]]]);
        images[i] = id;
    }
    free(images);
    return id;
}

static bw_term curve_of(builder *b, bw_node_id atom, bw_node_id operand)
{
    bw_term term = {BW_TERM_CURVE, {operand_of(b, operand)}, .column = BW_NO_COLUMN};
    term.curve = (uint32_t)b->lifting->curve_count++;
    bw_node_id f = substitute(b, atom, operand, bw_graph_variable(b->graph, term.curve));
    term.is_partial = b->graph->nodes.at[f].is_partial;
    term.is_x_ln_x = b->graph->nodes.at[atom].op == BW_X_LN_X;
    for (int order = 0; order <= 2 && !b->failed; order++) {
        b->partials.count = 0;
        b->failed |= !BW_PUSH(b->curves, f) ||
                     (order < 2 && !bw_gradient(b->graph, b->walk, f, &b->partials));
        f = b->partials.count ? b->partials.at[0].derivative : BW_ZERO_NODE;
    }
    return term;
}

static bw_term describe(builder *b, bw_node_id atom)
{
    const bw_node node = b->graph->nodes.at[atom];
    const int32_t sole = facts_of(b, atom)->sole;
    if (node.op == BW_X_LN_X)
        return curve_of(b, atom, node.arg[0]);
    if (sole >= 0)
        return curve_of(b, atom, bw_graph_variable(b->graph, (uint32_t)sole));
    const int arity = bw_ops[node.op].arity;
    const bool is_fixed[2] = {bw_graph_constant(b->graph, node.arg[0]),
                              arity == 1 || bw_graph_constant(b->graph, node.arg[1])};
    if (is_smooth(node.op) && is_fixed[0] != is_fixed[1])
        return curve_of(b, atom, node.arg[is_fixed[0]]);
    bw_term term = {BW_TERM_PRODUCT, .column = BW_NO_COLUMN};
    if ((node.op == BW_MUL || node.op == BW_DIV) && !is_fixed[0]) {
        term.operands[0] = operand_of(b, node.arg[0]);
        term.operands[1] = operand_of(
            b, node.op == BW_MUL ? node.arg[1] : bw_graph_power(b->graph, node.arg[1], -1));
    } else {
        term.kind = BW_TERM_OPAQUE;
        term.operands[0].range = range_of(b, atom);
    }
    return term;
}

static uint32_t term_of(builder *b, bw_node_id atom)
{
    if (b->graph->nodes.at[atom].op == BW_VARIABLE)
        return b->graph->nodes.at[atom].arg[0];
    b->is_too_deep |= b->depth > MAX_DEPTH;
    b->failed |= b->is_too_deep;
    if (!facts_of(b, atom)->term_plus_one && !b->failed) {
        b->depth++;
        const bw_term term = describe(b, atom);
        b->depth--;
        b->failed |= !BW_PUSH(b->lifting->terms, term);
        facts_of(b, atom)->term_plus_one = (uint32_t)b->lifting->terms.count;
    }
    return facts_of(b, atom)->term_plus_one - 1;
}

/* Curves of one variable that no other row has become one curve, whose errors then cancel. */
static void join_private_curves(builder *b, bw_addends *sum)
{
    size_t kept = 0;
    for (size_t i = 0; i < sum->count; i++) {
        const bw_addend next = sum->at[i];
        const node_facts facts = *facts_of(b, next.atom);
        const bool is_private =
            facts.sole >= 0 && facts.rows <= 1 && b->graph->nodes.at[next.atom].op != BW_VARIABLE;
        size_t k = is_private ? 0 : kept;
        while (k < kept && (facts_of(b, sum->at[k].atom)->sole != facts.sole ||
                            facts_of(b, sum->at[k].atom)->rows > 1 ||
                            b->graph->nodes.at[sum->at[k].atom].op == BW_VARIABLE))
            k++;
        if (k == kept) {
            sum->at[kept++] = next;
            continue;
        }
        bw_node_id first = bw_graph_binary(b->graph, BW_MUL, sum->at[k].factor, sum->at[k].atom);
        bw_node_id second = bw_graph_binary(b->graph, BW_MUL, next.factor, next.atom);
        sum->at[k] = (bw_addend){bw_graph_binary(b->graph, BW_ADD, first, second), BW_ONE_NODE};
    }
    sum->count = kept;
}

/* The two sides of a band, as in `e in [a, b]`, seldom bind at once, so they gain little by sharing
 * the errors of their terms. For ranges they count as one row, which keeps the columns few. */
static bool counts_as_a_row(const bw_model *model, size_t c)
{
    const bw_comparison *comparisons = model->comparisons.at;
    return !model->watched.count || !c ||
           comparisons[c].expression != comparisons[c - 1].expression;
}

static void lift_rows(builder *b, const bw_model *model)
{
    const size_t count = model->comparisons.count;
    bw_addends *sums = bw_allocate(count, sizeof *sums);
    b->failed |= !sums;
    for (size_t c = 0; c < count && !b->failed; c++) {
        b->failed |= !bw_flatten(b->graph, b->walk, model->comparisons.at[c].expression, &sums[c]);
        for (size_t i = 0; i < sums[c].count && counts_as_a_row(model, c); i++)
            facts_of(b, sums[c].at[i].atom)->rows++;
    }
    for (size_t c = 0; c < count && !b->failed; c++) {
        join_private_curves(b, &sums[c]);
        const bw_lifted_row row = {form_of_sum(b, &sums[c]), 0, 0};
        b->failed |= !BW_PUSH(b->lifting->rows, row);
    }
    for (size_t c = 0; sums && c < count; c++)
        free(sums[c].at);
    free(sums);
}

static void mark_form(const bw_lifting *lifting, const bw_form *form, uint32_t *marks,
                      uint32_t mark)
{
    for (uint32_t i = 0; i < form->count; i++)
        marks[lifting->summands.at[form->first + i].term] = mark;
}

/* Lists the terms below each row, and gives a column to those below two. */
static bool index_rows(bw_lifting *lifting, const bw_model *model)
{
    uint32_t *marks = bw_allocate(2 * lifting->terms.count, sizeof *marks),
             *uses = marks ? marks + lifting->terms.count : NULL;
    bool ok = marks != NULL;
    for (uint32_t r = 0; ok && r < lifting->rows.count; r++) {
        bw_lifted_row *row = &lifting->rows.at[r];
        row->first_reached = (uint32_t)lifting->reached.count;
        mark_form(lifting, &row->form, marks, r + 1);
        for (uint32_t t = (uint32_t)lifting->terms.count; ok && t-- > 0;) {
            bw_term *term = &lifting->terms.at[t];
            if (marks[t] != r + 1)
                continue;
            mark_form(lifting, &term->operands[0], marks, r + 1);
            mark_form(lifting, &term->operands[1], marks, r + 1);
            if (counts_as_a_row(model, r) && ++uses[t] == 2 && term->kind != BW_TERM_VARIABLE)
                term->column = (uint32_t)lifting->columns++;
            ok = BW_PUSH(lifting->reached, t);
            row->reached_count++;
        }
    }
    free(marks);
    return ok;
}

bool bw_lifting_init(bw_lifting *lifting, const bw_model *model, bw_graph *graph, bw_walk *walk)
{
    *lifting = (bw_lifting){.columns = model->variables.count};
    if (model->comparisons.count > most_rows(model) || model->variables.count > MAX_ROWS ||
        model->graph.nodes.count > MAX_NODES)
        return true;
    builder b = {lifting, graph, .walk = walk};
    for (uint32_t v = 0; v < model->variables.count; v++)
        b.failed |= !BW_PUSH(lifting->terms, (bw_term){BW_TERM_VARIABLE, .column = v});
    lift_rows(&b, model);
    bool ok = !b.failed && !graph->failed && index_rows(lifting, model) &&
              bw_tape_compile_forward(&lifting->ranges, graph, walk, b.ranges.at, b.ranges.count) &&
              bw_tape_compile_forward(&lifting->curves, graph, walk, b.curves.at, b.curves.count);
    if (!ok || lifting->rows.count * lifting->columns > MAX_ENTRIES)
        bw_lifting_free(lifting);
    free(b.facts.at);
    free(b.ranges.at);
    free(b.curves.at);
    free(b.partials.at);
    return ok || b.is_too_deep;
}

void bw_lifting_free(bw_lifting *lifting)
{
    free(lifting->terms.at);
    free(lifting->summands.at);
    free(lifting->rows.at);
    free(lifting->reached.at);
    bw_tape_free(&lifting->ranges);
    bw_tape_free(&lifting->curves);
    *lifting = (bw_lifting){0};
}
