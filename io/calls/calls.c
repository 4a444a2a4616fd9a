#include "io/calls/calls.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/conditional.h"
#include "io/minibex/reader.h"

typedef struct {
    bw_reader r; /* first, so that a pointer to it is one to the whole */
    const bw_calls *calls;
    uint32_t *images;  /* by term: its node or its formula, or BW_NO_NODE */
    uint32_t *path;    /* a stack of the terms whose operands are being read */
    uint32_t *reached; /* by term: how many of its operands have been */
} call_reader;

static bw_value number(bw_reader *r, double x)
{
    if (isfinite(x))
        return bw_scalar(bw_graph_number(r->graph, x));
    return x > 0 ? bw_infinity(r) : bw_map(r, r->next, BW_NEG, bw_infinity(r));
}

static bw_node_id interval_of(bw_reader *r, const bw_token *name, const double bounds[2])
{
    const bw_value lower = number(r, bounds[0]);
    return bw_interval_of(r, name, lower, number(r, bounds[1])).scalar;
}

static bw_node_id declare(bw_reader *r, const bw_call *term, const double *numbers)
{
    const bw_token *name = &r->tokens.at[term->detail];
    bw_domain domain = {.is_integer = term->kind == BW_CALL_INTEGER};
    if (term->kind == BW_CALL_ONE_OF) {
        const size_t first = r->model->values.count;
        for (uint32_t i = 0; i < term->count; i++)
            bw_add_members(r, name, number(r, numbers[term->first + i]));
        domain.set = bw_finish_set(r, name, first);
    } else {
        const bw_node_id interval = interval_of(r, name, numbers + term->first);
        domain.bounds = bw_graph_constant(r->graph, interval)->range;
    }
    return bw_declare_variable(r, name, domain);
}

/* It is a variable of the model until all the constraints are read. Its name is forgotten at once,
 * so that several bound variables may have the same. */
static bw_node_id declare_bound(bw_reader *r, const bw_call *term, const double *numbers)
{
    const bw_token *name = &r->tokens.at[term->detail];
    const bw_node_id interval = interval_of(r, name, numbers + term->first);
    const bw_domain domain = {bw_graph_constant(r->graph, interval)->range,
                              .is_integer = term->kind == BW_CALL_BOUND_INTEGER};
    const bw_node_id id = bw_declare_variable(r, name, domain);
    bw_forget_symbols(r, r->symbols.count - 1);
    bw_bind_variable(r, name, (uint32_t)r->model->variables.count - 1, interval);
    return id;
}

/* Operands are scalars, so a vector or a matrix is given entry by entry. */
static void gather_arguments(bw_reader *r, const bw_token *name)
{
    const size_t first = bw_is_word(r, name, "element"), count = r->arguments.count;
    const bool is_matrix = bw_is_word(r, name, "det");
    if (count <= first || !(first || is_matrix || bw_is_word(r, name, "norm")))
        return;
    bw_value entries = bw_join(r, name, r->arguments.at + first, count - first, false);
    const uint32_t side = (uint32_t)sqrt((double)count);
    if (is_matrix && (size_t)side * side == count)
        entries.rows = entries.columns = side;
    r->arguments.at[first] = entries;
    r->arguments.count = first + 1;
}

static bw_node_id apply_function(call_reader *c, const bw_call *term, const uint32_t *operands)
{
    bw_reader *r = &c->r;
    const bw_token *name = &r->tokens.at[term->detail];
    for (uint32_t i = 0; i < term->count; i++)
        bw_push_argument(r, bw_scalar(c->images[operands[i]]));
    gather_arguments(r, name);
    return bw_as_scalar(r, name, bw_apply_builtin(r, name, r->arguments.count));
}

static bw_formula_id quantify(call_reader *c, const bw_call *term, const uint32_t *operands)
{
    bw_formula_id formula = c->images[operands[term->count - 1]];
    for (uint32_t i = term->count - 1; i-- > 0;)
        formula = bw_formula_wrap(&c->r.formulas, term->detail, formula,
                                  c->r.graph->nodes.at[c->images[operands[i]]].arg[0]);
    return formula;
}

static bw_formula_id count_terms(call_reader *c, const bw_call *term, const uint32_t *operands)
{
    bw_reader *r = &c->r;
    const int32_t number =
        bw_as_integer(r, r->next, bw_scalar(c->images[operands[0]]), "the number of terms");
    bw_formula_id list = BW_NO_FORMULA;
    for (uint32_t i = 1; i < term->count; i++)
        list = i > 1 ? bw_formula_join(&r->formulas, BW_TERMS, list, c->images[operands[i]])
                     : bw_formula_wrap(&r->formulas, BW_TERM, c->images[operands[i]], 1);
    return bw_count_terms(r, list, term->count - 1, number, term->detail);
}

