/* The operators of logic, comparisons and `ite`, in both readings (io/smtlib/reader.h). */
#include "core/model/conditional.h"
#include "io/smtlib/reader.h"

typedef bw_smt_value value;

const value *bw_smt_operands(bw_smt *r, const bw_sexpr *name, size_t count, size_t least,
                             size_t most, bw_sort sort)
{
    if (count < least || count > most)
        bw_smt_refuse(r, name, "'%.*s' takes %s%zu argument%s, and has %zu", BW_SMT_SPELL(r, name),
                      least == most   ? ""
                      : count < least ? "at least "
                                      : "at most ",
                      count < least ? least : most, (count < least ? least : most) == 1 ? "" : "s",
                      count);
    const bw_sexpr *argument = bw_smt_next(name);
    for (size_t i = count; i > 0; i--, argument = bw_smt_next(argument))
        bw_smt_check_sort(r, argument, r->operands.at[r->operands.count - i], sort);
    return count ? r->operands.at + r->operands.count - count : NULL;
}

value bw_smt_truth(bw_smt *r, bool holds)
{
    return (value){BW_SORT_BOOL,
                   .holds = bw_formula_compare(&r->formulas, holds ? BW_ZERO_NODE : BW_ONE_NODE,
                                               BW_AT_MOST, BW_ZERO_NODE)};
}

static value negation(bw_smt *r, value a)
{
    return (value){BW_SORT_BOOL, .holds = bw_formula_not(&r->formulas, a.holds),
                   .may_hold = a.may_fail, .may_fail = a.may_hold};
}

static value with_relaxed_reading(bw_smt *r, value a)
{
    if (!a.may_hold) {
        a.may_hold = a.holds;
        a.may_fail = bw_formula_not(&r->formulas, a.holds);
    }
    return a;
}

/* `a` may be all zeros, for none so far. */
static value join(bw_smt *r, bw_formula_kind kind, value a, value b)
{
    bw_formulas *f = &r->formulas;
    value z = {BW_SORT_BOOL, .holds = bw_formula_join(f, kind, a.holds, b.holds)};
    if (a.may_hold || b.may_hold) {
        a = with_relaxed_reading(r, a);
        b = with_relaxed_reading(r, b);
        z.may_hold = bw_formula_join(f, kind, a.may_hold, b.may_hold);
        z.may_fail = bw_formula_join(f, kind == BW_AND ? BW_OR : BW_AND, a.may_fail, b.may_fail);
    }
    return z;
}

static value choose_truth(bw_smt *r, value condition, value then, value otherwise)
{
    const value first = join(r, BW_AND, condition, then);
    return join(r, BW_OR, first, join(r, BW_AND, negation(r, condition), otherwise));
}

/* Where the condition may both hold and fail, either branch may be taken. */
static value choose_number(bw_smt *r, value condition, value then, value otherwise)
{
    bw_formulas *f = &r->formulas;
    const bw_test test = bw_test_of(&r->definedness, condition.holds);
    value z = {then.sort > otherwise.sort ? then.sort : otherwise.sort,
               bw_graph_choose(&r->model->graph, test, then.node, otherwise.node),
               .is_open = bw_formula_join(f, BW_AND, condition.may_hold, condition.may_fail)};
    if (then.is_open)
        z.is_open = bw_formula_join(f, BW_OR, z.is_open,
                                    bw_formula_join(f, BW_AND, condition.holds, then.is_open));
    if (otherwise.is_open)
        z.is_open = bw_formula_join(
            f, BW_OR, z.is_open,
            bw_formula_join(f, BW_AND, bw_formula_not(f, condition.holds), otherwise.is_open));
    return z;
}

static value compare(bw_smt *r, value a, bw_relation relation, value b)
{
    bw_formulas *f = &r->formulas;
    if (a.sort == BW_SORT_BOOL)
        return choose_truth(r, a, b, negation(r, b));
    const bw_formula_id is_open = bw_formula_join(f, BW_OR, a.is_open, b.is_open);
    value z = {BW_SORT_BOOL, .holds = bw_formula_compare(f, a.node, relation, b.node)};
    if (is_open) {
        z.may_hold = bw_formula_join(f, BW_OR, z.holds, is_open);
        z.may_fail = bw_formula_join(f, BW_OR, bw_formula_not(f, z.holds), is_open);
    }
    return z;
}

