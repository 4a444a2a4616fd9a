/* The grammar of expressions. From loosest to tightest: + and -; *, / and %; a sign; ^, ** and ';
 * an index. Only ** groups to the right, as in Python; ^ groups to the left, as in Ibex. */
#include <stdio.h>

#include "core/model/derived.h"
#include "io/minibex/reader.h"
#include "io/minibex/typos.h"

void bw_push_argument(bw_reader *r, bw_value v)
{
    if (!BW_PUSH(r->arguments, v))
        bw_refuse_memory(r);
}

size_t bw_read_arguments(bw_reader *r, bool takes_any_number)
{
    size_t before = r->arguments.count;
    bw_expect(r, '(');
    do
        bw_push_argument(r, bw_read_expression(r));
    while (takes_any_number ? bw_accept_comma(r) : bw_accept(r, ','));
    bw_expect(r, ')');
    return r->arguments.count - before;
}

bw_loop bw_read_loop_range(bw_reader *r)
{
    bw_loop loop = {.name = bw_expect_name(r, "the name of a counter")};
    bw_expect(r, '=');
    const bw_token *at = r->next;
    loop.first = bw_as_integer(r, at, bw_read_expression(r), "the start of a range");
    bw_expect(r, ':');
    at = r->next;
    loop.last = bw_as_integer(r, at, bw_read_expression(r), "the end of a range");
    if ((int64_t)loop.last - loop.first >= BW_MAX_ENTRIES)
        bw_refuse(r, at, "a loop or a sum may have at most %d passes", BW_MAX_ENTRIES);
    return loop;
}

/* "(e)", a row "(a, b)" or a column "(a; b)". */
static bw_value read_parentheses(bw_reader *r, const bw_token *open)
{
    bw_value v = bw_read_expression(r);
    int separator = r->next->kind;
    if (separator == ',' || separator == ';') {
        size_t before = r->arguments.count;
        bw_push_argument(r, v);
        if (separator == ',' && bw_is_near_decimal_comma(r->text, r->next->offset))
            r->bare_comma = r->next;
        while (separator == ',' ? bw_accept_comma(r) : bw_accept(r, ';'))
            bw_push_argument(r, bw_read_expression(r));
        v = bw_join(r, open, r->arguments.at + before, r->arguments.count - before,
                    separator == ';');
        r->arguments.count = before;
    }
    bw_expect(r, ')');
    return v;
}

bw_value bw_read_bound(bw_reader *r)
{
    const bw_token *at = r->next;
    const bw_value v = bw_read_expression(r);
    bw_as_constant(r, at, bw_as_scalar(r, at, v), "a bound of an interval");
    return v;
}

/* "[lower, upper]", or the ball "<centre, radius>". */
static bw_value read_interval(bw_reader *r, const bw_token *open)
{
    const bw_value first = bw_read_bound(r);
    if (r->next->kind == ';' || r->next->kind == ':')
        bw_refuse_next(r, "',' between the bounds");
    bw_expect(r, ',');
    const bw_value second = bw_read_bound(r);
    bw_expect(r, open->kind == '<' ? '>' : ']');
    if (open->kind != '<')
        return bw_interval_of(r, open, first, second);
    bw_value lower = bw_combine(r, open, BW_SUB, first, second),
             upper = bw_combine(r, open, BW_ADD, first, second);
    lower.is_infinite = first.is_infinite;
    upper.is_infinite = second.is_infinite;
    return bw_interval_of(r, open, lower, upper);
}

bw_value bw_read_name(bw_reader *r, const bw_token *name)
{
    bw_symbol *symbol = bw_find_symbol(r, name);
    bw_value v;
    if (symbol) {
        symbol->is_used = true;
        r->has_read_data |= symbol->is_data;
        return symbol->kind == BW_SYMBOL_FUNCTION
                   ? bw_read_call(r, name, (size_t)(symbol - r->symbols.at))
                   : symbol->value;
    }
    if (!bw_read_builtin(r, name, &v))
        bw_refuse_unknown(r, name);
    return v;
}

