#include "core/algebra/groebner.h"

#include <stdlib.h>

enum { MOST_MEMBERS = 400 };

typedef struct {
    size_t first, second;
    bw_monomial multiple; /* the least common one of their leading monomials */
} pair;

typedef struct {
    bw_effort *effort;
    bw_polynomials *basis;
    BW_ARRAY(pair) pairs;
    bool is_superseded[MOST_MEMBERS]; /* a later leading monomial divides its own */
    bw_polynomial current, next;
    mpz_t factors[2], divisor;
} builder;

static bw_monomial lead_of(const bw_polynomial *p) { return p->terms.at[0].monomial; }

static bw_monomial least_multiple(bw_monomial a, bw_monomial b)
{
    for (int v = 0; v < BW_POLYNOMIAL_VARIABLES; v++)
        if (bw_exponent(b, v) > bw_exponent(a, v))
            a += (uint64_t)(bw_exponent(b, v) - bw_exponent(a, v)) * bw_monomial_of(v);
    return a;
}

const bw_polynomial *bw_find_reducer(const bw_polynomials *basis, bw_monomial m)
{
    const bw_polynomial *best = NULL;
    for (const bw_polynomial *p = basis->at; p < BW_PAST(*basis); p++)
        if (bw_divides(lead_of(p), m) && (!best || lead_of(p) < lead_of(best)))
            best = p;
    return best;
}

/* Makes `current` the combination of multiples of p and q in which term i of p cancels. */
static void cancel(builder *b, const bw_polynomial *p, size_t i, const bw_polynomial *q,
                   bw_monomial multiple)
{
    const bw_polynomial_term *own = &p->terms.at[i], *other = q->terms.at;
    mpz_gcd(b->divisor, own->coefficient, other->coefficient);
    mpz_divexact(b->factors[0], other->coefficient, b->divisor);
    mpz_divexact(b->factors[1], own->coefficient, b->divisor);
    mpz_neg(b->factors[1], b->factors[1]);
    bw_polynomial_add(b->effort, &b->next,
                      (bw_multiple){p, b->factors[0], multiple - own->monomial},
                      (bw_multiple){q, b->factors[1], multiple - other->monomial});
    bw_polynomial_swap(&b->current, &b->next);
}

/* Of `current`, from term `first` on. Common factors pile up, and are taken out now and then. */
static void reduce(builder *b, size_t first)
{
    size_t limbs = 2;
    for (size_t i = first; i < b->current.terms.count && !bw_is_spent(b->effort);) {
        const bw_monomial m = b->current.terms.at[i].monomial;
        const bw_polynomial *reducer = bw_find_reducer(b->basis, m);
        if (reducer)
            cancel(b, &b->current, i, reducer, m);
        else
            i++;
        if (b->current.terms.count && mpz_size(b->current.terms.at[0].coefficient) > 2 * limbs) {
            bw_polynomial_make_primitive(b->effort, &b->current);
            limbs = 1 + mpz_size(b->current.terms.at[0].coefficient);
        }
    }
    bw_polynomial_make_primitive(b->effort, &b->current);
}

/* Keeping the members reduced by each other keeps their coefficients small. */
static void reduce_tails(builder *b, bw_monomial lead)
{
    for (size_t k = 0; k + 1 < b->basis->count && !bw_is_spent(b->effort); k++) {
        bw_polynomial *member = &b->basis->at[k];
        size_t i = 1;
        while (i < member->terms.count && !bw_divides(lead, member->terms.at[i].monomial))
            i++;
        if (b->is_superseded[k] || i == member->terms.count)
            continue;
        cancel(b, member, i, &b->basis->at[b->basis->count - 1], member->terms.at[i].monomial);
        reduce(b, i);
        if (!bw_is_spent(b->effort))
            bw_polynomial_swap(member, &b->current);
    }
}

/* The criteria of Gebauer and Möller (1988) leave out pairs that would reduce to 0. */
static void update_pairs(builder *b, size_t last, bw_monomial lead)
{
    const bw_polynomial *members = b->basis->at;
    size_t kept = 0;
    for (const pair *p = b->pairs.at; p < BW_PAST(b->pairs); p++)
        if (!bw_divides(lead, p->multiple) ||
            least_multiple(lead_of(&members[p->first]), lead) == p->multiple ||
            least_multiple(lead_of(&members[p->second]), lead) == p->multiple)
            b->pairs.at[kept++] = *p;
    b->pairs.count = kept;
    bw_monomial multiples[MOST_MEMBERS];
    for (size_t i = 0; i < last; i++)
        multiples[i] = least_multiple(lead_of(&members[i]), lead);
    for (size_t i = 0; i < last; i++) {
        bool is_needed = !b->is_superseded[i];
        for (size_t k = 0; is_needed && k < last; k++)
            is_needed = b->is_superseded[k] || !bw_divides(multiples[k], multiples[i]) ||
                        (multiples[k] == multiples[i] && k >= i &&
                         multiples[k] != lead_of(&members[k]) + lead);
        if (is_needed && !BW_PUSH(b->pairs, (pair){i, last, multiples[i]}))
            b->effort->left = 0;
    }
    for (size_t i = 0; i < last; i++)
        b->is_superseded[i] |= bw_divides(lead, lead_of(&members[i]));
}

static void reduce_and_insert(builder *b)
{
    reduce(b, 0);
    if (b->basis->count == MOST_MEMBERS || !BW_RESERVE(*b->basis, 1))
        b->effort->left = 0;
    if (bw_is_spent(b->effort) || !b->current.terms.count)
        return;
    const bw_monomial lead = lead_of(&b->current);
    b->basis->at[b->basis->count++] = b->current;
    b->current = (bw_polynomial){0};
    update_pairs(b, b->basis->count - 1, lead);
    reduce_tails(b, lead);
}

static pair take_least_pair(builder *b)
{
    pair *least = b->pairs.at;
    for (pair *p = least; p < BW_PAST(b->pairs); p++)
        least = p->multiple < least->multiple ? p : least;
    const pair taken = *least;
    *least = b->pairs.at[--b->pairs.count];
    return taken;
}

void bw_groebner_basis(bw_effort *effort, const bw_polynomials *given, bw_polynomials *basis)
{
    builder b = {effort, .basis = basis};
    mpz_inits(b.factors[0], b.factors[1], b.divisor, NULL);
    for (size_t i = 0; i < given->count && !bw_is_spent(effort); i++) {
        mpz_set_ui(b.divisor, 1);
        bw_polynomial_scale(effort, &b.current, &given->at[i], b.divisor);
        reduce_and_insert(&b);
    }
    while (b.pairs.count && !bw_is_spent(effort)) {
        const pair p = take_least_pair(&b);
        cancel(&b, &basis->at[p.first], 0, &basis->at[p.second], p.multiple);
        reduce_and_insert(&b);
    }
    mpz_clears(b.factors[0], b.factors[1], b.divisor, NULL);
    bw_polynomial_free(&b.current);
    bw_polynomial_free(&b.next);
    free(b.pairs.at);
}
