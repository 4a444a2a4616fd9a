/* RealPaver's .rp files: blocks in any order, each a list that a semicolon ends. */
#include "io/dialect/dialect.h"
#include "io/dialect/translator.h"
#include "io/minibex/typos.h"

static void translate_equation(bw_translator *t, const char *purpose)
{
    bw_repeat(t, "", bw_next_name(t, purpose));
    bw_require(t, "=", " = ");
    bw_translate_expression(t);
}

static void translate_constant(bw_translator *t)
{
    translate_equation(t, "the name of a constant");
}
static void translate_alias(bw_translator *t) { translate_equation(t, "the name of an alias"); }

static void skip_tolerance(bw_translator *t)
{
    const bw_lexeme *at = t->next;
    if (!bw_respell(t, "tol", ""))
        return;
    for (int i = 0; i < 2; i++) {
        if (!bw_respell(t, i ? "," : "(", "") || t->next->kind != BW_LEXEME_NUMBER)
            bw_reject_next(t, "a tolerance of the form tol(relative, absolute)");
        t->next++;
    }
    bw_require(t, ")", "");
    if (!t->has_tolerance)
        bw_caution(t, at, "warning: tolerances are not used; --eps sets one for all variables");
    t->has_tolerance = true;
}

static void translate_variable(bw_translator *t)
{
    const bw_lexeme *name = bw_next_name(t, "the name of a variable");
    bw_repeat(t, "", name);
    if (bw_respell(t, "binary", " integer in [0, 1]"))
        return;
    if (!bw_respell(t, "integer", " integer"))
        bw_respell(t, "real", "");
    bw_require(t, "in", " in ");
    if (bw_spells(t->next, "{"))
        bw_translate_set(t, name);
    else
        bw_translate_interval(t);
    skip_tolerance(t);
}

static void translate_function(bw_translator *t)
{
    bw_repeat(t, "function ", bw_next_name(t, "the name of a function"));
    bw_require(t, "(", "(");
    do
        bw_repeat(t, "", bw_next_name(t, "the name of a parameter"));
    while (bw_respell(t, ",", ", "));
    bw_require(t, ")", ")");
    bw_require(t, "=", " return ");
    bw_translate_expression(t);
}

static void translate_objective(bw_translator *t)
{
    if (!bw_respell(t, "MIN", "minimize ") && !bw_respell(t, "MAX", "maximize "))
        bw_reject_next(t, "'MIN' or 'MAX'");
    bw_translate_expression(t);
}

/* "({x, y}, {x1, y1, x2, y2, ...})": one of the rows. */
static void translate_table(bw_translator *t)
{
    bw_require(t, "(", "(");
    bw_require(t, "{", "");
    const bw_lexeme *names = t->next;
    size_t width = 0, count = 0;
    do {
        bw_next_name(t, "the name of a variable");
        width++;
    } while (bw_respell(t, ",", ""));
    bw_require(t, "}", "");
    bw_require(t, ",", "");
    bw_require(t, "{", "");
    do {
        bw_repeat(t, "", &names[2 * (count % width)]);
        bw_say(t, t->next->kind == BW_LEXEME_NUMBER ? " = " : " in ");
        bw_translate_expression(t);
        count++;
    } while (bw_respell(t, ",", count % width ? " and " : " or "));
    if (count % width && bw_spells(t->next, "}"))
        bw_reject(t, t->next, "this table has %zu values, which make no whole rows of %zu", count,
                  width);
    bw_require(t, "}", "");
    bw_require(t, ")", ")");
}

static void translate_relation(bw_translator *t);

/* "(x, {[a, b]: relation, ...})": x lies in a piece whose relation holds. */
static void translate_piecewise(bw_translator *t)
{
    bw_deepen(t);
    bw_require(t, "(", "(");
    const bw_lexeme *name = bw_next_name(t, "the name of a variable");
    bw_require(t, ",", "");
    bw_require(t, "{", "");
    do {
        bw_repeat(t, "", name);
        bw_say(t, " in ");
        bw_translate_interval(t);
        bw_require(t, ":", " and ");
        translate_relation(t);
    } while (bw_respell(t, ",", " or "));
    bw_require(t, "}", "");
    bw_require(t, ")", ")");
    t->nesting--;
}

