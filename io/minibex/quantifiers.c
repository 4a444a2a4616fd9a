/* The grammar of "forall", "exists", "atleast" and "atmost". */
#include "io/minibex/reader.h"

static bool is_at_word_before_name(bw_reader *r, const char *word)
{
    return bw_is_free_word(r, r->next, word) && r->next[1].kind == BW_NAME;
}

bool bw_is_at_quantifier(bw_reader *r)
{
    return is_at_word_before_name(r, "forall") || is_at_word_before_name(r, "exists") ||
           bw_is_at_builtin(r, "atleast") || bw_is_at_builtin(r, "atmost");
}

void bw_bind_variable(bw_reader *r, const bw_token *at, uint32_t variable, bw_node_id domain)
{
    bw_variable *v = &r->model->variables.at[variable];
    const bw_constant *given = bw_graph_constant(r->graph, domain);
    const bool has_ends = given->lower != BW_NO_NODE;
    const bw_interval lower = has_ends ? bw_graph_constant(r->graph, given->lower)->range
                                       : given->range,
                      upper = has_ends ? bw_graph_constant(r->graph, given->upper)->range
                                       : given->range;
    if (!bw_is_bounded(given->range))
        bw_refuse(r, at, "the domain of '%s' must be bounded, since a quantifier binds it",
                  v->name);
    v->inner_domain = bw_between(lower.hi, bw_lo(upper));
    if (!v->is_integer)
        return;
    v->domain = (bw_interval){floor(v->domain.neg_lo), floor(v->domain.hi)};
    v->inner_domain = (bw_interval){floor(v->inner_domain.neg_lo), floor(v->inner_domain.hi)};
    if (bw_is_empty(v->inner_domain))
        bw_refuse(r, at, "the domain of '%s' holds no integer", v->name);
    if (bw_magnitude(v->domain) >= BW_LARGEST_INTEGER)
        bw_refuse(r, at, "the domain of '%s' must lie within 2^53 of 0", v->name);
}

static bw_formula_id read_binders(bw_reader *r, bw_formula_kind kind);

/* What follows a binder: more of them, or the formula. */
static bw_formula_id read_rest(bw_reader *r, bw_formula_kind kind)
{
    if (bw_accept(r, ','))
        return read_binders(r, kind);
    if (!bw_accept(r, ':'))
        bw_refuse_next(r, "':' and a formula, or ',' and another variable");
    return bw_read_formula(r, false);
}

/* The rest is read once for each value. */
static bw_formula_id read_over_set(bw_reader *r, bw_formula_kind kind, const bw_token *name)
{
    const bw_range set = bw_read_set(r);
    const bw_token *rest = r->next;
    bw_formula_id all = BW_NO_FORMULA;
    for (uint32_t k = set.first; k < set.first + set.count; k++) {
        r->next = rest;
        bw_declare(r, BW_SYMBOL_LOCAL, name, bw_scalar(r->model->values.at[k]));
        all = bw_formula_join(&r->formulas, kind == BW_FORMULA_FORALL ? BW_AND : BW_OR, all,
                              read_rest(r, kind));
        bw_forget_symbols(r, r->symbols.count - 1);
    }
    r->model->values.count = set.first;
    return all;
}

static bool is_at_set(const bw_reader *r)
{
    return bw_is_word(r, r->next, "in") && r->next[1].kind == '{';
}

static bw_formula_id read_over_interval(bw_reader *r, bw_formula_kind kind, const bw_token *name)
{
    const uint32_t first = (uint32_t)r->model->variables.count;
    bw_read_bound_variable(r, name);
    const uint32_t past = (uint32_t)r->model->variables.count;
    bw_formula_id formula = read_rest(r, kind);
    if (!r->symbols.at[r->symbols.count - 1].is_used)
        bw_warn(r, name, "the formula does not use '%.*s'", BW_SPELL(r, name));
    bw_forget_symbols(r, r->symbols.count - 1);
    for (uint32_t v = past; v-- > first;)
        formula = bw_formula_wrap(&r->formulas, kind, formula, v);
    return formula;
}

