/* Written numbers read back exactly, and are no longer than they must be. */
#include "io/decimal.h"
#include "tests/support/random.h"
#include "tests/support/test.h"

static bw_decimal_table table;

static const char *written(char text[BW_DECIMAL_BYTES], double x)
{
    *bw_decimal_write(&table, text, x) = '\0';
    return text;
}

static int significant_digits(const char *text)
{
    int count = 0, zeros = 0;
    for (text += strspn(text, "-0."); *text && *text != 'e'; text++)
        if (*text != '.') {
            count++;
            zeros = *text == '0' ? zeros + 1 : 0;
        }
    return count - zeros;
}

static void check(double x)
{
    char text[BW_DECIMAL_BYTES], shorter[400];
    if (strtod(written(text, x), NULL) != x || strlen(text) > 24)
        fail_msg("%a was written %s", x, text);
    int digits = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*e", digits > 2 ? digits - 2 : 0, x);
    if (digits > 2 && strtod(shorter, NULL) == x)
        fail_msg("%s would do for %s", shorter, text);
}

TEST(numbers_read_back)
{
    bw_decimal_table_init(&table);
    rng r = {1};
    for (int exponent = -1074; exponent < 1024; exponent++) {
        check(ldexp(1, exponent));
        check(nextafter(ldexp(1, exponent), 0));
    }
    for (int round = rounds(100000); round--;)
        check(round % 4 ? random_double(&r) : random_below(&r, 100000) / 1000.0);
}

TEST(numbers_look_plain)
{
    static const struct {
        double x;
        const char *text;
    } cases[] = {{0, "0"},          {1, "1"},
                 {-2.5, "-2.5"},    {0.1, "0.1"},
                 {1500, "1500"},    {0.00025, "0.00025"},
                 {1e-7, "1e-7"},    {1.5e300, "1.5e300"},
                 {INFINITY, "inf"}, {-INFINITY, "-inf"}};
    bw_decimal_table_init(&table);
    char text[BW_DECIMAL_BYTES];
    for (size_t i = 0; i < BW_COUNT(cases); i++) {
        assert_string_equal(written(text, cases[i].x), cases[i].text);
        assert_string_equal(bw_numeral_of(cases[i].x).text, cases[i].text);
    }
}

RUN_TESTS(CASE(numbers_read_back), CASE(numbers_look_plain))
