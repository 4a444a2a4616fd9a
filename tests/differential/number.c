#include "tests/differential/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* One limb more than doubles need is quick, and leaves few ties. */
enum { PRECISION = 120, MOST_LIMBS = 40, MOST_EXPONENT = 1100 };

void number_init(number *x)
{
    *x = (number){.is_defined = UNSURE};
    mpq_init(x->exact);
    mpfi_init2(x->range, PRECISION);
}

void number_clear(number *x)
{
    mpq_clear(x->exact);
    mpfi_clear(x->range);
}

void number_copy(number *x, const number *from)
{
    x->is_defined = from->is_defined;
    x->is_exact = from->is_exact;
    mpq_set(x->exact, from->exact);
    mpfi_set(x->range, from->range);
}

static void from_exact(number *x)
{
    x->is_defined = YES;
    x->is_exact = mpz_size(mpq_numref(x->exact)) + mpz_size(mpq_denref(x->exact)) <= MOST_LIMBS;
    mpfi_set_q(x->range, x->exact);
}

static void from_range(number *x)
{
    mpfr_srcptr lo = &x->range->left;
    x->is_defined = YES;
    x->is_exact =
        mpfr_equal_p(lo, &x->range->right) &&
        (mpfr_zero_p(lo) || (mpfr_regular_p(lo) && labs(mpfr_get_exp(lo)) < MOST_EXPONENT));
    if (x->is_exact)
        mpfr_get_q(x->exact, lo);
}

void number_set_double(number *x, double value) { number_set_interval(x, bw_point(value)); }

void number_set_ratio(number *x, long numerator, unsigned long denominator)
{
    mpq_set_si(x->exact, numerator, denominator);
    mpq_canonicalize(x->exact);
    from_exact(x);
}

void number_set_interval(number *x, bw_interval range)
{
    bw_reference_set(x->range, range);
    from_range(x);
}

static bool apply_exactly(mpq_ptr x, bw_op op, mpq_srcptr a, mpq_srcptr b)
{
    mpq_set_ui(x, 0, 1);
    switch (op) {
    case BW_ADD: mpq_add(x, a, b); break;
    case BW_SUB: mpq_sub(x, a, b); break;
    case BW_MUL:
    case BW_SQR: mpq_mul(x, a, b); break;
    case BW_DIV: mpq_div(x, a, b); break;
    case BW_NEG: mpq_neg(x, a); break;
    case BW_ABS: mpq_abs(x, a); break;
    case BW_MIN:
    case BW_MAX: mpq_set(x, (mpq_cmp(a, b) < 0) == (op == BW_MIN) ? a : b); break;
    case BW_FLOOR: mpz_fdiv_q(mpq_numref(x), mpq_numref(a), mpq_denref(a)); break;
    case BW_CEIL: mpz_cdiv_q(mpq_numref(x), mpq_numref(a), mpq_denref(a)); break;
    default: return false;
    }
    return true;
}

void number_apply(number *x, bw_op op, const number *a, const number *b)
{
    b = b ? b : a;
    x->is_defined = a->is_defined == NO || b->is_defined == NO ? NO : UNSURE;
    if (a->is_defined != YES || b->is_defined != YES)
        return;
    const bool needs_positive =
        op == BW_SQRT || op == BW_LN || op == BW_LOG2 || op == BW_LOG10 || op == BW_POW;
    const bool are_points = a->is_exact && b->is_exact &&
                            mpfr_equal_p(&a->range->left, &a->range->right) &&
                            mpfr_equal_p(&b->range->left, &b->range->right);
    if (op == BW_DIV && number_sign(b) == SAME)
        x->is_defined = NO;
    else if (a->is_exact && b->is_exact && apply_exactly(x->exact, op, a->exact, b->exact))
        from_exact(x);
    else if (bw_reference_apply(x->range, op, (mpfi_srcptr[]){a->range, b->range}, 0))
        from_range(x);
    else
        x->is_defined = (are_points && op != BW_TAN) || (needs_positive && number_sign(a) == LESS)
                            ? NO
                            : UNSURE;
}

void number_power(number *x, const number *base, int exponent)
{
    number product;
    number_init(&product);
    number_set_ratio(x, 1, 1);
    x->is_defined = base->is_defined;
    if (abs(exponent) > 5000) /* too slow */
        x->is_defined = UNSURE;
    for (int i = 0; abs(exponent) <= 5000 && i < abs(exponent); i++) {
        number_apply(&product, exponent < 0 ? BW_DIV : BW_MUL, x, base);
        number_copy(x, &product);
    }
    number_clear(&product);
}

static order order_of(int sign) { return sign < 0 ? LESS : sign > 0 ? GREATER : SAME; }

order number_compare(const number *a, const number *b)
{
    if (a->is_exact && b->is_exact)
        return order_of(mpq_cmp(a->exact, b->exact));
    return mpfr_less_p(&a->range->right, &b->range->left)   ? LESS
           : mpfr_less_p(&b->range->right, &a->range->left) ? GREATER
                                                            : UNORDERED;
}

order number_sign(const number *x)
{
    if (x->is_exact)
        return order_of(mpq_sgn(x->exact));
    return mpfi_is_strictly_neg(x->range)   ? LESS
           : mpfi_is_strictly_pos(x->range) ? GREATER
                                            : UNORDERED;
}

void write_double(FILE *out, double value)
{
    const double size = fabs(value);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    if (isinf(value))
        fputs(value < 0 ? "-oo" : "oo", out);
    else if (size < 1e6 && size * 1024 == floor(size * 1024))
        fprintf(out, "%.17g", value + 0.0);
    else
        fprintf(out, "%s#%016" PRIx64, value < 0 ? "-" : "", bits);
}

void number_write(FILE *out, const number *x)
{
    const bw_interval range = number_doubles(x);
    if (!x->is_exact) {
        fputc('[', out);
        write_double(out, bw_lo(range));
        fputs(", ", out);
        write_double(out, range.hi);
        fputc(']', out);
    } else if (bw_is_point(range)) {
        fputs(range.hi < 0 ? "(" : "", out);
        write_double(out, range.hi);
        fputs(range.hi < 0 ? ")" : "", out);
    } else {
        fputc('(', out);
        mpq_out_str(out, 10, x->exact);
        fputc(')', out);
    }
}
