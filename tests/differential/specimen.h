/* A random model, grown around a point so that the point is a solution. */
#ifndef TEST_SPECIMEN_H
#define TEST_SPECIMEN_H

#include "tests/differential/claim.h"

enum { MAX_MEMBERS = 4 };

typedef struct {
    bw_interval range;
    bool is_integer;
    term *members[MAX_MEMBERS]; /* if it takes one of a set */
    int member_count;
} declaration;

/* What a specimen has for presolve to find. */
typedef enum {
    FIXED_BY_DOMAIN,
    FIXED_BY_EQUATION,
    ALIAS,
    DEFINITION,
    REPEAT,
    DEPENDENCE,
    PAIR,
    BLOCKS,
    NO_REDUNDANCY
} redundancy;

typedef struct {
    int variables;
    declaration domains[MAX_VARIABLES];
    number planted[MAX_VARIABLES];
    claim *constraints[MAX_VARIABLES + 7];
    int constraint_count;
    redundancy redundancy;
    bool is_square;  /* and plain: reals, equations and inequalities alone */
    bw_sense sense;  /* a maximum is that of minus the cost */
    term *cost;      /* or NULL */
    bool is_optimal; /* the planted point */
    char *text;
    claim_pool pool;
} specimen;

specimen *specimen_create(void);
void specimen_free(specimen *s);

/* Replaces the model that it held. */
void specimen_grow(specimen *s, rng *r);

/* Of the constraints, for a point of the domains. */
answer specimen_is_solved_by(const specimen *s, const number *point);
/* A point of the domains in the box, which may be NULL. False if it found none. */
bool specimen_draw_point(const specimen *s, rng *r, const bw_interval *box, number *point);

#endif
