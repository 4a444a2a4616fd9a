/* The block of constraints, with its names, loops and abbreviations. */
#include <stdio.h>
#include <string.h>

#include "core/model/fold.h"
#include "io/minibex/reader.h"

uint32_t bw_add_constraint(bw_reader *r, const bw_token *start, const bw_token *name)
{
    char text[BW_MAX_CONSTRAINT_NAME + 1];
    if (name) {
        bw_word *word = &r->words.at[name->meaning];
        if (word->names_constraint)
            bw_refuse(r, name, "there is already a constraint named '%.*s'", BW_SPELL(r, name));
        const bw_token bare = bw_unquoted(r, name);
        if (bare.length >= sizeof text)
            bw_refuse(r, name, "a name may be at most %d bytes long", BW_MAX_CONSTRAINT_NAME);
        word->names_constraint = true;
        snprintf(text, sizeof text, "%.*s", (int)bare.length, r->text + bare.offset);
    }
    if (!bw_model_add_constraint(r->model, name ? text : NULL, r->added_name ? 0 : start->line))
        bw_refuse_memory(r);
    return (uint32_t)r->model->constraints.count - 1;
}

void bw_add_part(bw_reader *r, uint32_t constraint, const bw_token *start, bw_formula_id formula)
{
    if (r->model->parts.count >= BW_MAX_ENTRIES)
        bw_check(r, start, BW_TOO_MANY_COMPARISONS);
    bw_spend(r, 4 + strlen(r->counters) / 4);
    if (!bw_model_add_part(r->model, constraint, *r->counters ? r->counters : NULL))
        bw_refuse_memory(r);
    bw_check(r, r->next, bw_model_add_formula(r->model, &r->formulas, formula));
    if (r->has_no_places)
        return;
    bw_constraint *stated = &r->model->constraints.at[constraint];
    stated->offset = start->offset - r->added_from;
    stated->length = r->next[-1].offset + r->next[-1].length - start->offset;
}

double bw_as_cost(bw_reader *r, const bw_token *at, bw_value v)
{
    const bw_constant *cost =
        bw_graph_constant(r->graph, bw_as_constant(r, at, bw_as_scalar(r, at, v), "a cost"));
    if (!(bw_lo(cost->range) > 0 && cost->range.hi < 1e300))
        bw_refuse(r, at, "a cost must be positive and finite");
    return cost->is_rational ? bw_nearest_double(cost->rational) : bw_middle(cost->range);
}

static void read_block(bw_reader *r, bool is_outermost);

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
    const size_t outer = strlen(r->counters);
    for (int32_t i = loop.first; i <= loop.last; i++) {
        bw_spend(r, 4);
        snprintf(r->counters + outer, sizeof r->counters - outer, "%s%d", outer ? "," : "", i);
        r->next = body;
        bw_declare(r, BW_SYMBOL_LOCAL, loop.name, bw_scalar(bw_graph_number(r->graph, i)));
        read_block(r, false);
        bw_forget_symbols(r, r->symbols.count - 1);
    }
    r->counters[outer] = '\0';
    if (loop.first > loop.last)
        skip_block(r);
    bw_leave(r);
}

/* "soft(cost)", or 0 if the constraint is not soft. */
static double read_cost(bw_reader *r)
{
    if (!bw_is_at_builtin(r, "soft"))
        return 0;
    r->next += 2;
    const bw_token *at = r->next;
    const double cost = bw_as_cost(r, at, bw_read_expression(r));
    bw_expect(r, ')');
    return cost;
}

static void read_statement(bw_reader *r)
{
    const bw_token *start = r->next;
    bool is_new_name = start->kind == BW_NAME && !bw_find_symbol(r, start);
    bool is_constant = bw_is_word(r, start, "pi") || bw_is_word(r, start, "oo");
    if (is_new_name && !is_constant && start[1].kind == '=') {
        r->next += 2;
        bw_declare(r, BW_SYMBOL_LOCAL, start, bw_read_expression(r));
        return;
    }
    const double cost = read_cost(r);
    const bw_token *name = r->next->kind == BW_NAME && r->next[1].kind == ':' ? r->next : NULL;
    r->next += name ? 2 : 0;
    uint32_t *number = &r->constraint_of[start - r->tokens.at]; /* a loop comes back to it */
    *number = *number ? *number : bw_add_constraint(r, start, name) + 1;
    const uint32_t index = *number - 1;
    bw_constraint *constraint = &r->model->constraints.at[index];
    if (constraint->cost != 0 && constraint->cost != cost)
        bw_refuse(r, start, "a constraint in a loop is dropped as a whole, so it has one cost");
    constraint->cost = cost;
    const bw_token *first = r->next;
    r->formulas.list.count = 0;
    const size_t variables = r->model->variables.count;
    /* What may be dropped or retracted must not change a variable. */
    bw_add_part(r, index, first, bw_read_formula(r, cost == 0 && !r->added_name));
    bw_model_drop_variables(r->model, variables); /* those that its quantifiers bind */
}

static bool is_at_end(const bw_reader *r, bool is_outermost)
{
    return is_outermost && r->added_name ? r->next->kind == BW_END_OF_TEXT
                                         : bw_is_word(r, r->next, "end");
}

/* Statements up to and including "end". */
static void read_block(bw_reader *r, bool is_outermost)
{
    size_t outer_symbols = r->symbols.count;
    while (!is_at_end(r, is_outermost)) {
        if (r->next->kind == BW_END_OF_TEXT)
            bw_refuse_next(r, "'end'");
        if (bw_accept_word(r, "for")) {
            read_loop(r);
        } else if (!bw_accept(r, ';')) {
            read_statement(r);
            if (!is_at_end(r, is_outermost))
                bw_expect(r, ';');
        }
    }
    bw_take(r);
    /* A misspelt variable on the left of an equation would otherwise drop it in silence. */
    for (size_t i = outer_symbols; i < r->symbols.count; i++)
        if (!r->symbols.at[i].is_used)
            bw_warn_unused(r, r->symbols.at[i].name);
    if (!is_outermost)
        bw_forget_symbols(r, outer_symbols);
}

void bw_read_constraints(bw_reader *r)
{
    r->constraint_of = bw_reader_allocate(r, r->tokens.count * sizeof *r->constraint_of);
    read_block(r, true);
}
