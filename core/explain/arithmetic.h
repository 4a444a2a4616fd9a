/* Explained interval arithmetic (Rochart, Monfroy and Jussien, 2004): each end of a result comes
 * with the ends of the inputs that imply it. Needs upward rounding. */
#ifndef BW_EXPLAINED_ARITHMETIC_H
#define BW_EXPLAINED_ARITHMETIC_H

#include <stddef.h>
#include <stdint.h>

#include "core/base/interval.h"

/* The grounds of a bound are the facts about a tape's variables that imply it. Each variable has
 * four bits: the value of each end, and then just its sign. Past 16 variables, several share the
 * same bits. */
typedef uint64_t bw_grounds;
enum { BW_GROUNDED_VARIABLES = 16 };

static inline bw_grounds bw_ground(size_t place, int bit)
{
    return (bw_grounds)1 << (4 * (place % BW_GROUNDED_VARIABLES) + (size_t)bit);
}

/* A negated lower bound, or an upper bound. */
typedef struct {
    double value;
    bw_grounds why;
    bw_grounds why_sign; /* enough for the value to be at most 0, if it is */
} bw_explained_end;

/* An interval: its lower end, then its upper one. */
typedef struct {
    bw_explained_end at[2];
} bw_explained;

static inline bw_explained_end bw_end_because(double value, bw_grounds why)
{
    return (bw_explained_end){value, why, why};
}
static inline bw_interval bw_plain(const bw_explained *x)
{
    return (bw_interval){x->at[0].value, x->at[1].value};
}
/* The grounds of both its ends. */
static inline bw_grounds bw_both(const bw_explained *x) { return x->at[0].why | x->at[1].why; }

/* x + y, or x - y. */
static inline bw_explained bw_explained_add(const bw_explained *x, const bw_explained *y,
                                            bool subtracts)
{
    bw_explained z;
    for (int e = 0; e < 2; e++)
        z.at[e] = bw_end_because(x->at[e].value + y->at[e ^ subtracts].value,
                                 x->at[e].why | y->at[e ^ subtracts].why);
    return z;
}

/* A zero bound times an infinite one. */
static inline double bw_end_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/* For y >= 0: if x <= e then x y <= e y, which is greatest at the top of y for e > 0, and at its
 * bottom for e < 0. The sign of y justifies the rule, and the ends justify the value. */
__attribute__((always_inline)) static inline bw_explained bw_explained_mul(const bw_explained *x,
                                                                           const bw_explained *y)
{
    if (bw_min(y->at[0].value, y->at[1].value) > 0) {
        const bw_explained *other = x;
        x = y;
        y = other;
    }
    const int flips = y->at[0].value > 0;
    const bw_explained_end *near = &y->at[flips], *far = &y->at[!flips];
    bw_explained z;
    for (int e = 0; e < 2; e++) {
        const bw_explained_end *own = &x->at[e ^ flips], *opposite = &x->at[!e ^ flips];
        if (near->value > 0) /* both have either sign */
            z.at[e] = bw_end_because(bw_max(own->value * far->value, opposite->value * near->value),
                                     bw_both(x) | bw_both(y));
        else if (own->value > 0)
            z.at[e] = bw_end_because(bw_end_product(own->value, far->value),
                                     own->why | far->why | near->why_sign);
        else
            z.at[e] = (bw_explained_end){bw_end_product(own->value, -near->value),
                                         own->why | near->why, own->why_sign | near->why_sign};
    }
    return z;
}

/* For a y that does not hold zero. */
static inline bw_explained bw_explained_divide(const bw_explained *x, const bw_explained *y)
{
    const int flips = y->at[0].value > 0;
    const bw_explained_end *near = &y->at[flips], *far = &y->at[!flips];
    bw_explained z;
    for (int e = 0; e < 2; e++) {
        const bw_explained_end *own = &x->at[e ^ flips];
        z.at[e] = own->value >= 0 ? bw_end_because(own->value / -near->value, own->why | near->why)
                                  : bw_end_because(own->value / far->value, own->why | bw_both(y));
    }
    return z;
}

static inline bw_explained bw_explained_abs(const bw_explained *x)
{
    const int flips = x->at[0].value > 0;
    const bw_explained_end *near = &x->at[flips], *far = &x->at[!flips];
    if (near->value > 0)
        return (bw_explained){
            {bw_end_because(0, 0), bw_end_because(bw_max(near->value, far->value), bw_both(x))}};
    return (bw_explained){{{near->value, near->value < 0 ? near->why : 0, 0},
                           bw_end_because(far->value, far->why | near->why_sign)}};
}

static inline bw_explained bw_explained_square(const bw_explained *x)
{
    bw_explained z = bw_explained_abs(x);
    z.at[0].value *= -z.at[0].value;
    z.at[1].value *= z.at[1].value;
    return z;
}

/* What x^2 = z says of x, for z >= 0. To rule out one sign takes one end of x. */
static inline bw_explained bw_explained_square_inverse(const bw_explained *z, const bw_explained *x)
{
    const bw_explained_end outer = bw_end_because(sqrt(z->at[1].value), z->at[1].why);
    double inner = sqrt(-z->at[0].value);
    inner = inner * inner > -z->at[0].value ? nextafter(inner, 0) : inner;
    bw_explained root = {{outer, outer}};
    for (int e = 0; e < 2; e++)
        if (inner > 0 && x->at[e].value < inner)
            root.at[e] = bw_end_because(
                -inner, z->at[0].why | (x->at[e].value <= 0 ? x->at[e].why_sign : x->at[e].why));
    return root;
}

#endif
