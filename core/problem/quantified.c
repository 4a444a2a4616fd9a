#include "core/problem/quantified.h"

#include <stdlib.h>

/* Takes `is_parameter` over, which may be NULL for lack of memory. */
static bw_problem *add_body(bw_problem *problem, const bw_model *model, bool *is_parameter,
                            bool may_relax)
{
    bw_problem *body =
        is_parameter && BW_RESERVE(problem->bodies, 1) ? calloc(1, sizeof *body) : NULL;
    if (!body) {
        free(is_parameter);
        return NULL;
    }
    problem->bodies.at[problem->bodies.count++] = body;
    /* With fewer equations, one combination of them does about as well as a linear program. */
    if (!bw_problem_compile_body(body, model, problem->kernel, is_parameter) ||
        !bw_problem_differentiate(body, may_relax && body->equations > 3))
        return NULL;
    problem->has_interval_constants |= body->has_interval_constants;
    return body;
}

/* By variable of the stated body. */
static bool *find_parameters(const bw_problem *problem, const bw_quantified *q)
{
    bool *is_parameter = bw_allocate(q->free + q->bound, sizeof *is_parameter);
    for (size_t v = 0; is_parameter && v < q->free + q->bound; v++)
        is_parameter[v] = v >= q->free || (problem->is_parameter &&
                                           problem->is_parameter[q->stated->arguments.at[v]]);
    return is_parameter;
}

static bool compile_count(bw_problem *problem, bw_quantified *q, size_t *note_words)
{
    bool *of_count = find_parameters(problem, q);
    bool ok = of_count && bw_templates_init(&q->count, q->stated->body, of_count);
    for (size_t i = 0; ok && i < q->count.templates.count; i++) {
        const bw_template *template = &q->count.templates.at[i];
        const uint32_t *variables =
            q->count.variables.at + q->count.terms.at[template->first].variables;
        const size_t count = template->model->variables.count;
        bool *is_parameter = bw_allocate(count, sizeof *is_parameter);
        for (size_t v = 0; is_parameter && v < count; v++)
            is_parameter[v] = v >= template->variables || of_count[variables[v]];
        ok = add_body(problem, template->model, is_parameter, false) != NULL;
    }
    for (size_t i = 0; ok && i < q->count.constants.count; i++)
        problem->has_interval_constants |= bw_is_wider_than_rounding(q->count.constants.at[i]);
    free(of_count);
    *note_words = 1 + (q->count.terms.count + 63) / 64;
    return ok;
}

static bool reads_bound_real(const bw_problem *body, const bw_quantified *q, size_t c)
{
    const bw_indices *read = &body->conditions[c].tape.variables;
    for (const uint32_t *v = read->at; v < BW_PAST(*read); v++)
        if (*v >= q->free && !body->discrete_of[*v])
            return true;
    return false;
}

/* More hulls save a child more work, but every box must carry them. */
static size_t hulls_for(const bw_problem *problem, const bw_quantified *q)
{
    enum { INTERVALS_A_NOTE = 16, INTERVALS_A_BOX = 128, MOST = 6 };
    const size_t share = INTERVALS_A_BOX / problem->model->quantifiers.count,
                 fit = (share < INTERVALS_A_NOTE ? share : INTERVALS_A_NOTE) / q->bound;
    return fit > MOST ? MOST : fit < 2 ? 2 : fit;
}

static bool compile_search(bw_problem *problem, bw_quantified *q, size_t *note_words)
{
    enum { MOST_WITNESS_VARIABLES = 400 }; /* the steps toward a witness are dense */
    const bool exists = q->stated->kind == BW_EXISTS;
    bw_problem *body = add_body(problem, q->stated->body, find_parameters(problem, q), exists);
    if (!body)
        return false;
    q->relaxes = body->derivatives.lifting.rows.count > 0;
    size_t rows = 0;
    for (size_t c = 0; exists && c < body->shape.comparisons; c++) {
        const bw_condition *condition = &body->conditions[c];
        if (!reads_bound_real(body, q, c) || condition->quantified)
            continue;
        rows += condition->is_equation ? 2 : 1;
        q->has_equations |=
            condition->is_equation && body->model->comparisons.at[c].guard == BW_TRUNK;
    }
    /* For one inequality, the search of the slices finds as good a witness. */
    q->moves_witness = rows > 1 && q->free + q->bound <= MOST_WITNESS_VARIABLES;
    q->most_hulls = hulls_for(problem, q);
    *note_words = 1 + 2 * (q->free + q->most_hulls * q->bound) + (exists ? q->bound : 0);
    return !q->moves_witness || bw_expansion_plan_init(&q->plan, body);
}

bool bw_compile_quantifiers(bw_problem *problem)
{
    const bw_model *model = problem->model;
    bw_shape *shape = &problem->shape;
    if (!model->quantifiers.count)
        return true;
    if (!(problem->quantified = bw_allocate(model->quantifiers.count, sizeof *problem->quantified)))
        return false;
    size_t words = 0;
    for (size_t c = 0, own = 0; c < shape->comparisons; c++) {
        const bw_quantifier *stated = bw_quantifier_of(model, c);
        if (!stated)
            continue;
        const size_t index = (size_t)(stated - model->quantifiers.at),
                     free = stated->arguments.count;
        bw_quantified *q = &problem->quantified[index];
        *q = (bw_quantified){
            stated,       index, problem->bodies.count, free, stated->body->variables.count - free,
            .note = words};
        problem->conditions[c].quantified = q;
        if (!(stated->kind == BW_COUNTING ? compile_count : compile_search)(problem, q, &own))
            return false;
        words += own;
    }
    *shape = bw_shape_with(shape->variables, shape->comparisons, shape->hole_words, words);
    return true;
}

void bw_free_quantifiers(bw_problem *problem)
{
    for (size_t i = 0; i < problem->bodies.count; i++) {
        bw_problem_free(problem->bodies.at[i]);
        free(problem->bodies.at[i]);
    }
    for (size_t i = 0; problem->quantified && i < problem->model->quantifiers.count; i++) {
        bw_templates_free(&problem->quantified[i].count);
        bw_expansion_plan_free(&problem->quantified[i].plan);
    }
    free(problem->bodies.at);
    free(problem->quantified);
}
