#include "core/asymptotic/rules.h"

static bw_series_term constant(bw_interval x) { return (bw_series_term){.coefficient = x}; }
static bool is_constant(const bw_growth *g) { return !bw_compare_growth(g, &(bw_growth){0}); }

static bw_interval range_of(const bw_parameter *t, const bw_expansion *x)
{
    const bw_interval both = bw_meet(x->range, bw_series_range(t, &x->series));
    return bw_is_empty(both) ? x->range : both;
}

static void multiply(const bw_parameter *t, bw_series *z, const bw_series *x, const bw_series *y)
{
    for (int i = 0; i < y->count; i++)
        bw_series_add_multiple(t, z, x, y->terms[i]);
}

/* Multiplied out, a square whose first term may vanish would lose its sign. */
static void square(const bw_parameter *t, bw_series *z, const bw_series *x)
{
    if (x->count > 1 && !bw_has_zero(x->terms[0].coefficient)) {
        multiply(t, z, x, x);
        return;
    }
    const bw_series_term whole = bw_series_collapse(t, x);
    bw_series_set(z, bw_square(whole.coefficient), bw_growth_times(&whole.growth, &whole.growth));
}

/* x^p, where `node` takes that power of a coefficient. With x = (c + r) g for the first term c g,
 * the mean-value theorem gives x^p = c^p g^p + p m^(p - 1) r g^p, for some m between c and c + r.
 * Keeping that second term lets first terms cancel, as in sqrt(x + 1) - sqrt(x). */
static bool raise(const bw_parameter *t, bw_series *z, const bw_series *x, bw_op op, bw_interval p)
{
    const bw_series_term whole = bw_series_collapse(t, x), first = x->count ? x->terms[0] : whole;
    const bw_interval between =
        bw_hull(first.coefficient, bw_series_relative_to(t, x, 0, &x->terms[0].growth));
    const bool has_slope = x->count > 1 && !bw_has_zero(between) && bw_is_bounded(between);
    const bw_series_term base = has_slope ? first : whole;
    bw_interval powers[2];
    for (int i = 0; i <= has_slope; i++) {
        const bw_interval c = i ? between : base.coefficient;
        powers[i] = op == BW_DIV ? bw_scalar_binary(t->scalar, BW_DIV, bw_point(1), c)
                                 : bw_scalar_apply(t->scalar, op, (bw_interval[]){c, p, c},
                                                   op == BW_ODD_POWER ? (uint32_t)p.hi : 0);
        if (bw_is_empty(powers[i]))
            return false;
    }
    bw_series_set(z, powers[0], bw_growth_raised(&base.growth, p));
    if (!has_slope)
        return true;
    const bw_series_term slope = {
        bw_times(p, bw_scalar_binary(t->scalar, BW_DIV, powers[1], between)),
        bw_growth_raised(&base.growth, bw_sub(p, bw_point(1)))};
    bw_series rest = {.count = x->count - 1};
    memcpy(rest.terms, x->terms + 1, (size_t)rest.count * sizeof *rest.terms);
    bw_series_add_multiple(t, z, &rest, slope);
    return true;
}

/* Encloses the derivative of a smooth function over x. Returns false if it knows none. */
static bool slope_of(bw_scalar *s, bw_op op, bw_interval x, bw_interval *slope)
{
    const bw_interval one = bw_point(1);
    switch (op) {
    case BW_EXP: *slope = bw_scalar_unary(s, BW_EXP, x); return true;
    case BW_SIN: *slope = bw_scalar_unary(s, BW_COS, x); return true;
    case BW_COS: *slope = bw_negate(bw_scalar_unary(s, BW_SIN, x)); return true;
    case BW_SINH: *slope = bw_scalar_unary(s, BW_COSH, x); return true;
    case BW_COSH: *slope = bw_scalar_unary(s, BW_SINH, x); return true;
    case BW_LN: *slope = bw_scalar_binary(s, BW_DIV, one, x); return bw_lo(x) > 0;
    case BW_ATAN: *slope = bw_scalar_binary(s, BW_DIV, one, bw_add(one, bw_square(x))); return true;
    case BW_TANH: *slope = bw_sub(one, bw_square(bw_scalar_unary(s, op, x))); return true;
    case BW_TAN:
        *slope = bw_add(one, bw_square(bw_scalar_unary(s, op, x)));
        return bw_magnitude(x) < 1.5;
    default: return false;
    }
}

/* Where x is a constant c plus a small rest r, f(x) = f(c) + f'(m) r for some m between the two.
 * That shows sin(x)/x to be near 1. */