static bool apply_relation(bw_smt *r, const bw_sexpr *name, size_t count, value *z)
{
    static const char *const names[] = {[BW_EQUAL] = "=",
                                        [BW_AT_MOST] = "<=",
                                        [BW_BELOW] = "<",
                                        [BW_AT_LEAST] = ">=",
                                        [BW_ABOVE] = ">"};
    const bool is_distinct = bw_smt_is(r, name, "distinct");
    size_t relation = 0;
    while (!is_distinct && relation < BW_COUNT(names) && !bw_smt_is(r, name, names[relation]))
        relation++;
    if (relation == BW_COUNT(names))
        return false;
    const bw_sort sort = relation == BW_EQUAL && count
                             ? r->operands.at[r->operands.count - count].sort
                             : BW_SORT_REAL;
    const value *x =
        bw_smt_operands(r, name, count, 2, is_distinct ? BW_MAX_NL_ALLDIFF : SIZE_MAX, sort);
    for (size_t i = 1; i < count; i++)
        for (size_t k = is_distinct ? 0 : i - 1; k < i; k++) {
            const value pair = compare(r, x[k], (bw_relation)relation, x[i]);
            *z = join(r, BW_AND, *z, is_distinct ? negation(r, pair) : pair);
        }
    return true;
}

static bool apply_connective(bw_smt *r, const bw_sexpr *name, size_t count, value *z)
{
    const bool is_and = bw_smt_is(r, name, "and"), implies = bw_smt_is(r, name, "=>"),
               is_xor = bw_smt_is(r, name, "xor");
    if (!is_and && !implies && !is_xor && !bw_smt_is(r, name, "or"))
        return false;
    const value *x =
        bw_smt_operands(r, name, count, implies || is_xor ? 2 : 0, SIZE_MAX, BW_SORT_BOOL);
    if (!count)
        *z = bw_smt_truth(r, is_and);
    for (size_t i = 0; i < count; i++)
        *z = is_xor && i ? negation(r, compare(r, *z, BW_EQUAL, x[i]))
                         : join(r, is_and ? BW_AND : BW_OR, *z,
                                implies && i + 1 < count ? negation(r, x[i]) : x[i]);
    return true;
}

static value apply_ite(bw_smt *r, const bw_sexpr *name, size_t count)
{
    if (count != 3)
        bw_smt_refuse(r, name, "'ite' takes 3 arguments, and has %zu", count);
    const value *x = r->operands.at + r->operands.count - 3;
    bw_smt_check_sort(r, name + 1, x[0], BW_SORT_BOOL);
    bw_smt_check_sort(r, bw_smt_next(bw_smt_next(name + 1)), x[2], x[1].sort);
    return (x[1].sort == BW_SORT_BOOL ? choose_truth : choose_number)(r, x[0], x[1], x[2]);
}

bool bw_smt_apply(bw_smt *r, const bw_sexpr *name, size_t count, value *z)
{
    *z = (value){0};
    if (!count && (bw_smt_is(r, name, "true") || bw_smt_is(r, name, "false"))) {
        *z = bw_smt_truth(r, bw_smt_is(r, name, "true"));
    } else if (bw_smt_is(r, name, "not")) {
        *z = negation(r, *bw_smt_operands(r, name, count, 1, 1, BW_SORT_BOOL));
    } else if (bw_smt_is(r, name, "ite")) {
        *z = apply_ite(r, name, count);
    } else if (bw_smt_is(r, name, "is_int")) {
        const value x = *bw_smt_operands(r, name, count, 1, 1, BW_SORT_REAL);
        *z = compare(
            r, x, BW_AT_MOST,
            (value){BW_SORT_INT, .node = bw_graph_unary(&r->model->graph, BW_FLOOR, x.node)});
    } else {
        return apply_connective(r, name, count, z) || apply_relation(r, name, count, z) ||
               bw_smt_apply_arithmetic(r, name, count, z);
    }
    return true;
}
