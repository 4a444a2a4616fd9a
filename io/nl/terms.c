/* The translation as a graph, so that an operand can be repeated without copying its text. */
#include "io/nl/reader.h"

void bw_nl_limit_operations(bw_nl_reader *r, size_t count)
{
    if (count >= BW_MAX_NODES)
        bw_nl_refuse(r, "a model may have at most %d operations", BW_MAX_NODES);
}

static bw_nl_id make(bw_nl_reader *r, bw_nl_term term)
{
    bw_nl_limit_operations(r, r->terms.count);
    if (!BW_PUSH(r->terms, term))
        bw_nl_refuse_memory(r);
    return (bw_nl_id)r->terms.count - 1;
}

bw_nl_id bw_nl_number(bw_nl_reader *r, double value)
{
    return make(r, (bw_nl_term){.value = value, .level = value < 0 ? BW_NL_PRODUCT : BW_NL_ATOM});
}

bool bw_nl_is_number(const bw_nl_reader *r, bw_nl_id id)
{
    return id > r->variable_count && !r->terms.at[id].pattern;
}

int bw_nl_depth(const bw_nl_reader *r, const bw_nl_term *term)
{
    int deepest = 0, open = 0;
    const bw_nl_id *next = term->operands;
    for (const char *at = term->pattern; *at; at++) {
        open += (*at == '(') - (*at == ')');
        if (*at != '$')
            continue;
        const bw_nl_term *operand = &r->terms.at[*next++];
        const bool is_counted = !operand->is_named && !operand->comparisons == !term->comparisons;
        const int depth = open + (is_counted ? operand->depth + (operand->level < at[1] - '0') : 0);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

bw_nl_id bw_nl_expression(bw_nl_reader *r, int level, const char *pattern, bw_nl_id a, bw_nl_id b,
                          bw_nl_id c)
{
    return make(r, (bw_nl_term){pattern, .operands = {a, b, c}, .level = (uint8_t)level});
}

/* Minibex has no abbreviation for a formula, so its depth and size are limits. */
bw_nl_id bw_nl_formula(bw_nl_reader *r, int level, const char *pattern, bw_nl_id a, bw_nl_id b,
                       bw_nl_id c)
{
    const bw_nl_term *at = r->terms.at;
    const uint32_t count = at[a].comparisons + at[b].comparisons + at[c].comparisons;
    bw_nl_term term = {pattern, .operands = {a, b, c}, .comparisons = count ? count : 1,
                       .level = (uint8_t)level};
    term.depth = (uint8_t)bw_nl_depth(r, &term);
    if (term.depth > BW_MAX_NL_NESTING)
        bw_nl_refuse(r, "logic nested more than %d deep is not supported", BW_MAX_NL_NESTING);
    if (count > BW_MAX_NL_COMPARISONS)
        bw_nl_refuse(r, "logic that unfolds to over %d comparisons is not supported",
                     BW_MAX_NL_COMPARISONS);
    return make(r, term);
}

static bool is_zero(const bw_nl_reader *r, bw_nl_id id)
{
    return bw_nl_is_number(r, id) && r->terms.at[id].value == 0;
}

bw_nl_id bw_nl_add(bw_nl_reader *r, bw_nl_id a, bw_nl_id b)
{
    if (!a || !b)
        return a ? a : b;
    if (is_zero(r, a) || is_zero(r, b))
        return is_zero(r, a) ? b : a;
    return bw_nl_expression(r, BW_NL_SUM, "$0 + $0", a, b, 0);
}