static bool linearise(const bw_parameter *t, bw_series *z, const bw_series *x, bw_op op)
{
    const int skipped = x->count && is_constant(&x->terms[0].growth);
    if (x->count == skipped || bw_compare_growth(&x->terms[skipped].growth, &(bw_growth){0}) > 0)
        return false;
    const bw_interval c = skipped ? x->terms[0].coefficient : bw_point(0),
                      between = bw_hull(c, bw_series_range(t, x));
    bw_interval slope;
    if (!(bw_width(between) < 1) || !slope_of(t->scalar, op, between, &slope))
        return false;
    const bool is_exact = bw_is_point(c) && c.hi == (op == BW_LN);
    bw_series_set(z,
                  is_exact ? bw_point(op == BW_EXP || op == BW_COS || op == BW_COSH)
                           : bw_scalar_unary(t->scalar, op, c),
                  (bw_growth){0});
    for (int i = skipped; i < x->count; i++)
        bw_series_add_term(
            t, z, (bw_series_term){bw_times(slope, x->terms[i].coefficient), x->terms[i].growth});
    return true;
}

/* Each term of the exponent gives one factor. */
static bw_series_term exponential(const bw_parameter *t, const bw_series *x, double sign)
{
    const bw_growth linear = bw_growth_of_power(1), logarithmic = {.log_power = bw_point(1)};
    bw_growth growth = {0};
    bw_interval rest = bw_point(0);
    for (const bw_series_term *term = x->terms; term < x->terms + x->count; term++) {
        const bw_series alone = {1, {{bw_times(bw_point(sign), term->coefficient), term->growth}}};
        if (bw_compare_growth(&term->growth, &(bw_growth){0}) <= 0)
            rest = bw_add(rest, bw_series_range(t, &alone));
        else if (bw_compare_growth(&term->growth, &linear) >= 0)
            growth.rate = bw_add(growth.rate, bw_series_relative_to(t, &alone, 0, &linear));
        else
            growth.power = bw_add(growth.power, bw_series_relative_to(t, &alone, 0, &logarithmic));
    }
    return (bw_series_term){bw_scalar_unary(t->scalar, BW_EXP, rest), growth};
}

static bool logarithm(const bw_parameter *t, bw_series *z, const bw_series *x)
{
    const bw_series_term whole = bw_series_collapse(t, x);
    const bw_interval of_coefficient = bw_scalar_unary(t->scalar, BW_LN, whole.coefficient);
    if (bw_is_empty(of_coefficient))
        return false;
    bw_series_set(z, whole.growth.rate, bw_growth_of_power(1));
    bw_series_add_term(t, z, (bw_series_term){whole.growth.power, {.log_power = bw_point(1)}});
    bw_series_add_term(
        t, z, constant(bw_add(of_coefficient, bw_times(whole.growth.log_power, t->ln_ln))));
    return true;
}

/* For an operator that commutes with a positive factor, such as max. The factor must be exact,
 * since both operands have to stand for a multiple of the same number. */
static bool apply_homogeneous(const bw_parameter *t, bw_series *z, bw_op op, const bw_series *x,
                              const bw_series *y)
{
    const bw_growth a = bw_series_collapse(t, x).growth, b = bw_series_collapse(t, y).growth,
                    faster = bw_compare_growth(&a, &b) > 0 ? a : b;
    if (!bw_is_point(faster.rate) || !bw_is_point(faster.power) || !bw_is_point(faster.log_power))
        return false;
    bw_series_set(z,
                  bw_scalar_binary(t->scalar, op, bw_series_relative_to(t, x, 0, &faster),
                                   bw_series_relative_to(t, y, 0, &faster)),
                  faster);
    return true;
}

static bool absolute(const bw_parameter *t, bw_series *z, const bw_series *x)
{
    const bw_series_term whole = bw_series_collapse(t, x);
    if (bw_has_zero(whole.coefficient))
        bw_series_set(z, bw_absolute(whole.coefficient), whole.growth);
    else
        bw_series_add_multiple(t, z, x, constant(bw_point(whole.coefficient.hi > 0 ? 1 : -1)));
    return true;
}

static bool general_power(const bw_parameter *t, bw_series *z, const bw_expansion *const *x)
{
    const bw_series *exponent = &x[1]->series;
    if (exponent->count == 1 && is_constant(&exponent->terms[0].growth))
        return raise(t, z, &x[0]->series, BW_POW, exponent->terms[0].coefficient);
    bw_series ln = {0}, product = {0};
    if (!(bw_series_collapse(t, &x[0]->series).coefficient.neg_lo < 0) ||
        !logarithm(t, &ln, &x[0]->series))
        return false;
    multiply(t, &product, &ln, exponent);
    bw_series_add_term(t, z, exponential(t, &product, 1));
    return true;
}

static bool times_logarithm(const bw_parameter *t, bw_series *z, const bw_series *factor,
                            const bw_series *x)
{
    bw_series ln = {0};
    if (!linearise(t, &ln, x, BW_LN) && !logarithm(t, &ln, x))
        return false;
    multiply(t, z, &ln, factor);
    return true;
}

