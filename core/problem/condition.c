#include "core/problem/condition.h"

#include <stdlib.h>

static const bw_interval nothing = {-INFINITY, -INFINITY};

static bw_target mirror(bw_target target)
{
    return (bw_target){bw_negate(target.possible), bw_negate(target.certain), target.is_strict};
}

static void set_targets(bw_condition *condition, bw_relation relation, const bw_constant *bound)
{
    bw_interval range = bound->range;
    condition->is_equation = relation == BW_EQUAL;
    if (condition->is_equation) {
        condition->target = (bw_target){range, bw_is_point(range) ? range : nothing, false};
        return;
    }
    bool is_from_below = relation == BW_AT_LEAST || relation == BW_ABOVE;
    bool is_strict = relation == BW_BELOW || relation == BW_ABOVE;
    /* A rational that is no double lies strictly between the ends of its range. */
    bool is_between = bound->is_rational && !bw_is_point(range);
    range = is_from_below ? bw_negate(range) : range;
    double safe = is_strict && !is_between ? nextafter(bw_lo(range), -INFINITY) : bw_lo(range);
    condition->target =
        (bw_target){{INFINITY, range.hi}, {INFINITY, safe}, is_strict || is_between};
    condition->negation = (bw_target){bw_between(safe, INFINITY), nothing, true};
    if (is_from_below) {
        condition->target = mirror(condition->target);
        condition->negation = mirror(condition->negation);
    }
}

/* Whether the last node of the walk is an integer at every solution. */
static bool is_whole(const bw_model *model, const bw_walk *walk)
{
    bool *whole = bw_allocate(walk->order.count, sizeof *whole), result = false;
    for (size_t i = 0; whole && i < walk->order.count; i++) {
        const bw_node *node = &model->graph.nodes.at[walk->order.at[i]];
        const bw_constant *constant = bw_graph_constant(&model->graph, walk->order.at[i]);
        switch (node->op) {
        case BW_CONSTANT:
            result =
                bw_is_point(constant->range) && constant->range.hi == floor(constant->range.hi);
            break;
        case BW_VARIABLE: result = model->variables.at[node->arg[0]].is_integer; break;
        case BW_FLOOR:
        case BW_CEIL:
        case BW_SIGN: result = true; break;
        default:
            result = bw_ops[node->op].keeps_integers;
            for (int k = node->op == BW_CHI; k < bw_ops[node->op].arity; k++)
                result &= whole[walk->place.at[node->arg[k]]];
        }
        whole[i] = result;
    }
    free(whole);
    return result;
}

/* For an integer n, n < 2.5 and n < 3 both mean n <= 2, and their negation is n >= 3. */
static void round_targets(bw_condition *condition, bw_relation relation, bw_interval bound)
{
    const bool is_from_below = relation == BW_AT_LEAST || relation == BW_ABOVE;
    const bool is_strict = relation == BW_BELOW || relation == BW_ABOVE;
    bound = is_from_below ? bw_negate(bound) : bound;
    const double most = is_strict ? ceil(bound.hi) - 1 : floor(bound.hi),
                 safe = is_strict ? ceil(bw_lo(bound)) - 1 : floor(bw_lo(bound));
    if (relation == BW_EQUAL || most != safe || !(fabs(most) < BW_LARGEST_INTEGER - 1))
        return;
    condition->target = (bw_target){{INFINITY, most}, {INFINITY, most}, false};
    condition->negation = (bw_target){bw_between(most + 1, INFINITY), nothing, false};
    if (is_from_below) {
        condition->target = mirror(condition->target);
        condition->negation = mirror(condition->negation);
    }
}

static bool opens_range(const bw_model *model, size_t index)
{
    const bw_comparison *first = &model->comparisons.at[index], *second = first + 1;
    return index + 1 < bw_stated_comparisons(model) && first->expression == second->expression &&
           first->guard == second->guard &&
           bw_side_of(first->relation) * bw_side_of(second->relation) < 0;
}

bool bw_condition_init(bw_condition *condition, const bw_model *model, bw_walk *walk, size_t index)
{
    const bw_comparison *comparison = &model->comparisons.at[index];
    const bw_constant *bound = bw_graph_constant(&model->graph, comparison->bound);
    set_targets(condition, comparison->relation, bound);
    condition->opens_range = opens_range(model, index);
    if (index >= bw_stated_comparisons(model)) /* the objective's, which is never settled */
        condition->target = (bw_target){bw_point(0), nothing, false};
    if (!bw_tape_compile(&condition->tape, &model->graph, walk, &comparison->expression, 1))
        return false;
    const bw_tape *tape = &condition->tape;
    condition->is_discrete = tape->variables.count > 0 && !comparison->quantifier;
    for (size_t i = 0; i < tape->variables.count; i++)
        condition->is_discrete &= bw_is_discrete(&model->variables.at[tape->variables.at[i]]);
    if (condition->is_discrete && is_whole(model, walk))
        round_targets(condition, comparison->relation, bound->range);
    return true;
}
