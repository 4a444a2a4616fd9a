/* The grammar of one constraint. From loosest to tightest: =>, which groups to the right; or; and;
 * not; a relation, or a chain of them. A quantifier reaches as far to the right as it can. */
#include "io/minibex/reader.h"
#include "io/minibex/typos.h"

bool bw_relation_of(int kind, bw_relation *relation)
{
    switch (kind) {
    case BW_EQUALS:
    case '=': *relation = BW_EQUAL; return true;
    case '<': *relation = BW_BELOW; return true;
    case '>': *relation = BW_ABOVE; return true;
    case BW_LESS_EQUAL: *relation = BW_AT_MOST; return true;
    case BW_GREATER_EQUAL: *relation = BW_AT_LEAST; return true;
    default: return false;
    }
}

bool bw_is_relation(const bw_reader *r, const bw_token *token)
{
    bw_relation ignored;
    return bw_relation_of(token->kind, &ignored) || token->kind == BW_NOT_EQUAL ||
           bw_is_word(r, token, "in");
}

bool bw_is_free_word(bw_reader *r, const bw_token *token, const char *word)
{
    return bw_is_word(r, token, word) && !bw_find_symbol(r, token);
}

bool bw_is_at_builtin(bw_reader *r, const char *word)
{
    return bw_is_free_word(r, r->next, word) && r->next[1].kind == '(';
}

/* Whether a relation in the brackets after this name is part of an expression. */
static bool hides_relations(const bw_reader *r, const bw_token *name)
{
    return name[1].kind == '(' && (bw_is_word(r, name, "sum") || bw_is_word(r, name, "prod") ||
                                   bw_is_word(r, name, "ifelse"));
}

/* Whether the brackets that open at this token hold a formula, and not just an expression. */
static bool opens_formula(bw_reader *r, const bw_token *open)
{
    int depth = 0, conditions = 0; /* that are open, between "if" and "then" */
    int hidden_from = 0;           /* the depth of a call that hides relations, or 0 */
    for (const bw_token *at = open; at->kind && (depth || at == open); at++) {
        depth += (at->kind == '(') - (at->kind == ')');
        bw_spend(r, (at - open) % 4 == 0); /* a glance, but each level of brackets takes one */
        bool is_ball = at->kind == '<' && at[-1].kind != BW_NAME && at[-1].kind != BW_NUMBER &&
                       at[-1].kind != ')' && at[-1].kind != ']' && at[-1].kind != '\'';
        if (hidden_from) {
            hidden_from = depth > hidden_from ? hidden_from : 0;
        } else if (is_ball) {
            while (at[1].kind && at->kind != '>')
                at++;
        } else if (hides_relations(r, at)) {
            hidden_from = depth;
        } else if (bw_is_free_word(r, at, "if")) {
            conditions++;
        } else if (conditions) {
            conditions -= bw_is_word(r, at, "then");
        } else if (depth && (bw_is_relation(r, at) || bw_is_free_word(r, at, "integer"))) {
            return true;
        }
    }
    return false;
}

/* No call or index has a formula in its brackets, so a model may use the name "holds" too. */
static bool is_at_brackets(bw_reader *r)
{
    const bw_token *open = r->next + bw_is_word(r, r->next, "holds");
    return open->kind == '(' && opens_formula(r, open);
}

bool bw_is_at_logic(bw_reader *r)
{
    return bw_is_free_word(r, r->next, "not") || bw_is_at_builtin(r, "integer") ||
           bw_is_at_quantifier(r) || is_at_brackets(r);
}

/* Appends a part to a list, which starts as BW_NO_FORMULA. */
static void append(bw_reader *r, bw_formula_kind kind, bw_formula_id *list, bw_formula_id part)
{
    bw_spend(r, 1);
    *list = bw_formula_join(&r->formulas, kind, *list, part);
    if (r->formulas.failure)
        bw_check(r, r->next, r->formulas.failure);
}

bw_formula_id bw_membership(bw_reader *r, const bw_token *at, bw_node_id x, bw_node_id range)
{
    const bw_constant *interval =
        bw_graph_constant(r->graph, bw_as_constant(r, at, range, "the right side of 'in'"));
    return interval->lower == BW_NO_NODE
               ? bw_formula_compare(&r->formulas, x, BW_EQUAL, range)
               : bw_formula_between(&r->formulas, x, interval->lower, interval->upper);
}

static bw_formula_id read_set_membership(bw_reader *r, bw_value left)
{
    const bw_range set = bw_read_set(r);
    r->vector_relations += bw_size(left) > 1;
    bw_formula_id all = BW_NO_FORMULA;
    for (size_t i = 0; i < bw_size(left); i++) {
        bw_formula_id any = BW_NO_FORMULA;
        for (uint32_t k = set.first; k < set.first + set.count; k++)
            append(r, BW_OR, &any,
                   bw_formula_compare(&r->formulas, bw_entry(left, i), BW_EQUAL,
                                      r->model->values.at[k]));
        append(r, BW_AND, &all, any);
    }
    r->model->values.count = set.first;
    return all;
}

/* "<centre, radius>" closes before its statement ends. */
static bool is_at_ball(bw_reader *r)
{
    const bw_token *at = r->next;
    while (at->kind && at->kind != ';' && at->kind != '>')
        at++;
    return at->kind == '>';
}

/* A row against a scalar is legal, but a typo more often than not. */
static void check_row(bw_reader *r, const bw_token *at, bw_value left, bw_value right)
{
    const bw_value other = bw_size(left) == 1 ? right : left;
    if ((bw_size(left) == 1) == (bw_size(right) == 1) || other.rows != 1 || other.columns != 2)
        return;
    if (at->kind == BW_NAME && bw_size(left) == 1)
        bw_warn(r, at + 1, "this is a row of two values; an interval is written [a, b]");
    else if (r->bare_comma)
        bw_warn(r, r->bare_comma, BW_STRAY_COMMA);
}