static bool logarithm_to_base(const bw_parameter *t, bw_series *z, const bw_series *x, double base)
{
    const bw_interval factor =
        bw_divide(bw_point(1), bw_scalar_unary(t->scalar, BW_LN, bw_point(base)));
    return times_logarithm(t, z, &(bw_series){1, {constant(factor)}}, x);
}

static bool hyperbolic(const bw_parameter *t, bw_series *z, const bw_series *x, bw_op op)
{
    if (!x->count || bw_compare_growth(&x->terms[0].growth, &(bw_growth){0}) <= 0)
        return false;
    for (int sign = 1; sign >= -1; sign -= 2) {
        bw_series_term half = exponential(t, x, sign);
        half.coefficient = bw_times(half.coefficient, bw_point(op == BW_COSH ? 0.5 : 0.5 * sign));
        bw_series_add_term(t, z, half);
    }
    return true;
}

/* z starts as zero. Returns false if there is no rule. */
static bool expand(const bw_parameter *t, bw_series *z, const bw_node *node,
                   const bw_expansion *const *x)
{
    const bw_op op = node->op;
    const bw_series *a = &x[0]->series, *b = &x[1]->series;
    bw_series reciprocal = {0};
    if (bw_ops[op].arity == 1 && linearise(t, z, a, op))
        return true;
    switch (op) {
    case BW_ADD:
    case BW_SUB:
        *z = *a;
        bw_series_add_multiple(t, z, b, constant(bw_point(op == BW_ADD ? 1 : -1)));
        return true;
    case BW_NEG: bw_series_add_multiple(t, z, a, constant(bw_point(-1))); return true;
    case BW_MUL: multiply(t, z, a, b); return true;
    case BW_SQR: square(t, z, a); return true;
    case BW_DIV:
        if (!raise(t, &reciprocal, b, BW_DIV, bw_point(-1)))
            return false;
        multiply(t, z, a, &reciprocal);
        return true;
    case BW_ODD_POWER: return raise(t, z, a, op, bw_point(node->arg[1]));
    case BW_SQRT: return raise(t, z, a, op, bw_point(0.5));
    case BW_CBRT: return raise(t, z, a, op, bw_divide(bw_point(1), bw_point(3)));
    case BW_POW: return general_power(t, z, x);
    case BW_ABS: return absolute(t, z, a);
    case BW_MIN:
    case BW_MAX: return apply_homogeneous(t, z, op, a, b);
    case BW_FLOOR:
    case BW_CEIL:
        *z = *a;
        bw_series_add_term(t, z, constant((bw_interval){op == BW_FLOOR, op == BW_CEIL}));
        return true;
    case BW_EXP: bw_series_add_term(t, z, exponential(t, a, 1)); return true;
    case BW_LN: return logarithm(t, z, a);
    case BW_LOG2: return logarithm_to_base(t, z, a, 2);
    case BW_LOG10: return logarithm_to_base(t, z, a, 10);
    case BW_X_LN_X: return times_logarithm(t, z, a, a);
    case BW_SINH:
    case BW_COSH: return hyperbolic(t, z, a, op);
    default: return false;
    }
}

/* Only the branch that is taken need be defined. */
static void choose(const bw_parameter *t, bw_expansion *z, const bw_expansion *const *x)
{
    const bw_interval condition = range_of(t, x[0]);
    if (condition.hi <= 0 || (condition.neg_lo >= 0 && bw_is_empty(x[2]->range)))
        *z = *x[1];
    else if (condition.neg_lo < 0 || bw_is_empty(x[1]->range))
        *z = *x[2];
    else
        bw_expansion_set(z, bw_hull(range_of(t, x[1]), range_of(t, x[2])));
}

void bw_expand_operator(const bw_parameter *t, bw_expansion *z, const bw_node *node,
                        const bw_expansion *const *x)
{
    const bw_op op = node->op;
    const bool is_arithmetic = op == BW_ADD || op == BW_SUB || op == BW_MUL || op == BW_NEG ||
                               op == BW_SQR || op == BW_ODD_POWER;
    bw_interval ranges[3] = {x[0]->range, x[1]->range, x[2]->range};
    for (int i = 0; i < 3 && i < (op == BW_CHI ? 1 : bw_ops[op].arity); i++) {
        if (bw_is_empty(ranges[i])) {
            bw_expansion_set(z, bw_empty());
            return;
        }
        ranges[i] = is_arithmetic ? ranges[i] : range_of(t, x[i]);
    }
    if (op == BW_CHI) {
        choose(t, z, x);
        return;
    }
    z->range = bw_scalar_apply(t->scalar, op, ranges, node->arg[1]);
    z->series.count = 0;
    if (bw_is_empty(z->range) || !expand(t, &z->series, node, x))
        bw_expansion_set(z, z->range);
    else if (z->series.count == 1 && is_constant(&z->series.terms[0].growth) &&
             !bw_is_empty(bw_meet(z->range, z->series.terms[0].coefficient)))
        bw_expansion_set(z, bw_meet(z->range, z->series.terms[0].coefficient));
}
