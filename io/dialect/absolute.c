/* AbSolute's .abs files: blocks in braces, whose items semicolons part. In a formula, from loosest
 * to tightest: =>, which groups to the right; ||; &&; !; a relation. */
#include "io/dialect/dialect.h"
#include "io/dialect/grammar.h"

enum { AND = BW_PAIR('&', '&'), OR = BW_PAIR('|', '|') };

static void read_variable(bw_reader *r)
{
    const bool is_integer = bw_accept_word(r, "int");
    if (!is_integer && !bw_accept_word(r, "real"))
        bw_refuse_next(r, "'real' or 'int'");
    const bw_token *name = bw_expect_name(r, "the name of a variable");
    bw_expect(r, '=');
    bw_read_domain(r, name, is_integer);
}

static void read_objective(bw_reader *r) { bw_read_objective_item(r, r->next, BW_MINIMIZE); }

static bool is_relation(const bw_reader *r, const bw_token *at, bw_relation *relation)
{
    return bw_relation_of(at->kind, relation) || at->kind == BW_NOT_EQUAL ||
           bw_is_word(r, at, "in") || bw_is_word(r, at, "notin");
}

/* Whether the next token opens brackets that hold a formula, and not just an expression. */
static bool is_at_bracketed_formula(bw_reader *r)
{
    int depth = r->next->kind == '(';
    for (const bw_token *at = r->next + 1; depth && at->kind; at++) {
        bw_spend(r, (at - r->next) % 4 == 0); /* a glance, but each level of brackets takes one */
        depth += (at->kind == '(') - (at->kind == ')');
        if (at->kind == '!' || is_relation(r, at, &(bw_relation){0}))
            return true;
    }
    return false;
}

static bw_formula_id read_relation(bw_reader *r)
{
    const bw_node_id left = bw_read_scalar(r);
    const bw_token *at = r->next;
    bw_relation relation = BW_EQUAL;
    if (!is_relation(r, at, &relation))
        bw_refuse_next(r, "an operator or a relation (=, !=, <=, <, >=, >, in, notin)");
    bw_take(r);
    const bw_node_id right = bw_read_scalar(r);
    const bw_formula_id formula = at->kind == BW_NAME
                                      ? bw_membership(r, at, left, right)
                                      : bw_formula_compare(&r->formulas, left, relation, right);
    return at->kind == BW_NOT_EQUAL || bw_is_word(r, at, "notin")
               ? bw_formula_not(&r->formulas, formula)
               : formula;
}

static bw_formula_id read_formula(bw_reader *r);

static bw_formula_id read_literal(bw_reader *r)
{
    bool is_negated = false;
    while (bw_accept(r, '!'))
        is_negated = !is_negated;
    bw_formula_id formula;
    if (bw_is_word(r, r->next, "convex") && r->next[1].kind == '(' && bw_take(r)) {
        formula = bw_read_convex_hull(r);
    } else if (is_at_bracketed_formula(r) && bw_take(r)) {
        formula = read_formula(r);
        bw_expect(r, ')');
    } else {
        formula = read_relation(r);
    }
    return is_negated ? bw_formula_not(&r->formulas, formula) : formula;
}

static bw_formula_id read_list(bw_reader *r, bw_formula_kind kind)
{
    bw_formula_id list = BW_NO_FORMULA;
    do
        list = bw_formula_join(&r->formulas, kind, list,
                               kind == BW_AND ? read_literal(r) : read_list(r, BW_AND));
    while (bw_accept(r, kind == BW_AND ? AND : OR));
    return list;
}

static bw_formula_id read_formula(bw_reader *r)
{
    bw_enter(r);
    bw_formula_id any = BW_NO_FORMULA, part = read_list(r, BW_OR);
    for (; bw_accept(r, BW_IMPLIES); part = read_list(r, BW_OR))
        any = bw_formula_join(&r->formulas, BW_OR, any, bw_formula_not(&r->formulas, part));
    bw_leave(r);
    return bw_formula_join(&r->formulas, BW_OR, any, part);
}

static void read_constraint(bw_reader *r) { bw_read_constraint_item(r, read_formula); }

static void read_items(bw_reader *r, void (*read_item)(bw_reader *))
{
    while (!bw_accept(r, '}')) {
        read_item(r);
        if (r->next->kind != '}')
            bw_expect(r, ';');
    }
}

/* Returns whether the block is closed. */
static bool skip_items(bw_reader *r)
{
    int depth = 1;
    for (; depth > 0 && r->next->kind != BW_END_OF_TEXT; r->next++)
        depth += (r->next->kind == '{') - (r->next->kind == '}');
    return depth == 0;
}

static void read_stage(bw_reader *r, bw_stage stage)
{
    /* Known answers are remarks on the model, and do not constrain it. */
    static const struct {
        const char *name;
        bw_stage stage;
        void (*read_item)(bw_reader *);
    } blocks[] = {{"constants", BW_CONSTANTS_STAGE, bw_read_constant_item},
                  {"init", BW_VARIABLES_STAGE, read_variable},
                  {"objective", BW_OBJECTIVE_STAGE, read_objective},
                  {"constraints", BW_CONSTRAINTS_STAGE, read_constraint},
                  {"solutions", BW_STAGE_COUNT, NULL}};
    while (r->next->kind != BW_END_OF_TEXT) {
        size_t b = 0;
        while (b < BW_COUNT(blocks) && !bw_accept_word(r, blocks[b].name))
            b++;
        if (b == BW_COUNT(blocks))
            bw_refuse_next(r, "a block (constants, init, objective, constraints, solutions)");
        bw_expect(r, '{');
        if (blocks[b].read_item && blocks[b].stage == stage)
            read_items(r, blocks[b].read_item);
        else if (!skip_items(r) && !blocks[b].read_item) /* any other has a stage to tell more */
            bw_refuse_next(r, "'}'");
    }
}

static void read_model(bw_reader *r) { bw_read_in_stages(r, read_stage); }

bool bw_absolute_read(bw_model *model, bw_error *error)
{
    static const int pairs[] = {
        BW_LESS_EQUAL, BW_GREATER_EQUAL, BW_NOT_EQUAL, AND, OR, BW_IMPLIES, 0};
    static const char *const keywords[] = {"constants", "init", "objective", "constraints",
                                           "solutions", "real", "int",       "notin",
                                           "convex",    NULL};
    static const bw_dialect dialect = {.line_comment = "//",
                                       .has_block_comments = true,
                                       .pairs = pairs,
                                       .keywords = keywords,
                                       .read_expression = bw_read_dialect_expression,
                                       .separator = ';'};
    return bw_run_reader(&(bw_reader){model, model->quotations, &dialect, .error = error},
                         read_model);
}
