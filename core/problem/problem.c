#include "core/problem/problem.h"

#include <stdlib.h>

#include <mpfr.h>

#include "core/problem/centring.h"
#include "core/problem/logic.h"
#include "core/problem/quantified.h"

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

static bool list_discretes(bw_problem *problem)
{
    const bw_model *model = problem->model;
    bw_shape *shape = &problem->shape;
    size_t hole_words = 0;
    for (uint32_t v = 0; v < shape->variables; v++) {
        if (!bw_is_discrete(&model->variables.at[v]))
            continue;
        if (!BW_RESERVE(problem->discretes, 1))
            return false;
        bw_discrete *d = &problem->discretes.at[problem->discretes.count++];
        if (!bw_discrete_init(d, model, v))
            return false;
        if (d->count > 2 && d->count <= 64)
            d->hole_word = (int32_t)(shape->words + hole_words++);
    }
    *shape = bw_shape_with(shape->variables, shape->comparisons, hole_words, 0);
    problem->discrete_of = bw_allocate(shape->variables, sizeof(bw_discrete *));
    for (size_t i = 0; problem->discrete_of && i < problem->discretes.count; i++)
        problem->discrete_of[problem->discretes.at[i].variable] = &problem->discretes.at[i];
    return problem->discrete_of != NULL;
}

/* A variable's readers rise, so its choices can be found by climbing from each. */
static bool list_choice_variables(bw_problem *problem)
{
    const bw_model *model = problem->model;
    const bw_branch *branches = model->branches.at;
    bw_indices *lists = problem->choice_variables =
        bw_allocate(model->branches.count, sizeof *lists);
    bool ok = lists != NULL;
    for (uint32_t v = 0; ok && v < problem->shape.variables; v++)
        for (size_t i = problem->first_reader[v]; i < problem->first_reader[v + 1]; i++)
            for (uint32_t a = model->comparisons.at[problem->readers[i]].guard; ok && a != BW_TRUNK;
                 a = branches[branches[a].parent].parent) {
                bw_indices *list = &lists[branches[a].parent];
                if (list->count && list->at[list->count - 1] == v)
                    break;
                ok = BW_PUSH(*list, v);
            }
    for (uint32_t v = 0; ok && problem->is_parameter && v < problem->shape.variables; v++)
        ok = BW_PUSH(lists[BW_TRUNK], v);
    for (uint32_t k = 0; k < model->branches.count; k++) {
        int depth = 0;
        for (uint32_t b = k; b != BW_TRUNK; b = branches[b].parent)
            depth += branches[b].is_choice;
        problem->choice_depth = depth > problem->choice_depth ? depth : problem->choice_depth;
    }
    return ok;
}

/* The fewest equations in real variables that the alternative can come down to. */
static size_t fewest_equations(const bw_problem *problem, uint32_t alternative)
{
    size_t count = 0;
    BW_EACH_OWN (c, problem->model, alternative) {
        const bw_condition *condition = &problem->conditions[c];
        count +=
            condition->is_equation && condition->tape.variables.count && !condition->is_discrete;
    }
    BW_EACH_BRANCH (choice, problem->model, alternative) {
        size_t fewest = SIZE_MAX;
        BW_EACH_BRANCH (inner, problem->model, choice) {
            const size_t own = fewest_equations(problem, inner);
            fewest = own < fewest ? own : fewest;
        }
        count += fewest;
    }
    return count;
}

static void count_equations(bw_problem *problem)
{
    const bw_model *model = problem->model;
    problem->has_only_equations = true;
    for (size_t c = 0; c < model->comparisons.count; c++) {
        const bw_row_kind kind = bw_row_kind_of(model, c);
        problem->equations += kind == BW_ROW_OF_EQUATIONS;
        problem->bands += model->comparisons.at[c].opens_band && kind != BW_ROW_NONE &&
                          model->comparisons.at[c].guard == BW_TRUNK;
        problem->has_only_equations &= kind != BW_ROW_SINGLE;
    }
}

static void note_constant(bw_problem *problem, bw_interval range)
{
    const double size = bw_min(bw_magnitude(range), DBL_MAX);
    problem->has_interval_constants |= bw_is_wider_than_rounding(range);
    problem->scale = bw_max(bw_has_zero(range) ? size : bw_max(size, 1 / size), problem->scale);
}

