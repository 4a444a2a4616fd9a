#include "core/problem.h"

#include <stdlib.h>

static const bw_interval nothing = {-INFINITY, -INFINITY};

static bw_goal mirror(bw_goal goal)
{
    return (bw_goal){bw_negate(goal.possible), bw_negate(goal.certain), goal.is_strict};
}

static void set_goals(bw_condition *condition, bw_relation relation, const bw_constant *bound)
{
    bw_interval range = bound->range;
    condition->is_equation = relation == BW_EQUAL;
    if (condition->is_equation) {
        condition->goal = (bw_goal){range, bw_is_point(range) ? range : nothing, false};
        return;
    }
    bool is_from_below = relation == BW_AT_LEAST || relation == BW_ABOVE;
    bool is_strict = relation == BW_BELOW || relation == BW_ABOVE;
    /* A rational that is no double lies strictly between the ends of its range. */
    bool is_between = bound->is_rational && !bw_is_point(range);
    range = is_from_below ? bw_negate(range) : range;
    double safe = is_strict && !is_between ? nextafter(bw_lo(range), -INFINITY) : bw_lo(range);
    condition->goal = (bw_goal){{INFINITY, range.hi}, {INFINITY, safe}, is_strict || is_between};
    condition->negation = (bw_goal){bw_between(safe, INFINITY), nothing, true};
    if (is_from_below) {
        condition->goal = mirror(condition->goal);
        condition->negation = mirror(condition->negation);
    }
}

static bool index_readers(bw_problem *problem)
{
    const bw_shape *shape = &problem->shape;
    size_t *first = problem->first_reader = bw_allocate(shape->variables + 2, sizeof *first);
    if (!first)
        return false;
    for (size_t c = 0; c < shape->comparisons; c++)
        for (size_t i = 0; i < problem->conditions[c].tape.variables.count; i++)
            first[problem->conditions[c].tape.variables.at[i] + 2]++;
    for (size_t v = 0; v < shape->variables; v++)
        first[v + 2] += first[v + 1];
    problem->readers = bw_allocate(first[shape->variables + 1], sizeof *problem->readers);
    for (uint32_t c = 0; problem->readers && c < shape->comparisons; c++)
        for (size_t i = 0; i < problem->conditions[c].tape.variables.count; i++)
            problem->readers[first[problem->conditions[c].tape.variables.at[i] + 1]++] = c;
    return problem->readers != NULL;
}

bool bw_problem_init(bw_problem *problem, const bw_model *model, const bw_kernel *kernel)
{
    *problem = (bw_problem){model, kernel,
                            .shape = bw_shape_of(model->variables.count, model->comparisons.count)};
    problem->conditions = bw_allocate(model->comparisons.count, sizeof *problem->conditions);
    bw_walk walk = {0};
    bool ok = problem->conditions != NULL;
    for (size_t c = 0; ok && c < model->comparisons.count; c++) {
        const bw_comparison *comparison = &model->comparisons.at[c];
        bw_condition *condition = &problem->conditions[c];
        set_goals(condition, comparison->relation,
                  bw_graph_constant(&model->graph, comparison->bound));
        ok = bw_tape_compile(&condition->tape, &model->graph, &walk, &comparison->expression, 1);
        if (condition->tape.slot_count > problem->most_slots)
            problem->most_slots = condition->tape.slot_count;
    }
    bw_walk_free(&walk);
    ok = ok && index_readers(problem) && bw_calculus_init(&problem->calculus, model);
    for (size_t i = 0; ok && i < problem->calculus.inequalities.count; i++) {
        const bw_jacobian *row = &problem->calculus.inequalities.at[i];
        bw_condition *condition = &problem->conditions[row->comparisons[0]];
        condition->mean_value = condition->tape.repeats ? row : NULL;
    }
    problem->is_square = problem->calculus.equations.rows >= model->variables.count;
    problem->most_outputs = problem->calculus.most_outputs;
    if (problem->calculus.most_slots > problem->most_slots)
        problem->most_slots = problem->calculus.most_slots;
    return ok;
}

void bw_problem_free(bw_problem *problem)
{
    for (size_t c = 0; problem->conditions && c < problem->shape.comparisons; c++)
        bw_tape_free(&problem->conditions[c].tape);
    bw_calculus_free(&problem->calculus);
    free(problem->conditions);
    free(problem->readers);
    free(problem->first_reader);
    *problem = (bw_problem){0};
}

void bw_problem_root(const bw_problem *problem, bw_box *box)
{
    const bw_shape *shape = &problem->shape;
    memset(box, 0, shape->bytes);
    box->stage = BW_STAGE_FRESH;
    box->split = (uint32_t)shape->variables - 1;
    for (size_t v = 0; v < shape->variables; v++)
        box->x[v] = problem->model->variables.at[v].domain;
    bw_box_wake_all(shape, box);
}

void bw_live_lanes(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes, bw_lanes *live)
{
    for (size_t word = 0; word < shape->words; word++) {
        uint64_t everywhere = ~(uint64_t)0, somewhere = 0;
        BW_EACH_LANE (lane, lanes) {
            everywhere &= bw_box_live(shape, boxes[lane])[word];
            somewhere |= bw_box_live(shape, boxes[lane])[word];
        }
        for (size_t c = 64 * word; c < 64 * word + 64 && c < shape->comparisons; c++)
            live[c] = everywhere >> c % 64 & 1 ? lanes : 0;
        BW_EACH_LANE (bit, somewhere & ~everywhere) {
            bw_lanes found = 0;
            BW_EACH_LANE (lane, lanes)
                found |= (bw_box_live(shape, boxes[lane])[word] >> bit & 1) << lane;
            live[64 * word + bit] = found;
        }
    }
}

static bool is_flat(const bw_tape *tape, const bw_box *box)
{
    for (size_t i = 0; i < tape->variables.count; i++)
        if (bw_is_point(box->x[tape->variables.at[i]]))
            return true;
    return false;
}

bw_lanes bw_problem_settle(const bw_problem *problem, size_t condition, bw_box *const *boxes,
                           bw_lanes lanes)
{
    const bw_condition *settled = &problem->conditions[condition];
    BW_EACH_LANE (lane, lanes) {
        /* x*y = 0 holds on all of [0, 0] x [1, 2], but that is a piece of a curve, not a region.
         * It stays live, so that curves are paved alike whether or not they lie on an axis. */
        if (settled->is_equation && is_flat(&settled->tape, boxes[lane]))
            lanes &= ~bw_lane((int)lane);
        else
            bw_box_settle(&problem->shape, boxes[lane], condition);
    }
    return lanes;
}
