/* Refusals that guess at the typo behind a fault, and say how to mend it. */
#include <string.h>

#include "io/minibex/reader.h"
#include "io/minibex/typos.h"
#include "io/unused.h"

#define PERCENT_SIGN "'%%' is the remainder, as in n %% 2; comments start with //"

static const char *text_of(const bw_reader *r, const bw_token *token)
{
    return r->text + token->offset;
}

/* What other languages write, and this one does not. */
static const char *advice_on_word(const bw_reader *r, const bw_token *name)
{
    static const char *const words[][2] = {
        {"log", "did you mean 'ln'?"},
        {"lg", "did you mean 'log10' or 'log2'?"},
        {"fmod", "did you mean 'mod'? Its result has the sign of the divisor"},
        {"where", "did you mean 'ifelse'?"},
        {"e", "a power of e is written exp(x)"},
        {"arcsin", "did you mean 'asin'?"},
        {"arccos", "did you mean 'acos'?"},
        {"arctan", "did you mean 'atan'?"},
        {"power", "did you mean 'pow'?"},
        {"infinity", "infinity is written 'oo'"}};
    for (size_t i = 0; i < BW_COUNT(words); i++)
        if (bw_is_word(r, name, words[i][0]))
            return words[i][1];
    return NULL;
}

typedef struct {
    const char *text;
    size_t length;
    int edits;
    size_t likeness; /* breaks a tie */
} guess;

/* Grows with the start that they share, and a little if two letters are merely swapped. */
static size_t likeness_of(const bw_word *word, const char *text, size_t length)
{
    size_t shared = 0;
    while (shared < length && shared < word->length && text[shared] == word->text[shared])
        shared++;
    const bool is_swap = length == word->length && shared + 1 < length &&
                         text[shared] == word->text[shared + 1] &&
                         text[shared + 1] == word->text[shared];
    return 2 * shared + is_swap;
}

static void consider(guess *best, const bw_word *word, const char *text, size_t length)
{
    const int edits = bw_edit_distance(word->text, word->length, text, length);
    const size_t likeness = edits < BW_FAR ? likeness_of(word, text, length) : 0;
    if (edits < best->edits || (edits == best->edits && likeness > best->likeness))
        *best = (guess){text, length, edits, likeness};
}

static guess nearest_name(const bw_reader *r, const bw_token *name)
{
    static const char *const keywords[] = {"for",      "end",      "not",        "return",
                                           "minimize", "maximize", "constraints"};
    const bw_word *word = &r->words.at[name->meaning];
    guess best = {.edits = BW_FAR};
    /* "sinn(" is more likely the function than a variable "sine". */
    for (size_t i = 0; name[1].kind == '(' && bw_builtin_name(i); i++)
        consider(&best, word, bw_builtin_name(i), strlen(bw_builtin_name(i)));
    for (size_t i = r->symbols.count; i-- > 0;) {
        const bw_word *known = &r->words.at[r->symbols.at[i].name->meaning];
        if (known != word && bw_is_visible(r, i))
            consider(&best, word, known->text, known->length);
    }
    const bool may_be_keyword = name[1].kind == BW_NAME || name[1].kind == BW_END_OF_TEXT;
    for (size_t i = 0; may_be_keyword && i < BW_COUNT(keywords); i++)
        consider(&best, word, keywords[i], strlen(keywords[i]));
    return best;
}

static void refuse_misspelt(bw_reader *r, const bw_token *word, const char *const *keywords)
{
    const char *keyword =
        word->kind == BW_NAME ? bw_misspelt_word(text_of(r, word), word->length, keywords) : NULL;
    if (keyword)
        bw_refuse(r, word, "'%.*s' is no keyword; did you mean '%s'?", BW_SPELL(r, word), keyword);
}

void bw_refuse_unknown(bw_reader *r, const bw_token *name)
{
    if (r->words.at[name->meaning].symbol >= 0)
        bw_refuse(
            r, name,
            "a function sees only its parameters, constants and earlier functions, not '%.*s'",
            BW_SPELL(r, name));
    if (r->dialect && name[1].kind == '(' && name[2].kind == '{')
        refuse_misspelt(r, name, r->dialect->keywords);
    if (name > r->tokens.at && name[-1].kind == '%' && name[1].kind == BW_NAME)
        bw_refuse(r, name, "unknown name '%.*s'; " PERCENT_SIGN, BW_SPELL(r, name));
    const guess near = nearest_name(r, name);
    const char *advice = near.edits ? advice_on_word(r, name) : NULL;
    if (advice)
        bw_refuse(r, name, "unknown name '%.*s'; %s", BW_SPELL(r, name), advice);
    if (near.text)
        bw_refuse(r, name, "unknown name '%.*s'; did you mean '%.*s'?", BW_SPELL(r, name),
                  (int)near.length, near.text);
    bw_refuse(r, name, "unknown name '%.*s'", BW_SPELL(r, name));
}

void bw_warn_unused(bw_reader *r, const bw_token *name)
{
    if (!bw_may_warn(r, name))
        return;
    const guess near = nearest_name(r, name);
    bw_warn(r, name,
            "'%.*s' is not a variable, so this is no constraint: " BW_UNUSED_ABBREVIATION
            "%s%.*s%s",
            BW_SPELL(r, name), near.text ? "; did you mean '" : "", (int)near.length,
            near.text ? near.text : "", near.text ? "'?" : "");
}

