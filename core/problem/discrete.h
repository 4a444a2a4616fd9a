/* Variables that take separate values: integers, or the members of a set. A value's place is its
 * rank in the declared domain, from 0.
 *
 * A variable of at most 64 values has a word in each box, with a bit set for each hole: a value
 * between its bounds that no solution in the box takes. Holes only save work. Labels are about the
 * bounds alone, so a box can be reported without them.
 *
 * Past 2^53, doubles skip integers. Where a domain reaches that far, all the integers from 2^53 on
 * share its last place, called a tail; likewise below -2^53. So one place need not be one value. */
#ifndef BW_DISCRETE_H
#define BW_DISCRETE_H

#include "core/model/model.h"
#include "core/problem/box.h"

enum { BW_NO_HOLES = -1 };

typedef struct {
    uint32_t variable;
    int32_t hole_word;    /* among the words of a box; or BW_NO_HOLES */
    int64_t least, count; /* the integer at place 0, and the number of places */
    bw_interval hull;     /* of an integer's values */
    bw_interval *members; /* of a set; NULL for an integer */
    bool is_rational;     /* each member is, and so needs the whole of its range */
} bw_discrete;

/* From first to last; none if last < first. */
typedef struct {
    int64_t first, last;
} bw_places;

/* Leaves `hole_word` to the caller. Free `members` with free(). */
bool bw_discrete_init(bw_discrete *d, const bw_model *model, uint32_t variable);

/* The places of the values that may lie in x, holes included. */
bw_places bw_places_in(const bw_discrete *d, bw_interval x);
/* The hull of the values at these places. It has the whole of a tail, of which a box may hold less.
 */
bw_interval bw_span_of(const bw_discrete *d, bw_places places);
/* One value: that of the place, or in a tail the nearest to x, which must be finite. */
bw_interval bw_value_at(const bw_discrete *d, int64_t place, double x);

/* Of the range of an integer. */
static inline bool bw_reaches_tail(bw_interval x) { return bw_magnitude(x) > BW_LARGEST_INTEGER; }
static inline bool bw_has_tail(const bw_discrete *d) { return bw_reaches_tail(d->hull); }

static inline bw_bits *bw_holes(const bw_shape *shape, const bw_discrete *d, const bw_box *box)
{
    return bw_box_live(shape, box) + d->hole_word;
}

/* The places as bits of a word of holes. */
static inline uint64_t bw_bits_of(bw_places places)
{
    return places.last < places.first
               ? 0
               : bw_first_lanes((int)places.last + 1) & ~bw_first_lanes((int)places.first);
}

/* Moves the bounds inward to values that are not holes. Returns false if none is left. */
bool bw_snap(const bw_shape *shape, const bw_discrete *d, bw_box *box);

/* A tail counts as one. */
int64_t bw_values_left(const bw_shape *shape, const bw_discrete *d, const bw_box *box);

static inline bool bw_is_fixed(const bw_discrete *d, const bw_box *box)
{
    const bw_interval x = box->x[d->variable];
    if (!d->members)
        return bw_is_point(x);
    const bw_places places = bw_places_in(d, x);
    return places.first == places.last;
}

/* The place of the value nearest to x among those left. The box must be snapped. */
int64_t bw_nearest_place(const bw_shape *shape, const bw_discrete *d, const bw_box *box, double x);

#endif