static void survey_constants(bw_problem *problem)
{
    const bw_model *model = problem->model;
    problem->scale = 1;
    for (size_t c = 0; c < model->comparisons.count; c++) {
        const bw_tape *tape = &problem->conditions[c].tape;
        note_constant(problem,
                      bw_graph_constant(&model->graph, model->comparisons.at[c].bound)->range);
        for (size_t i = 0; i < tape->code.count; i++)
            note_constant(problem, tape->code.at[i].constant);
    }
    for (size_t v = 0; v < 2 * problem->stated; v++) {
        const bw_interval domain = model->variables.at[v / 2].domain;
        const double size = fabs(v % 2 ? domain.hi : domain.neg_lo);
        problem->scale = bw_max(size < BW_HUGE ? size : 0, problem->scale);
    }
}

bool bw_problem_compile(bw_problem *problem, const bw_model *model, const bw_kernel *kernel)
{
    return bw_problem_compile_body(problem, model, kernel, NULL);
}

bool bw_problem_compile_body(bw_problem *problem, const bw_model *model, const bw_kernel *kernel,
                             bool *is_parameter)
{
    *problem = (bw_problem){model, kernel, bw_dense_for(kernel->isa),
                            .shape = bw_shape_of(model->variables.count, model->comparisons.count),
                            .stated = bw_stated_variables(model)};
    problem->is_parameter = is_parameter;
    problem->conditions = bw_allocate(model->comparisons.count, sizeof *problem->conditions);
    bw_walk walk = {0};
    bool ok = problem->conditions != NULL;
    for (size_t c = 0; ok && c < model->comparisons.count; c++) {
        ok = bw_condition_init(&problem->conditions[c], model, &walk, c);
        if (problem->conditions[c].tape.slot_count > problem->most_slots)
            problem->most_slots = problem->conditions[c].tape.slot_count;
    }
    bw_walk_free(&walk);
    if (!ok || !index_readers(problem) || !list_discretes(problem) ||
        !list_choice_variables(problem))
        return false;
    count_equations(problem);
    problem->reals = problem->stated - problem->discretes.count;
    for (size_t v = 0; v < problem->stated; v++)
        problem->reals -= model->variables.at[v].is_fixed;
    survey_constants(problem);
    problem->is_mixed = problem->discretes.count || bw_model_has_logic(model);
    problem->is_square = problem->stated == model->variables.count && problem->reals &&
                         (problem->is_mixed ? fewest_equations(problem, BW_TRUNK)
                                            : problem->equations) >= problem->reals;
    return bw_compile_quantifiers(problem) &&
           (!problem->is_square || problem->has_interval_constants ||
            bw_centre_polynomials(problem));
}

bool bw_problem_differentiate(bw_problem *problem, bool lifts)
{
    if (!bw_derivatives_init(&problem->derivatives, problem->model, lifts))
        return false;
    for (size_t i = 0; i < problem->derivatives.singles.count; i++) {
        const bw_jacobian *row = &problem->derivatives.singles.at[i];
        bw_condition *condition = &problem->conditions[row->comparisons[0]];
        condition->mean_value = condition->tape.repeats && !condition->is_equation ? row : NULL;
        problem->has_repeats |= condition->mean_value != NULL;
    }
    problem->most_outputs = problem->derivatives.most_outputs;
    if (problem->derivatives.most_slots > problem->most_slots)
        problem->most_slots = problem->derivatives.most_slots;
    return true;
}

void bw_make_room_for(bw_problem *problem, const bw_tape *tape)
{
    if (tape->slot_count > problem->most_slots)
        problem->most_slots = tape->slot_count;
    if (tape->outputs.count > problem->most_outputs)
        problem->most_outputs = tape->outputs.count;
}

bool bw_is_band(const bw_problem *problem, size_t c)
{
    const bw_model *model = problem->model;
    return model->graph.nodes.at[model->comparisons.at[c].expression].op == BW_ABS &&
           problem->conditions[c].target.possible.neg_lo == INFINITY;
}

