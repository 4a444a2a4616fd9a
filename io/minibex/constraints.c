/* The block of constraints, with its names, loops and abbreviations. */
#include <stdio.h>

#include "io/minibex/reader.h"

/* The constraint that starts at this token. A loop comes back to the same one. */
static uint32_t constraint_at(bw_reader *r, const bw_token *start, const bw_token *name)
{
    for (size_t i = r->statements.count; r->nesting && i-- > 0;)
        if (r->statements.at[i] == start)
            return (uint32_t)i;
    char text[256];
    snprintf(text, sizeof text, "c%zu", r->statements.count + 1);
    if (name) {
        if (r->words.at[name->meaning].names_constraint)
            bw_refuse(r, name, "there is already a constraint named '%.*s'", BW_SPELL(r, name));
        if (name->length >= sizeof text)
            bw_refuse(r, name, "this name is too long");
        r->words.at[name->meaning].names_constraint = true;
        snprintf(text, sizeof text, "%.*s", (int)name->length, r->model->source + name->offset);
    }
    if (!BW_PUSH(r->statements, start) || !bw_model_add_constraint(r->model, text, start->line))
        bw_refuse_memory(r);
    return (uint32_t)r->statements.count - 1;
}

static void compare(bw_reader *r, uint32_t constraint, bw_node_id left, bw_relation relation,
                    bw_node_id right)
{
    if (r->model->comparisons.count >= BW_MAX_ENTRIES)
        bw_refuse(r, r->next, "a model may have at most %d comparisons", BW_MAX_ENTRIES);
    if (!bw_model_add_comparison(r->model, constraint, left, relation, right) && !r->graph->failed)
        bw_refuse_memory(r);
}

static void confine(bw_reader *r, const bw_token *at, uint32_t constraint, bw_node_id x,
                    bw_node_id range)
{
    const bw_constant *interval =
        bw_graph_constant(r->graph, bw_as_constant(r, at, range, "the right side of 'in'"));
    bw_node_id lower = interval->lower, upper = interval->upper;
    if (lower == BW_NO_NODE) {
        compare(r, constraint, x, BW_EQUAL, range);
        return;
    }
    compare(r, constraint, x, BW_AT_LEAST, lower);
    compare(r, constraint, x, BW_AT_MOST, upper);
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

/* Whether the brackets that open here hold a comparison, and not just an expression. */
static bool opens_comparison(const bw_reader *r)
{
    int depth = 0;
    bw_relation ignored;
    for (const bw_token *at = r->next; at->kind && (depth || at == r->next); at++) {
        depth += (at->kind == '(') - (at->kind == ')');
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
                             bw_is_word(r, at, "in"))) {
            return true;
        }
    }
    return false;
}

static void refuse_logic(bw_reader *r)
{
    if (r->next->kind == BW_NOT_EQUAL || r->next->kind == BW_IMPLIES ||
        bw_is_word(r, r->next, "and") || bw_is_word(r, r->next, "or"))
        bw_refuse(r, r->next, "logic (not, and, or, =>, !=) is not supported yet");
}

static void read_comparison(bw_reader *r, uint32_t constraint)
{
    if (r->next->kind == '(' && opens_comparison(r)) {
        bw_enter(r);
        bw_take(r);
        read_comparison(r, constraint);
        bw_expect(r, ')');
        bw_leave(r);
        refuse_logic(r);
        return;
    }
    bw_value left = bw_read_expression(r);
    const bw_token *at = r->next;
    bw_relation relation = BW_EQUAL;
    refuse_logic(r);
    if (!relation_of(at->kind, &relation) && !bw_is_word(r, at, "in"))
        bw_refuse_next(r, "an operator or a relation (=, <=, <, >=, >, in)");
    bw_take(r);
    if (at->kind == '=' && r->next->kind == '=')
        bw_refuse(r, at, "equality is written with a single '='");
    bw_value right = bw_read_expression(r);
    if (bw_size(left) == 1)
        left = bw_fit(r, at, left, right);
    right = bw_fit(r, at, right, left);
    for (size_t i = 0; i < bw_size(left); i++)
        if (at->kind == BW_NAME)
            confine(r, at, constraint, bw_entry(left, i), bw_entry(right, i));
        else
            compare(r, constraint, bw_entry(left, i), relation, bw_entry(right, i));
    refuse_logic(r);
    if (relation_of(r->next->kind, &relation))
        bw_refuse(r, r->next, "comparisons do not chain; write two constraints, or 'e in [a, b]'");
}

static void read_block(bw_reader *r);

static void skip_block(bw_reader *r)
{
    for (int depth = 1; depth > 0;) {
        if (r->next->kind == BW_END_OF_TEXT)
            bw_refuse_next(r, "'end'");
        const bw_token *token = bw_take(r);
        depth += bw_is_word(r, token, "for") - bw_is_word(r, token, "end");
    }
}

static void read_loop(bw_reader *r)
{
    bw_enter(r);
    bw_loop loop = bw_read_loop_range(r);
    bw_expect(r, ';');
    const bw_token *body = r->next;
    for (int32_t i = loop.first; i <= loop.last; i++) {
        r->next = body;
        bw_declare(r, BW_SYMBOL_LOCAL, loop.name, bw_scalar(bw_graph_number(r->graph, i)));
        read_block(r);
        bw_forget_symbols(r, r->symbols.count - 1);
    }
    if (loop.first > loop.last)
        skip_block(r);
    bw_leave(r);
}

static void read_statement(bw_reader *r)
{
    const bw_token *start = r->next;
    bool is_new_name = start->kind == BW_NAME && !bw_find_symbol(r, start);
    if (is_new_name && bw_is_word(r, start, "soft") && start[1].kind == '(')
        bw_refuse(r, start, "soft constraints are not supported yet");
    bool is_constant = bw_is_word(r, start, "pi") || bw_is_word(r, start, "oo");
    if (is_new_name && !is_constant && start[1].kind == '=') {
        r->next += 2;
        bw_declare(r, BW_SYMBOL_LOCAL, start, bw_read_expression(r));
        return;
    }
    bool is_named = start->kind == BW_NAME && start[1].kind == ':';
    r->next += is_named ? 2 : 0;
    read_comparison(r, constraint_at(r, start, is_named ? start : NULL));
}

/* Statements up to and including "end". */
static void read_block(bw_reader *r)
{
    size_t outer_symbols = r->symbols.count;
    while (!bw_accept_word(r, "end")) {
        if (r->next->kind == BW_END_OF_TEXT)
            bw_refuse_next(r, "'end'");
        if (bw_accept_word(r, "for")) {
            read_loop(r);
        } else if (!bw_accept(r, ';')) {
            read_statement(r);
            if (!bw_is_word(r, r->next, "end"))
                bw_expect(r, ';');
        }
    }
    /* A misspelt variable on the left of an equation would otherwise drop it in silence. */
    for (size_t i = outer_symbols; i < r->symbols.count; i++)
        if (!r->symbols.at[i].is_used)
            bw_warn(r, r->symbols.at[i].name,
                    "'%.*s' is not a variable, so this is no constraint: it names an expression, "
                    "which is never used",
                    BW_SPELL(r, r->symbols.at[i].name));
    bw_forget_symbols(r, outer_symbols);
}

void bw_read_constraints(bw_reader *r) { read_block(r); }
