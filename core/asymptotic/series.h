/* Asymptotic series with interval coefficients: arithmetic that keeps the dominant term factored
 * out, where plain intervals would give inf - inf.
 *
 * A series describes a value over a region, in each point of which a parameter t > 1 has some
 * value. It is a sum of a few terms
 *
 *     coefficient * exp(rate * t) * t^power * ln(t)^log_power.
 *
 * The contract: at each point where the value is defined, it equals that sum for some choice of
 * reals from the four intervals of each term. So x^3 - 5 x^2 for x = t in [100, inf) is
 * t^3 * [0.95, 1], and is seen to be positive. All needs upward rounding. */
#ifndef BW_SERIES_H
#define BW_SERIES_H

#include "core/asymptotic/scalar.h"

/* How a term grows. What it stands for is positive. */
typedef struct {
    bw_interval rate, power, log_power;
} bw_growth;

typedef struct {
    bw_interval coefficient;
    bw_growth growth;
} bw_series_term;

enum { BW_SERIES_TERMS = 4 };

typedef struct {
    int count;                                 /* none for zero */
    bw_series_term terms[BW_SERIES_TERMS + 1]; /* the fastest first; one is spare */
} bw_series;

/* The ranges of t, and of what is made of it. */
typedef struct {
    bw_scalar *scalar;
    bw_interval t, inverse, ln, ln_ln;
    bw_interval ln_over_t, ln_ln_over_ln;
} bw_parameter;

/* t must lie above 1. */
bw_parameter bw_parameter_over(bw_scalar *scalar, bw_interval t);

static inline bw_growth bw_growth_of_power(double power)
{
    return (bw_growth){.power = bw_point(power)};
}

/* Positive if the first seems to grow faster, and negative if slower. */
int bw_compare_growth(const bw_growth *a, const bw_growth *b);
bw_growth bw_growth_times(const bw_growth *a, const bw_growth *b);
bw_growth bw_growth_raised(const bw_growth *a, bw_interval exponent);
bw_interval bw_growth_range(const bw_parameter *t, const bw_growth *growth);

void bw_series_add_term(const bw_parameter *t, bw_series *sum, bw_series_term term);

static inline void bw_series_set(bw_series *s, bw_interval coefficient, bw_growth growth)
{
    s->count = bw_magnitude(coefficient) != 0;
    s->terms[0] = (bw_series_term){coefficient, growth};
}

/* Adds factor * x. The sum is not x. */
void bw_series_add_multiple(const bw_parameter *t, bw_series *sum, const bw_series *x,
                            bw_series_term factor);

/* The coefficient of the one term with this growth that stands for the terms from `first` on. */
bw_interval bw_series_relative_to(const bw_parameter *t, const bw_series *s, int first,
                                  const bw_growth *growth);
/* One term that stands for the whole series, with a coefficient of one sign if it can. */
bw_series_term bw_series_collapse(const bw_parameter *t, const bw_series *s);
bw_interval bw_series_range(const bw_parameter *t, const bw_series *s);

#endif