bool bw_problem_add_hessians(bw_problem *problem)
{
    enum { MOST_INSTRUCTIONS = 1 << 14 }; /* of the comparisons that get one, together */
    for (size_t i = 0; i < problem->bodies.count; i++)
        if (!bw_problem_add_hessians(problem->bodies.at[i]))
            return false;
    const bw_model *model = problem->model;
    bw_graph graph;
    bw_walk walk = {0};
    problem->hessians = bw_allocate(problem->shape.comparisons, sizeof *problem->hessians);
    bool ok = bw_graph_copy(&graph, &model->graph) && problem->hessians;
    for (size_t c = 0, instructions = 0; ok && c < problem->shape.comparisons; c++) {
        const bw_tape *tape = &problem->conditions[c].tape;
        if (problem->conditions[c].is_equation || problem->conditions[c].quantified ||
            !tape->variables.count || tape->variables.count > BW_FEW_VARIABLES ||
            instructions + tape->code.count > MOST_INSTRUCTIONS)
            continue;
        instructions += tape->code.count;
        const bw_node_id whole = model->comparisons.at[c].expression;
        ok = bw_hessian_init(&problem->hessians[c], &graph, &walk,
                             bw_is_band(problem, c) ? graph.nodes.at[whole].arg[0] : whole);
        bw_make_room_for(problem, &problem->hessians[c].tape);
        bw_make_room_for(problem, &problem->hessians[c].gradient.slopes);
    }
    bw_walk_free(&walk);
    bw_graph_free(&graph);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}

bool bw_problem_init(bw_problem *problem, const bw_model *model, const bw_kernel *kernel)
{
    return bw_problem_compile(problem, model, kernel) && bw_problem_differentiate(problem, true);
}

void bw_problem_free(bw_problem *problem)
{
    for (size_t c = 0; problem->conditions && c < problem->shape.comparisons; c++)
        bw_tape_free(&problem->conditions[c].tape);
    for (size_t k = 0; problem->choice_variables && k < problem->model->branches.count; k++)
        free(problem->choice_variables[k].at);
    for (size_t i = 0; i < problem->discretes.count; i++)
        free(problem->discretes.at[i].members);
    for (size_t c = 0; problem->hessians && c < problem->shape.comparisons; c++)
        bw_hessian_free(&problem->hessians[c]);
    bw_free_quantifiers(problem);
    bw_derivatives_free(&problem->derivatives);
    free(problem->is_parameter);
    free(problem->hessians);
    free(problem->choice_variables);
    free(problem->discretes.at);
    free(problem->discrete_of);
    free(problem->conditions);
    free(problem->readers);
    free(problem->first_reader);
    *problem = (bw_problem){0};
}

void bw_initial_box(const bw_problem *problem, bw_box *box)
{
    const bw_shape *shape = &problem->shape;
    memset(box, 0, shape->bytes);
    box->stage = BW_STAGE_FRESH;
    box->split = (uint32_t)shape->variables - 1;
    for (size_t v = 0; v < shape->variables; v++)
        box->x[v] = problem->model->variables.at[v].domain;
    bw_box_wake_all(shape, box);
}

double bw_reach_of(const bw_problem *problem, const bw_box *box)
{
    double reach = 0;
    for (size_t v = 0; v < problem->stated; v++)
        if (problem->first_reader[v] < problem->first_reader[v + 1])
            reach = bw_max(bw_magnitude(box->x[v]), reach);
    return reach;
}

bool bw_all_fixed(const bw_problem *problem, const bw_box *box)
{
    for (size_t i = 0; i < problem->discretes.count; i++)
        if (!bw_is_fixed(&problem->discretes.at[i], box))
            return false;
    return true;
}

static bool is_flat(const bw_problem *problem, const bw_tape *tape, const bw_box *box)
{
    for (size_t i = 0; i < tape->variables.count; i++)
        if (bw_is_point(box->x[tape->variables.at[i]]) &&
            !problem->discrete_of[tape->variables.at[i]])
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
        if (settled->is_equation && !problem->is_parameter &&
            is_flat(problem, &settled->tape, boxes[lane]))
            lanes &= ~bw_lane((int)lane);
        else
            bw_box_settle(&problem->shape, boxes[lane], condition);
    }
    const uint32_t guard = problem->model->comparisons.at[condition].guard;
    BW_EACH_LANE (lane, guard != BW_TRUNK ? lanes : 0)
        bw_settle_upward(problem->model, &problem->shape, boxes[lane], guard);
    return lanes;
}