static void translate_relation(bw_translator *t)
{
    const bw_lexeme *start = t->next;
    if (bw_spells_builtin(t, start, "table")) {
        t->next++;
        translate_table(t);
    } else if (bw_spells_builtin(t, start, "piecewise")) {
        t->next++;
        translate_piecewise(t);
    } else {
        bw_translate_expression(t);
        if (!bw_respell(t, "==", " = ") && !bw_respell(t, "<=", " <= ") &&
            !bw_respell(t, ">=", " >= ") && !bw_respell(t, "in", " in ")) {
            /* The comma of "x == 0,5*y" has ended a constraint, and this is the rest. */
            if (bw_is_near_decimal_comma(t->text, start->offset))
                bw_reject(t, start - 1, "this comma ends a constraint; " BW_DECIMAL_COMMA);
            bw_reject_next(t, "an operator or a relation (==, <=, >=, in)");
        }
        bw_translate_expression(t);
    }
}

/* A conditional asks nothing where its guard fails, even by being undefined. */
static void translate_constraint(bw_translator *t)
{
    bw_start_constraint(t);
    const size_t start = bw_say(t, "");
    t->phrases.at[start].origin = t->next;
    translate_relation(t);
    if (bw_respell(t, "->", ") => ")) {
        t->phrases.at[start].before = "holds(";
        translate_relation(t);
    }
}

static void translate_model(bw_translator *t)
{
    static const struct {
        const char *name, *ending;
        bw_section section;
        void (*translate)(bw_translator *);
    } blocks[] = {{"Constants", "; ", BW_IN_CONSTANTS, translate_constant},
                  {"Variables", "; ", BW_IN_VARIABLES, translate_variable},
                  {"Aliases", "; ", BW_IN_DEFINITIONS, translate_alias},
                  {"Functions", "; end ", BW_IN_DEFINITIONS, translate_function},
                  {"Objectives", "; ", BW_IN_OBJECTIVE, translate_objective},
                  {"Constraints", "; ", BW_IN_CONSTRAINTS, translate_constraint}};
    while (t->next->kind != BW_LEXEME_END) {
        size_t b = 0;
        while (b < BW_COUNT(blocks) && !bw_respell(t, blocks[b].name, ""))
            b++;
        if (b == BW_COUNT(blocks))
            bw_reject_next(t,
                           "Constants, Variables, Aliases, Functions, Objectives or Constraints");
        t->section = blocks[b].section;
        do
            blocks[b].translate(t);
        while (bw_respell(t, ",", blocks[b].ending));
        if (!bw_respell(t, ";", blocks[b].ending))
            bw_reject_next(t, "',' or ';'");
    }
}

bool bw_realpaver_read(bw_model *model, const char *text, bw_error *error)
{
    static const char *const signs[] = {"==", "<=", ">=", "->", NULL};
    static const char *const functions[] = {"log", "ln", "sgn", "sign", NULL};
    static const char *const free_names[] = {"ln", "sign", "oo", "inf", "sup", NULL};
    static const char *const keywords[] = {"Constants",  "Variables",   "Aliases",   "Functions",
                                           "Objectives", "Constraints", "integer",   "binary",
                                           "real",       "table",       "piecewise", NULL};
    static const bw_dialect dialect = {.keywords = keywords,
                                       .free_names = free_names,
                                       .line_comment = "#",
                                       .long_signs = signs,
                                       .functions = functions,
                                       .separator = ",",
                                       .powers_group_right = true,
                                       .bracketed = bw_translate_expression,
                                       .model = translate_model};
    return bw_translate(&dialect, model, text, error);
}
