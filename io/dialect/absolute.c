/* AbSolute's .abs files: blocks in braces, whose items semicolons part. */
#include "io/dialect/dialect.h"
#include "io/dialect/translator.h"

static void translate_constant(bw_translator *t)
{
    t->section = BW_IN_CONSTANTS;
    bw_repeat(t, "", bw_next_name(t, "the name of a constant"));
    bw_require(t, "=", " = ");
    bw_translate_expression(t);
}

static void translate_variable(bw_translator *t)
{
    t->section = BW_IN_VARIABLES;
    const bool is_integer = bw_respell(t, "int", "");
    if (!is_integer && !bw_respell(t, "real", ""))
        bw_reject_next(t, "'real' or 'int'");
    const bw_lexeme *name = bw_next_name(t, "the name of a variable");
    bw_repeat(t, "", name);
    bw_require(t, "=", is_integer ? " integer in " : " in ");
    if (bw_spells(t->next, "{"))
        bw_translate_set(t, name);
    else
        bw_translate_interval(t);
}

static void translate_objective(bw_translator *t)
{
    t->section = BW_IN_OBJECTIVE;
    bw_say(t, "minimize ");
    bw_translate_expression(t);
}

/* Brackets may hold a formula or an expression, so the relation is optional here. The Minibex
 * reader refuses a formula that lacks one. */
static void translate_relation(bw_translator *t)
{
    static const char *const relations[][2] = {{"=", " = "},   {"!=", " != "},   {"<", " < "},
                                               {"<=", " <= "}, {">", " > "},     {">=", " >= "},
                                               {"in", " in "}, {"notin", " in "}};
    while (bw_respell(t, "!", "not ")) {
    }
    if (bw_spells(t->next, "convex") && bw_spells(t->next + 1, "(")) {
        t->next++;
        bw_translate_hull(t);
        return;
    }
    const size_t start = bw_say(t, "");
    bw_translate_expression(t);
    if (bw_spells(t->next, "notin"))
        t->phrases.at[start].before = "not ";
    for (size_t i = 0; i < BW_COUNT(relations); i++)
        if (bw_respell(t, relations[i][0], relations[i][1])) {
            bw_translate_expression(t);
            return;
        }
}

static void translate_formula(bw_translator *t)
{
    do
        translate_relation(t);
    while (bw_respell(t, "&&", " and ") || bw_respell(t, "||", " or ") ||
           bw_respell(t, "=>", " => "));
}

static void translate_constraint(bw_translator *t)
{
    bw_start_constraint(t);
    translate_formula(t);
}

/* Known answers are remarks on the model, and do not constrain it. */
static void skip_solutions(bw_translator *t)
{
    bw_require(t, "{", "");
    for (int depth = 1; depth > 0; t->next++) {
        if (t->next->kind == BW_LEXEME_END)
            bw_reject_next(t, "'}'");
        depth += bw_spells(t->next, "{") - bw_spells(t->next, "}");
    }
}

static void translate_block(bw_translator *t, void (*translate_item)(bw_translator *))
{
    bw_require(t, "{", "");
    while (!bw_respell(t, "}", "")) {
        translate_item(t);
        if (bw_spells(t->next, "}"))
            bw_say(t, "; ");
        else
            bw_require(t, ";", "; ");
    }
}

static void translate_model(bw_translator *t)
{
    while (t->next->kind != BW_LEXEME_END)
        if (bw_respell(t, "constants", ""))
            translate_block(t, translate_constant);
        else if (bw_respell(t, "init", ""))
            translate_block(t, translate_variable);
        else if (bw_respell(t, "objective", ""))
            translate_block(t, translate_objective);
        else if (bw_respell(t, "constraints", ""))
            translate_block(t, translate_constraint);
        else if (bw_respell(t, "solutions", ""))
            skip_solutions(t);
        else
            bw_reject_next(t, "a block (constants, init, objective, constraints, solutions)");
}

bool bw_absolute_read(bw_model *model, const char *text, bw_error *error)
{
    static const char *const signs[] = {"<=", ">=", "!=", "&&", "||", "=>", NULL};
    static const char *const functions[] = {NULL};
    static const char *const keywords[] = {"constants", "init", "objective", "constraints",
                                           "solutions", "real", "int",       "notin",
                                           "convex",    NULL};
    static const bw_dialect dialect = {.keywords = keywords,
                                       .line_comment = "//",
                                       .has_block_comments = true,
                                       .long_signs = signs,
                                       .functions = functions,
                                       .separator = ";",
                                       .bracketed = translate_formula,
                                       .model = translate_model};
    return bw_translate(&dialect, model, text, error);
}
