/* The block of constraints, with its names, loops and abbreviations. */
#include <stdio.h>
#include <string.h>

#include "core/model/fold.h"
#include "io/minibex/reader.h"

/* The constraint that starts at this token. A loop comes back to the same one. */
static uint32_t constraint_at(bw_reader *r, const bw_token *start, const bw_token *name)
{
    uint32_t *number = &r->constraint_of[start - r->tokens.at];
    if (*number)
        return *number - 1;
    *number = (uint32_t)r->model->constraints.count + 1;
    char text[BW_MAX_CONSTRAINT_NAME + 1];
    snprintf(text, sizeof text, "c%u", *number);
    if (name) {
        bw_word *word = &r->words.at[name->meaning];
        if (word->names_constraint)
            bw_refuse(r, name, "there is already a constraint named '%.*s'", BW_SPELL(r, name));
        const bw_token bare = bw_unquoted(r, name);
        if (bare.length >= sizeof text)
            bw_refuse(r, name, "a name may be at most %d bytes long", BW_MAX_CONSTRAINT_NAME);
        word->names_constraint = true;
        snprintf(text, sizeof text, "%.*s", (int)bare.length, r->model->source + bare.offset);
    }
    if (!bw_model_add_constraint(r->model, text, start->line))
        bw_refuse_memory(r);
    return *number - 1;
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
    const size_t outer = strlen(r->counters);
    for (int32_t i = loop.first; i <= loop.last; i++) {
        bw_spend(r, 4);
        snprintf(r->counters + outer, sizeof r->counters - outer, "%s%d", outer ? "," : "", i);
        r->next = body;
        bw_declare(r, BW_SYMBOL_LOCAL, loop.name, bw_scalar(bw_graph_number(r->graph, i)));
        read_block(r);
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
    const bw_node_id id =
        bw_as_constant(r, at, bw_as_scalar(r, at, bw_read_expression(r)), "a cost");
    const bw_constant *cost = bw_graph_constant(r->graph, id);
    if (!(bw_lo(cost->range) > 0 && cost->range.hi < 1e300))
        bw_refuse(r, at, "a cost must be positive and finite");
    bw_expect(r, ')');
    return cost->is_rational ? bw_nearest_double(cost->rational) : bw_middle(cost->range);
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
    const uint32_t index = constraint_at(r, start, name);
    bw_constraint *constraint = &r->model->constraints.at[index];
    if (constraint->cost != 0 && constraint->cost != cost)
        bw_refuse(r, start, "a constraint in a loop is dropped as a whole, so it has one cost");
    constraint->cost = cost;
    if (r->model->parts.count >= BW_MAX_ENTRIES)
        bw_refuse(r, start, "a model may have at most %d comparisons", BW_MAX_ENTRIES);
    bw_spend(r, strlen(r->counters) / 4);
    if (!bw_model_add_part(r->model, index, *r->counters ? r->counters : NULL))
        bw_refuse_memory(r);
    constraint->offset = r->next->offset;
    bw_read_formula(r, cost == 0 && start->offset < r->added_from);
    constraint->length = r->next[-1].offset + r->next[-1].length - constraint->offset;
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
            bw_warn_unused(r, r->symbols.at[i].name);
    bw_forget_symbols(r, outer_symbols);
}

void bw_read_constraints(bw_reader *r)
{
    r->constraint_of = bw_reader_allocate(r, r->tokens.count * sizeof *r->constraint_of);
    read_block(r);
}
