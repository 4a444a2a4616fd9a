/* Random expressions over every operator of the language. Each has its own evaluation, so
 * that its value owes nothing to the reader, the graph's rewrites or the kernel. */
#ifndef TEST_TERM_H
#define TEST_TERM_H

#include "tests/differential/number.h"
#include "tests/support/random.h"

enum { MAX_VARIABLES = 18, MAX_TERMS = 1024 };

typedef struct term {
    const struct form *form; /* NULL for a constant or a variable */
    int variable;            /* or -1 */
    bool is_whole;           /* a variable that takes only integers */
    struct term *operands[4];
    number planted; /* its value at the planted point */
    number value;   /* and at the point last asked for */
} term;

/* The terms of one model. It starts as zeros, and serves the next model once `count` is reset. */
typedef struct {
    term terms[MAX_TERMS];
    int count, initialised;
    int variables;
    const number *planted; /* by variable */
    bool is_whole[MAX_VARIABLES];
} term_pool;

void term_pool_free(term_pool *pool);

/* A constant whose value, `planted`, is still to be set. */
term *new_constant(term_pool *pool);
term *new_double(term_pool *pool, double value);
term *new_variable(term_pool *pool, int variable);
/* `text` is that of a form in term.c, such as "(@ + @)". */
term *new_operation(term_pool *pool, const char *text, term *first, term *second);

typedef enum {
    POLYNOMIAL,
    DEFINED, /* at the planted point, where it lies within the doubles */
    ANY
} term_kind;

term *random_term(term_pool *pool, rng *r, term_kind kind, int depth);

const number *term_evaluate(term *t, const number *point);
void term_write(FILE *out, const term *t);

#endif
