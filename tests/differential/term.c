#include "tests/differential/term.h"

#include <stdlib.h>
#include <string.h>

typedef struct form form;
typedef void rule(number *x, const form *f, const number *const *operands);

struct form {
    const char *text; /* @ is any operand, $ one that is a variable, and # the first again */
    rule *apply;
    int detail; /* an operator or an exponent */
};

static void unary(number *x, const form *f, const number *const *operands)
{
    number_apply(x, (bw_op)f->detail, operands[0], NULL);
}

static void binary(number *x, const form *f, const number *const *operands)
{
    number_apply(x, (bw_op)f->detail, operands[0], operands[1]);
}

static void power(number *x, const form *f, const number *const *operands)
{
    number_power(x, operands[0], f->detail);
}

static void with_ratio(number *x, bw_op op, const number *a, long numerator, unsigned denominator)
{
    number ratio;
    number_init(&ratio);
    number_set_ratio(&ratio, numerator, denominator);
    number_apply(x, op, a, &ratio);
    number_clear(&ratio);
}

static void power_in_sixths(number *x, const form *f, const number *const *operands)
{
    with_ratio(x, BW_POW, operands[0], f->detail, 6);
}

static void multiple(number *x, const form *f, const number *const *operands)
{
    with_ratio(x, BW_MUL, operands[0], f->detail, 1);
}

/* Sets x to undefined or unsure unless the sign of `a` is known. */
static order sign_for(number *x, const number *a)
{
    x->is_defined = a->is_defined == NO ? NO : UNSURE;
    return a->is_defined == YES ? number_sign(a) : UNORDERED;
}

static void chi(number *x, const form *f, const number *const *operands)
{
    (void)f;
    const order sign = sign_for(x, operands[0]);
    if (sign != UNORDERED)
        number_copy(x, operands[sign == GREATER ? 2 : 1]);
}

static void element(number *x, const form *f, const number *const *operands)
{
    x->is_defined = NO;
    for (int k = 1; k <= f->detail; k++)
        if (mpq_cmp_si(operands[0]->exact, k, 1) == 0)
            number_copy(x, operands[k]);
}

/* f(a)/a, which is 1 at 0. */
static void cardinal(number *x, const form *f, const number *const *operands)
{
    const order sign = sign_for(x, operands[0]);
    number above;
    number_init(&above);
    number_apply(&above, (bw_op)f->detail, operands[0], NULL);
    if (sign == SAME)
        number_set_ratio(x, 1, 1);
    else if (sign != UNORDERED)
        number_apply(x, BW_DIV, &above, operands[0]);
    number_clear(&above);
}

/* (atanh(a)/a - 1)/a^2, which is 1/3 at 0. */
static void atanhccc(number *x, const form *f, const number *const *operands)
{
    if (sign_for(x, operands[0]) == SAME) {
        number_set_ratio(x, 1, 3);
        return;
    }
    number excess;
    number_init(&excess);
    cardinal(&excess, f, operands);
    with_ratio(x, BW_SUB, &excess, 1, 1);
    number_apply(&excess, BW_DIV, x, operands[0]);
    number_apply(x, BW_DIV, &excess, operands[0]);
    number_clear(&excess);
}

/* The result may be an operand. */
static void apply_in_place(number *x, bw_op op, const number *a, const number *b)
{
    number result;
    number_init(&result);
    number_apply(&result, op, a, b);
    number_copy(x, &result);
    number_clear(&result);
}

static void ratio_in_place(number *x, bw_op op, long numerator, unsigned denominator)
{
    number before;
    number_init(&before);
    number_copy(&before, x);
    with_ratio(x, op, &before, numerator, denominator);
    number_clear(&before);
}

static void cotangent(number *x, const form *f, const number *const *operands)
{
    number sine;
    number_init(&sine);
    number_apply(&sine, BW_SIN, operands[0], NULL);
    unary(x, f, operands);
    apply_in_place(x, BW_DIV, x, &sine);
    number_clear(&sine);
}

static void normcdf(number *x, const form *f, const number *const *operands)
{
    number_set_ratio(x, 2, 1);
    apply_in_place(x, BW_SQRT, x, NULL);
    apply_in_place(x, BW_DIV, operands[0], x);
    apply_in_place(x, BW_NEG, x, NULL);
    apply_in_place(x, (bw_op)f->detail, x, NULL);
    ratio_in_place(x, BW_MUL, 1, 2);
}

