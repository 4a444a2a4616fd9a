/* Sparse polynomials with integer coefficients, in a few variables. All work on them is charged to
 * one budget; once that or the memory is spent, results mean nothing and work returns at once. */
#ifndef BW_POLYNOMIAL_H
#define BW_POLYNOMIAL_H

#include <gmp.h>

#include "core/base/array.h"
#include "core/base/interrupt.h"

enum { BW_POLYNOMIAL_VARIABLES = 7, BW_MOST_DEGREE = 127 };

/* The degree times 2^56, less the exponents at a byte each. So the sum of two is their product, 0
 * is the monomial 1, and as numbers they are in graded reverse lexicographic order. */
typedef uint64_t bw_monomial;

static inline uint64_t bw_exponents(bw_monomial m) { return -m << 8 >> 8; }
static inline int bw_exponent(bw_monomial m, int v) { return (int)(-m >> 8 * v & 0xff); }
static inline int bw_degree(bw_monomial m) { return (int)((m + bw_exponents(m)) >> 56); }
static inline bw_monomial bw_monomial_of(int v) { return (1ULL << 56) - (1ULL << 8 * v); }

/* Each exponent leaves the top bit of its byte free, to show a borrow. */
static inline bool bw_divides(bw_monomial a, bw_monomial b)
{
    const uint64_t guards = 0x80808080808080;
    return (((bw_exponents(b) | guards) - bw_exponents(a)) & guards) == guards;
}

typedef struct {
    bw_monomial monomial;
    mpz_t coefficient;
} bw_polynomial_term;

/* The leading term first. Starts as zeros, which is the polynomial 0. */
typedef struct {
    BW_ARRAY(bw_polynomial_term) terms;
    size_t initialised; /* coefficients, which are kept for reuse */
} bw_polynomial;

typedef struct {
    int64_t left; /* roughly in products of two limbs */
    bw_interrupt interrupt;
    int64_t next_question; /* to the interrupt */
} bw_effort;

static inline bool bw_is_spent(const bw_effort *effort) { return effort->left <= 0; }

void bw_polynomial_free(bw_polynomial *p);
void bw_polynomial_set(bw_effort *effort, bw_polynomial *p, mpz_srcptr coefficient, bw_monomial m);

/* A multiple of a polynomial by one term. */
typedef struct {
    const bw_polynomial *polynomial;
    mpz_srcptr factor;
    bw_monomial shift;
} bw_multiple;

/* The result is neither operand. */
void bw_polynomial_add(bw_effort *effort, bw_polynomial *sum, bw_multiple a, bw_multiple b);
void bw_polynomial_scale(bw_effort *effort, bw_polynomial *result, const bw_polynomial *p,
                         mpz_srcptr factor);
void bw_polynomial_multiply(bw_effort *effort, bw_polynomial *product, const bw_polynomial *a,
                            const bw_polynomial *b);
/* Divides by the greatest common divisor of the coefficients, which keeps the roots. */
void bw_polynomial_make_primitive(bw_effort *effort, bw_polynomial *p);

static inline void bw_polynomial_swap(bw_polynomial *a, bw_polynomial *b)
{
    const bw_polynomial first = *a;
    *a = *b;
    *b = first;
}

typedef BW_ARRAY(bw_polynomial) bw_polynomials;

void bw_polynomials_free(bw_polynomials *list);

#endif
