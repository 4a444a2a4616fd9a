#include "core/relax/factorable.h"

#include <stdlib.h>

#include "core/relax/envelope.h"
#include "core/relax/quadratic.h"
#include "core/relax/waves.h"

enum { MAX_DEPTH = 200, MAX_NODES = 400000, MAX_FACTORS = 64 };

typedef struct {
    bw_factorable *result;
    const bw_model *model;
    bw_graph graph;
    bw_walk walk;
    bw_indices term_plus_one; /* by node */
    BW_ARRAY(bw_node_id) opaque;
    int depth;
    bool failed;
} builder;

static uint32_t term_of(builder *b, bw_node_id id);

static bw_form form_of(builder *b, const bw_addends *sum)
{
    for (size_t i = 0; i < sum->count; i++) /* first, since their own summands go in between */
        if (sum->at[i].atom != BW_ONE_NODE)
            term_of(b, sum->at[i].atom);
    bw_form form = {(uint32_t)b->result->summands.count, 0, bw_point(0), 0};
    for (size_t i = 0; i < sum->count && !b->failed; i++) {
        const bw_interval factor = bw_graph_constant(&b->graph, sum->at[i].factor)->range;
        if (sum->at[i].atom == BW_ONE_NODE) {
            form.constant = factor;
        } else if (bw_magnitude(factor) != 0) {
            const bw_summand summand = {term_of(b, sum->at[i].atom), factor};
            b->failed |= !BW_PUSH(b->result->summands, summand);
            form.count++;
        }
    }
    return form;
}

typedef struct {
    int nodes, factors, rising; /* the last have a positive exponent */
} monomial;

/* The logarithm of a product of powers of positive variables; or BW_NO_NODE. */
static bw_node_id logarithm_of(builder *b, bw_node_id id, bool is_divisor, monomial *m)
{
    bw_graph *graph = &b->graph;
    const bw_node node = graph->nodes.at[id];
    if (id == BW_ONE_NODE)
        return BW_ZERO_NODE;
    if (++m->nodes > 2 * MAX_FACTORS)
        return BW_NO_NODE;
    if (node.op == BW_MUL || node.op == BW_DIV) {
        const bool divides = node.op == BW_DIV;
        const bw_node_id x = logarithm_of(b, node.arg[0], is_divisor, m),
                         y = logarithm_of(b, node.arg[1], is_divisor != divides, m);
        return x == BW_NO_NODE || y == BW_NO_NODE
                   ? BW_NO_NODE
                   : bw_graph_binary(graph, divides ? BW_SUB : BW_ADD, x, y);
    }
    const bw_node_id base = node.op == BW_VARIABLE ? id : node.arg[0],
                     exponent = node.op == BW_VARIABLE    ? BW_ONE_NODE
                                : node.op == BW_POW       ? node.arg[1]
                                : node.op == BW_SQR       ? bw_graph_number(graph, 2)
                                : node.op == BW_SQRT      ? bw_graph_number(graph, 0.5)
                                : node.op == BW_ODD_POWER ? bw_graph_number(graph, node.arg[1])
                                                          : BW_NO_NODE;
    const bw_constant *power = exponent == BW_NO_NODE ? NULL : bw_graph_constant(graph, exponent);
    if (!power || graph->nodes.at[base].op != BW_VARIABLE ||
        !(b->model->variables.at[graph->nodes.at[base].arg[0]].domain.neg_lo < 0))
        return BW_NO_NODE;
    m->factors++;
    m->rising += (is_divisor ? power->range.neg_lo : power->range.hi) > 0;
    return bw_graph_binary(graph, BW_MUL, exponent, bw_graph_unary(graph, BW_LN, base));
}

/* An equal expression that has better envelopes; or the same one. */
static bw_node_id rewritten(builder *b, bw_node_id id)
{
    bw_graph *graph = &b->graph;
    const bw_node node = graph->nodes.at[id];
    const bw_node_id shared = bw_share_waves(graph, &b->walk, id);
    if (shared != id)
        return shared;
    if (node.op == BW_MIN || node.op == BW_MAX) {
        const bw_node_id sum = bw_graph_binary(graph, BW_ADD, node.arg[0], node.arg[1]),
                         gap = bw_graph_unary(
                             graph, BW_ABS,
                             bw_graph_binary(graph, BW_SUB, node.arg[0], node.arg[1]));
        return bw_graph_binary(
            graph, BW_MUL, bw_graph_number(graph, 0.5),
            bw_graph_binary(graph, node.op == BW_MAX ? BW_ADD : BW_SUB, sum, gap));
    }
    if (node.op == BW_MUL && node.arg[0] == node.arg[1])
        return bw_graph_unary(graph, BW_SQR, node.arg[0]);
    const bw_constant *base = node.op == BW_POW ? bw_graph_constant(graph, node.arg[0]) : NULL;
    if (base && base->range.neg_lo < 0)
        return bw_graph_unary(
            graph, BW_EXP,
            bw_graph_binary(graph, BW_MUL, node.arg[1], bw_graph_unary(graph, BW_LN, node.arg[0])));
    /* With a few factors that are not convex together, McCormick's planes are closer. */
    monomial m = {0};
    const bool is_product =
        node.op == BW_MUL || (node.op == BW_DIV && graph->nodes.at[node.arg[1]].op == BW_MUL);
    const bw_node_id logarithm = is_product ? logarithm_of(b, id, false, &m) : BW_NO_NODE;
    if (logarithm != BW_NO_NODE && (!m.rising || m.factors > 4))
        return bw_graph_unary(graph, BW_EXP, logarithm);
    return node.op == BW_DIV && node.arg[0] != BW_ONE_NODE && !bw_graph_constant(graph, node.arg[1])
               ? bw_graph_binary(graph, BW_MUL, node.arg[0], bw_graph_power(graph, node.arg[1], -1))
               : id;
}