/* The sign of a, times floor(|a| scale + 1/2)/scale. */
static void rounded(number *x, const form *f, const number *const *operands)
{
    const order sign = sign_for(x, operands[0]);
    if (sign == UNORDERED)
        return;
    with_ratio(x, BW_MUL, operands[0], sign == LESS ? -f->detail : f->detail, 1);
    ratio_in_place(x, BW_ADD, 1, 2);
    apply_in_place(x, BW_FLOOR, x, NULL);
    ratio_in_place(x, BW_MUL, sign == LESS ? -1 : 1, (unsigned)f->detail);
}

static void modulo(number *x, const form *f, const number *const *operands)
{
    binary(x, f, operands);
    apply_in_place(x, BW_FLOOR, x, NULL);
    apply_in_place(x, BW_MUL, x, operands[1]);
    apply_in_place(x, BW_SUB, operands[0], x);
}

/* Of order 1, 2, or for 0 infinity. */
static void norm(number *x, const form *f, const number *const *operands)
{
    const bw_op size = f->detail == 2 ? BW_SQR : BW_ABS;
    number second;
    number_init(&second);
    number_apply(x, size, operands[0], NULL);
    number_apply(&second, size, operands[1], NULL);
    apply_in_place(x, f->detail ? BW_ADD : BW_MAX, x, &second);
    if (f->detail == 2)
        apply_in_place(x, BW_SQRT, x, NULL);
    number_clear(&second);
}

/* a f(a) */
static void times_own(number *x, const form *f, const number *const *operands)
{
    unary(x, f, operands);
    apply_in_place(x, BW_MUL, x, operands[0]);
}

/* f(a) ln a */
static void times_logarithm(number *x, const form *f, const number *const *operands)
{
    number logarithm;
    number_init(&logarithm);
    number_apply(&logarithm, BW_LN, operands[0], NULL);
    unary(x, f, operands);
    apply_in_place(x, BW_MUL, x, &logarithm);
    number_clear(&logarithm);
}

/* a ln f(a), or a ln f(a, b) */
static void times_logarithm_of(number *x, const form *f, const number *const *operands)
{
    binary(x, f, operands);
    apply_in_place(x, BW_LN, x, NULL);
    apply_in_place(x, BW_MUL, x, operands[0]);
}

static void own_power(number *x, const form *f, const number *const *operands)
{
    number_apply(x, (bw_op)f->detail, operands[0], operands[0]);
}

enum { BELOW = 1 << LESS, LEVEL = 1 << SAME, ABOVE = 1 << GREATER };

/* Whether a and b are defined, and stand in one of these orders. */
static answer relates(const number *a, const number *b, int orders)
{
    if (a->is_defined != YES || b->is_defined != YES)
        return a->is_defined == NO || b->is_defined == NO ? NO : UNSURE;
    const order found = number_compare(a, b);
    return found == UNORDERED ? UNSURE : orders >> found & 1 ? YES : NO;
}

static void select_by(number *x, answer condition, const number *const *branches)
{
    x->is_defined = UNSURE;
    if (condition != UNSURE)
        number_copy(x, branches[condition == NO]);
}

static void conditional(number *x, const form *f, const number *const *operands)
{
    select_by(x, relates(operands[0], operands[1], f->detail), operands + 2);
}

/* The condition is that -1 < a <= b, or with the switch its negation. */
static void conditional_on_chain(number *x, const form *f, const number *const *operands)
{
    number_set_ratio(x, -1, 1);
    const answer first = relates(x, operands[0], f->detail ? LEVEL | ABOVE : BELOW),
                 second = relates(operands[0], operands[1], f->detail ? ABOVE : BELOW | LEVEL),
                 decisive = f->detail ? YES : NO;
    select_by(x,
              first == decisive || second == decisive ? decisive
              : first == second                       ? first
                                                      : UNSURE,
              operands + 2);
}

enum { POLYNOMIAL_FORMS = 9 };

