/* The grammar of one constraint. From loosest to tightest: =>, which groups to the right; or; and;
 * not; a relation. Whether a part is negated is known only after it, so the formula is read whole
 * before it goes into the model. */
#include "io/minibex/reader.h"
#include "io/minibex/typos.h"

static uint32_t make(bw_reader *r, bw_formula formula)
{
    bw_spend(r, 1);
    if (r->formulas.count >= 2 * (size_t)BW_MAX_ENTRIES)
        bw_refuse(r, r->next, "a model may have at most %d comparisons", BW_MAX_ENTRIES);
    if (!BW_PUSH(r->formulas, formula))
        bw_refuse_memory(r);
    return (uint32_t)r->formulas.count - 1;
}

uint32_t bw_new_comparison(bw_reader *r, bw_node_id left, bw_relation relation, bw_node_id right)
{
    return make(r, (bw_formula){BW_COMPARISON, false, left, right, .relation = relation});
}

uint32_t bw_empty_list(bw_reader *r, bool needs_all)
{
    return make(r, (bw_formula){.kind = needs_all ? BW_ALL_OF : BW_ANY_OF});
}

void bw_append_formula(bw_reader *r, uint32_t list, uint32_t part)
{
    bw_formula *at = r->formulas.at;
    *(at[list].last ? &at[at[list].last].next : &at[list].first) = part;
    at[list].last = part;
}

uint32_t bw_negate_formula(bw_reader *r, uint32_t formula)
{
    r->formulas.at[formula].is_negated ^= true;
    return formula;
}

