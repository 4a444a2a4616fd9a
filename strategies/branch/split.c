#include "strategies/branch/split.h"

/* A point inside [lo, inf). From a million on each cut squares the reach, so a dozen pass all the
 * doubles. */
static double cut_of_ray(double lo)
{
    return lo < -1 ? 0 : lo < 1 ? lo + 2 : bw_min(lo * (lo < 1e6 ? 16 : lo), DBL_MAX);
}

/* Between ends of one sign, the geometric mean; an end at 0 counts as this small. */
static double cut_by_magnitude(bw_interval x, double smallest)
{
    if (x.neg_lo > 0 && x.hi > 0)
        return 0;
    const double near = bw_max(-bw_min(x.neg_lo, x.hi), smallest);
    return (x.hi > 0 ? 1 : -1) * sqrt(near) * sqrt(bw_magnitude(x));
}

/* Halving a huge range would take hundreds of splits to get to numbers of ordinary size. */
static double cut_of_huge(bw_interval x)
{
    const double cut = x.hi == INFINITY || (x.hi > x.neg_lo && x.neg_lo < INFINITY)
                           ? cut_of_ray(bw_lo(x))
                           : -cut_of_ray(-x.hi);
    return (bw_lo(x) < cut && cut < x.hi) || !bw_is_bounded(x) ? cut : cut_by_magnitude(x, 1);
}

double bw_cut_point(bw_interval x, double share)
{
    const double size = bw_magnitude(x);
    if (size >= BW_HUGE && size / 16 > -bw_min(x.neg_lo, x.hi))
        return cut_of_huge(x);
    const double cut = share * x.hi - (1 - share) * x.neg_lo;
    return bw_lo(x) < cut && cut < x.hi ? cut : nextafter(bw_lo(x), INFINITY);
}

/* Leaves the upper part in `box`. */
static bw_box *cut_off_lower(const bw_shape *shape, bw_store *store, bw_box *box, double share)
{
    const bw_interval x = box->x[box->split];
    /* This runs for every node, so the usual case of bw_cut_point is done in place. */
    double cut = share * x.hi - (1 - share) * x.neg_lo;
    if (!(bw_lo(x) < cut && cut < x.hi && x.neg_lo < BW_HUGE && x.hi < BW_HUGE))
        cut = bw_cut_point(x, share);
    /* Far below eps, what is sought is the size of a root (strategies/goal/tiny_boxes.h). */
    if (box->state.extra_splits && bw_magnitude(x) < 1e-12 && bw_magnitude(x) > 1e-200 &&
        bw_width(x) > 0.9 * bw_magnitude(x))
        cut = cut_by_magnitude(x, 0x1p-40 * bw_magnitude(x));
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
