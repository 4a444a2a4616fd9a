/* Seeded random formulas in x, y and z, with their truth at a point. It comes from the formula as
 * it was made, so it does not depend on how the reader moves negations. */
#ifndef TEST_FORMULA_H
#define TEST_FORMULA_H

#include "tests/support/oracle.h"
#include "tests/support/random.h"

enum { MAX_PARTS = 64 };

typedef struct {
    enum { ATOM, NOT, AND, OR, IMPLIES } kind;
    int left, right;
    bw_model *atom; /* its one comparison has the expression and the bound */
    int relation;
} formula_part;

typedef struct {
    formula_part parts[MAX_PARTS]; /* the first is the whole */
    int count;
    char text[16000];
} formula;

/* With `is_smooth`, the atoms are polynomials. */
void random_formula(rng *r, formula *f, int depth, bool is_smooth);
answer formula_holds(const formula *f, const double *point);
void formula_free(formula *f);

/* Declarations of x, y and z, of which y may be an integer and z a member of a set. */
const char *random_declarations(rng *r);
/* A finite point of the domains, within the row if there is one. */
void random_domain_point(rng *r, const bw_model *model, const double *row, double *point);

#endif
