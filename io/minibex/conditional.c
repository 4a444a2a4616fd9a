/* "ifelse(c, a, b)" and "if c then a else b"; and the latter with formulas for a and b, where the
 * "else" may be left out. The last branch reaches as far to the right as it can. */
#include "core/model/conditional.h"

#include "io/minibex/reader.h"

typedef struct {
    bw_formula_id formula;
    bw_test test;
    /* By branch, "then" first: a constant condition rules it out. */
    bool is_idle[2];
    bool compares_vectors;
} condition;

static condition read_condition(bw_reader *r)
{
    const bw_token *at = r->next;
    const size_t vector_relations = r->vector_relations;
    condition c = {.formula = bw_read_formula(r, false)};
    c.compares_vectors = r->vector_relations > vector_relations;
    c.test = bw_test_of(&r->definedness, c.formula);
    bw_check(r, at, r->formulas.failure);
    const bw_constant *known = bw_graph_constant(r->graph, c.test.node);
    c.is_idle[c.test.is_inverted] = known && bw_lo(known->range) > 0;
    c.is_idle[!c.test.is_inverted] = known && known->range.hi <= 0;
    return c;
}

static void expect_word(bw_reader *r, const char *word, const char *description)
{
    if (!bw_accept_word(r, word))
        bw_refuse_next(r, description);
}

static bw_value read_value(bw_reader *r, bool is_idle)
{
    r->idle_branches += is_idle;
    const bw_value v = bw_read_expression(r);
    r->idle_branches -= is_idle;
    return v;
}

static bw_value choose(bw_reader *r, const bw_token *at, bw_test test, bw_value then,
                       bw_value otherwise)
{
    if (bw_size(then) == 1)
        then = bw_fit(r, at, then, otherwise);
    otherwise = bw_fit(r, at, otherwise, then);
    if (bw_size(then) == 1)
        return bw_scalar(bw_graph_choose(r->graph, test, then.scalar, otherwise.scalar));
    const bw_value result = bw_matrix(r, at, then.rows, then.columns);
    for (size_t i = 0; i < bw_size(result); i++)
        result.entries[i] =
            bw_graph_choose(r->graph, test, bw_entry(then, i), bw_entry(otherwise, i));
    return result;
}

bw_value bw_read_conditional(bw_reader *r, const bw_token *name)
{
    const bool is_call = bw_is_word(r, name, "ifelse");
    const size_t formulas_before = r->formulas.list.count;
    if (is_call)
        bw_expect(r, '(');
    const condition c = read_condition(r);
    r->formulas.list.count = formulas_before; /* the test has taken their place */
    is_call ? bw_expect(r, ',') : expect_word(r, "then", "'then'");
    const bw_value then = read_value(r, c.is_idle[0]);
    is_call ? bw_expect(r, ',') : expect_word(r, "else", "'else', since a value is needed here");
    const bw_value otherwise = read_value(r, c.is_idle[1]);
    if (is_call)
        bw_expect(r, ')');
    /* Users of NumPy and R would expect a choice for each entry. */
    if (c.compares_vectors && (bw_size(then) > 1 || bw_size(otherwise) > 1))
        bw_refuse(
            r, name,
            "a condition on vectors is true or false as a whole; choose entry by entry, in a loop");
    return c.is_idle[0]   ? otherwise
           : c.is_idle[1] ? then
                          : choose(r, name, c.test, then, otherwise);
}

/* Reads the condition and the start of the first branch, and then goes back. */
static bool has_formulas_for_branches(bw_reader *r)
{
    const bw_token *start = bw_take(r);
    const size_t formulas_before = r->formulas.list.count;
    bw_enter(r);
    r->idle_branches++;
    bw_read_formula(r, false);
    expect_word(r, "then", "'then'");
    bool is_formula = bw_is_at_logic(r) || bw_is_at_conditional_formula(r);
    if (!is_formula) {
        bw_read_expression(r);
        is_formula = bw_is_relation(r, r->next);
    }
    r->idle_branches--;
    bw_leave(r);
    r->formulas.list.count = formulas_before;
    r->next = start;
    return is_formula;
}

bool bw_is_at_conditional_formula(bw_reader *r)
{
    return bw_is_free_word(r, r->next, "if") && has_formulas_for_branches(r);
}

static bw_formula_id read_branch(bw_reader *r, bool is_idle)
{
    r->idle_branches += is_idle;
    const bw_formula_id formula = bw_read_formula(r, false);
    r->idle_branches -= is_idle;
    return formula;
}

bw_formula_id bw_read_conditional_formula(bw_reader *r)
{
    bw_formulas *f = &r->formulas;
    bw_take(r);
    const condition c = read_condition(r);
    expect_word(r, "then", "'then'");
    const bw_formula_id then = read_branch(r, c.is_idle[0]);
    const bool has_else = bw_accept_word(r, "else");
    const bw_formula_id otherwise = has_else ? read_branch(r, c.is_idle[1]) : BW_NO_FORMULA;
    if (c.is_idle[1])
        return then;
    if (c.is_idle[0])
        return has_else ? otherwise : bw_formula_compare(f, BW_ZERO_NODE, BW_AT_MOST, BW_ZERO_NODE);
    const bw_formula_id holds = bw_formula_holds(&r->definedness, c.formula),
                        fails = bw_formula_not(f, holds);
    if (!has_else)
        return bw_formula_join(f, BW_OR, fails, then);
    const bw_formula_id first = bw_formula_join(f, BW_AND, holds, then);
    return bw_formula_join(f, BW_OR, first, bw_formula_join(f, BW_AND, fails, otherwise));
}
