/* RealPaver's .rp files: blocks in any order, each a list that a semicolon ends. */
#include "io/dialect/dialect.h"
#include "io/dialect/grammar.h"
#include "io/minibex/typos.h"

enum { ARROW = BW_PAIR('-', '>') };

static void read_alias(bw_reader *r)
{
    const bw_token *name = bw_expect_name(r, "the name of an alias");
    bw_expect(r, '=');
    bw_declare(r, BW_SYMBOL_LOCAL, name, bw_read_expression(r));
}

static void skip_tolerance(bw_reader *r)
{
    const bw_token *at = r->next;
    if (!bw_accept_word(r, "tol"))
        return;
    for (int i = 0; i < 2; i++)
        if (!bw_accept(r, i ? ',' : '(') || !bw_accept(r, BW_NUMBER))
            bw_refuse_next(r, "a tolerance of the form tol(relative, absolute)");
    bw_expect(r, ')');
    bool has_warned = false;
    for (size_t i = 0; i < r->warned_count; i++)
        has_warned |= bw_is_word(r, r->warned[i], "tol");
    if (!has_warned)
        bw_warn(r, at, "tolerances are not used; --eps sets one for all variables");
}

static void read_variable(bw_reader *r)
{
    const bw_token *name = bw_expect_name(r, "the name of a variable");
    if (bw_accept_word(r, "binary")) {
        bw_declare_variable(r, name, (bw_domain){bw_between(0, 1), .is_integer = true});
        return;
    }
    const bool is_integer = bw_accept_word(r, "integer");
    if (!is_integer)
        bw_accept_word(r, "real");
    if (!bw_accept_word(r, "in"))
        bw_refuse_next(r, "'in'");
    bw_read_domain(r, name, is_integer);
    skip_tolerance(r);
}

static void read_objective(bw_reader *r)
{
    const bw_token *at = r->next;
    if (!bw_accept_word(r, "min") && !bw_accept_word(r, "max"))
        bw_refuse_next(r, "'MIN' or 'MAX'");
    bw_read_objective_item(r, at, bw_is_word(r, at, "min") ? BW_MINIMIZE : BW_MAXIMIZE);
}

/* "({x, y}, {x1, y1, x2, y2, ...})": one of the rows. */
static bw_formula_id read_table(bw_reader *r)
{
    const size_t first = r->arguments.count;
    bw_expect(r, '(');
    bw_expect(r, '{');
    do
        bw_push_argument(r, bw_scalar(bw_read_declared_name(r)));
    while (bw_accept(r, ','));
    bw_expect(r, '}');
    bw_expect(r, ',');
    bw_expect(r, '{');
    const size_t width = r->arguments.count - first;
    size_t count = 0;
    bw_formula_id any = BW_NO_FORMULA, row = BW_NO_FORMULA;
    do {
        const bw_token *at = r->next;
        const bw_node_id x = r->arguments.at[first + count % width].scalar,
                         value = bw_read_scalar(r);
        row = bw_formula_join(&r->formulas, BW_AND, row,
                              at->kind == BW_NUMBER
                                  ? bw_formula_compare(&r->formulas, x, BW_EQUAL, value)
                                  : bw_membership(r, at, x, value));
        if (++count % width == 0) {
            any = bw_formula_join(&r->formulas, BW_OR, any, row);
            row = BW_NO_FORMULA;
        }
    } while (bw_accept(r, ','));
    if (count % width && r->next->kind == '}')
        bw_refuse(r, r->next, "this table has %zu values, which make no whole rows of %zu", count,
                  width);
    bw_expect(r, '}');
    bw_expect(r, ')');
    r->arguments.count = first;
    return any;
}

static bw_formula_id read_relation(bw_reader *r);

/* "(x, {[a, b]: relation, ...})": x lies in a piece whose relation holds. */
static bw_formula_id read_piecewise(bw_reader *r)
{
    bw_enter(r);
    bw_expect(r, '(');
    const bw_node_id x = bw_read_declared_name(r);
    bw_expect(r, ',');
    bw_expect(r, '{');
    bw_formula_id any = BW_NO_FORMULA;
    do {
        const bw_token *at = r->next;
        const bw_formula_id inside = bw_membership(r, at, x, bw_read_dialect_interval(r));
        bw_expect(r, ':');
        any = bw_formula_join(&r->formulas, BW_OR, any,
                              bw_formula_join(&r->formulas, BW_AND, inside, read_relation(r)));
    } while (bw_accept(r, ','));
    bw_expect(r, '}');
    bw_expect(r, ')');
    bw_leave(r);
    return any;
}