static bw_formula_id read_binders(bw_reader *r, bw_formula_kind kind)
{
    bw_enter(r);
    const bw_token *name = bw_expect_name(r, "the name of a variable to bind");
    const bool has_set = is_at_set(r);
    r->next += has_set;
    const bw_formula_id formula = (has_set ? read_over_set : read_over_interval)(r, kind, name);
    bw_leave(r);
    return formula;
}

typedef struct {
    bw_formula_id list;
    uint32_t count;
} terms;

static void read_term(bw_reader *r, terms *t, int32_t number)
{
    const bw_formula_id term = bw_read_formula(r, false);
    bw_spend(r, 4);
    t->list = t->count++ ? bw_formula_join(&r->formulas, BW_TERMS, t->list, term)
                         : bw_formula_wrap(&r->formulas, BW_TERM, term, (uint32_t)number);
    bw_check(r, r->next, r->formulas.failure);
}

static void skip_to_closing_bracket(bw_reader *r)
{
    for (int depth = 0; r->next->kind != BW_END_OF_TEXT && (depth || r->next->kind != ')');
         r->next++)
        depth += (r->next->kind == '(') - (r->next->kind == ')');
}

static void read_terms_of_loop(bw_reader *r, terms *t)
{
    const bw_loop loop = bw_read_loop_range(r);
    bw_expect(r, ',');
    const bw_token *body = r->next;
    for (int32_t i = loop.first; i <= loop.last; i++) {
        r->next = body;
        bw_declare(r, BW_SYMBOL_LOCAL, loop.name, bw_scalar(bw_graph_number(r->graph, i)));
        read_term(r, t, i);
        bw_forget_symbols(r, r->symbols.count - 1);
    }
    if (loop.first > loop.last)
        skip_to_closing_bracket(r);
}

bw_formula_id bw_count_terms(bw_reader *r, bw_formula_id list, uint32_t count, int64_t number,
                             bool is_at_most)
{
    const int64_t needed = number + is_at_most;
    const bw_formula_id at_least =
        count ? bw_formula_wrap(&r->formulas, BW_FORMULA_COUNT, list,
                                needed < 0       ? 0
                                : needed > count ? count + 1
                                                 : (uint32_t)needed)
              : bw_formula_compare(&r->formulas, needed > 0 ? BW_ONE_NODE : BW_ZERO_NODE,
                                   BW_AT_MOST, BW_ZERO_NODE);
    return is_at_most ? bw_formula_not(&r->formulas, at_least) : at_least;
}

static bw_formula_id read_count(bw_reader *r)
{
    const bw_token *word = r->next, *at = r->next += 2;
    const int32_t number = bw_as_integer(r, at, bw_read_expression(r), "the number of terms");
    const size_t vectors = r->vector_relations;
    terms t = {0};
    bw_expect(r, ',');
    if (bw_is_at_definition(r) && !bw_find_symbol(r, r->next) && !bw_is_word(r, r->next, "pi")) {
        read_terms_of_loop(r, &t);
    } else {
        do
            read_term(r, &t, 1);
        while (bw_accept(r, ','));
    }
    bw_expect(r, ')');
    if (number > (int64_t)t.count)
        bw_warn(r, at, "this is more than the %u term%s of the count%s", t.count,
                t.count == 1 ? "" : "s",
                r->vector_relations > vectors
                    ? "; a relation of vectors is one term, so write 'i = 1:n, ...'"
                    : "");
    return bw_count_terms(r, t.list, t.count, number, bw_is_word(r, word, "atmost"));
}

bw_formula_id bw_read_quantifier(bw_reader *r)
{
    if (r->next[1].kind == '(')
        return read_count(r);
    return read_binders(r, bw_is_word(r, bw_take(r), "forall") ? BW_FORMULA_FORALL
                                                               : BW_FORMULA_EXISTS);
}