/* An exponent is never a term that might reduce to a constant integer, which takes any base. */
static const form forms[] = {
    {"(@ + @)", binary, BW_ADD},
    {"(@ - @)", binary, BW_SUB},
    {"(@*@)", binary, BW_MUL},
    {"($*@)", binary, BW_MUL},
    {"(-@)", unary, BW_NEG},
    {"sqr(@)", unary, BW_SQR},
    {"(@^2)", power, 2},
    {"(@^3)", power, 3},
    {"sum(i = 1:2, i*$)", multiple, 3},
    {"(@/@)", binary, BW_DIV},
    {"(@/$)", binary, BW_DIV},
    {"(@^0)", power, 0},
    {"(@^5)", power, 5},
    {"pow(@, 6)", power, 6},
    {"(@^-1)", power, -1},
    {"(@^-2)", power, -2},
    {"(@^1.5)", power_in_sixths, 9},
    {"(@^(-1/3))", power_in_sixths, -2},
    {"(@^$)", binary, BW_POW},
    {"sqrt(@)", unary, BW_SQRT},
    {"abs(@)", unary, BW_ABS},
    {"min(@, @)", binary, BW_MIN},
    {"max(@, @)", binary, BW_MAX},
    {"sign(@)", unary, BW_SIGN},
    {"floor(@)", unary, BW_FLOOR},
    {"ceil(@)", unary, BW_CEIL},
    {"chi(@, @, @)", chi, 0},
    {"element($, (@, @, @))", element, 3},
    {"exp(@)", unary, BW_EXP},
    {"ln(@)", unary, BW_LN},
    {"sin(@)", unary, BW_SIN},
    {"cos(@)", unary, BW_COS},
    {"tan(@)", unary, BW_TAN},
    {"asin(@)", unary, BW_ASIN},
    {"acos(@)", unary, BW_ACOS},
    {"atan(@)", unary, BW_ATAN},
    {"atan2(@, @)", binary, BW_ATAN2},
    {"sinh(@)", unary, BW_SINH},
    {"cosh(@)", unary, BW_COSH},
    {"tanh(@)", unary, BW_TANH},
    {"asinh(@)", unary, BW_ASINH},
    {"acosh(@)", unary, BW_ACOSH},
    {"atanh(@)", unary, BW_ATANH},
    {"sinc(@)", cardinal, BW_SIN},
    {"atanhc(@)", cardinal, BW_ATANH},
    {"atanhccc(@)", atanhccc, BW_ATANH},
    {"log2(@)", unary, BW_LOG2},
    {"log10(@)", unary, BW_LOG10},
    {"cbrt(@)", unary, BW_CBRT},
    {"erf(@)", unary, BW_ERF},
    {"erfc(@)", unary, BW_ERFC},
    {"normcdf(@)", normcdf, BW_ERFC},
    {"cot(@)", cotangent, BW_COS},
    {"round(@)", rounded, 1},
    {"round(@, 1)", rounded, 10},
    {"mod(@, @)", modulo, BW_DIV},
    {"(@ % $)", modulo, BW_DIV},
    {"hypot(@, @)", norm, 2},
    {"norm((@; @), 1)", norm, 1},
    {"norm((@, @), oo)", norm, 0},
    {"det(((@, 1); (@, 1)))", binary, BW_SUB},
    {"prod(i = 1:3, $)", power, 3},
    {"(@**2**2)", power, 4},
    {"ifelse(@ < @, @, @)", conditional, BELOW},
    {"ifelse(@ == @, @, @)", conditional, LEVEL},
    {"ifelse(@ != @, @, @)", conditional, BELOW | ABOVE},
    {"(if @ >= @ then @ else @)", conditional, LEVEL | ABOVE},
    {"(if not @ > @ then @ else @)", conditional, BELOW | LEVEL},
    {"ifelse(-1 < @ <= @, @, @)", conditional_on_chain, false},
    {"ifelse(not -1 < @ <= @, @, @)", conditional_on_chain, true},
    {"(@*ln(#))", times_own, BW_LN},
    {"(log2(@)*#)", times_own, BW_LOG2},
    {"(@^2*ln(#))", times_logarithm, BW_SQR},
    {"(sqrt(@)*ln(#))", times_logarithm, BW_SQRT},
    {"(@*ln(#/@))", times_logarithm_of, BW_DIV},
    {"(@*ln(#*@))", times_logarithm_of, BW_MUL},
    {"(@*ln(#^2))", times_logarithm_of, BW_SQR},
    {"($^#)", own_power, BW_POW},
    {"((@, 1)*(1; @))", binary, BW_ADD},
    {"((1; -1)'*(@; @))", binary, BW_SUB},
    {"((0, 0, 1)*cross((@; 0; 0), (0; @; 0)))", binary, BW_MUL},
    {"trace(((@, 2); (0, 1))*((@, 0); (0, 0)))", binary, BW_MUL},
    {"diff($*#, #)", multiple, 2},
    {"diff(sin($), #)", unary, BW_COS},
    {"diff(cosh($), #)", unary, BW_SINH},
};

void term_pool_free(term_pool *pool)
{
    for (int i = 0; i < pool->initialised; i++) {
        number_clear(&pool->terms[i].planted);
        number_clear(&pool->terms[i].value);
    }
}