/* A word that stood for a keyword has been taken for a new name, so the fault shows after it. */
static void refuse_false_heading(bw_reader *r, const bw_token *word)
{
    static const char *const headings[] = {"constants", "variables", "constraints", "function",
                                           "minimize",  "maximize",  "return",      NULL};
    static const char *const foreign[][2] = {
        {"min", "an objective is written 'minimize e;'"},
        {"max", "an objective is written 'maximize e;'"},
        {"subject", "constraints follow the word 'constraints'"},
        {"var", "a variable is declared as 'x in [0, 1];', after the word 'variables'"},
        {"real", "a variable is declared as 'x in [0, 1];'"},
        {"int", "an integer is declared as 'n integer in [0, 9];'"},
        {"integer", "an integer is declared as 'n integer in [0, 9];'"}};
    if (word->kind != BW_NAME)
        return;
    const bw_symbol *symbol = bw_find_symbol(r, word);
    if (symbol && symbol->name != word)
        return;
    refuse_misspelt(r, word, headings);
    for (size_t i = 0; i < BW_COUNT(foreign); i++)
        if (word[1].kind == BW_NAME && bw_is_word(r, word, foreign[i][0]))
            bw_refuse(r, word, "'%.*s' cannot stand here; %s", BW_SPELL(r, word), foreign[i][1]);
}

static bool ends_operand(const bw_token *token)
{
    return token->kind == BW_NAME || token->kind == BW_NUMBER || token->kind == ')' ||
           token->kind == ']';
}

static const char *likely_cause(bw_reader *r, const bw_token *before, const bw_token *at)
{
    if (bw_is_near_decimal_comma(r->text, at->offset))
        return "; " BW_DECIMAL_COMMA;
    const bool is_heading = bw_is_word(r, at, "constants") || bw_is_word(r, at, "variables") ||
                            bw_is_word(r, at, "minimize") || bw_is_word(r, at, "maximize");
    if (is_heading && (before->kind == ';' || bw_is_word(r, before, "end") ||
                       bw_is_word(r, before, "constraints")))
        return "; the order is constants, variables, an objective, constraints";
    if (before->kind == '<' && at->kind == '>')
        return "; 'differs' is written '!='";
    if (before->kind == ':' && at->kind == '=')
        return "; write '=' alone";
    const bool is_known = at->kind == BW_NAME &&
                          (bw_find_symbol(r, at) ||
                           (at[1].kind == '(' && bw_names_builtin(text_of(r, at), at->length)));
    if (before->kind == BW_NAME && !bw_find_symbol(r, before))
        return "";
    return ends_operand(before) && is_known ? "; is a '*' missing?" : "";
}

_Noreturn static void refuse_in_dialect(bw_reader *r, const char *expected, const bw_token *at)
{
    refuse_misspelt(r, at, r->dialect->keywords);
    bw_refuse(r, at, "expected %s, found '%.*s'%s", expected, BW_SPELL(r, at),
              bw_is_near_decimal_comma(r->text, at->offset) ? "; " BW_DECIMAL_COMMA : "");
}

void bw_refuse_next(bw_reader *r, const char *expected)
{
    static const char *const joints[] = {"and", "integer", NULL};
    const bw_token *at = r->next, *before = at > r->tokens.at ? at - 1 : at;
    const bool is_new_word = at->kind == BW_NAME && !bw_find_symbol(r, at);
    const bool wants_semicolon = !strcmp(expected, "';'");
    if (!r->dialect && (at->kind == '%' || before->kind == '%'))
        bw_refuse(r, at->kind == '%' ? at : before, "expected %s; " PERCENT_SIGN, expected);
    if (!r->dialect && (bw_is_free_word(r, at, "elif") || bw_is_free_word(r, at, "elseif")))
        bw_refuse(r, at, "'%.*s' is written 'else if'", BW_SPELL(r, at));
    if (!r->dialect)
        refuse_false_heading(r, before);
    if (at->kind == BW_END_OF_TEXT)
        bw_refuse(r, at, "expected %s, but the %s ends", expected, r->added_name ? "text" : "file");
    if (before->kind == BW_NUMBER && before->offset + before->length == at->offset &&
        (at->kind == BW_NAME || at->kind == '('))
        bw_refuse(r, at, "a product needs '*' after %.*s", BW_SPELL(r, before));
    if (r->dialect)
        refuse_in_dialect(r, expected, at);
    if (wants_semicolon && before->line < at->line)
        bw_refuse(r, &(bw_token){.offset = before->offset + before->length},
                  "expected ';' at the end of this line");
    if (is_new_word && !bw_names_builtin(text_of(r, at), at->length)) {
        refuse_false_heading(r, at);
        refuse_misspelt(r, at, joints);
    }
    bw_refuse(r, at, "expected %s, found '%.*s'%s", expected, BW_SPELL(r, at),
              likely_cause(r, before, at));
}

bool bw_accept_comma(bw_reader *r)
{
    if (r->next->kind == ',' && bw_is_stray_comma(r->text, r->next->offset))
        bw_warn(r, r->next, BW_STRAY_COMMA);
    return bw_accept(r, ',');
}
