/* Filling the model from the rows and the variables that were read. */
#include <stdio.h>
#include <string.h>

#include "core/base/error.h"
#include "io/foreign_names.h"
#include "io/nl/reader.h"
#include "io/text.h"
#include "io/unused.h"

/* The whole file is at fault, and no one place in it. */
static void check(bw_nl_reader *r, bw_failure failure)
{
    failure = r->model->graph.failed ? bw_graph_failure(&r->model->graph) : failure;
    if (failure) {
        bw_fail_model(r->error, r->model->source_name, failure);
        longjmp(r->escape, 1);
    }
}

static bw_name numbered_name(const char *stem, uint32_t number)
{
    bw_name result;
    snprintf(result.text, sizeof result.text, "%s%u", stem, number);
    return result;
}

static bw_interval enclosure_of(bw_nl_reader *r, double bound)
{
    const bw_node_id id = isinf(bound) ? BW_NO_NODE : bw_nl_constant(r, bound);
    return id == BW_NO_NODE ? bw_entire() : bw_graph_constant(&r->model->graph, id)->range;
}

static void add_variables(bw_nl_reader *r)
{
    for (uint32_t i = 0; i < r->variable_count; i++) {
        const bw_nl_variable *v = &r->variables[i];
        const bw_interval lower = enclosure_of(r, fmin(v->bounds.lo, v->bounds.hi)),
                          upper = enclosure_of(r, v->bounds.hi);
        const bw_name own = r->column_names.names.count
                                ? bw_usable_name(r->column_names.names.at[i], i, true)
                                : numbered_name("v", i);
        if (!bw_model_add_variable(r->model, own.text, (bw_interval){lower.neg_lo, upper.hi}))
            bw_nl_refuse_memory(r);
        r->model->variables.at[i].is_integer = v->is_integer;
        r->model->variables.at[i].has_start = v->has_start;
        r->model->variables.at[i].start = v->start;
    }
}

static void use(bw_nl_reader *r, bw_nl_id id, int times)
{
    bw_nl_term *term = &r->terms.at[id];
    term->uses = (uint8_t)(term->uses + times > 2 ? 2 : term->uses + times);
}

/* Lowers each expression that the first rows use more than once, so that its users find it whole.
 */
static void lower_shared_terms(bw_nl_reader *r, size_t rows)
{
    const bw_nl_term *terms = r->terms.at;
    for (size_t i = 0; i < rows; i++)
        use(r, r->rows[i].body, 1);
    for (size_t id = r->terms.count; id-- > 0;)
        for (size_t k = 0; terms[id].uses && k < BW_COUNT(terms->operands); k++)
            use(r, terms[id].operands[k], terms[id].comparisons ? terms[id].uses : 1);
    for (bw_nl_id id = r->variable_count + 1; id < r->terms.count; id++)
        if (terms[id].uses > 1 && !terms[id].comparisons)
            bw_nl_lower(r, id);
}

static void add_constraint(bw_nl_reader *r, bw_name own, bw_nl_id formula)
{
    bw_model *model = r->model;
    if (!bw_model_add_constraint(model, own.text, 0) ||
        !bw_model_add_part(model, (uint32_t)model->constraints.count - 1, NULL))
        bw_nl_refuse_memory(r);
    check(r, bw_model_add_formula(model, &r->formulas, bw_nl_lower(r, formula)));
}

/* Whether the term may jump, or pass a pole, when this operand changes in its last place. */
static bool may_jump(const bw_nl_reader *r, const bw_nl_term *term, size_t operand)
{
    if (term->comparisons)
        return term->op == BW_NL_NOT || term->op == BW_NL_NE || term->op == BW_NL_LT ||
               term->op == BW_NL_GT;
    const bool is_divisor = operand == 1
                                ? term->op == BW_DIV
                                : term->op == BW_POW && r->terms.at[term->operands[1]].value < 0;
    /* A variable by itself has its pole at zero, and no rounded bound passes that. */
    return bw_ops[term->op].jumps ||
           (is_divisor && r->terms.at[term->operands[operand]].operands[0]);
}

/* Call once the uses are counted. */
static void mark_what_feeds_jumps(bw_nl_reader *r)
{
    bw_nl_term *terms = r->terms.at;
    for (size_t id = r->terms.count; id-- > 0;)
        for (size_t k = 0; terms[id].uses && k < BW_COUNT(terms->operands); k++)
            if (terms[id].operands[k] && (terms[id].feeds_jump || may_jump(r, &terms[id], k)))
                terms[terms[id].operands[k]].feeds_jump = true;
}

/* Whether the number that this bound stands for may be no double. */
static bool is_between_doubles(bw_nl_reader *r, double bound)
{
    const bool is_short = fabs(bound) < 1e7 && bound * 256 == floor(bound * 256); /* so, exact */
    return !is_short && bw_nl_meant(r, bound).kind != BW_MEANS_ITSELF;
}

/* A domain cannot have bounds that cross, and it rounds the others outward. That last place can
 * change the answer where there is a jump: floor(10*x) would reach 0 for x in [0.1, 1]. Other
 * variables are spared the constraints, which make solutions on a bound harder to prove. */
static bw_nl_bounds undeclared_bounds(bw_nl_reader *r, uint32_t index)
{
    const bw_nl_bounds bounds = r->variables[index].bounds;
    if (bounds.lo > bounds.hi)
        return bounds;
    const bool matters = r->terms.at[index + 1].feeds_jump && !r->variables[index].is_integer;
    return (bw_nl_bounds){matters && is_between_doubles(r, bounds.lo) ? bounds.lo : -INFINITY,
                          matters && is_between_doubles(r, bounds.hi) ? bounds.hi : INFINITY};
}

/* A variable has no declaration, so its bounds stand for one. */
static void warn_of_unused(bw_nl_reader *r)
{
    bw_unused unused;
    if (!bw_find_unused(r->model, &unused))
        bw_nl_refuse_memory(r);
    if (unused.count) {
        r->place = r->variables[unused.first].place;
        bw_nl_warn_here(r, unused.text);
    }
}

void bw_nl_fill_model(bw_nl_reader *r)
{
    const uint32_t count = r->constraint_count + r->logical_count;
    add_variables(r);
    lower_shared_terms(r, count + (r->objective_count > 0));
    if (r->objective_count) {
        r->model->sense = r->rows[count].maximizes ? BW_MAXIMIZE : BW_MINIMIZE;
        r->model->objective = bw_nl_lower(r, r->rows[count].body);
    }
    for (uint32_t i = 0; i < count; i++)
        if (r->rows[i].body)
            add_constraint(r,
                           r->row_names.names.count
                               ? bw_usable_name(r->row_names.names.at[i], i, false)
                           : i < r->constraint_count ? numbered_name("C", i)
                                                     : numbered_name("L", i - r->constraint_count),
                           r->rows[i].body);
    warn_of_unused(r);
    mark_what_feeds_jumps(r);
    for (uint32_t i = 0; i < r->variable_count; i++) {
        const bw_nl_id formula = bw_nl_confine(r, i + 1, undeclared_bounds(r, i));
        if (formula)
            add_constraint(r, numbered_name("#bounds of v", i), formula);
    }
    check(r, r->formulas.failure);
}