/* Once its operands have their images. */
static uint32_t apply(call_reader *c, const bw_call *term)
{
    bw_reader *r = &c->r;
    if (term->kind == BW_CALL_NUMBER)
        return bw_graph_number(r->graph, c->calls->numbers.at[term->first]);
    const uint32_t *operands = c->calls->operands.at + term->first;
    const uint32_t x = c->images[operands[0]], y = c->images[operands[term->count - 1]];
    if (term->kind == BW_CALL_FUNCTION)
        return apply_function(c, term, operands);
    if (term->kind >= BW_CALL_QUANTIFIER)
        return (term->kind == BW_CALL_COUNT ? count_terms : quantify)(c, term, operands);
    if (term->kind == BW_CALL_CONDITIONAL) {
        const bw_test test = bw_test_of(&r->definedness, x);
        bw_check(r, r->next, r->formulas.failure);
        return bw_graph_choose(r->graph, test, c->images[operands[1]], y);
    }
    if (term->kind == BW_CALL_RELATION)
        return bw_formula_compare(&r->formulas, x, term->detail, y);
    if (term->kind == BW_CALL_LOGIC)
        return term->detail == BW_NOT ? bw_formula_not(&r->formulas, x)
                                      : bw_formula_join(&r->formulas, term->detail, x, y);
    return term->detail == BW_NEG   ? bw_graph_unary(r->graph, BW_NEG, x)
           : term->detail == BW_POW ? bw_raise(r, r->next, bw_scalar(x), bw_scalar(y)).scalar
                                    : bw_graph_binary(r->graph, term->detail, x, y);
}

/* Terms nest as deep as the calls did, so nothing recurses. */
static uint32_t read_term(call_reader *c, uint32_t root)
{
    size_t height = 0;
    for (c->path[height++] = root; height;) {
        const uint32_t id = c->path[height - 1];
        const bw_call *term = &c->calls->terms.at[id - 1];
        if (c->images[id] != BW_NO_NODE)
            height--;
        else if (term->kind > BW_CALL_NUMBER && c->reached[id] < term->count)
            c->path[height++] = c->calls->operands.at[term->first + c->reached[id]++];
        else
            c->images[id] = apply(c, term);
    }
    return c->images[root];
}

static void read_constraint(call_reader *c, const bw_stated_constraint *stated)
{
    bw_reader *r = &c->r;
    const bw_formula_id formula = read_term(c, stated->formula);
    if (formula && r->formulas.list.at[formula].depth > BW_MAX_NESTING)
        bw_check(r, r->next, BW_TOO_DEEP);
    const uint32_t k =
        bw_add_constraint(r, r->next, stated->name ? &r->tokens.at[stated->name - 1] : NULL);
    if (stated->cost > 0)
        r->model->constraints.at[k].cost = bw_as_cost(r, r->next, number(r, stated->cost));
    bw_add_part(r, k, r->next, formula);
}

/* The name of a bound variable that the expression reads, or NULL. The opaque node of a quantifier
 * reads only the variables that are free in it. */
static const char *find_escaped(bw_reader *r, const uint32_t *last_read, bw_node_id id,
                                size_t stated)
{
    return last_read[id] >= stated ? r->model->variables.at[last_read[id]].name : NULL;
}

static void check_bindings(bw_reader *r, size_t stated)
{
    static const char fault[] = "outside any \"forall\" or \"exists\" that binds it";
    const bw_model *model = r->model;
    /* By node: the last variable that it reads, or 0. */
    uint32_t *last_read = bw_reader_allocate(r, r->graph->nodes.count * sizeof *last_read);
    for (size_t id = 0; id < r->graph->nodes.count; id++) {
        const bw_node *node = &r->graph->nodes.at[id];
        last_read[id] = node->op == BW_VARIABLE ? node->arg[0] : 0;
        for (int i = 0; i < bw_ops[node->op].arity; i++)
            if (last_read[node->arg[i]] > last_read[id])
                last_read[id] = last_read[node->arg[i]];
    }
    const char *name = find_escaped(r, last_read, model->objective, stated);
    if (name)
        bw_refuse(r, r->next, "the objective uses '%s' %s", name, fault);
    for (const bw_comparison *c = model->comparisons.at; c < BW_PAST(model->comparisons); c++)
        if ((name = find_escaped(r, last_read, c->expression, stated)))
            bw_refuse(r, r->next, "the constraint '%s' uses '%s' %s",
                      model->constraints.at[model->parts.at[c->part].constraint].name, name, fault);
}

static void read_calls(bw_reader *r)
{
    call_reader *c = (call_reader *)r;
    const bw_calls *calls = c->calls;
    const size_t count = calls->terms.count + 1;
    bw_tokenize(r, 0, strlen(r->text));
    c->images = bw_reader_allocate(r, 3 * count * sizeof *c->images);
    c->path = c->images + count;
    c->reached = c->path + count;
    for (size_t id = 1; id < count; id++) {
        const bw_call *term = &calls->terms.at[id - 1];
        c->images[id] =
            term->kind <= BW_CALL_ONE_OF ? declare(r, term, calls->numbers.at) : BW_NO_NODE;
    }
    const size_t stated = r->model->variables.count;
    if (!stated)
        bw_refuse(r, r->next, "the model declares no variable");
    for (size_t id = 1; id < count; id++)
        if (bw_is_bound_variable(&calls->terms.at[id - 1]))
            c->images[id] = declare_bound(r, &calls->terms.at[id - 1], calls->numbers.at);
    if ((r->model->sense = calls->sense))
        r->model->objective = read_term(c, calls->objective);
    for (size_t k = 0; k < calls->constraints.count; k++)
        read_constraint(c, &calls->constraints.at[k]);
    if (r->model->variables.count > stated)
        check_bindings(r, stated);
    bw_model_drop_variables(r->model, stated);
    bw_warn_of_unused(r);
}

bool bw_calls_read(bw_model *model, const bw_calls *calls, bw_error *error)
{
    char *words =
        bw_text_decode(calls->word_count ? calls->words.text.at : "", calls->words.text.count);
    call_reader c = {{model, words, .error = error, .has_no_places = true}, .calls = calls};
    const bool ok = words ? bw_run_reader(&c.r, read_calls) : bw_fail_memory(error);
    free(words);
    return ok;
}
