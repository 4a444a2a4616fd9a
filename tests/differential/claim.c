#include "tests/differential/claim.h"

#include <stdlib.h>

static claim *add(claim_pool *pool, claim c)
{
    if (pool->count == MAX_CLAIMS)
        abort();
    pool->claims[pool->count] = c;
    return &pool->claims[pool->count++];
}

/* The value itself where that will do; or else the next double that will, or one further off. */
static term *bound_for(term_pool *terms, rng *r, const number *value, relation wanted)
{
    const bw_interval range = number_doubles(value);
    const bool is_strict = wanted == ABOVE || wanted == BELOW || wanted == UNEQUAL;
    const int slack = random_below(r, 4);
    term *bound = new_constant(terms);
    if (wanted == EQUAL || (!is_strict && value->is_exact && slack < 2)) {
        value->is_exact ? number_copy(&bound->planted, value)
                        : number_set_interval(&bound->planted, range);
        return bound;
    }
    const double side = wanted == AT_MOST || wanted == BELOW ? 1 : -1;
    double far = side > 0 ? range.hi : range.neg_lo;
    if (slack == 3 && fabs(far) < 1e9)
        far = (ceil(far * 4) + random_below(r, 4)) / 4;
    number_set_double(&bound->planted, side * far);
    if (is_strict && number_compare(value, &bound->planted) != (side > 0 ? LESS : GREATER))
        number_set_double(&bound->planted, side * nextafter(far, INFINITY));
    if (!bound->planted.is_exact) /* beyond the doubles */
        return new_operation(terms, "(@*@)", new_double(terms, side * DBL_MAX),
                             new_double(terms, 2));
    return bound;
}

claim *true_comparison(claim_pool *pool, rng *r, term *t, relation wanted)
{
    static const relation mirrored[] = {AT_LEAST, BELOW, AT_MOST, ABOVE, EQUAL, UNEQUAL};
    term *bound = bound_for(&pool->terms, r, &t->planted, wanted);
    return add(pool, random_below(r, 8) ? (claim){COMPARES, .left = t, bound, wanted}
                                        : (claim){COMPARES, .left = bound, t, mirrored[wanted]});
}

static claim *bounded(claim_pool *pool, rng *r, term *t, relation wanted)
{
    term *bound = bound_for(&pool->terms, r, &t->planted, wanted);
    return add(pool, (claim){COMPARES, .left = t, bound, wanted});
}

static claim *true_membership(claim_pool *pool, rng *r, term *t)
{
    term_pool *terms = &pool->terms;
    const number *value = &t->planted;
    if (value->is_exact && mpz_cmp_ui(mpq_denref(value->exact), 1) == 0 && random_below(r, 2)) {
        /* The "or" keeps it from declaring a variable. */
        term *whole = new_operation(terms, "floor(@)", t, NULL);
        claim *is_whole = add(pool, (claim){COMPARES, .left = t, whole, AT_MOST});
        return add(pool, (claim){EITHER, "(integer(@) or 0 = 1)", .first = is_whole, is_whole});
    }
    if (value->is_exact && random_below(r, 2)) {
        claim *other = bounded(pool, r, t, EQUAL);
        number_set_double(&other->right->planted, random_below(r, 9) - 4.25);
        return add(pool,
                   (claim){EITHER, "@ in {#, #}", .first = bounded(pool, r, t, EQUAL), other});
    }
    claim *lower = bounded(pool, r, t, AT_LEAST);
    return add(pool, (claim){BOTH, "@ in [#, #]", .first = lower, bounded(pool, r, t, AT_MOST)});
}

