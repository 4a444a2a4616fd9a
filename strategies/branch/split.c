#include "strategies/branch/split.h"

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
