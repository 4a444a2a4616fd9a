/* The order in which a dialect's blocks are read, and the items that both dialects have. */
#include <string.h>

#include "io/dialect/grammar.h"
#include "io/minibex/typos.h"

void bw_read_constant_item(bw_reader *r)
{
    const bw_token *name = bw_expect_name(r, "the name of a constant");
    bw_expect(r, '=');
    bw_declare(r, BW_SYMBOL_CONSTANT, name,
               bw_read_constant_value(r, bw_scalar(BW_ZERO_NODE), "the value of a constant"));
}

static bool opens_set_with_interval(const bw_token *open)
{
    const bw_token *at = open;
    while (open->kind == '{' && at->kind && at->kind != '}' && at->kind != '[')
        at++;
    return at > open && at->kind == '[';
}

/* Reads a set with intervals. Returns the formula that x lies in it, and widens `hull` to it. */
static bw_formula_id read_union(bw_reader *r, bw_node_id x, bw_interval *hull)
{
    bw_formula_id any = BW_NO_FORMULA;
    bw_expect(r, '{');
    do {
        const bw_token *at = r->next;
        const bw_node_id member = bw_as_constant(r, at, bw_read_scalar(r), "a value of a set");
        *hull = bw_hull(*hull, bw_graph_constant(r->graph, member)->range);
        any = bw_formula_join(&r->formulas, BW_OR, any, bw_membership(r, at, x, member));
    } while (bw_accept(r, r->dialect->separator));
    bw_expect(r, '}');
    return any;
}

/* A variable's set has only points. One with intervals becomes its hull, and a constraint. */
void bw_read_domain(bw_reader *r, const bw_token *name, bool is_integer)
{
    bw_domain domain = {bw_between(INFINITY, -INFINITY), .is_integer = is_integer};
    for (const bw_token *at = r->next; r->next->kind == '{' && at->kind && at->kind != '}'; at++)
        if (bw_is_stray_comma(r->text, at->offset))
            bw_warn(r, at, BW_STRAY_COMMA);
    if (opens_set_with_interval(r->next)) {
        read_union(r, BW_ZERO_NODE, &domain.bounds);
        domain.bounds = bw_is_bounded(domain.bounds) ? domain.bounds : bw_entire();
    } else if (r->next->kind == '{') {
        domain.set = bw_read_set(r);
    } else {
        const bw_node_id interval = bw_read_dialect_interval(r);
        domain.bounds = bw_graph_constant(r->graph, interval)->range;
    }
    bw_declare_variable(r, name, domain);
}

/* They come last, so that the file's constraints keep their numbers. */
static void add_constraints_of_domains(bw_reader *r)
{
    for (size_t i = 0; i < r->symbols.count; i++) {
        const bw_symbol symbol = r->symbols.at[i];
        for (r->next = symbol.name; r->next->kind == BW_NAME || r->next->kind == '=';)
            r->next++;
        if (symbol.kind != BW_SYMBOL_VARIABLE || !opens_set_with_interval(r->next))
            continue;
        r->formulas.list.count = 0;
        const bw_formula_id formula = read_union(r, symbol.value.scalar, &(bw_interval){0, 0});
        bw_add_part(r, bw_add_constraint(r, symbol.name, NULL), symbol.name, formula);
    }
}

void bw_read_objective_item(bw_reader *r, const bw_token *at, bw_sense sense)
{
    if (r->model->sense)
        bw_refuse(r, at, "a model has one objective");
    r->model->sense = sense;
    r->model->objective = bw_read_scalar(r);
}

void bw_read_constraint_item(bw_reader *r, bw_formula_id (*read_formula)(bw_reader *))
{
    const bw_token *start = r->next;
    r->formulas.list.count = 0;
    const bw_formula_id formula = read_formula(r);
    bw_add_part(r, bw_add_constraint(r, start, NULL), start, formula);
}

/* Those who show a quotation know only the comments of Minibex. */
static void blank_comments(bw_reader *r)
{
    char *text = r->model->quotations;
    for (const bw_token *token = r->tokens.at; token->kind != BW_END_OF_TEXT; token++)
        for (uint32_t i = token->offset + token->length; i < token[1].offset; i++)
            text[i] = text[i] == '\n' ? '\n' : ' ';
}

void bw_read_in_stages(bw_reader *r, void (*read_stage)(bw_reader *, bw_stage))
{
    bw_tokenize(r, 0, strlen(r->text));
    for (bw_stage stage = 0; stage < BW_STAGE_COUNT; stage++) {
        r->next = r->tokens.at;
        read_stage(r, stage);
        if (stage == BW_VARIABLES_STAGE && !r->model->variables.count)
            bw_refuse(r, r->next, "the model declares no variable");
    }
    add_constraints_of_domains(r);
    bw_warn_of_unused(r);
    bw_keep_scope(r);
    blank_comments(r);
}
