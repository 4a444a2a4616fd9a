#include "strategies/split.h"

enum { NO_VARIABLE = -1 };

static long widest_splittable(const bw_shape *shape, const bw_box *box, double eps)
{
    long best = NO_VARIABLE;
    for (size_t v = 0; v < shape->variables; v++)
        if (bw_can_split(box->x[v], eps) &&
            (best < 0 || bw_width(box->x[v]) > bw_width(box->x[best])))
            best = (long)v;
    return best;
}

static long next_in_turn(const bw_shape *shape, const bw_box *box, double eps)
{
    for (size_t step = 0, v = box->split; step < shape->variables; step++) {
        v = v + 1 < shape->variables ? v + 1 : 0;
        if (bw_can_split(box->x[v], eps))
            return (long)v;
    }
    return NO_VARIABLE;
}

static void mark(bw_box *box, long variable)
{
    box->stage = variable == NO_VARIABLE ? BW_STAGE_UNDECIDED : BW_STAGE_OPEN;
    box->split = variable == NO_VARIABLE ? box->split : (uint32_t)variable;
}

/* This runs for every node, so it has no branch that depends on the box, but for the rare one
 * whose widest side is unbounded or near the spacing of doubles. */
static void choose_widest(const bw_shape *shape, bw_box *box, double eps)
{
    uint32_t best = 0;
    double widest = bw_width(box->x[0]);
    for (uint32_t v = 1; v < shape->variables; v++) {
        double width = bw_width(box->x[v]);
        best += (v - best) & -(uint32_t)(width > widest);
        widest = bw_max(width, widest);
    }
    box->split = best;
    box->stage = BW_STAGE_UNDECIDED + (BW_STAGE_OPEN - BW_STAGE_UNDECIDED) * (widest > eps);
    if (!(widest > bw_max(bw_magnitude(box->x[best]) * 0x1p-50, DBL_MIN)) && widest > eps)
        mark(box, widest_splittable(shape, box, eps));
}

void bw_choose_splits(const bw_shape *shape, const bw_strategy *strategy, bw_box *const *boxes,
                      bw_lanes lanes)
{
    const double eps = strategy->eps;
    if (strategy->split == BW_SPLIT_ROUND_ROBIN) {
        BW_EACH_LANE (lane, lanes)
            mark(boxes[lane], next_in_turn(shape, boxes[lane], eps));
    } else {
        BW_EACH_LANE (lane, lanes)
            choose_widest(shape, boxes[lane], eps);
    }
}

/* A point inside [lo, inf). Each cut squares the reach, so ten or so pass all the doubles. */
static double cut_of_ray(double lo)
{
    return lo < -1 ? 0 : lo < 1 ? lo + 2 : bw_min(lo * bw_max(lo, 16), DBL_MAX);
}

/* A point strictly inside x, at about this share of its width. */
static double cut_point(bw_interval x, double share)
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
    double cut = cut_point(box->x[box->split], share);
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
