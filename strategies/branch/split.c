#include "strategies/branch/split.h"

#include <stdlib.h>

/* A point inside [lo, inf). Each cut squares the reach, so ten or so pass all the doubles. */
static double cut_of_ray(double lo)
{
    return lo < -1 ? 0 : lo < 1 ? lo + 2 : bw_min(lo * bw_max(lo, 16), DBL_MAX);
}

double bw_cut_point(bw_interval x, double share)
{
    double cut = share * x.hi - (1 - share) * x.neg_lo;
    if (bw_lo(x) < cut && cut < x.hi && bw_is_bounded(x))
        return cut;
    if (bw_is_bounded(x))
        return nextafter(bw_lo(x), INFINITY);
    return x.hi == INFINITY ? cut_of_ray(bw_lo(x)) : -cut_of_ray(-x.hi);
}

/* Leaves the upper part in `box`. */
static bw_box *cut_off_lower(const bw_shape *shape, bw_store *store, bw_box *box, double share)
{
    double cut = bw_cut_point(box->x[box->split], share);
    bw_box *lower = bw_store_clone(store, shape, box);
    lower->x[box->split].hi = cut;
    box->x[box->split].neg_lo = -cut;
    lower->stage = box->stage = BW_STAGE_FRESH;
    return lower;
}

int bw_split(const bw_shape *shape, const bw_strategy *strategy, bw_store *store, bw_box *box,
             bw_box **children)
{
    const bw_interval x = box->x[box->split];
    const bool is_trisected = strategy->split == BW_SPLIT_TRISECT && bw_is_bounded(x);
    bw_box *lower = cut_off_lower(shape, store, box, is_trisected ? 1.0 / 3 : 0.5);
    int count = 0;
    if (x.neg_lo == INFINITY) /* the bounded part first */
        children[count++] = lower;
    children[count++] = box;
    if (is_trisected && bw_can_split(box->x[box->split], 0))
        children[count++] = cut_off_lower(shape, store, box, 0.5);
    if (x.neg_lo != INFINITY)
        children[count++] = lower;
    return count;
}

int bw_split_discrete(const bw_shape *shape, const bw_discrete *d, bw_store *store, bw_box *box,
                      bw_box **children)
{
    const bw_places all = bw_places_in(d, box->x[d->variable]);
    box->stage = BW_STAGE_FRESH;
    children[0] = box;
    if (all.last <= all.first)
        return 1;
    const int64_t middle = all.first + (all.last - all.first) / 2;
    int64_t last_below = middle, distance = INT64_MAX;
    const bw_places inside = {all.first, all.last - 1};
    BW_EACH_LANE (hole,
                  d->hole_word == BW_NO_HOLES ? 0 : *bw_holes(shape, d, box) & bw_bits_of(inside))
        if (llabs((int64_t)hole - middle) < distance) {
            last_below = (int64_t)hole;
            distance = llabs(last_below - middle);
        }
    children[1] = bw_store_clone(store, shape, box);
    children[1]->x[d->variable].hi = bw_span_of(d, (bw_places){all.first, last_below}).hi;
    box->x[d->variable].neg_lo = bw_span_of(d, (bw_places){last_below + 1, all.last}).neg_lo;
    return 2;
}
