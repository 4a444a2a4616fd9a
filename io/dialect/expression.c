/* Expressions and domains, which the dialects write almost alike. */
#include "io/dialect/translator.h"
#include "io/minibex/typos.h"

static void translate_bound(bw_translator *t)
{
    const bool is_signed = bw_spells(t->next, "-") || bw_spells(t->next, "+");
    if (!is_signed || !bw_spells_builtin(t, t->next + 1, "inf")) {
        bw_translate_expression(t);
        return;
    }
    bw_repeat(t, "", t->next++);
    bw_require(t, "inf", "oo");
}

void bw_translate_interval(bw_translator *t)
{
    bw_require(t, "[", "[");
    translate_bound(t);
    const bw_lexeme *end = t->next;
    while (!bw_spells(t->next, t->dialect->separator) &&
           (bw_spells(end, ",") || bw_spells(end, "-") || end->kind == BW_LEXEME_NUMBER))
        end++;
    if (end > t->next && bw_spells(end, "]"))
        bw_reject(t, t->next, "the bounds of an interval are parted by '%s'",
                  t->dialect->separator);
    bw_require(t, t->dialect->separator, ", ");
    translate_bound(t);
    bw_require(t, "]", "]");
}

static void translate_name(bw_translator *t)
{
    const char *const *pair = t->dialect->functions;
    while (*pair && !(bw_spells(t->next + 1, "(") && bw_spells_builtin(t, t->next, *pair)))
        pair += 2;
    if (*pair)
        bw_require(t, pair[0], pair[1]);
    else
        bw_repeat(t, "", t->next++);
    if (!bw_respell(t, "(", "("))
        return;
    do
        bw_translate_expression(t);
    while (bw_respell(t, ",", ", "));
    bw_require(t, ")", ")");
}

static void translate_primary(bw_translator *t)
{
    if (t->next->kind == BW_LEXEME_NUMBER) {
        bw_repeat(t, "", t->next++);
    } else if (t->next->kind == BW_LEXEME_NAME) {
        translate_name(t);
    } else if (bw_spells(t->next, "[")) {
        bw_translate_interval(t);
    } else if (bw_respell(t, "|", "abs(")) {
        bw_translate_expression(t);
        bw_require(t, "|", ")");
    } else if (bw_respell(t, "(", "(")) {
        t->dialect->bracketed(t);
        bw_require(t, ")", ")");
    } else {
        bw_reject_next(t, "an expression");
    }
}

/* Returns whether it is a power. */
static bool translate_factor(bw_translator *t)
{
    bw_deepen(t);
    const bw_lexeme *start = t->next;
    const size_t first = t->phrases.count;
    while (bw_respell(t, "-", "-") || bw_respell(t, "+", "+")) {
    }
    const bool is_signed = t->next > start;
    translate_primary(t);
    const bool is_power = bw_respell(t, "^", "^");
    const size_t caret = t->phrases.count - 1;
    if (is_power && translate_factor(t) && t->dialect->powers_group_right) {
        t->phrases.at[caret].before = "^(";
        bw_say(t, ")");
    }
    /* Minibex warns of a/-b*c and a^-b*c, which Ibex reads in another way. */
    if (is_signed && (bw_spells(t->next, "*") || bw_spells(t->next, "/")) &&
        (bw_spells(start - 1, "/") || (bw_spells(start - 1, "^") && !is_power))) {
        t->phrases.at[first].before = bw_spells(start, "-") ? "(-" : "(+";
        bw_say(t, ")");
    }
    t->nesting--;
    return is_power;
}

void bw_translate_expression(bw_translator *t)
{
    do
        translate_factor(t);
    while (bw_respell(t, "+", " + ") || bw_respell(t, "-", " - ") || bw_respell(t, "*", "*") ||
           bw_respell(t, "/", "/"));
}

/* Each comes after "variable in", unless that is NULL. */
static void translate_members(bw_translator *t, const bw_lexeme *first, const bw_lexeme *variable)
{
    t->next = first;
    do {
        if (variable) {
            bw_repeat(t, "", variable);
            bw_say(t, " in ");
        }
        bw_translate_expression(t);
    } while (bw_respell(t, t->dialect->separator, variable ? " or " : ", "));
    bw_require(t, "}", "");
}

/* A set in Minibex has only points. One with intervals becomes its hull, and a constraint. */
void bw_translate_set(bw_translator *t, const bw_lexeme *variable)
{
    bw_require(t, "{", "");
    const bw_lexeme *first = t->next, *at = first;
    bool has_interval = false, is_unbounded = false;
    for (; at->kind != BW_LEXEME_END && !bw_spells(at, "}"); at++) {
        has_interval |= bw_spells(at, "[");
        is_unbounded |=
            bw_spells_builtin(t, at, "inf") || bw_spells(at, "oo") || bw_spells(at, "\u221e");
        if (bw_is_stray_comma(t->text, at->offset))
            bw_caution(t, at, "warning: " BW_STRAY_COMMA);
    }
    if (!has_interval) {
        bw_say(t, "{");
        translate_members(t, first, NULL);
        bw_say(t, "}");
        return;
    }
    if (is_unbounded)
        bw_say(t, "[-oo, oo]");
    for (int side = 0; side < 2 && !is_unbounded; side++) {
        bw_say(t, side ? ", sup(max(" : "[inf(min(");
        translate_members(t, first, NULL);
        bw_say(t, ", ");
        t->next = first;
        bw_translate_expression(t); /* min and max need two */
        bw_say(t, side ? "))]" : "))");
    }
    t->section = BW_IN_DOMAINS;
    translate_members(t, first, variable);
    bw_say(t, "; ");
    t->section = BW_IN_VARIABLES;
}
