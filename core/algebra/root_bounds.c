#include "core/algebra/root_bounds.h"

#include <stdlib.h>
#include <string.h>

#include "core/algebra/equations.h"
#include "core/algebra/groebner.h"

enum { MOST_STANDARD = 160, MOST_FORMS = 4096, MOST_DEPTH = 400, SQUARINGS = 4 };

/* The normal forms are in intervals, since their exact coefficients are long and not needed. */
typedef struct {
    const bw_polynomials *basis;
    size_t size;                     /* the number of standard monomials */
    BW_ARRAY(bw_monomial) monomials; /* the standard ones first */
    BW_ARRAY(bw_interval) forms;     /* for each, `size` coefficients */
} quotient_ring;

static size_t place_of(const quotient_ring *q, bw_monomial m)
{
    size_t place = 0;
    while (place < q->monomials.count && q->monomials.at[place] != m)
        place++;
    return place;
}

static bool list_standard_monomials(quotient_ring *q, int variables)
{
    bool ok = BW_PUSH(q->monomials, 0);
    for (size_t i = 0; ok && i < q->monomials.count; i++)
        for (int v = 0; ok && v < variables; v++) {
            const bw_monomial m = q->monomials.at[i] + bw_monomial_of(v);
            if (!bw_find_reducer(q->basis, m) && place_of(q, m) == q->monomials.count)
                ok = q->monomials.count < MOST_STANDARD && bw_degree(m) < BW_MOST_DEGREE &&
                     BW_PUSH(q->monomials, m);
        }
    q->size = q->monomials.count;
    for (size_t i = 0; ok && i < q->size * q->size; i++)
        ok = BW_PUSH(q->forms, bw_point(i / q->size == i % q->size));
    return ok;
}

/* GMP cuts each mantissa short, by less than 2^-52 of its size. */
static bw_interval quotient_of(mpz_srcptr a, mpz_srcptr b)
{
    long exponents[2];
    const double above = mpz_get_d_2exp(&exponents[0], a), below = mpz_get_d_2exp(&exponents[1], b);
    if (labs(exponents[0] - exponents[1]) > 900)
        return exponents[0] > exponents[1] ? bw_entire() : (bw_interval){0x1p-890, 0x1p-890};
    return bw_scale(
        ldexp(1, (int)(exponents[0] - exponents[1])),
        bw_mul(bw_divide(bw_point(above), bw_point(below)), bw_between(1 - 0x1p-50, 1 + 0x1p-50)));
}

/* Returns the place of the monomial's normal form, or SIZE_MAX. */
static size_t normal_form(quotient_ring *q, bw_monomial m, int depth)
{
    const size_t place = place_of(q, m);
    if (place < q->monomials.count)
        return place;
    const bw_polynomial *reducer = bw_find_reducer(q->basis, m);
    if (!reducer || depth == MOST_DEPTH || place == MOST_FORMS || !BW_PUSH(q->monomials, m) ||
        !BW_RESERVE(q->forms, q->size))
        return SIZE_MAX;
    memset(q->forms.at + q->forms.count, 0, q->size * sizeof *q->forms.at);
    q->forms.count += q->size;
    const bw_polynomial_term *lead = reducer->terms.at;
    for (const bw_polynomial_term *term = lead + 1; term < lead + reducer->terms.count; term++) {
        const size_t lower = normal_form(q, m - lead->monomial + term->monomial, depth + 1);
        if (lower == SIZE_MAX)
            return SIZE_MAX;
        const bw_interval factor = quotient_of(term->coefficient, lead->coefficient),
                          *from = q->forms.at + lower * q->size;
        bw_interval *form = q->forms.at + place * q->size;
        for (size_t k = 0; k < q->size; k++)
            if (bw_magnitude(from[k]) != 0)
                form[k] = bw_sub(form[k], bw_mul(factor, from[k]));
    }
    return place;
}