static bw_formula_id read_relation(bw_reader *r)
{
    const bw_token *start = r->next;
    if (bw_is_builtin_word(r, start, "table") && bw_take(r))
        return read_table(r);
    if (bw_is_builtin_word(r, start, "piecewise") && bw_take(r))
        return read_piecewise(r);
    const bw_node_id left = bw_read_scalar(r);
    const bw_token *at = r->next;
    if (bw_accept_word(r, "in"))
        return bw_membership(r, at, left, bw_read_scalar(r));
    if (!bw_accept(r, BW_EQUALS) && !bw_accept(r, BW_LESS_EQUAL) &&
        !bw_accept(r, BW_GREATER_EQUAL)) {
        /* The comma of "x == 0,5*y" has ended a constraint, and this is the rest. */
        if (bw_is_near_decimal_comma(r->text, start->offset))
            bw_refuse(r, start - 1, "this comma ends a constraint; " BW_DECIMAL_COMMA);
        bw_refuse_next(r, "an operator or a relation (==, <=, >=, in)");
    }
    bw_relation relation = BW_EQUAL;
    bw_relation_of(at->kind, &relation);
    return bw_formula_compare(&r->formulas, left, relation, bw_read_scalar(r));
}

/* A conditional asks nothing where its guard fails, even by being undefined. */
static bw_formula_id read_conditional(bw_reader *r)
{
    const bw_formula_id first = read_relation(r);
    if (!bw_accept(r, ARROW))
        return first;
    const bw_formula_id fails =
        bw_formula_not(&r->formulas, bw_formula_holds(&r->definedness, first));
    return bw_formula_join(&r->formulas, BW_OR, fails, read_relation(r));
}

static void read_constraint(bw_reader *r) { bw_read_constraint_item(r, read_conditional); }

static const struct {
    const char *name;
    bw_stage stage;
    void (*read_item)(bw_reader *);
} blocks[] = {{"Constants", BW_CONSTANTS_STAGE, bw_read_constant_item},
              {"Variables", BW_VARIABLES_STAGE, read_variable},
              {"Aliases", BW_DEFINITIONS_STAGE, read_alias},
              {"Functions", BW_DEFINITIONS_STAGE, bw_read_function},
              {"Objectives", BW_OBJECTIVE_STAGE, read_objective},
              {"Constraints", BW_CONSTRAINTS_STAGE, read_constraint}};

/* The block that starts at the next token, or their count. */
static size_t block_ahead(const bw_reader *r)
{
    size_t b = 0;
    while (b < BW_COUNT(blocks) && !bw_is_word(r, r->next, blocks[b].name))
        b++;
    return b;
}

/* A semicolon in brackets, as in "[0; 1]", is left for the block's own stage to refuse. */
static void skip_block(bw_reader *r)
{
    for (int depth = 0; r->next->kind != BW_END_OF_TEXT;) {
        const int kind = r->next++->kind;
        depth += (kind == '(' || kind == '[' || kind == '{') -
                 (kind == ')' || kind == ']' || kind == '}');
        if (kind == ';' && (depth == 0 || block_ahead(r) < BW_COUNT(blocks)))
            return;
    }
}

static void read_stage(bw_reader *r, bw_stage stage)
{
    while (r->next->kind != BW_END_OF_TEXT) {
        const size_t b = block_ahead(r);
        if (b == BW_COUNT(blocks))
            bw_refuse_next(r,
                           "Constants, Variables, Aliases, Functions, Objectives or Constraints");
        bw_take(r);
        if (blocks[b].stage != stage) {
            skip_block(r);
            continue;
        }
        do
            blocks[b].read_item(r);
        while (bw_accept(r, ','));
        if (!bw_accept(r, ';'))
            bw_refuse_next(r, "',' or ';'");
    }
}

static void read_model(bw_reader *r) { bw_read_in_stages(r, read_stage); }

bool bw_realpaver_read(bw_model *model, bw_error *error)
{
    static const int pairs[] = {BW_EQUALS, BW_LESS_EQUAL, BW_GREATER_EQUAL, ARROW, 0};
    static const char *const keywords[] = {"Constants",  "Variables",   "Aliases",   "Functions",
                                           "Objectives", "Constraints", "integer",   "binary",
                                           "real",       "table",       "piecewise", NULL};
    static const bw_dialect dialect = {.line_comment = "#",
                                       .pairs = pairs,
                                       .keywords = keywords,
                                       .read_expression = bw_read_dialect_expression,
                                       .separator = ',',
                                       .powers_group_right = true,
                                       .has_log_and_sgn = true};
    return bw_run_reader(&(bw_reader){model, model->quotations, &dialect, .error = error},
                         read_model);
}