static bw_value read_primary(bw_reader *r)
{
    const bw_token *at = r->next;
    if (bw_accept(r, BW_NUMBER))
        return bw_scalar(at->meaning);
    if (bw_accept(r, '('))
        return read_parentheses(r, at);
    if (bw_accept(r, '[') || bw_accept(r, '<'))
        return read_interval(r, at);
    if (at->kind == '{')
        bw_refuse(r, at, "a set of values may stand only after 'in'");
    if (at->kind == BW_NAME && bw_find_symbol(r, at))
        return bw_read_name(r, bw_take(r));
    return bw_read_name(r, bw_expect_name(r, "an expression"));
}

/* ":", "i" or "i:j", counted from `base`. */
static bw_range read_range(bw_reader *r, uint32_t size, int32_t base)
{
    if (bw_accept(r, ':'))
        return (bw_range){0, size};
    const bw_token *at = r->next;
    int32_t first = bw_as_integer(r, at, bw_read_expression(r), "an index"), last = first;
    if (bw_accept(r, ':'))
        last = bw_as_integer(r, at, bw_read_expression(r), "an index");
    const bool is_outside = first < base || last < first || (uint32_t)(last - base) >= size;
    if (is_outside && r->idle_branches) { /* as in "if i > 1 then x(i - 1) else 0" */
        const int64_t count = (int64_t)last - first + 1;
        return (bw_range){0, count >= 1 && count <= size ? (uint32_t)count : 1};
    }
    if (is_outside)
        bw_refuse(r, at, "index %d is out of range: it must lie between %d and %u",
                  first < base ? first : last, last < first && first >= base ? first : base,
                  size - 1 + (uint32_t)base);
    return (bw_range){(uint32_t)(first - base), (uint32_t)(last - first) + 1};
}

/* Round brackets count from 1, square ones from 0. */
static bw_value read_index(bw_reader *r, bw_value v)
{
    const bw_token *open = bw_take(r);
    const int32_t base = open->kind == '(';
    bool has_more = true;
    if (v.pages > 1) {
        bw_range pages = read_range(r, v.pages, base);
        uint32_t height = v.rows / v.pages;
        v = bw_slice(r, open, v, (bw_range){pages.first * height, pages.count * height},
                     (bw_range){0, v.columns});
        v.pages = pages.count;
        has_more = pages.count == 1 && bw_accept(r, ',');
    }
    if (has_more) {
        /* One index picks from a row vector's entries, unless a second follows. */
        const bw_token *start = r->next;
        bw_range rows = read_range(r, v.rows == 1 ? v.columns : v.rows, base),
                 columns = {0, v.columns};
        if (r->next->kind == ',') {
            r->next = start;
            rows = read_range(r, v.rows, base);
            bw_expect(r, ',');
            columns = read_range(r, v.columns, base);
        } else if (v.rows == 1) {
            columns = rows;
            rows = (bw_range){0, 1};
        }
        v = bw_slice(r, open, v, rows, columns);
    }
    bw_expect(r, base ? ')' : ']');
    return v;
}

/* Whether a scalar variable stands here, as no index can. */
static bool is_at_varying(bw_reader *r, const bw_token *at)
{
    const bw_symbol *symbol = at->kind == BW_NAME ? bw_find_symbol(r, at) : NULL;
    return symbol && symbol->kind == BW_SYMBOL_VARIABLE && !symbol->value.entries;
}

static bw_value read_indexed(bw_reader *r)
{
    const bw_token *start = r->next;
    bw_value v = read_primary(r);
    while (r->next->kind == '(' || r->next->kind == '[') {
        const bool is_name = start->kind == BW_NAME && r->next == start + 1;
        /* Ibex takes x(1) for a scalar x. */
        const bool may_be_first_entry = is_name && !is_at_varying(r, r->next + 1);
        if (start->kind == BW_NUMBER && r->next->kind == '[' && r->next[1].kind == ';')
            bw_refuse(r, r->next, "an interval holds its bounds, and ends with ']'");
        if (!v.entries && bw_size(v) == 1 && !may_be_first_entry)
            bw_refuse(r, r->next, "a product needs '*' before this bracket");
        v = read_index(r, v);
    }
    return v;
}