term *new_constant(term_pool *pool)
{
    if (pool->count == MAX_TERMS)
        abort();
    term *t = &pool->terms[pool->count++];
    if (pool->count > pool->initialised) {
        number_init(&t->planted);
        number_init(&t->value);
        pool->initialised++;
    }
    t->form = NULL;
    t->variable = -1;
    t->is_whole = false;
    memset(t->operands, 0, sizeof t->operands);
    return t;
}

term *new_double(term_pool *pool, double value)
{
    term *t = new_constant(pool);
    number_set_double(&t->planted, value);
    return t;
}

term *new_variable(term_pool *pool, int variable)
{
    term *t = new_constant(pool);
    t->variable = variable;
    t->is_whole = pool->is_whole[variable];
    number_copy(&t->planted, &pool->planted[variable]);
    return t;
}

/* An exponent that is a whole variable takes any base, which the rule of the form cannot see. */
static void apply_form(number *x, const term *t, const number *const *operands)
{
    const int last = t->operands[1] != NULL;
    const bool is_whole = t->operands[last] && t->operands[last]->is_whole;
    const bool is_power =
        t->form->apply == own_power || (t->form->apply == binary && t->form->detail == BW_POW);
    if (is_power && is_whole)
        number_power(x, operands[0], (int)fmax(fmin(mpq_get_d(operands[last]->exact), 1e6), -1e6));
    else
        t->form->apply(x, t->form, operands);
}

static term *plant(term *t, const form *f)
{
    const number *operands[BW_COUNT(t->operands)] = {0};
    for (size_t i = 0; i < BW_COUNT(operands) && t->operands[i]; i++)
        operands[i] = &t->operands[i]->planted;
    t->form = f;
    apply_form(&t->planted, t, operands);
    return t;
}

term *new_operation(term_pool *pool, const char *text, term *first, term *second)
{
    const form *f = forms;
    while (strcmp(f->text, text) != 0)
        f++;
    term *t = new_constant(pool);
    t->operands[0] = first;
    t->operands[1] = second;
    return plant(t, f);
}

static term *random_leaf(term_pool *pool, rng *r)
{
    static const unsigned denominators[] = {1, 1, 2, 4, 3, 10};
    if (random_below(r, 4))
        return new_variable(pool, random_below(r, pool->variables));
    if (random_below(r, 12) == 0)
        return new_double(pool, random_double(r));
    term *t = new_constant(pool);
    const int numerator = random_below(r, 13) - 5;
    number_set_ratio(&t->planted, numerator, denominators[random_below(r, BW_COUNT(denominators))]);
    return t;
}

term *random_term(term_pool *pool, rng *r, term_kind kind, int depth)
{
    for (const int before = pool->count; depth > 0 && random_below(r, 10); pool->count = before) {
        const bool is_plain = kind == POLYNOMIAL || random_below(r, 4) == 0;
        const form *f = &forms[random_below(r, is_plain ? POLYNOMIAL_FORMS : BW_COUNT(forms))];
        const bool skips_some = f->apply == chi || f->apply == element || f->apply == conditional ||
                                f->apply == conditional_on_chain;
        term *t = new_constant(pool), **next = t->operands;
        for (const char *c = f->text; *c; c++)
            if (*c == '$')
                *next++ = new_variable(pool, random_below(r, pool->variables));
            else if (*c == '@')
                *next++ = random_term(pool, r, skips_some ? ANY : kind,
                                      skips_some ? depth / 2 : depth - 1);
        plant(t, f);
        if (kind == ANY ||
            (t->planted.is_defined == YES && bw_is_bounded(number_doubles(&t->planted))))
            return t;
    }
    return random_leaf(pool, r);
}

const number *term_evaluate(term *t, const number *point)
{
    if (!t->form)
        return t->variable < 0 ? &t->planted : &point[t->variable];
    const number *operands[BW_COUNT(t->operands)] = {0};
    for (size_t i = 0; i < BW_COUNT(operands) && t->operands[i]; i++)
        operands[i] = term_evaluate(t->operands[i], point);
    apply_form(&t->value, t, operands);
    return &t->value;
}

void term_write(FILE *out, const term *t)
{
    term *const *next = t->operands;
    if (t->form)
        for (const char *c = t->form->text; *c; c++)
            if (strchr("@$#", *c))
                term_write(out, *c == '#' ? t->operands[0] : *next++);
            else
                fputc(*c, out);
    else if (t->variable < 0)
        number_write(out, &t->planted);
    else
        fprintf(out, "x%d", t->variable);
}
