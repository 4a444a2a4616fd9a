#include "core/algebra/polynomial.h"

#include <stdlib.h>

enum { COST_OF_A_TERM = 24, MOST_TERMS = 1 << 12, MOST_LIMBS = 1 << 9 };

void bw_polynomial_free(bw_polynomial *p)
{
    for (size_t i = 0; i < p->initialised; i++)
        mpz_clear(p->terms.at[i].coefficient);
    free(p->terms.at);
    *p = (bw_polynomial){0};
}

void bw_polynomials_free(bw_polynomials *list)
{
    for (size_t i = 0; i < list->count; i++)
        bw_polynomial_free(&list->at[i]);
    free(list->at);
}

static void spend(bw_effort *effort, size_t work)
{
    enum { BETWEEN_QUESTIONS = 1 << 20 };
    effort->left -= (int64_t)work;
    if ((effort->next_question -= (int64_t)work) > 0)
        return;
    effort->next_question = BETWEEN_QUESTIONS;
    if (bw_is_due(&effort->interrupt) || !bw_has_room((size_t)MOST_TERMS * MOST_LIMBS))
        effort->left = 0;
}

/* Empties the polynomial, and makes room for so many terms. */
static bool reset(bw_effort *effort, bw_polynomial *p, size_t count)
{
    p->terms.count = 0;
    if (count > MOST_TERMS || !BW_RESERVE(p->terms, count))
        effort->left = 0;
    for (; !bw_is_spent(effort) && p->initialised < count; p->initialised++)
        mpz_init(p->terms.at[p->initialised].coefficient);
    return !bw_is_spent(effort);
}

void bw_polynomial_set(bw_effort *effort, bw_polynomial *p, mpz_srcptr coefficient, bw_monomial m)
{
    if (!reset(effort, p, 1))
        return;
    p->terms.count = mpz_sgn(coefficient) != 0;
    p->terms.at[0].monomial = m;
    mpz_set(p->terms.at[0].coefficient, coefficient);
}

static bool is_too_large(bw_multiple x)
{
    const bw_polynomial_term *lead = x.polynomial->terms.at;
    return x.polynomial->terms.count &&
           (bw_degree(lead->monomial) + bw_degree(x.shift) > BW_MOST_DEGREE ||
            mpz_size(lead->coefficient) + mpz_size(x.factor) > MOST_LIMBS);
}

void bw_polynomial_add(bw_effort *effort, bw_polynomial *sum, bw_multiple a, bw_multiple b)
{
    const size_t ends[2] = {a.polynomial->terms.count, b.polynomial->terms.count};
    if (is_too_large(a) || is_too_large(b))
        effort->left = 0;
    if (!reset(effort, sum, ends[0] + ends[1]))
        return;
    const bw_polynomial_term *x = a.polynomial->terms.at, *y = b.polynomial->terms.at;
    size_t work = 0;
    for (size_t i = 0, k = 0; i < ends[0] || k < ends[1];) {
        const bool takes_x = k == ends[1] ||
                             (i < ends[0] && x[i].monomial + a.shift >= y[k].monomial + b.shift),
                   takes_y = i == ends[0] ||
                             (k < ends[1] && x[i].monomial + a.shift <= y[k].monomial + b.shift);
        bw_polynomial_term *term = &sum->terms.at[sum->terms.count];
        term->monomial = takes_x ? x[i].monomial + a.shift : y[k].monomial + b.shift;
        if (takes_x) {
            work += COST_OF_A_TERM + mpz_size(x[i].coefficient) * mpz_size(a.factor);
            mpz_mul(term->coefficient, x[i++].coefficient, a.factor);
        }
        if (takes_y) {
            work += COST_OF_A_TERM + mpz_size(y[k].coefficient) * mpz_size(b.factor);
            (takes_x ? mpz_addmul : mpz_mul)(term->coefficient, y[k++].coefficient, b.factor);
        }
        sum->terms.count += mpz_sgn(term->coefficient) != 0;
    }
    spend(effort, work);
}

void bw_polynomial_scale(bw_effort *effort, bw_polynomial *result, const bw_polynomial *p,
                         mpz_srcptr factor)
{
    const bw_polynomial zero = {.initialised = 0};
    bw_polynomial_add(effort, result, (bw_multiple){p, factor, 0}, (bw_multiple){&zero, factor, 0});
}

void bw_polynomial_multiply(bw_effort *effort, bw_polynomial *product, const bw_polynomial *a,
                            const bw_polynomial *b)
{
    bw_polynomial next = {0};
    mpz_t one;
    mpz_init_set_ui(one, 1);
    product->terms.count = 0;
    for (size_t i = 0; i < b->terms.count && !bw_is_spent(effort); i++) {
        bw_polynomial_add(effort, &next, (bw_multiple){product, one, 0},
                          (bw_multiple){a, b->terms.at[i].coefficient, b->terms.at[i].monomial});
        bw_polynomial_swap(product, &next);
    }
    mpz_clear(one);
    bw_polynomial_free(&next);
}

void bw_polynomial_make_primitive(bw_effort *effort, bw_polynomial *p)
{
    mpz_t divisor;
    mpz_init(divisor);
    for (size_t i = 0; i < p->terms.count && mpz_cmp_ui(divisor, 1) != 0; i++) {
        mpz_srcptr c = p->terms.at[i].coefficient;
        spend(effort, 4 * (COST_OF_A_TERM + mpz_size(c) * mpz_size(divisor)));
        if (!mpz_divisible_p(c, divisor))
            mpz_gcd(divisor, divisor, c);
    }
    for (size_t i = 0; i < p->terms.count && mpz_cmp_ui(divisor, 1) != 0; i++)
        mpz_divexact(p->terms.at[i].coefficient, p->terms.at[i].coefficient, divisor);
    mpz_clear(divisor);
}
