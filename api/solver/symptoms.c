#include "api/solver/symptoms.h"

#include <stdlib.h>

#include "core/model/reference.h"

/* Near enough to the ends of the doubles that the next operation would leave them. */
#define HUGE_TERM 1e307
#define TINY_TERM 1e-307

bool bw_symptoms_init(bw_symptoms *s, const bw_problem *problem)
{
    const bw_model *model = problem->model;
    const size_t count = model->comparisons.count;
    *s = (bw_symptoms){.problem = problem};
    bw_node_id *roots = bw_allocate(count, sizeof *roots);
    for (size_t c = 0; roots && c < count; c++)
        roots[c] = model->comparisons.at[c].expression;
    const bool ok = roots && bw_walk_from(&s->walk, &model->graph, roots, count) &&
                    (s->nodes = bw_allocate(s->walk.order.count, sizeof *s->nodes));
    free(roots);
    return ok;
}

void bw_symptoms_free(bw_symptoms *s)
{
    bw_walk_free(&s->walk);
    free(s->nodes);
}

/* Wider than the rounding of a number would make it. */
static bool is_interval(bw_interval constant)
{
    return bw_width(constant) > 1e-13 * bw_magnitude(constant) + TINY_TERM;
}

/* Of an operator that may be undefined on its operands. */
static bw_obstacle fault_of_domain(bw_op op, const bw_symptom *const *x)
{
    const bool has_pole = op == BW_DIV || op == BW_TAN || op == BW_LN || op == BW_ATANH ||
                          op == BW_ATAN2 || (op == BW_POW && bw_lo(x[1]->range) <= 0);
    return has_pole ? BW_OBSTACLE_POLE : BW_OBSTACLE_EDGE;
}

/* A product or a power of numbers that are not zero, which yet is too small for a double. */
static bool underflows(bw_op op, const bw_symptom *const *x, bw_interval result)
{
    bool has_zero = op != BW_EXP && op != BW_MUL && op != BW_DIV && op != BW_SQR &&
                    op != BW_ODD_POWER && op != BW_POW;
    for (int k = 0; k < bw_ops[op].arity; k++)
        has_zero |= bw_has_zero(x[k]->range);
    return !has_zero && bw_min(fabs(result.neg_lo), fabs(result.hi)) < TINY_TERM;
}

/* `work` has room for a result and three operands. */
static bw_symptom apply(const bw_node *node, const bw_symptom *const *x, mpfi_t *work)
{
    const bw_op op = (bw_op)node->op;
    if (op == BW_CHI && !x[0]->fault && (x[0]->range.hi <= 0 || bw_lo(x[0]->range) > 0))
        return x[0]->range.hi <= 0 ? *x[1] : *x[2];
    bw_symptom result = {.range = bw_entire()};
    const mpfi_srcptr operands[] = {work[1], work[2], work[3]};
    for (int k = 0; k < bw_ops[op].arity; k++) {
        result.fault = result.fault ? result.fault : x[k]->fault;
        result.is_uncertain |= x[k]->is_uncertain;
        bw_reference_set(work[1 + k], x[k]->range);
    }
    bw_obstacle own = BW_OBSTACLE_UNKNOWN;
    if (!bw_reference_apply(work[0], op, operands, node->arg[1])) {
        own = fault_of_domain(op, x);
    } else {
        result.range = bw_reference_get(work[0]);
        if (bw_magnitude(result.range) > HUGE_TERM || underflows(op, x, result.range))
            own = BW_OBSTACLE_OVERFLOW;
        else if (!bw_reference_is_continuous(op, operands, work[0]))
            own = BW_OBSTACLE_JUMP;
    }
    result.fault = result.fault ? result.fault : own;
    return result;
}

void bw_look_for_symptoms(bw_symptoms *s, const bw_box *box)
{
    const bw_graph *graph = &s->problem->model->graph;
    mpfi_t work[4];
    for (size_t k = 0; k < BW_COUNT(work); k++)
        mpfi_init2(work[k], DBL_MANT_DIG);
    for (size_t i = 0; i < s->walk.order.count; i++) {
        const bw_node *node = &graph->nodes.at[s->walk.order.at[i]];
        const bw_constant *constant = bw_graph_constant(graph, s->walk.order.at[i]);
        if (constant) {
            s->nodes[i] =
                (bw_symptom){constant->range, .is_uncertain = is_interval(constant->range)};
        } else if (node->op == BW_VARIABLE) {
            s->nodes[i] = (bw_symptom){.range = box->x[node->arg[0]]};
        } else {
            const bw_symptom *x[3];
            for (int k = 0; k < 3; k++)
                x[k] = &s->nodes[s->walk.place.at[node->arg[k < bw_ops[node->op].arity ? k : 0]]];
            s->nodes[i] = apply(node, x, work);
        }
    }
    for (size_t k = 0; k < BW_COUNT(work); k++)
        mpfi_clear(work[k]);
}

bw_symptom bw_symptom_of(const bw_symptoms *s, size_t c)
{
    const bw_model *model = s->problem->model;
    const bw_comparison *comparison = &model->comparisons.at[c];
    bw_symptom symptom = s->nodes[s->walk.place.at[comparison->expression]];
    symptom.is_uncertain |= is_interval(bw_graph_constant(&model->graph, comparison->bound)->range);
    return symptom;
}