bool bw_read_signs(bw_reader *r)
{
    bool is_negative = false;
    while (r->next->kind == '-' || r->next->kind == '+')
        is_negative ^= bw_take(r)->kind == '-';
    return is_negative;
}

static bool is_sign(const bw_token *token) { return token->kind == '-' || token->kind == '+'; }
static bool is_at_product(const bw_reader *r)
{
    return r->next->kind == '*' || r->next->kind == '/';
}

/* In Ibex's grammar a sign is as loose as a sum, so it takes in all the factors that follow. */
static void remark_on_sign(bw_reader *r, const bw_token *sign)
{
    const int before = sign[-1].kind, after = r->next->kind;
    char what[96];
    snprintf(what, sizeof what,
             "a%c%cb%cc means (a%c%cb)%cc here, but Ibex reads a%c%c(b%cc); add brackets", before,
             sign->kind, after, before, sign->kind, after, before, sign->kind, after);
    bw_remark(r, sign, what);
}

void bw_warn_of_power_chain(bw_reader *r)
{
    if (r->next->kind == '^')
        bw_warn(r, r->next, "a^b^c means (a^b)^c in Minibex; add brackets to say which you mean");
}

static bw_value read_factor(bw_reader *r)
{
    const bw_token *start = r->next;
    bool is_negative = bw_read_signs(r);
    bw_value v = read_indexed(r);
    while (r->next->kind == '^' || r->next->kind == '\'') {
        const bw_token *at = bw_take(r);
        if (at->kind == '\'') {
            v = bw_transpose(r, at, v);
            continue;
        }
        bool is_reciprocal = bw_read_signs(r);
        bw_value exponent = read_indexed(r);
        if (is_sign(at + 1) && is_at_product(r))
            remark_on_sign(r, at + 1);
        v = bw_raise(r, at, v, is_reciprocal ? bw_map(r, at, BW_NEG, exponent) : exponent);
        bw_warn_of_power_chain(r);
        if (r->next->kind == BW_TWO_STARS)
            bw_refuse(r, r->next, "'^' groups to the left and '**' to the right; add brackets");
    }
    if (r->next->kind == BW_TWO_STARS) {
        const bw_token *at = bw_take(r);
        bw_enter(r);
        v = bw_raise(r, at, v, read_factor(r));
        bw_leave(r);
    }
    return is_negative ? bw_map(r, start, BW_NEG, v) : v;
}

static bool is_column(bw_value v) { return v.rows > 1 && v.columns == 1; }

static bw_value read_remainder(bw_reader *r, bw_value dividend)
{
    const bw_token *at = bw_take(r);
    if (at[-1].kind == BW_NUMBER && at[-1].offset + at[-1].length == at->offset &&
        is_sign(at + 1) && at[1].offset > at->offset + 1)
        bw_refuse(r, at, "'%%' is the remainder, as in n %% 2; write 5 per cent as 0.05");
    return bw_pair_up(r, at, bw_graph_mod, dividend, read_factor(r));
}

static bw_value read_term(bw_reader *r)
{
    bw_value v = read_factor(r);
    while (is_at_product(r) || r->next->kind == '%') {
        if (r->next->kind == '%') {
            v = read_remainder(r, v);
            continue;
        }
        const bw_token *at = bw_take(r);
        const bw_value factor = read_factor(r);
        /* Products may be grouped either way, but for the dot product of two columns. */
        const bool is_dot = is_column(v) && is_column(factor);
        if (is_sign(at + 1) &&
            (at->kind == '/' ? is_at_product(r) : is_dot && r->next->kind == '*'))
            remark_on_sign(r, at + 1);
        v = bw_combine(r, at, at->kind == '*' ? BW_MUL : BW_DIV, v, factor);
    }
    return v;
}

bw_value bw_read_expression(bw_reader *r)
{
    if (r->dialect)
        return r->dialect->read_expression(r);
    bw_enter(r);
    bw_value v = read_term(r);
    while (r->next->kind == '+' || r->next->kind == '-') {
        const bw_token *at = bw_take(r);
        v = bw_combine(r, at, at->kind == '+' ? BW_ADD : BW_SUB, v, read_term(r));
    }
    bw_leave(r);
    return v;
}
