/* Random formulas that are true at the planted point by construction, often with nothing to
 * spare. Their truth elsewhere does not depend on how the reader moves negations. */
#ifndef TEST_CLAIM_H
#define TEST_CLAIM_H

#include "tests/differential/term.h"

enum { MAX_CLAIMS = 128 };

/* Each is next to its opposite. */
typedef enum { AT_MOST, ABOVE, AT_LEAST, BELOW, EQUAL, UNEQUAL } relation;

typedef struct claim {
    enum { COMPARES, NEGATES, BOTH, EITHER, ENTAILS } kind;
    const char *shorthand; /* how it is written, if not plainly: @ is its term, and # a bound */
    struct claim *first, *second;
    term *left, *right;
    relation relation;
} claim;

typedef struct {
    claim claims[MAX_CLAIMS];
    int count;
    term_pool terms;
} claim_pool;

/* The term must be DEFINED. */
claim *true_comparison(claim_pool *pool, rng *r, term *t, relation wanted);
claim *true_formula(claim_pool *pool, rng *r, int depth);

answer claim_holds(const claim *c, const number *point);
void claim_write(FILE *out, const claim *c);

#endif
