/* Expressions, which the dialects write almost alike. From loosest to tightest: + and -; * and /; a
 * sign; ^. */
#include <string.h>

#include "io/dialect/grammar.h"

bool bw_is_builtin_word(bw_reader *r, const bw_token *token, const char *word)
{
    return bw_is_word(r, token, word) &&
           (!memcmp(r->text + token->offset, word, token->length) || !bw_find_symbol(r, token));
}

bw_node_id bw_read_scalar(bw_reader *r)
{
    const bw_token *at = r->next;
    return bw_as_scalar(r, at, bw_read_expression(r));
}

bw_node_id bw_read_declared_name(bw_reader *r)
{
    const bw_token *name = bw_expect_name(r, "the name of a variable");
    return bw_as_scalar(r, name, bw_read_name(r, name));
}

static bw_value read_bound(bw_reader *r)
{
    const bw_token *sign = r->next;
    if ((sign->kind != '-' && sign->kind != '+') || !bw_is_builtin_word(r, sign + 1, "inf"))
        return bw_read_bound(r);
    r->next += 2;
    return sign->kind == '-' ? bw_map(r, sign, BW_NEG, bw_infinity(r)) : bw_infinity(r);
}

bw_node_id bw_read_dialect_interval(bw_reader *r)
{
    const int separator = r->dialect->separator;
    const bw_token *open = r->next;
    bw_expect(r, '[');
    const bw_value lower = read_bound(r);
    const bw_token *end = r->next;
    while (r->next->kind != separator &&
           (end->kind == ',' || end->kind == '-' || end->kind == BW_NUMBER))
        end++;
    if (end > r->next && end->kind == ']')
        bw_refuse(r, r->next, "the bounds of an interval are parted by '%c'", separator);
    bw_expect(r, separator);
    const bw_value upper = read_bound(r);
    bw_expect(r, ']');
    return bw_interval_of(r, open, lower, upper).scalar;
}

static bw_value read_enclosed(bw_reader *r, int closing)
{
    const bw_value v = bw_read_expression(r);
    bw_expect(r, closing);
    return v;
}

static bw_value read_primary(bw_reader *r)
{
    const bw_token *at = r->next;
    if (bw_accept(r, BW_NUMBER))
        return bw_scalar(at->meaning);
    if (at->kind == '[')
        return bw_scalar(bw_read_dialect_interval(r));
    if (bw_accept(r, '|'))
        return bw_map(r, at, BW_ABS, read_enclosed(r, '|'));
    if (bw_accept(r, '('))
        return read_enclosed(r, ')');
    bw_expect_name(r, "an expression");
    if (r->dialect->has_log_and_sgn && r->next->kind == '(') {
        const bool is_log = bw_is_builtin_word(r, at, "log");
        if ((is_log || bw_is_builtin_word(r, at, "sgn")) && bw_take(r))
            return bw_map(r, at, is_log ? BW_LN : BW_SIGN, read_enclosed(r, ')'));
    }
    return bw_read_name(r, at);
}

/* Without `takes_powers`, it stops before a '^'. */
static bw_value read_factor(bw_reader *r, bool takes_powers)
{
    bw_enter(r);
    const bw_token *start = r->next;
    const bool is_negative = bw_read_signs(r);
    bw_value v = read_primary(r);
    while (takes_powers && r->next->kind == '^') {
        const bw_token *at = bw_take(r);
        v = bw_raise(r, at, v, read_factor(r, r->dialect->powers_group_right));
        bw_warn_of_power_chain(r);
    }
    bw_leave(r);
    return is_negative ? bw_map(r, start, BW_NEG, v) : v;
}

static bw_value read_term(bw_reader *r)
{
    bw_value v = read_factor(r, true);
    while (r->next->kind == '*' || r->next->kind == '/') {
        const bw_token *at = bw_take(r);
        v = bw_combine(r, at, at->kind == '*' ? BW_MUL : BW_DIV, v, read_factor(r, true));
    }
    return v;
}

bw_value bw_read_dialect_expression(bw_reader *r)
{
    bw_value v = read_term(r);
    while (r->next->kind == '+' || r->next->kind == '-') {
        const bw_token *at = bw_take(r);
        v = bw_combine(r, at, at->kind == '+' ? BW_ADD : BW_SUB, v, read_term(r));
    }
    return v;
}
