#include "io/meant.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/model/model.h"
#include "io/minibex/characters.h"

__extension__ typedef unsigned __int128 uint128;

/* No two decimals of 15 digits round to the same double. Nor do two fractions of 12, and a double
 * taken at random has less than one chance in 10,000 to come from such a fraction. */
enum { MAX_DECIMAL_DIGITS = 15, MAX_FRACTION_DIGITS = 12 };

typedef struct {
    uint64_t p, q;
} fraction;

static int count_digits(uint64_t n)
{
    int count = 1;
    for (; n >= 10; n /= 10)
        count++;
    return count;
}

/* From the first digit that is not zero to the last. */
static int count_significant(const char *decimal)
{
    int count = 0, seen = 0;
    for (const char *at = decimal; *at && *at != 'e'; at++) {
        const bool is_nonzero = *at >= '1' && *at <= '9';
        seen += is_nonzero || (seen && *at == '0');
        count = is_nonzero ? seen : count;
    }
    return count;
}

/* The fraction of at most `digits` digits that rounds to x > 0; or 0/0. Such a fraction is within
 * 1/(2 q^2) of x, so by Legendre's theorem it is a convergent of x's continued fraction. With x =
 * c/2^s, Euclid's remainder is |c q - p 2^s|, which is below q/2 just if p/q is within half an ulp
 * of x. That needs equal gaps on both sides of x, so x must not be a power of two. */
static fraction find_fraction(double x, int digits)
{
    const double limit = 1e11; /* on one part, since the other has a digit too */
    if (x > limit || x < 1e-12)
        return (fraction){0, 0};
    int exponent;
    uint128 a = (uint64_t)ldexp(frexp(x, &exponent), DBL_MANT_DIG);
    uint128 b = (uint128)1 << (DBL_MANT_DIG - exponent);
    fraction before = {0, 1}, last = {1, 0};
    while (b) {
        const uint128 whole = a / b, rest = a - whole * b;
        if (whole > (uint64_t)limit)
            break;
        const uint128 p = whole * last.p + before.p, q = whole * last.q + before.q;
        if ((p | q) >> 63 || count_digits((uint64_t)p) + count_digits((uint64_t)q) > digits)
            break;
        before = last;
        last = (fraction){(uint64_t)p, (uint64_t)q};
        if (2 * rest < q)
            return last;
        a = b;
        b = rest;
    }
    return (fraction){0, 0};
}

/* Whether it equals a decimal of at most 15 digits, such as 1/8, which reads better as that. */
static bool is_short_decimal(fraction f)
{
    const uint64_t scale = 1000000000000000;
    if (scale % f.q)
        return false;
    uint128 digits = (uint128)f.p * (scale / f.q);
    while (digits % 10 == 0)
        digits /= 10;
    return digits < scale;
}

bw_meant bw_meant_by(double x, bw_numeral shortest)
{
    bw_meant meant = {BW_MEANS_ITSELF, shortest};
    const double size = fabs(x);
    int exponent;
    /* Some powers of two have a decimal of 15 digits by chance, and a subnormal always has one. */
    if ((size <= BW_LARGEST_INTEGER && size == floor(size)) || size < DBL_MIN ||
        frexp(size, &exponent) == 0.5)
        return meant;
    const int digits = count_significant(shortest.text);
    const fraction f =
        find_fraction(size, digits <= MAX_FRACTION_DIGITS ? digits - 1 : MAX_FRACTION_DIGITS);
    if (f.q && !is_short_decimal(f)) {
        meant.kind = BW_MEANS_FRACTION;
        snprintf(meant.numeral.text, sizeof meant.numeral.text, "%s%" PRIu64 "/%" PRIu64,
                 x < 0 ? "-" : "", f.p, f.q);
    } else if (digits <= MAX_DECIMAL_DIGITS) {
        meant.kind = BW_MEANS_DECIMAL;
    }
    return meant;
}

void bw_numeral_value(const char *numeral, mpq_t value)
{
    const char *size = numeral + (*numeral == '-');
    if (strchr(size, '/'))
        mpq_set_str(value, size, 10); /* a convergent is in its lowest terms */
    else
        bw_decimal_value(size, value);
    if (size > numeral)
        mpq_neg(value, value);
}

bool bw_number_meant(double value, char text[BW_NUMBER_BYTES])
{
    *text = '\0';
    if (!isfinite(value))
        return false;
    const bw_meant meant = bw_meant_by(value, bw_numeral_of(value));
    if (meant.kind != BW_MEANS_ITSELF)
        snprintf(text, BW_NUMBER_BYTES, "%s", meant.numeral.text);
    return *text;
}
