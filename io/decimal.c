#include "io/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include <gmp.h>

__extension__ typedef unsigned __int128 uint128;

static int floor_log2_of_power_of_ten(int k) { return (k * 1741647) >> 19; }

static void fill_entry(bw_decimal_table *table, int k)
{
    const int shift = 127 - floor_log2_of_power_of_ten(k);
    mpz_t power, leading;
    mpz_inits(power, leading, NULL);
    mpz_ui_pow_ui(power, 10, (unsigned long)(k < 0 ? -k : k));
    if (k < 0) {
        mpz_ui_pow_ui(leading, 2, (unsigned long)shift);
        mpz_cdiv_q(leading, leading, power);
    } else if (shift >= 0) {
        mpz_mul_2exp(leading, power, (unsigned long)shift);
    } else {
        mpz_cdiv_q_2exp(leading, power, (unsigned long)-shift);
    }
    mpz_export(table->bits[k - BW_LEAST_POWER], NULL, 1, sizeof(uint64_t), 0, 0, leading);
    mpz_clears(power, leading, NULL);
}

void bw_decimal_table_init(bw_decimal_table *table)
{
    for (int k = BW_LEAST_POWER; k <= BW_MOST_POWER; k++)
        fill_entry(table, k);
}

/* The top 64 bits of the product, with the lowest set if anything that matters was cut off. */
static uint64_t multiply_to_odd(const uint64_t power[2], uint64_t x)
{
    uint128 product = (uint128)power[0] * x + (uint64_t)((uint128)power[1] * x >> 64);
    return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

/* The double c * 2^q. The gap to its neighbours is between 10^k and 10^(k + 1). */
typedef struct {
    uint64_t c;
    int q, k;
    bool is_lopsided; /* the neighbour below is nearer than the one above */
} binary;

static binary take_apart(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t fraction = bits & (((uint64_t)1 << 52) - 1);
    const int biased = (int)(bits >> 52 & 0x7ff), q = biased ? biased - 1075 : -1074;
    const bool is_lopsided = fraction == 0 && biased > 1;
    return (binary){biased ? fraction | (uint64_t)1 << 52 : fraction, q,
                    (q * 1262611 - (is_lopsided ? 524031 : 0)) >> 22, is_lopsided};
}

/* Scales the interval of reals that round to this double so that it holds one to ten integers.
 * A multiple of ten among them is the shortest; otherwise the nearest is. */
static decimal shortest(const bw_decimal_table *table, binary b)
{
    const uint64_t c = b.c;
    const int k = b.k;
    const int shift = b.q + floor_log2_of_power_of_ten(-k) + 1;
    const uint64_t *power = table->bits[-k - BW_LEAST_POWER];
    /* In quarters. The ends belong to the interval if the significand is even. */
    const uint64_t low = multiply_to_odd(power, (4 * c - 2 + b.is_lopsided) << shift) + (c & 1);
    const uint64_t value = multiply_to_odd(power, 4 * c << shift);
    const uint64_t high = multiply_to_odd(power, (4 * c + 2) << shift) - (c & 1);
    const uint64_t units = value / 4, tens = units / 10;
    bool has_below = low <= 40 * tens, has_above = 40 * tens + 40 <= high;
    if (units >= 10 && has_below != has_above)
        return (decimal){tens + has_above, k + 1};
    has_below = low <= 4 * units;
    has_above = 4 * units + 4 <= high;
    bool is_nearer_above = value + (units & 1) > 4 * units + 2;
    return (decimal){units + (has_below != has_above ? has_above : is_nearer_above), k};
}

/* Eight digits, by halving the number in all the fields of one word at once. */
static void write_eight(char *out, uint64_t x)
{
    uint64_t fours = x / 10000 | x % 10000 << 32;
    uint64_t hundreds = fours * 10486 >> 20 & 0x7f0000007f;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000f;
    uint64_t text = (tens | (twos - 10 * tens) << 8) | 0x3030303030303030;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    text = __builtin_bswap64(text);
#endif
    memcpy(out, &text, sizeof text);
}

static char *write_exponent(char *out, int exponent)
{
    *out++ = 'e';
    if (exponent < 0)
        *out++ = '-';
    exponent = exponent < 0 ? -exponent : exponent;
    for (int unit = exponent >= 100 ? 100 : exponent >= 10 ? 10 : 1; unit; unit /= 10)
        *out++ = (char)('0' + exponent / unit % 10);
    return out;
}

char *bw_decimal_write(const bw_decimal_table *table, char *out, double x)
{
    enum { DIGITS = 17 };
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    *out = '-';
    out += bits >> 63;
    if (bits << 1 == 0 || isinf(x)) {
        memcpy(out, isinf(x) ? "inf" : "0  ", 4);
        return out + (isinf(x) ? 3 : 1);
    }
    const decimal d = shortest(table, take_apart(x));
    char text[3 * DIGITS] = {(char)('0' + d.digits / 10000000000000000)};
    write_eight(text + 1, d.digits / 100000000 % 100000000);
    write_eight(text + 9, d.digits % 100000000);
    int first = 0, end = DIGITS;
    while (text[first] == '0')
        first++;
    while (text[end - 1] == '0')
        end--;
    const int count = end - first,
              whole = DIGITS - first + d.exponent; /* digits before the point */
    if (whole <= 0 && whole > -5) {
        memset(out, '0', 8);
        out[1] = '.';
        memcpy(out + 2 - whole, text + first, DIGITS);
        return out + 2 - whole + count;
    }
    const bool is_plain = whole > 0 && whole < DIGITS;
    const int point = is_plain ? whole : 1;
    memcpy(out, text + first, DIGITS);
    if (count <= point) {
        memset(out + count, '0', DIGITS);
        out += point;
    } else {
        out[point] = '.';
        memcpy(out + point + 1, text + first + point, DIGITS);
        out += count + 1;
    }
    return is_plain ? out : write_exponent(out, whole - 1);
}

bw_numeral bw_numeral_of(double x)
{
    bw_decimal_table table;
    bw_numeral numeral;
    fill_entry(&table, -take_apart(x).k); /* the largest exponent has an entry too */
    *bw_decimal_write(&table, numeral.text, x) = '\0';
    return numeral;
}