/* `at` is the sign between them. */
static bw_formula_id relate(bw_reader *r, const bw_token *at, bw_value left, bw_value right)
{
    bw_relation relation = BW_EQUAL;
    bw_relation_of(at->kind, &relation);
    check_row(r, at, left, right);
    if (bw_size(left) == 1)
        left = bw_fit(r, at, left, right);
    right = bw_fit(r, at, right, left);
    r->vector_relations += bw_size(left) > 1;
    bw_formula_id all = BW_NO_FORMULA;
    for (size_t i = 0; i < bw_size(left); i++) {
        const bw_node_id x = bw_entry(left, i), y = bw_entry(right, i);
        append(r, BW_AND, &all,
               at->kind == BW_NAME ? bw_membership(r, at, x, y)
                                   : bw_formula_compare(&r->formulas, x, relation, y));
    }
    return at->kind == BW_NOT_EQUAL ? bw_formula_not(&r->formulas, all) : all;
}

/* The relations of a chain, as in 0 <= x < y = z, must all point one way. */
static void check_link(bw_reader *r, const bw_token *last, int *direction)
{
    bw_relation before, after;
    if (!bw_relation_of(last->kind, &before) || !bw_relation_of(r->next->kind, &after))
        bw_refuse(r, r->next, "'!=' and 'in' do not chain; join the comparisons with 'and'");
    *direction = *direction ? *direction : bw_side_of(before);
    if (*direction * bw_side_of(after) < 0)
        bw_refuse(r, r->next, "a chain must point one way; join the comparisons with 'and'");
}

static bw_formula_id read_relation(bw_reader *r)
{
    r->bare_comma = NULL;
    bw_value left = bw_read_expression(r);
    if (!bw_is_relation(r, r->next))
        bw_refuse_next(r, r->next->kind == BW_IMPLIES
                              ? "a relation before it (at least is written '>=')"
                              : "an operator or a relation (=, !=, <=, <, >=, >, in)");
    bw_formula_id all = BW_NO_FORMULA;
    for (int direction = 0;;) {
        const bw_token *at = bw_take(r);
        if (at->kind == '=' && r->next->kind == '<' && r->next->offset == at->offset + 1 &&
            !is_at_ball(r))
            bw_refuse(r, at, "at most is written '<='");
        if (at->kind == BW_NAME && r->next->kind == '{')
            return read_set_membership(r, left);
        const bw_value right = bw_read_expression(r);
        all = bw_formula_join(&r->formulas, BW_AND, all, relate(r, at, left, right));
        if (r->next->kind == BW_NAME || !bw_is_relation(r, r->next))
            return all;
        check_link(r, at, &direction);
        left = right;
    }
}

/* "integer(e)". As a whole constraint that cannot be dropped, it declares a variable integer. */
static bw_formula_id read_integrality(bw_reader *r, bool may_declare)
{
    const bw_token *at = r->next;
    r->next += 2;
    const bw_value v = bw_read_expression(r);
    bw_expect(r, ')');
    bw_spend(r, bw_size(v));
    may_declare &= r->next->kind == ';' || bw_is_word(r, r->next, "end");
    bw_formula_id all = BW_NO_FORMULA;
    for (size_t i = 0; i < bw_size(v); i++) {
        const bw_node_id x = bw_entry(v, i);
        const bw_node node = r->graph->nodes.at[x];
        if (may_declare && node.op == BW_VARIABLE &&
            !r->model->variables.at[node.arg[0]].value_count)
            bw_make_integer(r, at, node.arg[0]);
        else
            append(r, BW_AND, &all,
                   bw_formula_compare(&r->formulas, bw_graph_unary(r->graph, BW_FLOOR, x),
                                      BW_AT_LEAST, x));
    }
    return all;
}

static bw_formula_id read_literal(bw_reader *r, bool may_declare)
{
    bool is_negated = false;
    while (bw_is_free_word(r, r->next, "not")) {
        bw_take(r);
        is_negated = !is_negated;
        may_declare = false;
    }
    bw_formula_id formula;
    if (is_at_brackets(r)) {
        const bool is_total = bw_accept_word(r, "holds");
        bw_take(r);
        formula = bw_read_formula(r, false);
        bw_expect(r, ')');
        if (is_total)
            formula = bw_formula_holds(&r->definedness, formula);
    } else if (bw_is_at_quantifier(r)) {
        formula = bw_read_quantifier(r);
    } else if (bw_is_at_conditional_formula(r)) {
        formula = bw_read_conditional_formula(r);
    } else {
        formula =
            bw_is_at_builtin(r, "integer") ? read_integrality(r, may_declare) : read_relation(r);
    }
    return is_negated ? bw_formula_not(&r->formulas, formula) : formula;
}

static bw_formula_id read_list(bw_reader *r, bw_formula_kind kind, bool may_declare)
{
    bw_formula_id list = BW_NO_FORMULA;
    do {
        append(r, kind, &list,
               kind == BW_AND ? read_literal(r, may_declare) : read_list(r, BW_AND, may_declare));
        may_declare = false;
    } while (bw_accept_word(r, kind == BW_AND ? "and" : "or"));
    return list;
}

bw_formula_id bw_read_formula(bw_reader *r, bool may_declare)
{
    bw_enter(r);
    bw_formula_id any = BW_NO_FORMULA, part = read_list(r, BW_OR, may_declare);
    for (; bw_accept(r, BW_IMPLIES); part = read_list(r, BW_OR, false))
        append(r, BW_OR, &any, bw_formula_not(&r->formulas, part));
    append(r, BW_OR, &any, part);
    bw_leave(r);
    return any;
}
