/* Truth values. A constraint uses the formula, which the solver can split; a condition or a count
 * inside an expression uses the test, through chi. */
#include "io/nl/reader.h"

/* One where the test holds, so as a test it is the opposite. */
static bw_nl_id indicator(bw_nl_reader *r, bw_nl_id test)
{
    const bw_nl_id one = bw_nl_number(r, 1);
    return bw_nl_choose(r, test, one, bw_nl_number(r, 0));
}

bw_nl_id bw_nl_as_number(bw_nl_reader *r, bw_nl_value v)
{
    return v.formula ? indicator(r, v.expression) : v.expression;
}

bw_nl_value bw_nl_as_truth(bw_nl_reader *r, bw_nl_value v)
{
    return v.formula ? v : bw_nl_compare(r, v.expression, BW_NL_NE, bw_nl_number(r, 0));
}

bw_nl_value bw_nl_compare(bw_nl_reader *r, bw_nl_id a, bw_nl_connective relation, bw_nl_id b)
{
    const bool is_turned = relation == BW_NL_GE || relation == BW_NL_LT;
    bw_nl_id test = bw_nl_operation_on(r, BW_SUB, is_turned ? b : a, is_turned ? a : b);
    if (relation == BW_NL_EQ || relation == BW_NL_NE)
        test = bw_nl_operation_on(r, BW_ABS, test, 0);
    if (relation == BW_NL_LT || relation == BW_NL_GT || relation == BW_NL_NE)
        test = indicator(r, test);
    return (bw_nl_value){test, bw_nl_formula(r, relation, a, b, 0)};
}

bw_nl_value bw_nl_not(bw_nl_reader *r, bw_nl_value v)
{
    v = bw_nl_as_truth(r, v);
    const bw_nl_id test = indicator(r, v.expression);
    return (bw_nl_value){test, bw_nl_formula(r, BW_NL_NOT, v.formula, 0, 0)};
}

/* `a` may be none. As in AMPL, the test needs `b` only where `a` leaves the matter open. */
static bw_nl_value join(bw_nl_reader *r, bool needs_all, bw_nl_value a, bw_nl_value b)
{
    b = bw_nl_as_truth(r, b);
    if (!a.formula)
        return b;
    const bw_nl_id settled = bw_nl_number(r, needs_all),
                   test = needs_all ? bw_nl_choose(r, a.expression, b.expression, settled)
                                    : bw_nl_choose(r, a.expression, settled, b.expression);
    return (bw_nl_value){
        test, bw_nl_formula(r, needs_all ? BW_NL_AND : BW_NL_OR, a.formula, b.formula, 0)};
}

static bw_nl_value constant(bw_nl_reader *r, bool holds)
{
    return bw_nl_as_truth(r, (bw_nl_value){bw_nl_number(r, holds), 0});
}

bw_nl_value bw_nl_join(bw_nl_reader *r, bool needs_all, const bw_nl_value *parts, size_t count)
{
    bw_nl_value whole = {0, 0};
    for (size_t i = 0; i < count; i++)
        whole = join(r, needs_all, whole, parts[i]);
    return count ? whole : constant(r, needs_all);
}

static bool is_true(const bw_nl_reader *r, bw_nl_value v)
{
    return bw_nl_is_number(r, v.expression) && r->terms.at[v.expression].value != 0;
}

bw_nl_value bw_nl_branch(bw_nl_reader *r, bw_nl_value condition, bw_nl_value then,
                         bw_nl_value otherwise)
{
    condition = bw_nl_as_truth(r, condition);
    const bw_nl_value opposite = bw_nl_not(r, condition);
    if (is_true(r, otherwise)) /* how AMPL writes an implication without else */
        return join(r, false, opposite, then);
    then = bw_nl_as_truth(r, then);
    otherwise = bw_nl_as_truth(r, otherwise);
    const bw_nl_value first = join(r, true, condition, then);
    bw_nl_value whole = join(r, false, first, join(r, true, opposite, otherwise));
    whole.expression = bw_nl_choose(r, condition.expression, then.expression, otherwise.expression);
    return whole;
}

bw_nl_value bw_nl_all_differ(bw_nl_reader *r, const bw_nl_value *parts, size_t count)
{
    if (count > BW_MAX_NL_ALLDIFF)
        bw_nl_refuse(r, "alldiff of more than %d values is not supported", BW_MAX_NL_ALLDIFF);
    bw_nl_value whole = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const bw_nl_id a = bw_nl_as_number(r, parts[i]);
        for (size_t k = i + 1; k < count; k++)
            whole =
                join(r, true, whole, bw_nl_compare(r, a, BW_NL_NE, bw_nl_as_number(r, parts[k])));
    }
    return count > 1 ? whole : constant(r, true);
}

bw_nl_id bw_nl_confine(bw_nl_reader *r, bw_nl_id body, bw_nl_bounds bounds)
{
    const bw_nl_id lo = isfinite(bounds.lo) ? bw_nl_number(r, bounds.lo) : 0;
    const bw_nl_id hi = isfinite(bounds.hi) ? bw_nl_number(r, bounds.hi) : 0;
    if (!lo && !hi)
        return 0;
    if (!lo || !hi || bounds.lo == bounds.hi)
        return bw_nl_formula(r, !lo ? BW_NL_LE : !hi ? BW_NL_GE : BW_NL_EQ, body, lo ? lo : hi, 0);
    if (bounds.lo < bounds.hi)
        return bw_nl_formula(r, BW_NL_BETWEEN, body, lo, hi);
    const bw_nl_value above = bw_nl_compare(r, body, BW_NL_GE, lo);
    return join(r, true, above, bw_nl_compare(r, body, BW_NL_LE, hi)).formula;
}

/* The body is zero, or else has the sign that pushes the variable against the bound it is at. */
bw_nl_id bw_nl_complement(bw_nl_reader *r, bw_nl_id body, uint32_t variable)
{
    const bw_nl_bounds bounds = r->variables[variable].declared;
    const bw_nl_id zero = bw_nl_number(r, 0);
    bw_nl_value whole = bw_nl_compare(r, body, BW_NL_EQ, zero);
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        const double bound = is_upper ? bounds.hi : bounds.lo;
        if (isinf(bound))
            continue;
        const bw_nl_value rests = bw_nl_compare(r, variable + 1, BW_NL_EQ, bw_nl_number(r, bound));
        const bw_nl_value pushes = bw_nl_compare(r, body, is_upper ? BW_NL_LT : BW_NL_GT, zero);
        whole = join(r, false, whole, join(r, true, rests, pushes));
    }
    return whole.formula;
}
