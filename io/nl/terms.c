/* The file's expressions and formulas as a graph of terms. */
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
    return make(r, (bw_nl_term){.op = BW_CONSTANT, .value = value});
}

bool bw_nl_is_number(const bw_nl_reader *r, bw_nl_id id)
{
    return id && r->terms.at[id].op == BW_CONSTANT;
}

bw_nl_id bw_nl_operation_on(bw_nl_reader *r, bw_op op, bw_nl_id a, bw_nl_id b)
{
    return make(r, (bw_nl_term){.op = op, .operands = {a, b}});
}

bw_nl_id bw_nl_choose(bw_nl_reader *r, bw_nl_id test, bw_nl_id then, bw_nl_id otherwise)
{
    return make(r, (bw_nl_term){.op = BW_CHI, .operands = {test, then, otherwise}});
}

/* Its limits are checked here, where the place in the file is known. */
bw_nl_id bw_nl_formula(bw_nl_reader *r, bw_nl_connective op, bw_nl_id a, bw_nl_id b, bw_nl_id c)
{
    bw_nl_term term = {.op = op, .operands = {a, b, c}, .comparisons = op < BW_NL_NOT};
    for (size_t i = 0; op >= BW_NL_NOT && i < 2; i++) {
        const bw_nl_term *operand = &r->terms.at[term.operands[i]];
        const int depth =
            operand->depth + (op == BW_NL_NOT || (op == BW_NL_AND && operand->op == BW_NL_OR));
        term.depth = (uint8_t)(depth > term.depth ? depth : term.depth);
        term.comparisons += operand->comparisons;
    }
    if (term.depth > BW_MAX_NL_NESTING)
        bw_nl_refuse(r, "logic nested more than %d deep is not supported", BW_MAX_NL_NESTING);
    if (term.comparisons > BW_MAX_NL_COMPARISONS)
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
    return bw_nl_operation_on(r, BW_ADD, a, b);
}
