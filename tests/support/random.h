/* Seeded random doubles, intervals and models, rich in the cases that go wrong. */
#ifndef TEST_RANDOM_H
#define TEST_RANDOM_H

#include <stddef.h>
#include <stdint.h>

#include "core/base/interval.h"

typedef struct {
    uint64_t state;
} rng;

uint64_t random_bits(rng *r);
int random_below(rng *r, int bound);
double random_between(rng *r, double lo, double hi);
double random_double(rng *r); /* finite */
bw_interval random_interval(rng *r);
double random_point_in(rng *r, bw_interval x); /* finite; often an end */

/* Appends an expression in x, y and z, over every operator, to the string. */
void append_random_expression(rng *r, char *text, size_t size, int depth);

/* One of the values that an option takes. */
const char *random_choice(rng *r, const char *option);

/* How many times to repeat a property: `usual`, times the environment's TEST_SCALE. */
int rounds(int usual);

#endif
