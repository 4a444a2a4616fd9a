#include "strategies/branch/split.h"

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
        cut = bw_cut_by_magnitude(x, 0x1p-40 * bw_magnitude(x));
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
