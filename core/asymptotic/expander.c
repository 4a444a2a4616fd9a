#include "core/asymptotic/expander.h"

#include <stdlib.h>

enum { MOST_NODES = 1 << 16, MOST_VISITS = 1 << 18 };

bool bw_expander_init(bw_expander *e, const bw_problem *problem)
{
    const bw_model *model = problem->model;
    const size_t nodes = model->graph.nodes.count, comparisons = model->comparisons.count;
    *e = (bw_expander){problem, .pass = 1};
    bool ok = nodes <= MOST_NODES && bw_scalar_init(&e->scalar, problem->kernel) &&
              (e->first_node = bw_allocate(comparisons + 1, sizeof *e->first_node)) &&
              (e->values = bw_allocate_lazily(nodes, sizeof *e->values)) &&
              (e->passes = bw_allocate(nodes, sizeof *e->passes)) &&
              BW_RESERVE(e->binding, comparisons + 1);
    bw_walk walk = {0};
    for (size_t c = 0; ok && c < comparisons; c++) {
        ok = bw_walk_from(&walk, &model->graph, &model->comparisons.at[c].expression, 1) &&
             e->nodes.count < MOST_VISITS;
        for (size_t k = 0; ok && k < walk.order.count; k++)
            ok = BW_PUSH(e->nodes, walk.order.at[k]);
        e->first_node[c + 1] = e->nodes.count;
    }
    bw_walk_free(&walk);
    return ok;
}

void bw_expander_free(bw_expander *e)
{
    bw_scalar_free(&e->scalar);
    free(e->nodes.at);
    free(e->first_node);
    free(e->values);
    free(e->passes);
    free(e->binding.at);
}

void bw_expander_bind(bw_expander *e, bw_propagator *p, bw_box *box)
{
    const bw_binding *binding = bw_enter_binding(p, &box, 1);
    e->binding.count = 0;
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++)
        if (binding->binds[*c])
            e->binding.at[e->binding.count++] = *c;
    bw_leave_frame(p);
}

static void scale(const bw_region *region, bw_expansion *x, bw_interval coefficient, double power)
{
    bw_series_set(&x->series, coefficient, bw_growth_of_power(power));
    x->range = bw_series_range(&region->t, &x->series);
}

static void expand_node(bw_expander *e, const bw_region *region, bw_node_id id)
{
    const bw_graph *graph = &e->problem->model->graph;
    const bw_node *node = &graph->nodes.at[id];
    bw_expansion *value = &e->values[id];
    const int arity = bw_ops[node->op].arity;
    if (id == region->pivot)
        scale(region, value, bw_point(region->sign), region->power);
    else if (node->op == BW_CONSTANT)
        bw_expansion_set(value, bw_graph_constant(graph, id)->range);
    else if (arity)
        bw_expand_operator(&region->t, value, node,
                           (const bw_expansion *[]){&e->values[node->arg[0]],
                                                    &e->values[node->arg[arity > 1]],
                                                    &e->values[node->arg[arity - 1]]});
    else if (region->directions && !bw_is_empty(region->directions[node->arg[0]]))
        scale(region, value, region->directions[node->arg[0]], 1);
    else
        bw_expansion_set(value, region->box->x[node->arg[0]]);
}

void bw_expand_comparison(bw_expander *e, const bw_region *region, size_t c)
{
    for (size_t k = e->first_node[c]; k < e->first_node[c + 1]; k++) {
        const bw_node_id id = e->nodes.at[k];
        if (e->passes[id] != e->pass)
            expand_node(e, region, id);
        e->work += e->passes[id] != e->pass;
        e->passes[id] = e->pass;
    }
}

void bw_expand_over_box(bw_expander *e, const bw_box *box)
{
    const bw_region region = {box, bw_parameter_over(&e->scalar, bw_point(2)), .pivot = BW_NO_NODE};
    e->pass++;
    for (size_t i = 0; i < e->binding.count; i++)
        bw_expand_comparison(e, &region, e->binding.at[i]);
}

/* By the sign of the difference, which shows even where its size underflows. */
static bool lies_beyond(const bw_parameter *t, const bw_series *x, double bound, double side)
{
    if (fabs(bound) == INFINITY)
        return false;
    bw_series difference = *x;
    bw_series_add_term(t, &difference, (bw_series_term){.coefficient = bw_point(-bound)});
    const bw_interval sign = bw_series_collapse(t, &difference).coefficient;
    return side > 0 ? sign.neg_lo < 0 : sign.hi < 0;
}

static bool reads(const bw_condition *condition, size_t variable)
{
    for (size_t i = 0; i < condition->tape.variables.count; i++)
        if (condition->tape.variables.at[i] == variable)
            return true;
    return false;
}

bool bw_refutes_region(bw_expander *e, const bw_region *region, size_t variable)
{
    e->pass++;
    for (const uint32_t *c = e->binding.at; c < BW_PAST(e->binding); c++) {
        const bw_condition *condition = &e->problem->conditions[*c];
        if (variable != SIZE_MAX && !reads(condition, variable))
            continue;
        bw_expand_comparison(e, region, *c);
        const bw_expansion *value = &e->values[e->problem->model->comparisons.at[*c].expression];
        const bw_interval target = condition->target.possible;
        if (bw_is_empty(bw_meet(value->range, target)) ||
            lies_beyond(&region->t, &value->series, target.hi, 1) ||
            lies_beyond(&region->t, &value->series, bw_lo(target), -1))
            return true;
    }
    return false;
}
