#include "tests/support/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "boxwood.h"
#include "core/base/array.h"
#include "core/base/random.h"

uint64_t random_bits(rng *r) { return bw_random_bits(&r->state); }

int random_below(rng *r, int bound) { return (int)(random_bits(r) % (uint64_t)bound); }

double random_between(rng *r, double lo, double hi)
{
    double share = (double)(random_bits(r) >> 11) * 0x1p-53;
    return fmin(fmax(lo * (1 - share) + hi * share, lo), hi);
}

static double nudged(rng *r, double x)
{
    for (int steps = random_below(r, 3), up = random_below(r, 2); steps--;)
        x = nextafter(x, up ? DBL_MAX : -DBL_MAX);
    return x;
}

double random_double(rng *r)
{
    static const double landmarks[] = {0,        0,   1,      1,        2,      0.5, DBL_MIN,
                                       DBL_MAX,  709, 709.78, 709.7827, 710.47, 745, 1e154,
                                       1.35e154, 15,  1e14,   0x1p50,   0x1p53};
    double size;
    switch (random_below(r, 8)) {
    case 0: size = landmarks[random_below(r, BW_COUNT(landmarks))]; break;
    case 1: size = nudged(r, landmarks[random_below(r, BW_COUNT(landmarks))]); break;
    case 2:
        size = nudged(r, M_PI_2 * (double)(random_bits(r) >> (12 + random_below(r, 52))));
        break;
    case 3:
        size = random_between(r, 1, 1.99);
        size = ldexp(size, random_below(r, 2098) - 1074);
        break;
    case 4:
        size = random_between(r, 1, 2);
        size = ldexp(size, random_below(r, 80) - 40);
        break;
    case 5: size = random_between(r, 0, 1); break;
    default: size = random_between(r, 0, 10);
    }
    return random_below(r, 2) ? size : -size;
}

bw_interval random_interval(rng *r)
{
    double a = random_double(r), b = random_double(r);
    switch (random_below(r, 12)) {
    case 0: return bw_point(a);
    case 1: return bw_between(a, INFINITY);
    case 2: return bw_between(-INFINITY, a);
    case 3: return random_below(r, 3) ? bw_between(a, nextafter(a, DBL_MAX)) : bw_entire();
    case 4:
    case 5:
    case 6: return bw_between(a, a + random_between(r, 0, 2));
    default: return bw_between(fmin(a, b), fmax(a, b));
    }
}

double random_point_in(rng *r, bw_interval x)
{
    double lo = fmax(bw_lo(x), -DBL_MAX), hi = fmin(x.hi, DBL_MAX);
    switch (random_below(r, 6)) {
    case 0: return lo;
    case 1: return hi;
    case 2: return fmin(fmax(0, lo), hi);
    case 3: return fmin(fmax(random_double(r), lo), hi);
    default: return random_between(r, lo, hi);
    }
}

void append_random_expression(rng *r, char *text, size_t size, int depth)
{
    static const char *const leaves[] = {"x", "y",   "z",      "x",     "y",      "z",
                                         "2", "0.1", "(-1.5)", "(x*y)", "(x - z)"};
    static const char *const forms[] = {
        "(@ + @)",   "(@ + @)",     "(@ - @)",        "(@ - @)",  "(@*@)",        "(@*@)",
        "(@/@)",     "(-@)",        "(@^2)",          "(@^3)",    "(@^0)",        "(@^-2)",
        "(@^10)",    "(@^1.5)",     "(abs(@)^(y/2))", "sqrt(@)",  "abs(@)",       "min(@, @)",
        "max(@, @)", "sign(@)",     "floor(@)",       "ceil(@)",  "chi(@, @, @)", "exp(@)",
        "ln(@)",     "sin(@)",      "cos(@)",         "tan(@)",   "asin(@)",      "acos(@)",
        "atan(@)",   "sinh(@)",     "cosh(@)",        "tanh(@)",  "asinh(@)",     "acosh(@)",
        "atanh(@)",  "atan2(@, @)", "log2(@)",        "log10(@)", "cbrt(@)",      "erf(@)",
        "erfc(@)"};
    bool is_leaf = depth == 0 || random_below(r, 8) == 0;
    const char *form = is_leaf ? leaves[random_below(r, BW_COUNT(leaves))]
                               : forms[random_below(r, BW_COUNT(forms))];
    for (; *form; form++)
        if (*form == '@')
            append_random_expression(r, text, size, depth - 1);
        else
            snprintf(text + strlen(text), size - strlen(text), "%c", *form);
}

int rounds(int usual)
{
    const char *scale = getenv("TEST_SCALE");
    return scale ? (int)ceil(usual * strtod(scale, NULL)) : usual;
}

const char *random_choice(rng *r, const char *option)
{
    size_t index = 0, count = 1;
    while (strcmp(bw_option_at(index)->name, option) != 0)
        index++;
    while (bw_option_at(index)->choices[count])
        count++;
    return bw_option_at(index)->choices[random_bits(r) % count];
}