static bool relation_of(int kind, bw_relation *relation)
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
        } else if (depth && (relation_of(at->kind, &ignored) || at->kind == BW_NOT_EQUAL ||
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

static void confine(bw_reader *r, const bw_token *at, uint32_t all, bw_node_id x, bw_node_id range)
{
    const bw_constant *interval =
        bw_graph_constant(r->graph, bw_as_constant(r, at, range, "the right side of 'in'"));
    const bw_node_id lower = interval->lower, upper = interval->upper;
    if (lower == BW_NO_NODE) {
        bw_append_formula(r, all, bw_new_comparison(r, x, BW_EQUAL, range));
        return;
    }
    bw_append_formula(r, all, bw_new_comparison(r, x, BW_AT_LEAST, lower));
    bw_append_formula(r, all, bw_new_comparison(r, x, BW_AT_MOST, upper));
}

static uint32_t read_membership(bw_reader *r, bw_value left)
{
    const bw_range set = bw_read_set(r);
    const uint32_t all = bw_empty_list(r, true);
    for (size_t i = 0; i < bw_size(left); i++) {
        const uint32_t any = bw_empty_list(r, false);
        for (uint32_t k = set.first; k < set.first + set.count; k++)
            bw_append_formula(
                r, any, bw_new_comparison(r, bw_entry(left, i), BW_EQUAL, r->model->values.at[k]));
        bw_append_formula(r, all, any);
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

static uint32_t read_relation(bw_reader *r)
{
    r->bare_comma = NULL;
    bw_value left = bw_read_expression(r);
    const bw_token *at = r->next;
    bw_relation relation = BW_EQUAL;
    if (!relation_of(at->kind, &relation) && at->kind != BW_NOT_EQUAL && !bw_is_word(r, at, "in"))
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
        return read_membership(r, left);
    bw_value right = bw_read_expression(r);
    check_row(r, at, left, right);
    if (bw_size(left) == 1)
        left = bw_fit(r, at, left, right);
    right = bw_fit(r, at, right, left);
    const uint32_t all = bw_empty_list(r, true);
    for (size_t i = 0; i < bw_size(left); i++)
        if (at->kind == BW_NAME)
            confine(r, at, all, bw_entry(left, i), bw_entry(right, i));
        else
            bw_append_formula(
                r, all, bw_new_comparison(r, bw_entry(left, i), relation, bw_entry(right, i)));
    if (relation_of(r->next->kind, &relation) || r->next->kind == BW_NOT_EQUAL)
        bw_refuse(r, r->next, "comparisons do not chain; write two constraints, or 'e in [a, b]'");
    return at->kind == BW_NOT_EQUAL ? bw_negate_formula(r, all) : all;
}

/* "integer(e)". As a whole constraint that cannot be dropped, it declares a variable integer. */
static uint32_t read_integrality(bw_reader *r, bool may_declare)
{
    const bw_token *at = r->next;
    r->next += 2;
    const bw_value v = bw_read_expression(r);
    bw_expect(r, ')');
    bw_spend(r, bw_size(v));
    may_declare &= r->next->kind == ';' || bw_is_word(r, r->next, "end");
    const uint32_t all = bw_empty_list(r, true);
    for (size_t i = 0; i < bw_size(v); i++) {
        const bw_node_id x = bw_entry(v, i);
        const bw_node node = r->graph->nodes.at[x];
        if (may_declare && node.op == BW_VARIABLE &&
            !r->model->variables.at[node.arg[0]].value_count)
            bw_make_integer(r, at, node.arg[0]);
        else
            bw_append_formula(
                r, all,
                bw_new_comparison(r, bw_graph_unary(r->graph, BW_FLOOR, x), BW_AT_LEAST, x));
    }
    return all;
}

static uint32_t read_implication(bw_reader *r, bool may_declare);

static uint32_t read_literal(bw_reader *r, bool may_declare)
{
    bool is_negated = false;
    while (bw_is_word(r, r->next, "not") && !bw_find_symbol(r, r->next)) {
        bw_take(r);
        is_negated = !is_negated;
        may_declare = false;
    }
    uint32_t formula;
    /* No call or index has a formula in its brackets, so a model may use the name too. */
    const bool is_total = bw_is_word(r, r->next, "holds");
    if (r->next[is_total].kind == '(' && opens_formula(r, r->next + is_total)) {
        r->next += is_total;
        bw_take(r);
        formula = read_implication(r, false);
        bw_expect(r, ')');
        if (is_total)
            bw_make_total(r, formula);
    } else {
        formula =
            bw_is_at_builtin(r, "integer") ? read_integrality(r, may_declare) : read_relation(r);
    }
    return is_negated ? bw_negate_formula(r, formula) : formula;
}

static uint32_t read_list(bw_reader *r, bool needs_all, bool may_declare)
{
    const uint32_t list = bw_empty_list(r, needs_all);
    do {
        bw_append_formula(
            r, list, needs_all ? read_literal(r, may_declare) : read_list(r, true, may_declare));
        may_declare = false;
    } while (bw_accept_word(r, needs_all ? "and" : "or"));
    return list;
}

static uint32_t read_implication(bw_reader *r, bool may_declare)
{
    bw_enter(r);
    const uint32_t any = bw_empty_list(r, false);
    uint32_t part = read_list(r, false, may_declare);
    for (; bw_accept(r, BW_IMPLIES); part = read_list(r, false, false))
        bw_append_formula(r, any, bw_negate_formula(r, part));
    bw_append_formula(r, any, part);
    bw_leave(r);
    return any;
}

/* Makes the model's open branch a choice or an alternative. Returns whether that took a new one. */
static bool enter_branch(bw_reader *r, bool is_choice)
{
    if (r->model->branches.at[r->model->open_branch].is_choice == is_choice)
        return false;
    if (!bw_model_open_branch(r->model))
        bw_refuse_memory(r);
    return true;
}

static void emit_comparison(bw_reader *r, const bw_formula *f, bw_relation relation)
{
    const bool is_new = enter_branch(r, false);
    if (r->model->comparisons.count >= BW_MAX_ENTRIES)
        bw_refuse(r, r->next, "a model may have at most %d comparisons", BW_MAX_ENTRIES);
    if (!bw_model_add_comparison(r->model, f->left, relation, f->right) && !r->graph->failed)
        bw_refuse_memory(r);
    if (is_new)
        bw_model_close_branch(r->model);
}

static void emit(bw_reader *r, const bw_formula *f, bool is_negated)
{
    static const bw_relation opposite[] = {[BW_AT_MOST] = BW_ABOVE,
                                           [BW_BELOW] = BW_AT_LEAST,
                                           [BW_AT_LEAST] = BW_BELOW,
                                           [BW_ABOVE] = BW_AT_MOST};
    const bw_formula *at = r->formulas.at;
    for (is_negated ^= f->is_negated; f->first && f->first == f->last; is_negated ^= f->is_negated)
        f = &at[f->first];
    const bool is_single = f->kind == BW_COMPARISON;
    if (is_single && !(is_negated && f->relation == BW_EQUAL)) {
        emit_comparison(r, f, is_negated ? opposite[f->relation] : f->relation);
        return;
    }
    const bool is_new = enter_branch(r, is_single || (f->kind == BW_ANY_OF) != is_negated);
    if (is_single) {
        emit_comparison(r, f, BW_BELOW);
        emit_comparison(r, f, BW_ABOVE);
    }
    for (uint32_t part = f->first; part; part = at[part].next)
        emit(r, &at[part], is_negated);
    if (is_new)
        bw_model_close_branch(r->model);
}

void bw_read_formula(bw_reader *r, bool may_declare)
{
    r->formulas.count = 0;
    bw_empty_list(r, true); /* takes place 0, which stands for none */
    const uint32_t whole = read_implication(r, may_declare);
    emit(r, &r->formulas.at[whole], false);
}