/* Under a negation, it is the opposite that holds. */
static claim *random_atom(claim_pool *pool, rng *r, bool must_hold, bool is_negated)
{
    const term_kind kind = random_below(r, 2) ? POLYNOMIAL : must_hold ? DEFINED : ANY;
    term *t = random_term(&pool->terms, r, kind, random_below(r, 3));
    const relation wanted = (relation)random_below(r, random_below(r, 2) ? 4 : 6);
    if (kind == ANY)
        return add(pool, (claim){COMPARES, .left = t,
                                 random_term(&pool->terms, r, ANY, random_below(r, 2)), wanted});
    if (!(must_hold && is_negated) && random_below(r, 8) == 0)
        return true_membership(pool, r, t);
    claim *c = true_comparison(pool, r, t, wanted);
    c->relation ^= must_hold ? is_negated : random_below(r, 2);
    return c;
}

static claim *random_claim(claim_pool *pool, rng *r, int depth, bool must_hold, bool is_negated)
{
    static const int kinds[] = {COMPARES, NEGATES, BOTH, BOTH, EITHER, EITHER, EITHER, ENTAILS};
    claim c = {.kind = depth ? kinds[random_below(r, BW_COUNT(kinds))] : COMPARES};
    if (c.kind == COMPARES)
        return random_atom(pool, r, must_hold, is_negated);
    const bool needs_both = c.kind == NEGATES || (c.kind == BOTH) != is_negated,
               first_holds = random_below(r, 2);
    c.first = random_claim(pool, r, depth - 1, must_hold && (needs_both || first_holds),
                           is_negated != (c.kind == NEGATES || c.kind == ENTAILS));
    if (c.kind != NEGATES)
        c.second =
            random_claim(pool, r, depth - 1, must_hold && (needs_both || !first_holds), is_negated);
    return add(pool, c);
}

claim *true_formula(claim_pool *pool, rng *r, int depth)
{
    return random_claim(pool, r, depth, true, false);
}

static answer comparison_holds(const claim *c, const number *point, bool is_negated)
{
    const number *left = term_evaluate(c->left, point), *right = term_evaluate(c->right, point);
    if (left->is_defined != YES || right->is_defined != YES)
        return left->is_defined == NO || right->is_defined == NO ? NO : UNSURE;
    const order o = number_compare(left, right);
    const bool truths[] = {o != GREATER, o == GREATER, o != LESS, o == LESS, o == SAME, o != SAME};
    return o == UNORDERED ? UNSURE : truths[c->relation ^ is_negated] ? YES : NO;
}

static answer holds(const claim *c, const number *point, bool is_negated)
{
    if (c->kind == COMPARES)
        return comparison_holds(c, point, is_negated);
    const answer first = holds(c->first, point,
                               is_negated != (c->kind == NEGATES || c->kind == ENTAILS)),
                 decisive = (c->kind == BOTH) != is_negated ? NO : YES;
    if (c->kind == NEGATES || first == decisive)
        return first;
    const answer second = holds(c->second, point, is_negated);
    return second == decisive || second == first ? second : UNSURE;
}

answer claim_holds(const claim *c, const number *point) { return holds(c, point, false); }

static void write_shorthand(FILE *out, const claim *c)
{
    const claim *next = c->first;
    for (const char *at = c->shorthand; *at; at++) {
        if (*at == '@' || *at == '#')
            term_write(out, *at == '@' ? next->left : next->right);
        else
            fputc(*at, out);
        next = *at == '#' ? c->second : next;
    }
}

void claim_write(FILE *out, const claim *c)
{
    static const char *const signs[] = {" <= ", " > ", " >= ", " < ", " = ", " != "};
    static const char *const words[] = {[BOTH] = " and ", [EITHER] = " or ", [ENTAILS] = " => "};
    if (c->shorthand) {
        write_shorthand(out, c);
    } else if (c->kind == COMPARES) {
        term_write(out, c->left);
        fputs(signs[c->relation], out);
        term_write(out, c->right);
    } else {
        fputs(c->kind == NEGATES ? "not (" : "(", out);
        claim_write(out, c->first);
        if (c->second) {
            fputs(words[c->kind], out);
            claim_write(out, c->second);
        }
        fputc(')', out);
    }
}
