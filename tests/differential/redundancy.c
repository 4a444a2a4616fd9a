#include "tests/differential/redundancy.h"

static term *scaled(term_pool *terms, rng *r, term *t)
{
    static const int numerators[] = {1, -1, 2, -3, 7};
    term *factor = new_constant(terms);
    number_set_ratio(&factor->planted, numerators[random_below(r, BW_COUNT(numerators))],
                     random_below(r, 2) ? 1 : 10);
    return new_operation(terms, "(@*@)", factor, t);
}

static term *sum(term_pool *terms, term *a, term *b)
{
    return new_operation(terms, "(@ + @)", a, b);
}

static term *linear_term(term_pool *terms, rng *r, int reals)
{
    term *t = scaled(terms, r, new_variable(terms, random_below(r, reals)));
    for (int k = 1 + random_below(r, 2); k > 0; k--)
        t = sum(terms, t, scaled(terms, r, new_variable(terms, random_below(r, reals))));
    return t;
}

static term *any_term(term_pool *terms, rng *r, int reals)
{
    term *t = random_term(terms, r, random_below(r, 2) ? DEFINED : POLYNOMIAL, 2);
    return random_below(r, 2) && bw_magnitude(number_doubles(&t->planted)) < 1e100
               ? t
               : linear_term(terms, r, reals);
}

static void require(specimen *s, claim *c) { s->constraints[s->constraint_count++] = c; }

static void require_equal(specimen *s, rng *r, term *t)
{
    require(s, true_comparison(&s->pool, r, t, EQUAL));
}

/* An inequality with nothing to spare, if the term's value is known exactly. */
static void require_tight(specimen *s, rng *r, term *t, relation wanted)
{
    claim *c = true_comparison(&s->pool, r, t, t->planted.is_exact ? EQUAL : wanted);
    if (t->planted.is_exact)
        c->relation = c->left == t ? wanted : wanted == AT_MOST ? AT_LEAST : AT_MOST;
    require(s, c);
}

static void add_pair(specimen *s, rng *r, term *t)
{
    term *multiple = random_below(r, 2) ? t : scaled(&s->pool.terms, r, t);
    /* Half of these bound it from the same side twice, and must stay as they are. */
    require_tight(s, r, t, AT_MOST);
    require_tight(s, r, multiple, random_below(r, 4) ? AT_LEAST : AT_MOST);
}

/* In place of the other constraints, each variable gets a polynomial equation to itself. */
static void make_blocks(specimen *s, rng *r, int reals)
{
    term_pool *terms = &s->pool.terms;
    s->constraint_count = 0;
    for (int v = 0; v < reals - random_below(r, 2); v++) {
        term *x = new_variable(terms, v);
        require_equal(s, r,
                      sum(terms, new_operation(terms, "(@^2)", x, NULL), scaled(terms, r, x)));
    }
}

bool add_redundancy(specimen *s, rng *r, redundancy kind, int reals)
{
    term_pool *terms = &s->pool.terms;
    if (reals < (kind == ALIAS || kind == DEFINITION || kind == BLOCKS ? 2 : 1))
        return false;
    const int v = random_below(r, reals);
    term *x = new_variable(terms, v), *y = new_variable(terms, (v + 1) % reals),
         *a = any_term(terms, r, reals), *b = any_term(terms, r, reals);
    switch (kind) {
    case FIXED_BY_DOMAIN: s->domains[v].range = number_doubles(&s->planted[v]); break;
    case FIXED_BY_EQUATION: require_equal(s, r, scaled(terms, r, x)); break;
    case ALIAS:
        require_equal(s, r, new_operation(terms, random_below(r, 2) ? "(@ - @)" : "(@ + @)", x, y));
        break;
    case DEFINITION:
        s->domains[v].range = bw_entire();
        require_equal(s, r, sum(terms, x, scaled(terms, r, scaled(terms, r, y))));
        break;
    case REPEAT:
        require_equal(s, r, a);
        require_equal(s, r, random_below(r, 2) ? a : scaled(terms, r, a));
        break;
    case DEPENDENCE:
        require_equal(s, r, a);
        require_equal(s, r, b);
        require_equal(s, r, sum(terms, scaled(terms, r, a), scaled(terms, r, b)));
        break;
    case PAIR: add_pair(s, r, a); break;
    default: make_blocks(s, r, reals);
    }
    return true;
}