/* A bound on the eigenvalues: the norm in which the entries of a vector are measured against these
 * positive weights. Power iteration finds good ones. */
static double norm_of(const bw_interval *matrix, size_t n)
{
    enum { ITERATIONS = 8 };
    double weights[MOST_STANDARD], images[MOST_STANDARD], least = INFINITY;
    for (size_t i = 0; i < n; i++)
        weights[i] = 1;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        double norm = 0, largest = DBL_MIN;
        for (size_t i = 0; i < n; i++) {
            images[i] = 0;
            for (size_t k = 0; k < n; k++)
                images[i] += bw_magnitude(matrix[i * n + k]) * weights[k];
            if (!(images[i] < 1e300))
                return least;
            norm = bw_max(images[i] / weights[i], norm);
            largest = bw_max(images[i], largest);
        }
        least = bw_min(norm, least);
        for (size_t i = 0; i < n; i++)
            weights[i] = bw_max(images[i] / largest, 1e-100);
    }
    return least;
}

static void square(bw_interval *result, const bw_interval *matrix, size_t n)
{
    memset(result, 0, n * n * sizeof *result);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            const bw_interval factor = matrix[i * n + j];
            for (size_t k = 0; bw_magnitude(factor) != 0 && k < n; k++)
                result[i * n + k] = bw_add(result[i * n + k], bw_mul(factor, matrix[j * n + k]));
        }
}

/* `matrix` has room for two. */
static double largest_eigenvalue(bw_interval *matrix, size_t n)
{
    double least = INFINITY;
    for (int squarings = 0;; squarings++) {
        const double norm = norm_of(matrix, n);
        double root = norm;
        for (int i = 0; i < squarings; i++)
            root = sqrt(root);
        least = bw_min(root, least);
        if (squarings == SQUARINGS || least < 16 || norm == INFINITY)
            return least;
        square(matrix + n * n, matrix, n);
        memcpy(matrix, matrix + n * n, n * n * sizeof *matrix);
    }
}

static double bound_variable(quotient_ring *q, int v, bw_interval *matrix)
{
    for (size_t i = 0; i < q->size; i++) {
        const size_t place = normal_form(q, q->monomials.at[i] + bw_monomial_of(v), 0);
        if (place == SIZE_MAX)
            return NAN;
        memcpy(matrix + i * q->size, q->forms.at + place * q->size, q->size * sizeof *matrix);
    }
    return largest_eigenvalue(matrix, q->size);
}

static bool narrow(const bw_polynomial_system *system, const bw_polynomials *basis, bw_interval *x)
{
    if (bw_find_reducer(basis, 0))
        return false;
    quotient_ring q = {.basis = basis};
    bw_interval *matrix = list_standard_monomials(&q, system->variable_count)
                              ? bw_allocate(2 * q.size * q.size, sizeof *matrix)
                              : NULL;
    bool is_left = true;
    for (int v = 0; matrix && v < system->variable_count; v++) {
        /* A failure leaves forms unfinished, so none may be used after it. */
        const double bound = 1.125 * bound_variable(&q, v, matrix);
        if (isnan(bound))
            break;
        bw_interval *own = &x[system->variables[v]];
        *own = bw_meet(*own, (bw_interval){bound, bound});
        is_left &= !bw_is_empty(*own);
    }
    free(matrix);
    free(q.monomials.at);
    free(q.forms.at);
    return is_left;
}

bool bw_bound_roots(const bw_model *model, bw_effort effort, bw_interval *x)
{
    bw_polynomial_system system = {0};
    bw_polynomials basis = {0};
    bw_read_polynomial_system(&effort, model, &system);
    if (!bw_is_spent(&effort) && system.polynomials.count >= (size_t)system.variable_count)
        bw_groebner_basis(&effort, &system.polynomials, &basis);
    const bool is_left = !basis.count || narrow(&system, &basis, x);
    bw_polynomials_free(&system.polynomials);
    bw_polynomials_free(&basis);
    return is_left;
}
