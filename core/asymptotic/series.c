#include "core/asymptotic/series.h"

static bool is_zero(bw_interval x) { return bw_magnitude(x) == 0; }

/* Encloses ln(x)/x, which falls from x = e on. */
static bw_interval log_over_itself(bw_scalar *scalar, bw_interval x, bw_interval ln)
{
    if (bw_lo(x) < 3)
        return bw_meet(bw_scalar_binary(scalar, BW_DIV, ln, x), bw_between(-INFINITY, 0.5));
    const bw_interval first = bw_point(bw_lo(x)), last = bw_point(x.hi);
    return (bw_interval){
        x.hi < INFINITY ? bw_divide(bw_scalar_unary(scalar, BW_LN, last), last).neg_lo : 0,
        bw_divide(bw_scalar_unary(scalar, BW_LN, first), first).hi};
}

bw_parameter bw_parameter_over(bw_scalar *scalar, bw_interval t)
{
    const bw_interval ln = bw_scalar_unary(scalar, BW_LN, t),
                      ln_ln = bw_scalar_unary(scalar, BW_LN, ln);
    return (bw_parameter){scalar,
                          t,
                          bw_scalar_binary(scalar, BW_DIV, bw_point(1), t),
                          ln,
                          ln_ln,
                          log_over_itself(scalar, t, ln),
                          log_over_itself(scalar, ln, ln_ln)};
}

static int compare_exponents(bw_interval a, bw_interval b)
{
    return a.hi != b.hi ? (a.hi > b.hi) - (a.hi < b.hi)
                        : (a.neg_lo < b.neg_lo) - (a.neg_lo > b.neg_lo);
}

int bw_compare_growth(const bw_growth *a, const bw_growth *b)
{
    int order = compare_exponents(a->rate, b->rate);
    order = order ? order : compare_exponents(a->power, b->power);
    return order ? order : compare_exponents(a->log_power, b->log_power);
}

bw_growth bw_growth_times(const bw_growth *a, const bw_growth *b)
{
    return (bw_growth){bw_add(a->rate, b->rate), bw_add(a->power, b->power),
                       bw_add(a->log_power, b->log_power)};
}

bw_growth bw_growth_raised(const bw_growth *a, bw_interval exponent)
{
    return (bw_growth){bw_times(a->rate, exponent), bw_times(a->power, exponent),
                       bw_times(a->log_power, exponent)};
}

bw_interval bw_growth_range(const bw_parameter *t, const bw_growth *g)
{
    enum { SMALL_POWER = 8 };
    const double power = g->power.hi;
    if (is_zero(g->rate) && is_zero(g->log_power) && bw_is_point(g->power) &&
        fabs(power) <= SMALL_POWER && power == (int)power) {
        bw_interval product = bw_point(1);
        for (int i = (int)fabs(power); i > 0; i--)
            product = bw_times(product, power > 0 ? t->t : t->inverse);
        return product;
    }
    /* Its logarithm, as a plain sum and with the fastest part factored out. */
    const bw_interval over_ln = bw_add(g->power, bw_times(g->log_power, t->ln_ln_over_ln)),
                      plain = bw_add(bw_add(bw_times(g->rate, t->t), bw_times(g->power, t->ln)),
                                     bw_times(g->log_power, t->ln_ln)),
                      factored =
                          is_zero(g->rate)
                              ? bw_times(t->ln, over_ln)
                              : bw_times(t->t, bw_add(g->rate, bw_times(t->ln_over_t, over_ln)));
    return bw_scalar_unary(t->scalar, BW_EXP, bw_meet(plain, factored));
}

static bw_interval relative_to(const bw_parameter *t, const bw_series_term *term,
                               const bw_growth *base)
{
    if (base == &term->growth)
        return term->coefficient;
    const bw_growth *own = &term->growth,
                    ratio = {bw_sub(own->rate, base->rate), bw_sub(own->power, base->power),
                             bw_sub(own->log_power, base->log_power)};
    return bw_times(term->coefficient, bw_growth_range(t, &ratio));
}

bw_interval bw_series_relative_to(const bw_parameter *t, const bw_series *s, int first,
                                  const bw_growth *growth)
{
    bw_interval sum = bw_point(0);
    for (int i = first; i < s->count; i++)
        sum = bw_add(sum, relative_to(t, &s->terms[i], growth));
    return sum;
}

/* Equal intervals may stand for different exponents, so only exact growths are ever the same. */
static bool is_exact(const bw_growth *g)
{
    return bw_is_point(g->rate) && bw_is_point(g->power) && bw_is_point(g->log_power);
}

void bw_series_add_term(const bw_parameter *t, bw_series *sum, bw_series_term term)
{
    if (is_zero(term.coefficient))
        return;
    bw_series_term *terms = sum->terms;
    int place = 0, order = 1;
    while (place < sum->count &&
           (order = bw_compare_growth(&term.growth, &terms[place].growth)) < 0)
        place++;
    if (order == 0 && is_exact(&term.growth)) {
        terms[place].coefficient = bw_add(terms[place].coefficient, term.coefficient);
        if (is_zero(terms[place].coefficient))
            memmove(terms + place, terms + place + 1, (size_t)(--sum->count - place) * sizeof term);
        return;
    }
    memmove(terms + place + 1, terms + place, (size_t)(sum->count++ - place) * sizeof term);
    terms[place] = term;
    if (sum->count > BW_SERIES_TERMS) { /* the slowest term joins the one before it */
        bw_series_term *last = &terms[BW_SERIES_TERMS - 1];
        last->coefficient = bw_series_relative_to(t, sum, BW_SERIES_TERMS - 1, &last->growth);
        sum->count--;
    }
}

void bw_series_add_multiple(const bw_parameter *t, bw_series *sum, const bw_series *x,
                            bw_series_term factor)
{
    for (const bw_series_term *term = x->terms; term < x->terms + x->count; term++)
        bw_series_add_term(t, sum,
                           (bw_series_term){bw_times(term->coefficient, factor.coefficient),
                                            bw_growth_times(&term->growth, &factor.growth)});
}

/* Where the fastest term may vanish but has a sign, a slower one can still decide. */
bw_series_term bw_series_collapse(const bw_parameter *t, const bw_series *s)
{
    bw_series_term first = {0};
    for (int i = 0; i < s->count; i++) {
        const bw_growth *growth = &s->terms[i].growth;
        const bw_series_term whole = {bw_series_relative_to(t, s, 0, growth), *growth};
        if (!bw_has_zero(whole.coefficient))
            return whole;
        first = i ? first : whole;
        if (s->terms[i].coefficient.neg_lo > 0 && s->terms[i].coefficient.hi > 0)
            break;
    }
    return first;
}

bw_interval bw_series_range(const bw_parameter *t, const bw_series *s)
{
    const bw_growth constant = {0};
    const bw_interval plain = bw_series_relative_to(t, s, 0, &constant);
    if (s->count < 2)
        return plain;
    const bw_series_term whole = bw_series_collapse(t, s);
    return bw_meet(plain, relative_to(t, &whole, &constant));
}
