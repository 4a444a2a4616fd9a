/* A real number as the tests know it: enclosed by MPFI, and exactly where it is a small rational.
 */
#ifndef TEST_NUMBER_H
#define TEST_NUMBER_H

#include <stdio.h>

#include "core/model/reference.h"
#include "tests/support/oracle.h"

typedef struct {
    answer is_defined; /* the rest holds only if YES */
    bool is_exact;
    mpq_t exact;
    mpfi_t range;
} number;

void number_init(number *x);
void number_clear(number *x);

void number_copy(number *x, const number *from);
void number_set_double(number *x, double value);
void number_set_ratio(number *x, long numerator, unsigned long denominator);
/* One unknown number in the interval. */
void number_set_interval(number *x, bw_interval range);

/* op(a), or op(a, b). The result is neither operand. */
void number_apply(number *x, bw_op op, const number *a, const number *b);
void number_power(number *x, const number *base, int exponent);

typedef enum { LESS, SAME, GREATER, UNORDERED } order;
order number_compare(const number *a, const number *b);
order number_sign(const number *x);

static inline bw_interval number_doubles(const number *x) { return bw_reference_get(x->range); }

/* In Minibex, with no error. */
void write_double(FILE *out, double value);
void number_write(FILE *out, const number *x);

#endif
