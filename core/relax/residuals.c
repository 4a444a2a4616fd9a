#include "core/relax/residuals.h"

#include <stdlib.h>

#include <mpfr.h>

#include "core/model/gradient.h"
#include "core/relax/flatten.h"

typedef struct {
    bw_graph graph;
    bw_walk walk;
    bw_addends sum;
    bw_partials partials;
    bw_indices outputs;
} builder;

/* Also lists its variables, and finds its constant. */
static bool is_sum_of_squares(bw_residuals *r, const builder *b)
{
    enum { MOST_ENTRIES = 1 << 17 };
    const bw_problem *problem = r->problem;
    const bw_indices *read = &problem->conditions[problem->shape.comparisons - 1].tape.variables;
    size_t squares = 0;
    for (const bw_addend *a = b->sum.at; a < BW_PAST(b->sum); a++) {
        const bw_interval factor = bw_graph_constant(&b->graph, a->factor)->range;
        if (a->atom == BW_ONE_NODE)
            r->constant = factor;
        else if (b->graph.nodes.at[a->atom].op != BW_SQR || factor.neg_lo >= 0)
            return false;
        squares += a->atom != BW_ONE_NODE;
    }
    for (size_t i = 0; i < read->count; i++)
        if (read->at[i] < problem->stated)
            r->variables[r->columns++] = read->at[i];
    return squares >= r->columns && squares * r->columns <= MOST_ENTRIES;
}

static bool add_residual(bw_residuals *r, builder *b, bw_addend square)
{
    bw_graph *graph = &b->graph;
    const bw_node_id weight = bw_graph_unary(graph, BW_SQRT, square.factor),
                     residual = bw_graph_binary(graph, BW_MUL, weight,
                                                graph->nodes.at[square.atom].arg[0]);
    b->partials.count = 0;
    if (!bw_gradient(graph, &b->walk, residual, &b->partials) ||
        !BW_RESERVE(b->outputs, r->columns + 1))
        return false;
    for (size_t j = 0; j < r->columns; j++) {
        bw_node_id slope = BW_ZERO_NODE;
        for (const bw_partial *p = b->partials.at; p < BW_PAST(b->partials); p++)
            slope = p->variable == r->variables[j] ? p->derivative : slope;
        b->outputs.at[b->outputs.count++] = slope;
    }
    b->outputs.at[b->outputs.count++] = residual;
    r->rows++;
    return true;
}

static bool compile(bw_residuals *r, builder *b)
{
    const bw_model *model = r->problem->model;
    if (!bw_graph_copy(&b->graph, &model->graph))
        return false;
    const bw_node_id cost = model->sense == BW_MAXIMIZE
                                ? bw_graph_unary(&b->graph, BW_NEG, model->objective)
                                : model->objective;
    if (!bw_flatten(&b->graph, &b->walk, cost, &b->sum) || !is_sum_of_squares(r, b))
        return true;
    for (const bw_addend *a = b->sum.at; a < BW_PAST(b->sum); a++)
        if (a->atom != BW_ONE_NODE && !add_residual(r, b, *a))
            return false;
    return !b->graph.failed &&
           bw_tape_compile_forward(&r->tape, &b->graph, &b->walk, b->outputs.at,
                                   b->outputs.count) &&
           bw_scratch_init(&r->scratch, r->tape.slot_count) &&
           (r->outputs = bw_allocate(2 * b->outputs.count, sizeof *r->outputs)) &&
           (r->boxes = bw_boxes_create(&r->problem->shape, 1));
}

bool bw_residuals_init(bw_residuals *r, const bw_problem *problem)
{
    enum { MOST_NODES = 1 << 19 };
    *r = (bw_residuals){.problem = problem};
    const bw_tape *objective = &problem->conditions[problem->shape.comparisons - 1].tape;
    size_t squares = 0;
    for (size_t i = 0; i < objective->code.count; i++)
        squares += objective->code.at[i].op == BW_SQR;
    /* With no repeats, propagation is exact. */
    if (squares < 2 || !objective->repeats || objective->variables.count > BW_MOST_FITTED + 1 ||
        problem->model->graph.nodes.count > MOST_NODES)
        return true;
    builder b = {0};
    const bool ok = compile(r, &b);
    free(b.sum.at);
    free(b.partials.at);
    free(b.outputs.at);
    bw_walk_free(&b.walk);
    bw_graph_free(&b.graph);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}

void bw_residuals_free(bw_residuals *r)
{
    bw_tape_free(&r->tape);
    bw_scratch_free(&r->scratch);
    free(r->outputs);
    free(r->boxes);
}
