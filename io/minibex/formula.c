/* The grammar of one constraint. From loosest to tightest: =>, which groups to the right; or; and;
 * not; a relation. */
#include "io/minibex/reader.h"
#include "io/minibex/typos.h"

bool bw_relation_of(int kind, bw_relation *relation)
{
    switch (kind) {
    case '=': *relation = BW_EQUAL; return true;
    case '<': *relation = BW_BELOW; return true;
    case '>': *relation = BW_ABOVE; return true;
    case BW_LESS_EQUAL: *relation = BW_AT_MOST; return true;
    case BW_GREATER_EQUAL: *relation = BW_AT_LEAST; return true;
    default: return false;
    }
}

/* Whether the brackets that open at this token hold a formula, and not just an expression. */
static bool opens_formula(bw_reader *r, const bw_token *open)
{
    int depth = 0;
    bw_relation ignored;
    for (const bw_token *at = open; at->kind && (depth || at == open); at++) {
        depth += (at->kind == '(') - (at->kind == ')');
        bw_spend(r, (at - open) % 4 == 0); /* a glance, but each level of brackets takes one */
        bool is_ball = at->kind == '<' && at[-1].kind != BW_NAME && at[-1].kind != BW_NUMBER &&
                       at[-1].kind != ')' && at[-1].kind != ']' && at[-1].kind != '\'';
        if (is_ball) {
            while (at[1].kind && at->kind != '>')
                at++;
        } else if (bw_is_word(r, at, "sum") && at[1].kind == '(' && at[2].kind == BW_NAME &&
                   at[3].kind == '=') {
            at += 3;
            depth++;
        } else if (depth && (bw_relation_of(at->kind, &ignored) || at->kind == BW_NOT_EQUAL ||
                             bw_is_word(r, at, "in") ||
                             (bw_is_word(r, at, "integer") && !bw_find_symbol(r, at)))) {
            return true;
        }
    }
    return false;
}

bool bw_is_at_builtin(bw_reader *r, const char *word)
{
    return bw_is_word(r, r->next, word) && r->next[1].kind == '(' && !bw_find_symbol(r, r->next);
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

static bw_formula_id read_relation(bw_reader *r)
{
    r->bare_comma = NULL;
    bw_value left = bw_read_expression(r);
    const bw_token *at = r->next;
    bw_relation relation = BW_EQUAL;
    if (!bw_relation_of(at->kind, &relation) && at->kind != BW_NOT_EQUAL &&
        !bw_is_word(r, at, "in"))
        bw_refuse_next(r, at->kind == BW_IMPLIES
                              ? "a relation before it (at least is written '>=')"
                              : "an operator or a relation (=, !=, <=, <, >=, >, in)");
    bw_take(r);
    if (at->kind == '=' && r->next->kind == '=')
        bw_refuse(r, at, "equality is written with a single '='");
    if (at->kind == '=' && r->next->kind == '<' && r->next->offset == at->offset + 1 &&
        !is_at_ball(r))
        bw_refuse(r, at, "at most is written '<='");
    if (at->kind == BW_NAME && r->next->kind == '{')
        return read_set_membership(r, left);
    bw_value right = bw_read_expression(r);
    check_row(r, at, left, right);
    if (bw_size(left) == 1)
        left = bw_fit(r, at, left, right);
    right = bw_fit(r, at, right, left);
    bw_formula_id all = BW_NO_FORMULA;
    for (size_t i = 0; i < bw_size(left); i++) {
        const bw_node_id x = bw_entry(left, i), y = bw_entry(right, i);
        append(r, BW_AND, &all,
               at->kind == BW_NAME ? bw_membership(r, at, x, y)
                                   : bw_formula_compare(&r->formulas, x, relation, y));
    }
    if (bw_relation_of(r->next->kind, &relation) || r->next->kind == BW_NOT_EQUAL)
        bw_refuse(r, r->next, "comparisons do not chain; write two constraints, or 'e in [a, b]'");
    return at->kind == BW_NOT_EQUAL ? bw_formula_not(&r->formulas, all) : all;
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
    while (bw_is_word(r, r->next, "not") && !bw_find_symbol(r, r->next)) {
        bw_take(r);
        is_negated = !is_negated;
        may_declare = false;
    }
    bw_formula_id formula;
    /* No call or index has a formula in its brackets, so a model may use the name too. */
    const bool is_total = bw_is_word(r, r->next, "holds");
    if (r->next[is_total].kind == '(' && opens_formula(r, r->next + is_total)) {
        r->next += is_total;
        bw_take(r);
        formula = bw_read_formula(r, false);
        bw_expect(r, ')');
        if (is_total)
            formula = bw_formula_holds(&r->definedness, formula);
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