static uint32_t add_term(builder *b, bw_factorable_term term)
{
    b->failed |= !BW_PUSH(b->result->terms, term);
    if (b->failed)
        return 0;
    if (term.op == BW_SQR)
        b->result->terms.at[term.operands[0]].square = (uint32_t)b->result->terms.count - 1;
    return (uint32_t)b->result->terms.count - 1;
}

/* Of a node that is no sum, and no multiple. */
static uint32_t term_of_atom(builder *b, bw_node_id id)
{
    const bw_node node = b->graph.nodes.at[id];
    const bw_constant *exponent =
        node.op == BW_POW ? bw_graph_constant(&b->graph, node.arg[1]) : NULL;
    bw_factorable_term term = {(bw_op)node.op,
                               .exponent = exponent ? exponent->range : bw_point(node.arg[1])};
    if (node.op == BW_MUL) {
        term.operands[0] = term_of(b, node.arg[0]);
        term.operands[1] = term_of(b, node.arg[1]);
    } else if (bw_has_envelope((bw_op)node.op) && (node.op != BW_POW || exponent) &&
               (node.op != BW_DIV || node.arg[0] == BW_ONE_NODE)) {
        term.operands[0] = term_of(b, node.arg[node.op == BW_DIV]);
    } else {
        term = (bw_factorable_term){BW_OPAQUE, .operands = {(uint32_t)b->opaque.count}};
        b->failed |= !BW_PUSH(b->opaque, id);
    }
    return add_term(b, term);
}

static uint32_t make_term(builder *b, bw_node_id id)
{
    bw_addends sum = {0};
    b->failed |= !bw_flatten(&b->graph, &b->walk, id, &sum);
    uint32_t term = 0;
    if (!b->failed && sum.count == 1 && sum.at[0].factor == BW_ONE_NODE &&
        sum.at[0].atom != BW_ONE_NODE) {
        const bw_node_id other = sum.at[0].atom == id ? rewritten(b, id) : sum.at[0].atom;
        term = other == id ? term_of_atom(b, id) : term_of(b, other);
    } else if (!b->failed) {
        term = add_term(b, (bw_factorable_term){BW_ADD, .form = form_of(b, &sum)});
    }
    free(sum.at);
    return term;
}

static uint32_t term_of(builder *b, bw_node_id id)
{
    if (b->graph.nodes.at[id].op == BW_VARIABLE)
        return b->graph.nodes.at[id].arg[0];
    b->failed |= b->depth > MAX_DEPTH || b->graph.failed;
    while (!b->failed && b->term_plus_one.count <= id)
        b->failed |= !BW_PUSH(b->term_plus_one, 0);
    if (!b->failed && !b->term_plus_one.at[id]) {
        b->depth++;
        const uint32_t term = make_term(b, id);
        b->term_plus_one.at[id] = term + 1;
        b->depth--;
    }
    return b->failed ? 0 : b->term_plus_one.at[id] - 1;
}

bool bw_factorable_init(bw_factorable *f, const bw_model *model)
{
    *f = (bw_factorable){0};
    if (model->graph.nodes.count > MAX_NODES)
        return false;
    builder b = {f, model, .depth = 0};
    b.failed = !bw_graph_copy(&b.graph, &model->graph);
    for (uint32_t v = 0; v < model->variables.count; v++)
        add_term(&b, (bw_factorable_term){BW_VARIABLE, .operands = {v}});
    bw_addends sum = {0};
    for (size_t c = 0; c < model->comparisons.count && !b.failed; c++) {
        const bw_comparison *comparison = &model->comparisons.at[c];
        b.failed = !bw_flatten(&b.graph, &b.walk, comparison->expression, &sum) ||
                   !bw_diagonalise(&b.graph, bw_side_of(comparison->relation), &sum);
        const bw_form row = b.failed ? (bw_form){0} : form_of(&b, &sum);
        b.failed |= !BW_PUSH(f->rows, row);
    }
    const bool ok =
        !b.failed && !b.graph.failed &&
        bw_tape_compile_forward(&f->opaque, &b.graph, &b.walk, b.opaque.at, b.opaque.count);
    free(sum.at);
    free(b.opaque.at);
    free(b.term_plus_one.at);
    bw_walk_free(&b.walk);
    bw_graph_free(&b.graph);
    return ok;
}

void bw_factorable_free(bw_factorable *f)
{
    free(f->terms.at);
    free(f->summands.at);
    free(f->rows.at);
    bw_tape_free(&f->opaque);
}
